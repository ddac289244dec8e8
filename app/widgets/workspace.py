"""The widgets of one open project: a page, a workflow and an inspector for each domain."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QStackedWidget, QWidget

from ..session.depth_analysis import DepthAnalysis
from ..session.picking import TimePlace
from ..session.time_analysis import TimeAnalysis
from ..session.workbench import Session
from . import dialogs
from .depth_commands import DepthCommands
from .depth_inspector import DepthInspector
from .depth_page import DepthPage
from .event_inspector import EventInspector
from .inspector import TimeInspector
from .panel import Display
from .time_page import TimePage
from .tool_bar import ToolBar
from .workflow import DepthWorkflow, TimeWorkflow

TOOLS = ("velocity", "event", "top_mute", "inner_mute", "horizon")


def _stacked(*widgets: QWidget) -> QStackedWidget:
    stack = QStackedWidget()
    for widget in widgets:
        stack.addWidget(widget)
    return stack


class Workspace(QObject):
    def __init__(self, session: Session, actions: Mapping[str, QAction], tool_bar: ToolBar) -> None:
        super().__init__()
        self._session, self._actions, self._tool_bar = session, actions, tool_bar
        self.time_page, self.depth_page = TimePage(session.time), DepthPage(session.depth)
        self.time_inspector = TimeInspector(session.time, self.time_page.spectrum.editor)
        self.depth_inspector = DepthInspector(session.depth, self.depth_page.spectrum.editor)
        depth_workflow = DepthWorkflow(session.depth, actions)
        self.history = depth_workflow.history
        self.event_inspector = EventInspector(session.time)
        self.pages = _stacked(self.time_page, self.depth_page)
        self.workflows = _stacked(TimeWorkflow(session.document, actions), depth_workflow)
        self.inspectors = _stacked(self.time_inspector, self.depth_inspector, self.event_inspector)

        actions["time"].setChecked(True)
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
            **DepthCommands(
                tool_bar.window(), session, self.history, lambda: actions["depth"].setChecked(True)
            ).handlers,
        }
        # These senders outlive the workspace, so `dispose` has to let go of them.
        self._connections = [
            actions["depth"].toggled.connect(self._show_domain),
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
        self._show_domain()

    @property
    def _analysis(self) -> TimeAnalysis | DepthAnalysis:
        return self._session.depth if self._in_depth else self._session.time

    @property
    def _page(self) -> TimePage | DepthPage:
        return self.depth_page if self._in_depth else self.time_page

    @property
    def _in_depth(self) -> bool:
        return self._actions["depth"].isChecked()

    def set_display(self, display: Display) -> None:
        for page in (self.time_page, self.depth_page):
            page.set_display(display)

    def dispose(self) -> None:
        for connection in self._connections:
            QObject.disconnect(connection)
        for stack in (self.pages, self.workflows, self.inspectors):
            stack.hide()
            stack.deleteLater()

    def _run(self, handler: Callable[[], object], *_: object) -> None:
        dialogs.guarded(self._tool_bar.window(), handler)

    def _show_domain(self) -> None:
        for stack in (self.pages, self.workflows, self.inspectors):
            stack.setCurrentIndex(self._in_depth)
        self._tool_bar.step_action.setVisible(not self._in_depth)
        self._actions["velocity"].setChecked(True)
        self._show_tool()
        self._session.depth.set_shown(self._in_depth)
        for name in ("event", "inner_mute"):
            self._actions[name].setVisible(not self._in_depth)
        self._actions["horizon"].setVisible(self._in_depth)
        self._show_location()

    def _show_tool(self) -> None:
        for name in TOOLS:
            if self._actions[name].isChecked():
                self._page.set_tool(name)
                self.inspectors.setCurrentIndex(2 if name == "event" else self._in_depth)

    def _show_location(self) -> None:
        if self._in_depth:
            depth = self._session.depth
            limits = depth.images.positions[[0, -1]] if depth.images.positions.size else (0, 0)
            self._tool_bar.show_location("x ", depth.x or 0, (limits[0], limits[1]), " m")
        else:
            cdps = self._session.document.survey.cdps
            self._tool_bar.show_location("CDP ", self._session.time.cdp, (cdps[0], cdps[-1]))

    def _revisit(self, place: object) -> None:
        if place is not None:
            self._actions["time" if isinstance(place, TimePlace) else "depth"].setChecked(True)

    def _go_to(self, location: int) -> None:
        self._analysis.go_to(location)
        self._show_location()

    def _set_step(self, step: int) -> None:
        self._session.time.step = step
