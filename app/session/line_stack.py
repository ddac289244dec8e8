"""The stack and the velocity field of the line, kept up to date in the background."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, Signal

from ..engine.data.picks import VelocityField
from ..engine.data.project import Project
from ..engine.data.section import Section
from ..engine.data.survey import Survey
from ..engine.interval.dix import eta_section, velocity_section
from ..engine.processing.display import SectionPicture, section_picture
from ..engine.processing.stacking import changed_cdps, stack_line
from .document import Document
from .engine_thread import EngineThread, Job, Lane, Reporter

FIELDS: dict[str, Callable[[Survey, VelocityField], Section]] = {
    "RMS velocity": velocity_section,
    "Interval velocity": partial(velocity_section, interval=True),
    "η": eta_section,
}


@dataclass(frozen=True)
class _Stacked:
    project: Project
    section: Section
    picture: SectionPicture


class LineStack(QObject):
    changed = Signal()

    def __init__(self, document: Document, engine: EngineThread) -> None:
        super().__init__()
        self._document, self._engine = document, engine
        self.field = 0
        self.velocity: SectionPicture | None = None
        self._stacked: _Stacked | None = None
        document.changed.connect(self._follow)
        self._update()

    @property
    def stack(self) -> SectionPicture | None:
        return self._stacked.picture if self._stacked else None

    def show_field(self, index: int) -> None:
        """`index` is a place in `FIELDS`."""
        self.field = index
        self._update()

    def _follow(self, before: Project) -> None:
        project = self._document.project
        if before.picks is not project.picks or before.conditioning != project.conditioning:
            self._update()

    def _update(self) -> None:
        survey, project, old, make_field = (
            self._document.survey,
            self._document.project,
            self._stacked,
            list(FIELDS.values())[self.field],
        )
        if not project.picks:
            self._engine.cancel("stack")
            self.velocity = self._stacked = None
            self.changed.emit()
            return

        def work(reporter: Reporter) -> _Stacked:
            field = make_field(survey, project.picks)
            reporter.push(section_picture(field.data, survey.cdps, survey.axis, seismic=False))
            if old and old.project.conditioning == project.conditioning:
                cdps = changed_cdps(survey.cdps, old.project.picks, project.picks)
                data = old.section.data.copy()
                fresh = stack_line(survey, project.picks, project.conditioning, reporter, cdps.tolist())
                data[np.searchsorted(survey.cdps, cdps)] = fresh.data
                section = replace(old.section, data=data)
            else:
                section = stack_line(survey, project.picks, project.conditioning, reporter)
            return _Stacked(project, section, section_picture(section.data, survey.cdps, survey.axis))

        self._engine.submit(Job("stack", work, self._receive, Lane.BACKGROUND, "Stacking", self._receive))

    def _receive(self, result: SectionPicture | _Stacked) -> None:
        if isinstance(result, _Stacked):
            self._stacked = result
        else:
            self.velocity = result
        self.changed.emit()
