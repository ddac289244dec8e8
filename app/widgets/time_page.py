"""The time views, wired to a time analysis."""

from collections.abc import Mapping
from functools import partial

import numpy as np
from PySide6.QtWidgets import QStackedWidget

from ..engine.data.axis import Domain
from ..engine.interval.dix import dix_faults, dix_velocity
from ..engine.processing.nmo import hyperbola
from ..session.time_analysis import Check, TimeAnalysis
from . import theme
from .gather_view import GatherView
from .model_view import ModelView
from .mute_editor import MuteEditor
from .page import Page
from .panel import join_lines
from .parts import choice
from .spectrum_view import SpectrumView, pick_styles
from .stack_panels_view import StackPanelsView

_PICK_FIRST = "Click a peak on the semblance, or press A to pick this gather automatically."


class TimePage(Page):
    def __init__(self, analysis: TimeAnalysis) -> None:
        super().__init__()
        self._analysis = analysis
        self.gather, self.spectrum = GatherView("Gather", Domain.TIME), SpectrumView(Domain.TIME)
        self.corrected, self.panels = GatherView("", Domain.TIME), StackPanelsView(Domain.TIME)
        self.model = ModelView("", "CDP", Domain.TIME)
        self.mutes = {"top_mute": MuteEditor(self.gather), "inner_mute": MuteEditor(self.gather, is_inner=True)}
        self._third = QStackedWidget()
        self.check_choices = []
        for view in (self.corrected, self.panels):
            self._third.addWidget(view)
            self.check_choices.append(box := choice(*(check.value for check in Check)))
            box.activated.connect(lambda index: analysis.show_check(list(Check)[index]))
            view.add_control(box)
        self.field_choice = choice("RMS velocity", "Interval velocity")
        self.field_choice.activated.connect(lambda index: analysis.line.show_interval(bool(index)))
        self.model.add_control(self.field_choice, first=True)
        upper = [self.gather, self.spectrum, self.corrected, self.panels]
        self.arrange([self.gather, self.spectrum, self._third], upper, self.model, self.model)
        survey = analysis.document.survey
        down = (survey.axis.start, survey.axis.stop)
        self.model.plot.set_extent((survey.cdps[0] - 0.5, survey.cdps[-1] + 0.5), down)
        for view in (self.gather, self.corrected):
            view.plot.set_extent((0, np.abs(survey.geometry.offsets).max() + 1), down)
        self._connect_intents()
        for signal, show in (
            (analysis.gather_changed, self._show_gather),
            (analysis.spectrum_changed, self._show_spectrum),
            (analysis.check_changed, self._show_check),
            (analysis.function_changed, self._show_function),
            (analysis.line.changed, self._show_line),
            (analysis.document.changed, self._show_project),
            (analysis.location_changed, self._show_project),
        ):
            signal.connect(show)
            show()

    def set_tool(self, name: str) -> None:
        mute = self.mutes.get(name)
        self.gather.plot.tool = mute.editor if mute else None
        self.gather.plot.viewport().unsetCursor()

    def _connect_intents(self) -> None:
        picking = self._analysis.picking
        self.spectrum.editor.send_to(picking.add, picking.drag, picking.move, picking.delete)
        self.panels.editor.send_to(
            picking.add_on_panels,
            lambda moves: picking.drag(self._as_velocities(moves)),
            lambda moves: picking.move(self._as_velocities(moves)),
            picking.delete,
        )
        for name, mute in self.mutes.items():
            mute.edited.connect(partial(picking.set_mute, name))
        self.model.location_chosen.connect(self._analysis.go_to)
        self.spectrum.plot.pointed.connect(self._show_trial_curve)
        self.panels.plot.pointed.connect(self._show_panel_curve)
        for view in (self.spectrum, self.panels):
            view.plot.pointer_left.connect(lambda: self.gather.trial_curve.setData([], []))

    def _as_velocities(self, moves: Mapping[int, tuple[float, float]]) -> dict[int, tuple[float, float]]:
        panels = self._analysis.panels
        return {index: (panels.velocity_at(*point), point[1]) for index, point in moves.items()} if panels else {}

    def _offsets(self) -> np.ndarray:
        return np.linspace(self.gather.plot.extent.left(), self.gather.plot.extent.right(), 40)

    def _show_trial_curve(self, velocity: float, time: float) -> None:
        self.gather.trial_curve.setData(self._offsets(), hyperbola(time, velocity, self._offsets()))

    def _show_panel_curve(self, factor: float, time: float) -> None:
        if panels := self._analysis.panels:
            self._show_trial_curve(panels.velocity_at(factor, time), time)

    def _show_gather(self) -> None:
        picture = self._analysis.gather
        self.gather.show_gather(picture, "Reading the gather…")
        if picture:
            width = self._analysis.document.project.conditioning.supergather or 1
            self.gather.title.setText(f"CDP {picture.gather.cdp}" + (f" ± {width // 2}" if width > 1 else ""))
        self._show_project()
        self._show_function()

    def _show_spectrum(self) -> None:
        waiting = "Computing the semblance…\n\nThe first run after installing takes a few seconds longer."
        self.spectrum.show_spectrum(self._analysis.spectrum, waiting)
        self._show_function()

    def _show_check(self) -> None:
        analysis = self._analysis
        for box in self.check_choices:
            box.setCurrentText(analysis.check.value)
        message = "Working…" if analysis.picks or analysis.check is Check.CONSTANT else _PICK_FIRST
        if analysis.check is Check.CORRECTED:
            self._third.setCurrentWidget(self.corrected)
            self.corrected.show_gather(analysis.corrected, message)
        else:
            self._third.setCurrentWidget(self.panels)
            across = "Velocity (m/s)" if analysis.check is Check.CONSTANT else "Percent of the picked velocity"
            self.panels.show_panels(analysis.panels, across, message)
            self._show_function()

    def _show_function(self) -> None:
        analysis, view = self._analysis, self.spectrum
        function, picks = analysis.function, analysis.document.project.picks
        times, velocities, faults = function.times, function.velocities, dix_faults(function)
        self.gather.show_picked_curves(
            [(self._offsets(), hyperbola(pick.time, pick.velocity, self._offsets())) for pick in function.picks]
        )
        styles = pick_styles([pick.automatic for pick in function.picks], faults)
        tips = [
            faults.get(index, f"{pick.time:.3f} s, {pick.velocity:.0f} m/s")
            for index, pick in enumerate(function.picks)
        ]
        factors = analysis.panels.factors_of(times, velocities) if analysis.panels else np.empty(0)
        self.panels.function.setData(factors, times[: len(factors)])
        self.panels.editor.show_points(np.column_stack([factors, times[: len(factors)]]), styles[: len(factors)], tips)
        if not view.spectrum:
            return
        view.editor.show_points(np.column_stack([velocities, times]), styles, tips)
        view.function.setData(velocities, times)
        view.show_alerts([*list(faults.values())[:1], *view.spectrum.warnings])

        neighbours = picks.neighbours(analysis.cdp)
        view.neighbours.setData(*join_lines([(picks[cdp].velocities, picks[cdp].times) for cdp in neighbours]))
        guide, guide_times, guide_velocities = analysis.guide
        view.guide.setData(guide_velocities, guide_times)
        # An interval velocity beyond the scan is drawn along its edge, so that the staircase stays whole.
        steps = np.clip(dix_velocity(function, times), *view.spectrum.velocities[[1, -2]]) if function else times
        view.interval.setData(np.repeat(steps, 2), np.repeat(np.append(0, times), 2)[1:-1])
        entries = (
            (("●", theme.MANUAL, "Manual"), any(not pick.automatic for pick in function.picks)),
            (("◆", theme.AUTOMATIC, "Automatic"), any(pick.automatic for pick in function.picks)),
            (("━", theme.INTERVAL, "Dix interval"), function.picks),
            (("━", theme.NEIGHBOUR, "CDP " + ", ".join(map(str, neighbours))), neighbours),
            (("╍", theme.GUIDE, guide), guide_times.size),
        )
        view.show_legend([entry for entry, is_drawn in entries if is_drawn])

    def _show_line(self) -> None:
        line = self._analysis.line
        self.field_choice.setCurrentIndex(line.shows_interval)
        self.model.show_line(
            line.stack, line.velocity, "The stack and the velocity field appear here once there are picks."
        )

    def _show_project(self) -> None:
        project = self._analysis.document.project
        for name, mute in self.mutes.items():
            mute.show_line(getattr(project.conditioning, name))
        is_manual = [any(not pick.automatic for pick in each.picks) for each in project.picks.functions.values()]
        self.model.show_locations(project.picks.cdps, [theme.MANUAL if each else theme.AUTOMATIC for each in is_manual])
        self.model.show_position(self._analysis.cdp)
