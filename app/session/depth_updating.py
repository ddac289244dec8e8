"""The passes of the depth loop: starting, updating, running to convergence, and the history."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..engine.data.depth import DepthHistory, DepthPass
from ..engine.data.model import VelocityModel
from ..engine.data.project import Project
from ..engine.data.settings import INVERSIONS
from ..engine.errors import require
from ..engine.formats.models import read_model
from ..engine.interval.dix import field_warnings
from ..engine.interval.line import interval_model
from ..engine.processing.conditioning import mute
from ..engine.processing.display import GatherPicture, SectionPicture, gather_picture, section_picture
from ..engine.updating.events import AnalysisGathers
from ..engine.updating.loop import NOTHING_FOUND, DepthLoop, start_pass
from ..engine.updating.quality import WORSE, compare_flatness, flatness
from ..engine.updating.update import KnownLayer, UpdateRefused
from .depth_images import loop_of
from .depth_picking import STILL_MIGRATING, DepthPlace, merge_automatic
from .engine_thread import Job, Lane, Reporter

if TYPE_CHECKING:
    from .depth_analysis import DepthAnalysis


@dataclass(frozen=True, eq=False)
class Comparison:
    """Two passes: their places in the history, their gathers at `x`, and the second model less the first."""

    places: tuple[int, int]
    x: float
    gathers: list[GatherPicture]
    flatness: list[dict[int, float]]
    difference: SectionPicture


class DepthUpdating:
    def __init__(self, analysis: "DepthAnalysis") -> None:
        self._analysis, self._document, self._engine = analysis, analysis.document, analysis.engine
        self._longest_offset = float(np.abs(self._document.survey.geometry.offsets).max())
        self._flatness = lru_cache(maxsize=64)(flatness)
        self._ready: AnalysisGathers | None = None
        self._is_own_edit = False
        analysis.images.completed.connect(self._measure)
        self._document.changed.connect(self._follow)

    @property
    def history(self) -> DepthHistory:
        return self._document.project.depth

    @property
    def loop(self) -> DepthLoop:
        return loop_of(self._document)

    def flatness(self, state: DepthPass) -> dict[int, float]:
        return self._flatness(state, self._longest_offset, self._document.project.migration.mute)

    def is_worse(self, state: DepthPass) -> bool:
        if state.parent is None:
            return False
        return (compare_flatness(self.flatness(self.history.passes[state.parent]), self.flatness(state)) or 0) > WORSE

    def take_ready(self) -> AnalysisGathers | None:
        """The gathers that came with the pass just added, if any did."""
        ready, self._ready = self._ready, None
        return ready

    def start_constant(self, velocity: float) -> None:
        self._start(start_pass(velocity))

    def start_from_picks(self) -> None:
        survey, picks, inversion = self._document.survey, self._document.project.picks, self._document.project.inversion
        require(picks, "Pick velocities in time first: the model is made from them.")
        origin = INVERSIONS[inversion.method]
        self._start_with(lambda: interval_model(survey, picks, inversion), origin, "Converting to depth")
        for warning in field_warnings(picks):
            self._analysis.notice.emit(warning)

    def start_from_file(self, path: Path, on_error: Callable[[Exception], object], **answers: Any) -> None:
        self._document.inputs.add(path)
        self._start_with(lambda: read_model(path, **answers), path.name, f"Reading {path.name}", on_error)

    def update(self, known: dict[int, KnownLayer] | None = None) -> None:
        loop, state = self.loop, self._analysis.state
        require(state, "Choose a starting model first, under Model.")
        assert state

        def adopt(updated: DepthPass) -> None:
            self._edit("set known layer" if known else "update model", self.history.with_update(updated))

        job = Job(
            "update", lambda progress: loop.update(state, known, progress), adopt, Lane.LONG, "Updating the model"
        )
        self._submit(job)

    def converge(self) -> None:
        loop, start, gathers = self.loop, self._analysis.state, self._analysis.images.analysis
        require(start and gathers, STILL_MIGRATING)
        assert start and gathers

        def work(reporter: Reporter) -> bool:
            state, analysis = loop.pick(start, gathers, lambda _: reporter(0)), gathers
            require(any(horizon.picks for horizon in state.horizons), NOTHING_FOUND)
            reporter.push((state, None))
            later = loop.converge(state, analysis, progress=reporter, reconsider=not start.horizons)
            for state, analysis in later:
                reporter.push((state, analysis))
            return len(loop.flat_horizons(state, analysis)) == len(state.horizons)

        def adopt(result: tuple[DepthPass, AnalysisGathers | None]) -> None:
            state, self._ready = result
            if self._ready:
                self._edit("update model", self.history.with_update(state))
            else:
                self._edit("pick the line", self.history.with_current(state))

        def finish(is_flat: bool) -> None:
            self._report("The gathers are flat." if is_flat else "The gathers are getting no flatter.")
            self._finish_image()

        self._engine.cancel("image")
        self._submit(Job("converge", work, finish, Lane.LONG, "Running to convergence", adopt))

    def restore(self, place: int) -> None:
        if place != self.history.index:
            self._edit(f"restore pass {place}", replace(self.history, index=place))

    def compare(self, places: tuple[int, int], then: Callable[[Comparison], object]) -> None:
        loop, x, states = self.loop, self._analysis.x or 0.0, [self.history.passes[each] for each in places]
        residuals = [self.flatness(state) for state in states]

        def work(reporter: Reporter) -> Comparison:
            plan = min((loop.plan(state) for state in states), key=lambda each: each.depths.step)
            gathers = [next(loop.gathers_at(state, plan, np.array([x]), lambda _: reporter(0))) for state in states]
            first, second = (state.model.sample(plan.x, plan.depths.values) for state in states)
            difference = section_picture(second - first, plan.x, plan.depths)
            return Comparison(
                places, x, [gather_picture(mute(each, plan.mute)) for each in gathers], residuals, difference
            )

        self._engine.submit(Job("compare", work, then, title="Comparing passes"))

    def _start_with(
        self,
        make: Callable[[], VelocityModel],
        origin: str,
        title: str,
        on_error: Callable[[Exception], object] | None = None,
    ) -> None:
        loop = self.loop

        def work(_: Reporter) -> DepthPass:
            state = replace(start_pass(make()), origin=origin)
            loop.plan(state)  # a model that misses the line is refused before it enters the history
            return state

        self._engine.submit(Job("start", work, self._start, title=title, on_error=on_error))

    def _start(self, state: DepthPass) -> None:
        self._document.edit(f"start from {state.origin}", DepthPlace(), depth=self.history.with_start(state))

    def _submit(self, job: Job) -> None:
        def refused(error: Exception) -> None:
            if isinstance(error, UpdateRefused):
                self._analysis.go_to(error.x)
            self._finish_image()
            self._engine.failed.emit(error)

        for kind in ("update", "converge"):
            self._engine.cancel(kind)
        self._engine.submit(replace(job, on_error=refused))

    def _finish_image(self) -> None:
        """The image is put off while the loop runs, since each pass would start it anew."""
        images = self._analysis.images
        if images.analysis and not images.image and not self._engine.is_running("image"):
            images.make_image()

    def _edit(self, text: str, history: DepthHistory) -> None:
        self._is_own_edit = True
        try:
            self._document.edit(text, DepthPlace(), depth=history)
        finally:
            self._is_own_edit = False

    def _follow(self, before: Project) -> None:
        if before.depth is self.history:
            return
        if not self._is_own_edit and any(map(self._engine.is_running, ("update", "converge"))):
            for kind in ("update", "converge"):
                self._engine.cancel(kind)
            self._analysis.notice.emit("The update was stopped, because its picks changed.")
        if before.model is self._document.project.model:
            self._measure()

    def _measure(self) -> None:
        """Follow the horizons on the new gathers. It is no edit of the user's, so it is no step of undo."""
        loop, state, gathers = self.loop, self._analysis.state, self._analysis.images.analysis
        if not (state and gathers) or state.is_measured:
            return

        def adopt(picked: DepthPass) -> None:
            now = self._analysis.state
            if now and now.model is state.model:
                self._is_own_edit = True
                self._document.apply({"depth": self.history.with_current(merge_automatic(now, picked))})
                self._is_own_edit = False
                self._report()

        self._engine.submit(
            Job(
                "measure",
                lambda progress: loop.follow(state, gathers, progress),
                adopt,
                Lane.LONG,
                "Measuring flatness",
            )
        )

    def _report(self, verdict: str = "") -> None:
        state = self._analysis.state
        if state and (residuals := self.flatness(state)):
            if state.parent is not None and self.is_worse(state):
                verdict = f"That is worse than pass {state.parent}, which the history can restore."
            text = f"Pass {self.history.index}: residual moveout up to {max(residuals.values()):.1f} m. {verdict}"
            self._analysis.notice.emit(text.strip())
