"""The depth views, wired to a depth analysis."""

from collections.abc import Mapping, Sequence

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSlider, QStackedWidget

from ..engine.data.axis import Domain
from ..engine.data.depth import ResidualPick
from ..engine.processing.display import GatherPicture
from ..engine.processing.stacking import StackPanels
from ..engine.qc.checking import well_positions
from ..engine.qc.residuals import MAPS
from ..engine.updating.events import event_depths
from ..engine.updating.quality import doubts
from ..session.checking import Checking
from ..session.depth_analysis import Continued, DepthAnalysis
from ..session.depth_maps import MODEL_MAPS
from ..session.held_images import CURRENT
from . import theme
from .depth_model_view import NO_WIPE, DepthModelView, HorizonView
from .gather_view import GatherView
from .mute_editor import MuteEditor
from .page import Page
from .panel import join_lines
from .parts import choice, label
from .spectrum_view import SecondSpectrumView, SpectrumView, pick_styles
from .stack_panels_view import StackPanelsView

_LOWER = ("Velocity model", *MODEL_MAPS, *MAPS, "Horizon coherence")
_START_FIRST = "Choose a starting model under Model: a constant velocity, the picks, or a file."


class DepthPage(Page):
    def __init__(self, analysis: DepthAnalysis, checking: Checking) -> None:
        super().__init__("depth")
        self._analysis, self._checking, self._tool = analysis, checking, ""
        self.gather, self.spectrum = GatherView("Image gather", Domain.DEPTH), SpectrumView(Domain.DEPTH)
        self.second = SecondSpectrumView(Domain.DEPTH)
        self.continued, self.snapshots = GatherView("", Domain.DEPTH), StackPanelsView(Domain.DEPTH)
        self.model, self.horizon = DepthModelView(), HorizonView()
        self.mute = MuteEditor(self.gather)
        self._third, self._lower = QStackedWidget(), QStackedWidget()
        self.view_choices = [choice(*(view.value for view in Continued)) for _ in range(2)]
        self.sliders = [QSlider(Qt.Orientation.Horizontal) for _ in range(2)]
        self._readings = [label("", wrap=False) for _ in range(2)]
        for view, box, slider, reading in zip(
            (self.continued, self.snapshots), self.view_choices, self.sliders, self._readings, strict=True
        ):
            self._third.addWidget(view)
            box.activated.connect(lambda index: analysis.show_view(list(Continued)[index]))
            slider.setToolTip("Continue the gather to this velocity")
            slider.setPageStep(50)
            slider.valueChanged.connect(analysis.slide)
            reading.setFixedWidth(reading.fontMetrics().horizontalAdvance("00000 m/s"))
            view.colour_bar.hide()  # the first panel's serves
            for control in (box, slider, reading):
                view.add_control(control, stretch=100 * (control is slider))
        self.lower_choices = [choice(*_LOWER) for _ in range(2)]
        for panel, box in zip((self.model, self.horizon), self.lower_choices, strict=True):
            self._lower.addWidget(panel)
            box.activated.connect(self._show_lower)
            panel.add_control(box, first=True)
        self.horizon.add_control(self.horizon.title)
        upper = [self.gather, self.spectrum, self.second, self.continued, self.snapshots]
        self.arrange([self.gather, self.spectrum, self.second, self._third], upper, self._lower, self.model)
        self.row.setVisible(analysis.document.survey.has_gathers)
        self._connect_intents()
        for signal, show in (
            (analysis.gather_changed, self._show_gather),
            (analysis.spectrum_changed, self._show_spectrum),
            (analysis.continued_changed, self._show_continued),
            (analysis.horizon_panel_changed, self._show_horizon_panel),
            (analysis.images.planned, self._show_image),
            (analysis.images.image_changed, self._show_image),
            (checking.map_changed, self._show_image),
            (analysis.maps.changed, self._show_image),
            (analysis.held.changed, self._show_image),
            (analysis.document.changed, self._show_wells),
            (analysis.picks_changed, self._show_picks),
        ):
            signal.connect(show)
            show()
        analysis.engine.activity_changed.connect(self._show_waiting)

    def set_tool(self, name: str) -> None:
        self._tool = name
        self.gather.plot.tool = self.mute.editor if name == "top_mute" else None
        self.gather.plot.viewport().unsetCursor()
        self.model.plot.tool = {"horizon": self.model.editor, "dense": self.model.dense}.get(name, self.model)
        if name in ("horizon", "dense") and self._lower.currentIndex():
            self._show_lower(0)
        self._show_picks()

    def _connect_intents(self) -> None:
        analysis, picking = self._analysis, self._analysis.picking
        for view in (self.spectrum, self.second):
            view.editor.send_to(picking.add, picking.drag, picking.move, picking.delete)
            view.plot.pointed.connect(self._preview)
            view.plot.pointer_left.connect(self._end_preview)
        self.snapshots.editor.send_to(self._add_on_snapshot, picking.drag, picking.move, picking.delete)
        self.horizon.editor.send_to(picking.add_along, picking.drag_along, picking.move_along, picking.delete_along)
        self.model.editor.send_to(picking.add_to_line, self._drag_line, self._move_line, self._delete_from_line)
        self.model.dense.added.connect(lambda x, *_: analysis.go_to(x))
        self.model.dense.moved.connect(lambda _: self.model.dense.select([]))
        self.model.dense.deleted.connect(
            lambda indices: picking.delete_picks([self.model.dense_picks[i] for i in indices])
        )
        for box in self.model.image_choices:
            box.activated.connect(self._choose_images)
        self.mute.edited.connect(picking.set_mute)
        self.model.location_chosen.connect(analysis.go_to)
        self.spectrum.editor.selection_changed.connect(self._follow_selection)
        self.horizon.plot.pointed.connect(lambda x, velocity: self.readout.emit(self.horizon.describe(x, velocity)))

    def _choose_images(self) -> None:
        left, right = (box.currentText() for box in self.model.image_choices)
        self._analysis.held.show(left, "" if right == NO_WIPE else right)

    def _add_on_snapshot(self, velocity: float, depth: float, reach: tuple[float, float] | None) -> None:
        if panels := self.snapshots.panels:
            nearest = float(panels.factors[np.abs(panels.factors - velocity).argmin()])
            self._analysis.picking.add(nearest, depth, reach and (0.5 * np.diff(panels.factors)[0], reach[1]))

    def _line(self, moves: Mapping[int, tuple[float, float]]) -> list[tuple[float, float]]:
        return [moves.get(index, (x, depth)) for index, (x, depth) in enumerate(self.model.editor.points.tolist())]

    def _drag_line(self, moves: Mapping[int, tuple[float, float]]) -> None:
        self.model.active.setData(*np.array(sorted(self._line(moves))).T)

    def _move_line(self, moves: Mapping[int, tuple[float, float]]) -> None:
        self._analysis.picking.set_line(self._line(moves))

    def _delete_from_line(self, indices: Sequence[int]) -> None:
        self._analysis.picking.set_line(point for index, point in enumerate(self._line({})) if index not in indices)

    def _follow_selection(self) -> None:
        here = self._analysis.picks_here(self._analysis.state)
        if len(selection := self.spectrum.editor.selection) == 1:
            horizon, pick = here[selection[0]]
            self._analysis.activate(horizon.number or self._analysis.active)
            self._analysis.slide(pick.velocity)

    def _curve(self, velocity: float, depth: float) -> tuple[np.ndarray, np.ndarray]:
        """On the gather as migrated, the event that is flat at this depth under this velocity."""
        state, offsets = (
            self._analysis.state,
            np.linspace(self.gather.plot.extent.left(), self.gather.plot.extent.right(), 60),
        )
        ratio = state.reference / velocity if state else 1.0
        depths = event_depths(depth * ratio, ratio, offsets)
        return offsets, np.where(depths > 0, depths, np.nan)

    def _preview(self, velocity: float, depth: float) -> None:
        if self.spectrum.spectrum:
            self.gather.trial_curve.setData(*self._curve(velocity, depth))
            self._analysis.hover(velocity)

    def _end_preview(self) -> None:
        self.gather.trial_curve.setData([], [])
        self._analysis.hover(None)

    def _show_lower(self, index: int) -> None:
        name = _LOWER[index]
        self._lower.setCurrentIndex(name == _LOWER[-1])
        for box in self.lower_choices:
            box.setCurrentIndex(index)
        self._analysis.show_horizon_panel(name == _LOWER[-1])
        self._analysis.maps.show(name if name in MODEL_MAPS else None)
        self._checking.show_map(name if name in MAPS else None)

    def _waiting(self) -> str:
        if not self._analysis.state:
            return _START_FIRST
        is_coming = self._analysis.engine.is_running("migrate") or self._analysis.index in self._analysis.images.gathers
        return "Migrating…" if is_coming else "Press R to migrate."

    def _show_waiting(self) -> None:
        for panel, content in ((self.gather, self.gather.picture), (self.model, self._analysis.images.velocity)):
            panel.say("" if content else self._waiting())
        images, engine = self._analysis.images, self._analysis.engine
        is_left = images.plan and not images.image and not any(map(engine.is_running, ("migrate", "image", "converge")))
        alerts = ["The image is not finished. Press R to migrate again." * bool(is_left), self._analysis.maps.reason]
        if self._tool == "dense" and not self.model.dense_picks:
            alerts.append("Choose the tomography rule in the Inspector, and pick the line (Shift+A).")
        self.model.show_alerts([each for each in alerts if each])

    def _show_gather(self) -> None:
        picture = self._analysis.gather
        self.gather.show_gather(picture, self._waiting())
        self.gather.title.setText(f"Gather at {picture.gather.x:.0f} m" if picture else "Image gather")
        self.mute.show_line(self._analysis.document.project.migration.mute if picture else ())

    def _show_spectrum(self) -> None:
        self.spectrum.show_spectrum(spectrum := self._analysis.spectrum)
        self.second.show_beside(spectrum, self._analysis.second)
        for slider in self.sliders:
            slider.setEnabled(spectrum is not None)
            if spectrum:
                slider.blockSignals(True)
                slider.setRange(round(spectrum.velocities[0]), round(spectrum.velocities[-1]))
                slider.blockSignals(False)
        self._show_slider()
        self._show_picks()

    def _show_slider(self) -> None:
        analysis = self._analysis
        for slider, reading, velocity in zip(
            self.sliders, self._readings, (analysis.velocity, analysis.slider_velocity), strict=True
        ):
            slider.blockSignals(True)
            slider.setValue(round(velocity))
            slider.blockSignals(False)
            reading.setText(f"{velocity:.0f} m/s" if analysis.state else "")

    def _show_continued(self) -> None:
        analysis, result = self._analysis, self._analysis.continued
        for box in self.view_choices:
            box.setCurrentText(analysis.view.value)
        self._third.setCurrentIndex(analysis.view is Continued.SNAPSHOTS)
        self.continued.show_gather(result if isinstance(result, GatherPicture) else None)
        if isinstance(result, StackPanels) or self.snapshots.panels:
            self.snapshots.show_panels(result if isinstance(result, StackPanels) else None, "Velocity (m/s)")
        self._show_slider()

    def _show_horizon_panel(self) -> None:
        self.horizon.show_panel(self._analysis.horizon_panel)
        self._show_picks()

    def _show_image(self) -> None:
        images, held, maps = self._analysis.images, self._analysis.held, self._analysis.maps
        field = self._checking.map if self._checking.map_name else maps.picture if maps.name else images.velocity
        self.model.beside = held.picture(held.right)
        self.model.show_line(held.picture(held.left), field, self._waiting())
        self.model.show_choices([CURRENT, *held.held], (held.left, held.right))
        self._show_picks()

    def _show_wells(self) -> None:
        document = self._analysis.document
        self.model.wells.show_wells(well_positions(document.survey, document.project.wells))

    def _show_picks(self) -> None:
        analysis, view = self._analysis, self.spectrum
        state = analysis.shown_state if analysis.images.plan else None
        reasons = {each.number: doubts(each, state.reference) for each in state.horizons} if state else {}
        self.model.show_horizons(
            state, analysis.active, {n: list(each) for n, each in reasons.items()}, self._tool == "horizon"
        )
        self.model.show_dense(analysis.state if state and self._tool == "dense" else None)
        self._show_waiting()
        self._show_locations(state is not None)
        self._show_picks_along(reasons.get(analysis.active, {}))

        here = analysis.picks_here(state) if view.spectrum else []
        faults = {
            index: reason
            for index, (horizon, pick) in enumerate(here)
            if horizon.picks and (reason := reasons[horizon.number].get(horizon.picks.index(pick)))
        }
        points = np.array([(pick.velocity, pick.depth) for _, pick in here])
        styles = pick_styles([pick.automatic for _, pick in here], faults)
        tips = [
            faults.get(
                index, f"Quality {pick.quality:.2f}" if isinstance(pick, ResidualPick) else f"Horizon {horizon.number}"
            )
            for index, (horizon, pick) in enumerate(here)
        ]
        for spectrum in (view, self.second):
            spectrum.show_picks(points, styles, tips, joined=not (state and state.residuals))
        self.snapshots.editor.show_points(points, styles, tips)
        self.gather.show_picked_curves([self._curve(pick.velocity, pick.depth) for _, pick in here])
        view.show_alerts([*list(faults.values())[:1], *(view.spectrum.warnings if view.spectrum else ())])
        if not (state and view.spectrum):
            view.guide.setData([], [])
            view.neighbours.setData([], [])
            view.show_legend([])
            return
        view.guide.setData([state.reference] * 2, [0, view.spectrum.axis.stop])
        # A horizon is a ray from the origin here, since an event's depth grows in step with the velocity.
        ends, rays = view.spectrum.velocities[[0, -1]], []
        for horizon in state.horizons:
            x, depths = horizon.course(state.reference)
            if x.size and not horizon.pick_at(analysis.x or 0):
                rays.append((ends, np.interp(analysis.x or 0, x, depths) * ends / state.reference))
        view.neighbours.setData(*join_lines(rays))
        entries = [("╍", theme.GUIDE, "Flat as it is")] + [("━", theme.NEIGHBOUR, "Horizons to pick")] * bool(rays)
        view.show_legend(entries)

    def _show_locations(self, has_model: bool) -> None:
        analysis = self._analysis
        state = analysis.state
        colours = {pick.x: theme.AUTOMATIC for pick in (state.residuals if state else ())}
        for pick in (pick for horizon in (state.horizons if state else ()) for pick in horizon.picks):
            if colours.get(pick.x) != theme.MANUAL:
                colours[pick.x] = theme.AUTOMATIC if pick.automatic else theme.MANUAL
        positions = analysis.images.positions if has_model else np.empty(0)
        self.model.show_locations(positions, [colours.get(x, "#6b7480") for x in positions])
        self.model.show_position(analysis.x if has_model else None)

    def _show_picks_along(self, faults: Mapping[int, str]) -> None:
        analysis, view, state = self._analysis, self.horizon, self._analysis.shown_state
        picks = state.horizon(analysis.active).picks if state and view.picture else ()
        points = np.array([(pick.x, pick.velocity) for pick in picks])
        tips = [faults.get(index, "") for index in range(len(picks))]
        view.editor.show_points(points, pick_styles([pick.automatic for pick in picks], faults), tips)
        view.title.setText(f"Horizon {analysis.active}")
        view.title.show()
        view.reference.setPos(state.reference if state else 0)
        view.here.setPos(analysis.x or 0)
        has_course = state and not state.horizon(analysis.active).is_empty
        hint = "Pick an event above, or draw a horizon on the image, to scan along it."
        view.say("" if view.picture else "Scanning…" if has_course else hint)
