"""The time views, wired to a time analysis."""

from functools import partial
from typing import Any

import numpy as np
from PySide6.QtWidgets import QStackedWidget

from ..engine.data.axis import Domain
from ..engine.fitting.laws import moveout_time
from ..engine.interval.dix import dix_faults, dix_velocity
from ..session.line_stack import FIELDS
from ..session.time_analysis import Check, TimeAnalysis
from . import theme
from .check_column import CheckColumn
from .event_views import FitView, LayersView
from .gather_view import GatherView
from .model_view import ModelView
from .mute_editor import MuteEditor
from .page import Page
from .panel import join_lines
from .parts import choice
from .point_editor import PointEditor
from .spectrum_view import FAULT_STYLE, SecondSpectrumView, SpectrumView, pick_styles

_LOWER = (*FIELDS, "Event fit", "VTI layers")


class TimePage(Page):
    def __init__(self, analysis: TimeAnalysis) -> None:
        super().__init__("time")
        self._analysis, self._tool = analysis, ""
        self.gather, self.spectrum = GatherView("Gather", Domain.TIME), SpectrumView(Domain.TIME)
        self.second, self.third = SecondSpectrumView(Domain.TIME), CheckColumn(analysis)
        self.corrected, self.panels = self.third.corrected, self.third.panels
        self.model, self.fit, self.layers = (
            ModelView("", "CDP", Domain.TIME),
            FitView(analysis.events),
            LayersView(analysis.events),
        )
        self.mutes = {"top_mute": MuteEditor(self.gather), "inner_mute": MuteEditor(self.gather, is_inner=True)}
        self.event_editor, self.event_curves = (
            PointEditor(self.gather),
            self.gather.add_curve(theme.SELECTED, 1.2, level=6),
        )
        self._lower, self.lower_choices = QStackedWidget(), [choice(*_LOWER) for _ in range(3)]
        for view, box in zip((self.model, self.fit, self.layers), self.lower_choices, strict=True):
            self._lower.addWidget(view)
            box.activated.connect(self._show_lower)
        self.model.add_control(self.lower_choices[0], first=True)
        self.fit.residuals.add_control(self.lower_choices[1], first=True)
        self.layers.heading.insertWidget(0, self.lower_choices[2])
        upper = [self.gather, self.spectrum, self.second, self.corrected, self.panels, self.third.eta]
        self.arrange([self.gather, self.spectrum, self.second, self.third], upper, self._lower, self.model)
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
            (analysis.events.changed, self._show_events),
            (analysis.line.changed, self._show_line),
            (analysis.document.changed, self._show_project),
            (analysis.location_changed, self._show_project),
        ):
            signal.connect(show)
            show()

    def set_tool(self, name: str) -> None:
        editors = {"event": self.event_editor} | {name: mute.editor for name, mute in self.mutes.items()}
        self.gather.plot.tool = editors.get(name)
        self.gather.plot.viewport().unsetCursor()
        if (name == "event") != (self._tool == "event"):
            self._show_lower(len(FIELDS) if name == "event" else self._analysis.line.field)
        self._tool = name
        self._show_events()

    def _connect_intents(self) -> None:
        picking, events = self._analysis.picking, self._analysis.events
        for view in (self.spectrum, self.second):
            view.editor.send_to(picking.add, picking.drag, picking.move, picking.delete)
            view.plot.pointed.connect(self._show_trial_curve)
        self.spectrum.editor.selection_changed.connect(self._focus_on_selection)
        self.event_editor.send_to(events.add, events.drag, events.move, events.delete)
        for name, mute in self.mutes.items():
            mute.edited.connect(partial(picking.set_mute, name))
        self.model.location_chosen.connect(self._analysis.go_to)
        self.panels.plot.pointed.connect(self._show_panel_curve)
        self.third.eta.plot.pointed.connect(self._show_eta_curve)
        self.third.velocity_eta.plot.pointed.connect(self._show_velocity_eta_curve)
        for panel in (self.spectrum, self.second, self.panels, self.third.eta, self.third.velocity_eta):
            panel.plot.pointer_left.connect(lambda: self.gather.trial_curve.setData([], []))

    def _focus_on_selection(self) -> None:
        if selection := self.spectrum.editor.selection:
            self._analysis.focus_on(self.spectrum.editor.points[selection[0], 1])

    def _show_lower(self, index: int) -> None:
        self._lower.setCurrentIndex(max(index - len(FIELDS) + 1, 0))
        for box in self.lower_choices:
            box.setCurrentIndex(index)
        self._analysis.events.show_layers(self._lower.currentWidget() is self.layers)
        if index < len(FIELDS) and index != self._analysis.line.field:
            self._analysis.line.show_field(index)

    def _offsets(self) -> np.ndarray:
        return np.linspace(self.gather.plot.extent.left(), self.gather.plot.extent.right(), 40)

    def _curve(self, velocity: Any, time: Any, eta: Any = 0.0) -> tuple[np.ndarray, np.ndarray]:
        law = self._analysis.document.project.conditioning.law
        return self._offsets(), moveout_time(time, velocity, eta, self._offsets(), law)

    def _show_trial_curve(self, velocity: float, time: float, eta: float = 0.0) -> None:
        self.gather.trial_curve.setData(*self._curve(velocity, time, eta))

    def _show_panel_curve(self, factor: float, time: float) -> None:
        if panels := self.panels.panels:
            self._show_trial_curve(panels.velocity_at(factor, time), time)

    def _show_eta_curve(self, eta: float, time: float) -> None:
        if picks := self._analysis.picks:
            self._show_trial_curve(picks.at(self._analysis.cdp, np.array([time]))[0], time, eta)

    def _show_velocity_eta_curve(self, eta: float, velocity: float) -> None:
        if (panel := self.third.velocity_eta.panel) and panel.time:
            self._show_trial_curve(velocity, panel.time, eta)
            self.readout.emit(f"{velocity:.0f} m/s    {self.third.velocity_eta.describe(eta, velocity)}")

    def _show_events(self) -> None:
        events = self._analysis.events
        fits = [events.fit(each) for each in events.here]
        found = [fit for fit in fits if fit.is_found]
        self.event_curves.setData(*join_lines([(self._offsets(), fit.times_at(self._offsets())) for fit in found]))
        self.spectrum.ellipses.setData(*join_lines([fit.ellipse() for fit in found]))
        active = next((fit for fit in fits if fit.event.name == events.active and self._tool == "event"), None)
        styles = [("p", theme.HOVER) if is_used else FAULT_STYLE for is_used in (active.used if active else ())]
        self.event_editor.show_points(np.array(active.event.points if active else ()), styles)

    def _show_gather(self) -> None:
        picture, extent = self._analysis.gather, self.gather.plot.extent
        self.gather.show_gather(picture, "Reading the gather…")
        if picture:
            width = self._analysis.document.project.conditioning.supergather or 1
            self.gather.title.setText(f"CDP {picture.gather.cdp}" + (f" ± {width // 2}" if width > 1 else ""))
        if self.gather.plot.extent != extent:
            self._show_project()
            self._show_function()
            self._show_events()

    def _show_spectrum(self) -> None:
        waiting = "Computing the semblance…\n\nThe first run after installing takes a few seconds longer."
        self.spectrum.show_spectrum(self._analysis.spectrum, waiting)
        self.second.show_beside(self._analysis.spectrum, self._analysis.second)
        self._show_function()

    def _show_check(self) -> None:
        self.third.show_result()
        if self._analysis.check is not Check.CORRECTED:
            self._show_function()

    def _show_function(self) -> None:
        analysis, view = self._analysis, self.spectrum
        function, picks = analysis.function, analysis.document.project.picks
        times, velocities, faults = function.times, function.velocities, dix_faults(function)
        plain = np.array([(each.velocity, each.time, each.eta) for each in function.picks if not each.event])
        offsets, curves = self._curve(*plain.reshape(-1, 3).T[:, :, None])
        self.gather.show_picked_curves([(offsets, each) for each in curves])
        styles = pick_styles([pick.automatic for pick in function.picks], faults)
        tips = [
            faults.get(index, f"{pick.time:.3f} s, {pick.velocity:.0f} m/s")
            for index, pick in enumerate(function.picks)
        ]
        self.third.show_picks(styles, tips)
        if not view.spectrum:
            return
        for spectrum in (view, self.second)[: 1 + bool(analysis.second)]:
            spectrum.show_picks(np.column_stack([velocities, times]), styles, tips)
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
        self.model.show_line(
            line.stack, line.velocity, "The stack and the velocity field appear here once there are picks."
        )

    def _show_project(self) -> None:
        project = self._analysis.document.project
        for name, mute in self.mutes.items():
            mute.show_line(getattr(project.conditioning, name))
        self.model.show_project(project, self._analysis.cdp)
