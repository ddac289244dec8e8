"""What the depth views show: the model, its image, and the image gather at one position."""

import numpy as np
from PySide6.QtCore import QObject, Signal

from ..engine.data.project import Project
from ..engine.data.section import VelocityModel
from ..engine.errors import require
from ..engine.imaging.kirchhoff import DepthImage, migrate
from ..engine.interval.dix import dix_model, field_warnings
from ..engine.processing.conditioning import mute
from ..engine.processing.display import GatherPicture, SectionPicture, gather_picture, section_picture
from .document import Document
from .engine_thread import EngineThread, Job, Lane, Reporter


class DepthAnalysis(QObject):
    changed = Signal()
    notice = Signal(str)

    def __init__(self, document: Document, engine: EngineThread) -> None:
        super().__init__()
        self.document, self._engine = document, engine
        self.result: DepthImage | None = None
        self.image: SectionPicture | None = None
        self.velocity: SectionPicture | None = None
        self.gathers: list[GatherPicture] = []
        self.index = -1
        self._is_shown = False
        document.changed.connect(self._follow)

    @property
    def positions(self) -> np.ndarray:
        return np.array([picture.gather.x for picture in self.gathers])

    def show(self) -> None:
        """Images are a cache, so a reopened project migrates again, but only once its depth views are wanted."""
        self._is_shown = True
        if not self.result and not self._engine.is_running("migrate"):
            self._migrate()

    def start_from_dix(self) -> None:
        survey, picks = self.document.survey, self.document.project.picks
        survey.require_line()
        require(picks, "Pick velocities in time first: the Dix model is made from them.")

        def adopt(model: VelocityModel) -> None:
            self.document.edit("convert picks to depth", model=model)
            for warning in field_warnings(picks):
                self.notice.emit(warning)

        self._engine.submit(Job("migrate", lambda _: dix_model(survey, picks), adopt, Lane.LONG, "Converting to depth"))

    def go_to(self, x: float) -> None:
        if self.gathers:
            self.index = int(np.abs(self.positions - x).argmin())
            self.changed.emit()

    def advance(self, direction: int) -> None:
        if 0 <= self.index + direction < len(self.gathers):
            self.go_to(self.positions[self.index + direction])

    def _follow(self, before: Project) -> None:
        now = self.document.project
        if before.model is not now.model or (before.migration, before.conditioning) != (
            now.migration,
            now.conditioning,
        ):
            self.result = self.image = self.velocity = None
            self.gathers = []
            self._engine.cancel("migrate")
            if self._is_shown:
                self._migrate()
            self.changed.emit()

    def _migrate(self) -> None:
        survey, project = self.document.survey, self.document.project
        if not (model := project.model):
            return

        def work(reporter: Reporter) -> None:
            result = migrate(
                survey, model, project.migration, project.conditioning, 1 + len(survey.cdps) // 60, reporter
            )
            image = result.image
            assert image.x is not None
            velocity = section_picture(model.sample(image.x, image.axis.values), image.x, image.axis, seismic=False)
            gathers = [gather_picture(mute(gather, project.migration.mute)) for gather in result.gathers]
            reporter.push((result, section_picture(image.data, image.x, image.axis), velocity, gathers))

        def receive(pictures: tuple[DepthImage, SectionPicture, SectionPicture, list[GatherPicture]]) -> None:
            self.result, self.image, self.velocity, self.gathers = pictures
            if not 0 <= self.index < len(self.gathers):
                self.index = len(self.gathers) // 2
            self.changed.emit()

        self._engine.submit(Job("migrate", work, lambda _: None, Lane.LONG, "Migrating", receive))
