"""The window: it holds the menus, the docks and whichever workspace is open."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow, QStackedWidget, QTabWidget, QVBoxLayout, QWidget

from ..session import places
from ..session.workbench import Workbench
from . import dialogs, units
from .actions import make_actions, make_menus, paint_icons
from .commands import Commands
from .panel import Display, Panel
from .status_bar import StatusBar
from .theme import THEMES, apply_theme
from .tool_bar import ToolBar
from .welcome import Welcome, recent_entries
from .workspace import Workspace


def _holder() -> QWidget:
    QVBoxLayout(holder := QWidget()).setContentsMargins(0, 0, 0, 0)
    return holder


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.workbench = Workbench()
        self.workspace: Workspace | None = None
        self.action = make_actions(self)
        self.commands = Commands(self, self.workbench, self.action)
        self._submenus = make_menus(self.menuBar(), self.action)
        self._submenus["Open recent"].aboutToShow.connect(self._list_recent)
        self._submenus["Save a panel as PNG"].aboutToShow.connect(self._list_panels)
        self.tool_bar, self.status = ToolBar(self.action), StatusBar(self.workbench.engine, self.action["cancel"])
        self.addToolBar(self.tool_bar)
        self.setStatusBar(self.status)
        self.welcome, self._centre = Welcome(self.action), QStackedWidget()
        self._desk = _holder()
        self._centre.addWidget(self.welcome)
        self._centre.addWidget(self._desk)
        self.setCentralWidget(self._centre)
        self._docks = [
            self._add_dock("Workflow", Qt.DockWidgetArea.LeftDockWidgetArea),
            self._add_dock("Inspector", Qt.DockWidgetArea.RightDockWidgetArea),
            self._add_dock("Findings", Qt.DockWidgetArea.RightDockWidgetArea),
        ]
        self.tabifyDockWidget(*self._docks[1:])
        self.setTabPosition(Qt.DockWidgetArea.RightDockWidgetArea, QTabWidget.TabPosition.South)
        self._are_findings_shown = False
        self._docks[2].visibilityChanged.connect(self._follow_findings)
        self.action["findings"].triggered.connect(self._toggle_findings)
        self._display = Display()

        self.welcome.chosen.connect(self.workbench.open)
        self.workbench.session_changed.connect(self._show_session)
        self.workbench.notice.connect(self.status.notify)
        self.workbench.failed.connect(lambda error: dialogs.show_error(self, error))
        self.action["wiggles"].toggled.connect(lambda is_on: self._set_display(as_wiggles=is_on))
        self.action["brighter"].triggered.connect(lambda: self._set_display(gain=min(self._display.gain * 1.4, 100)))
        self.action["dimmer"].triggered.connect(lambda: self._set_display(gain=max(self._display.gain / 1.4, 0.01)))
        self._restore()
        self._show_session()

    def _add_dock(self, title: str, area: Qt.DockWidgetArea) -> QDockWidget:
        dock = QDockWidget(title, self)
        dock.setObjectName(title)
        dock.setWidget(_holder())
        self.addDockWidget(area, dock)
        self._submenus["Panes"].addAction(dock.toggleViewAction())
        return dock

    def _restore(self) -> None:
        preferences = places.preferences()
        self.action["dark"].setChecked(preferences.value("theme", "dark") == "dark")
        self.action["dark"].toggled.connect(self._set_theme)
        self._set_theme()
        self.action["wiggles"].setChecked(bool(preferences.value("wiggles", False, bool)))
        geometry = preferences.value("layout/geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            screen = self.screen().availableSize()
            self.resize(min(screen.width(), 1600), min(screen.height() - 30, 950))

    def _set_theme(self) -> None:
        name = "dark" if self.action["dark"].isChecked() else "light"
        places.preferences().setValue("theme", name)
        apply_theme(THEMES[name])
        paint_icons(self.action, THEMES[name])

    def _set_display(self, **changes: float) -> None:
        self._display = replace(self._display, **changes)  # type: ignore[arg-type]
        places.preferences().setValue("wiggles", self._display.as_wiggles)
        if self.workspace:
            self.workspace.set_display(self._display)

    def _show_session(self) -> None:
        if self.workspace:
            places.preferences().setValue("layout/docks", self.saveState())
            self.workspace.dispose()
            self.workspace = None
        session = self.workbench.session
        units.use(session.document.survey.units if session else "m")
        for widget in (self.tool_bar, *self._docks):
            widget.setVisible(session is not None)
        for name in ("Panes", "Save a panel as PNG"):
            self._submenus[name].setEnabled(session is not None)
        self.status.readout.clear()
        if session:
            holders = [self._desk, *(holder for dock in self._docks if (holder := dock.widget()))]
            self.workspace = workspace = Workspace(session, self.action, self.tool_bar, holders)
            self._centre.setCurrentWidget(self._desk)
            state = places.preferences().value("layout/docks")
            if not (isinstance(state, QByteArray) and self.restoreState(state)):
                self.resizeDocks(self._docks, [180, 235, 235], Qt.Orientation.Horizontal)
                self._docks[1].raise_()
            session.checking.set_shown(self._are_findings_shown)
            self._set_display(gain=1.0)
            workspace.readout.connect(self.status.readout.setText)
            for source in (session.time.picking, session.time.events, session.interval, session.depth):
                source.notice.connect(self.status.notify)
            session.document.saved_state_changed.connect(self._show_saved_state)
            workspace.show_view()
        else:
            self.welcome.refresh()
            self._centre.setCurrentWidget(self.welcome)
        self._show_saved_state()

    def _show_saved_state(self) -> None:
        if not self.workbench.session:
            self.setWindowTitle("Moveout")
            return
        document = self.workbench.session.document
        name = f"{document.project.seismic.name} (unnamed project)" if document.is_unnamed else document.path.name
        self.setWindowTitle(f"{name}{' (NOT SAVED)' if document.save_error else ''} - Moveout")
        if document.save_error:
            question = f"{document.save_error} Your edits are still in this window."
            dialogs.ask_choice(self, question, {"Save elsewhere…": self.commands.save_as})

    def _follow_findings(self, is_shown: bool) -> None:
        self._are_findings_shown = is_shown
        if self.workbench.session:
            self.workbench.session.checking.set_shown(is_shown)

    def _toggle_findings(self) -> None:
        dock = self._docks[1 if self._are_findings_shown else 2]
        dock.show()
        dock.raise_()

    def _list_panels(self) -> None:
        menu = self._submenus["Save a panel as PNG"]
        menu.clear()
        for panel in (each for each in self.findChildren(Panel) if each.isVisible()):
            menu.addAction(f"{panel.name}…".replace("&", "&&"), panel.save_picture)

    def _list_recent(self) -> None:
        menu = self._submenus["Open recent"]
        menu.clear()
        for text, path in recent_entries():
            menu.addAction(text.replace("&", "&&"), partial(self.workbench.open, path))
        if menu.isEmpty():
            menu.addAction("Nothing yet").setEnabled(False)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        self.workbench.open(Path(next(url for url in event.mimeData().urls() if url.isLocalFile()).toLocalFile()))

    def _discard_and_close(self) -> None:
        self.workbench.close_session()
        self.close()

    def closeEvent(self, event: QCloseEvent) -> None:
        session = self.workbench.session
        if session and session.document.save_error:
            event.ignore()
            self.commands.when_safe(self._discard_and_close)
            return
        places.preferences().setValue("layout/geometry", self.saveGeometry())
        self.hide()  # a kernel may take a moment to reach its next check for cancellation
        self.workbench.shut_down()
