"""The widgets of one open project: a page, a workflow and an inspector for each domain."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QStackedWidget, QWidget

from ..engine.qc.findings import Finding
from ..session.depth_analysis import DepthAnalysis
from ..session.interval_analysis import DEPTH_MODEL
from ..session.picking import TimePlace
from ..session.time_analysis import TimeAnalysis
from ..session.workbench import Session
from . import dialogs, units
from .check_commands import CheckCommands
from .depth_commands import DepthCommands
from .depth_inspector import DepthInspector
from .depth_page import DepthPage
from .event_inspector import EventInspector
from .findings_list import FindingsList
from .inspector import TimeInspector
from .interval_inspector import IntervalInspector
from .interval_page import IntervalPage
from .panel import Display
from .time_page import TimePage
from .tool_bar import ToolBar
from .workflow import DepthWorkflow, IntervalWorkflow, TimeWorkflow

VIEWS = {
    "time": ("velocity", "event", "top_mute", "inner_mute"),
    "interval": ("velocity", "prior"),
    "depth": ("velocity", "top_mute", "horizon", "dense"),
}
"""Each view, with its tools."""
TOOLS = tuple(dict.fromkeys(tool for tools in VIEWS.values() for tool in tools))


def _stacked(*widgets: QWidget) -> QStackedWidget:
    stack = QStackedWidget()
    for widget in widgets:
        stack.addWidget(widget)
    return stack


class Workspace(QObject):
    def __init__(self, session: Session, actions: Mapping[str, QAction], tool_bar: ToolBar) -> None:
        super().__init__()
        self._session, self._actions, self._tool_bar = session, actions, tool_bar
        self.time_page, self.depth_page = TimePage(session.time), DepthPage(session.depth, session.checking)
        self.interval_page, self.interval_inspector = (
            IntervalPage(session.interval),
            IntervalInspector(session.interval),
        )
        self.findings = FindingsList(session.checking)
        self.time_inspector = TimeInspector(session.time, self.time_page.spectrum.editor)
        self.depth_inspector = DepthInspector(session.depth, self.depth_page.spectrum.editor)
        depth_workflow = DepthWorkflow(session.depth, actions)
        self.history = depth_workflow.history
        self.event_inspector = EventInspector(session.time)
        self.pages = _stacked(self.time_page, self.interval_page, self.depth_page)
        self.workflows = _stacked(TimeWorkflow(session.document, actions), IntervalWorkflow(actions), depth_workflow)
        self.inspectors = _stacked(
            self.time_inspector, self.interval_inspector, self.depth_inspector, self.event_inspector
        )

        survey = session.document.survey
        self._home = "time" if survey.has_gathers else "depth" if survey.has_traces else "interval"
        actions[self._home].setChecked(True)
        actions["with_eta"].setChecked(False)
        tool_bar.step.setValue(session.time.step)
        handlers: dict[str, Callable[[], object]] = {
            "next": lambda: self._analysis.advance(1),
            "previous": lambda: self._analysis.advance(-1),
            "show_all": lambda: self._page.show_all(),
            "track": lambda: (session.depth.picking if self._in_depth else session.time.events).track(),
            "new_event": session.time.events.new_event,
            "track_line": session.time.events.track_along_line,
            "delete_event": session.time.events.delete_event,
            "with_eta": lambda: setattr(session.time.picking, "with_eta", actions["with_eta"].isChecked()),
            "clear": lambda: self._analysis.picking.clear(),
            "clear_automatic": lambda: self._analysis.picking.clear_automatic(),
            "pick_gather": lambda: self._analysis.picking.pick_gather(),
            "pick_line": lambda: self._analysis.picking.pick_line(),
            **CheckCommands(tool_bar.window(), session, lambda: actions["interval"].setChecked(True)).handlers,
            **DepthCommands(
                tool_bar.window(), session, self.history, lambda: actions["depth"].setChecked(True)
            ).handlers,
        }
        # These senders outlive the workspace, so `dispose` has to let go of them.
        self._connections = [
            *(actions[name].toggled.connect(self._follow_view) for name in VIEWS),
            *(actions[name].triggered.connect(partial(self._run, handler)) for name, handler in handlers.items()),
            actions["new_event"].triggered.connect(lambda: actions["event"].setChecked(True)),
            actions["new_horizon"].triggered.connect(lambda: actions["horizon"].setChecked(True)),
            *(actions[name].toggled.connect(self._show_tool) for name in TOOLS),
            tool_bar.step.valueChanged.connect(self._set_step),
            tool_bar.location.valueChanged.connect(self._go_to),
        ]
        session.time.location_changed.connect(self._show_location)
        session.depth.location_changed.connect(self._show_location)
        session.document.revisited.connect(self._revisit)
        self.findings.chosen.connect(self._show_finding)
        self._show_view()

    @property
    def _analysis(self) -> TimeAnalysis | DepthAnalysis:
        return self._session.depth if self._in_depth else self._session.time

    @property
    def _page(self) -> TimePage | IntervalPage | DepthPage:
        return (self.time_page, self.interval_page, self.depth_page)[self._view]

    @property
    def _view(self) -> int:
        return next(index for index, name in enumerate(VIEWS) if self._actions[name].isChecked())

    @property
    def _in_depth(self) -> bool:
        return self._actions["depth"].isChecked()

    def set_display(self, display: Display) -> None:
        for page in (self.time_page, self.interval_page, self.depth_page):
            page.set_display(display)

    def dispose(self) -> None:
        for connection in self._connections:
            QObject.disconnect(connection)
        for stack in (self.pages, self.workflows, self.inspectors, self.findings):
            stack.hide()
            stack.deleteLater()

    def _run(self, handler: Callable[[], object], *_: object) -> None:
        dialogs.guarded(self._tool_bar.window(), handler)

    def _follow_view(self, is_checked: bool) -> None:
        if is_checked:
            self._show_view()

    def _show_view(self) -> None:
        for stack in (self.pages, self.workflows, self.inspectors):
            stack.setCurrentIndex(self._view)
        self._tool_bar.step_action.setVisible(not self._in_depth)
        self._actions["velocity"].setChecked(True)
        self._show_tool()
        self._session.interval.set_shown(self._page is self.interval_page)
        self._session.depth.set_shown(self._in_depth)
        for name in TOOLS:
            self._actions[name].setVisible(name in list(VIEWS.values())[self._view])
        self._show_location()

    def _show_tool(self) -> None:
        for name in TOOLS:
            if self._actions[name].isChecked():
                self._page.set_tool(name)
                self.inspectors.setCurrentIndex(len(VIEWS) if name == "event" else self._view)

    def _show_location(self) -> None:
        if self._in_depth:
            depth, scale = self._session.depth, units.scale()
            limits = depth.images.positions[[0, -1]] if depth.images.positions.size else (0, 0)
            self._tool_bar.show_location(
                "x ", scale * (depth.x or 0), (scale * limits[0], scale * limits[1]), f" {units.name()}"
            )
        else:
            cdps = self._session.document.survey.cdps
            self._tool_bar.show_location("CDP ", self._session.time.cdp, (cdps[0], cdps[-1]))

    def _revisit(self, place: object) -> None:
        if place is not None:
            if not isinstance(place, TimePlace):
                self._actions["depth"].setChecked(True)
            elif self._in_depth:
                self._actions["time" if self._home == "time" else "interval"].setChecked(True)

    def _show_finding(self, finding: Finding) -> None:
        session = self._session
        if finding.x is not None and self._home != "interval":
            self._actions["depth"].setChecked(True)
            session.depth.go_to(finding.x)
        elif finding.x is not None:
            session.interval.go_to_position(finding.x)
            self.interval_page.show_lower(DEPTH_MODEL)
        else:
            if finding.kind == "mistie" or self._in_depth:
                is_on_gather = finding.kind != "mistie" and self._home == "time"
                self._actions["time" if is_on_gather else "interval"].setChecked(True)
            session.time.go_to(finding.across)
            at = [index for index, pick in enumerate(session.time.function.picks) if pick.time == finding.position]
            for editor in (self.time_page.spectrum.editor, self.interval_page.rms.editor):
                editor.select([index for index in at if index < len(editor.points)])
        self._page.reveal(finding.position, finding.domain)

    def _go_to(self, location: int) -> None:
        self._analysis.go_to(location / units.scale() if self._in_depth else location)
        self._show_location()

    def _set_step(self, step: int) -> None:
        self._session.time.step = step
