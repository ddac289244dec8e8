"""The layout that time and depth share: three panels on one vertical axis, over the model view."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QByteArray, Qt, Signal
from PySide6.QtWidgets import QSplitter, QWidget

from ..engine.data.axis import Domain
from ..session import places
from .breathing import breathe
from .gather_view import GatherView
from .model_view import ModelView
from .panel import Display, Panel, share_vertical_axis


class Page(QSplitter):
    readout = Signal(str)

    def __init__(self, name: str) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self._name = name
        self.row = QSplitter(self)
        self._panels: list[Panel] = []

    def arrange(self, columns: Sequence[QWidget], upper: Sequence[Panel], lower: QWidget, *models: ModelView) -> None:
        """`upper` are the panels that `columns` hold, and `models` are in `lower`."""
        self._panels = [*upper, *models]
        for column in columns:
            breathe()
            self.row.addWidget(column)
        breathe()
        self.addWidget(lower)
        for splitter, name, sizes in ((self, "rows", [6400, 3600]), (self.row, "columns", [3400, 3400, 3400, 3100])):
            splitter.setChildrenCollapsible(False)
            splitter.setSizes(sizes)
            for index, size in enumerate(sizes):
                splitter.setStretchFactor(index, size // 100)
            key = f"layout/{self._name}/{name}"
            if isinstance(state := places.preferences().value(key), QByteArray):
                splitter.restoreState(state)
            splitter.splitterMoved.connect(partial(_remember, key, splitter.saveState))
        breathe()
        share_vertical_axis(upper)
        for panel in self._panels:
            panel.plot.pointed.connect(partial(self._point, panel))
            panel.plot.pointer_left.connect(partial(self._point, panel, None, None))

    def show_all(self) -> None:
        for panel in self._panels:
            panel.plot.show_all()

    def reveal(self, down: float, domain: Domain) -> None:
        """Draw the crosshair at this time or depth, and pan to it if it is out of sight."""
        for panel in (each for each in self._panels if each.domain is domain):
            top, bottom = panel.plot.box.viewRange()[1]
            if not top <= down <= bottom and not panel.plot.extent.isNull():
                panel.plot.box.translateBy(y=down - (top + bottom) / 2)
            panel.plot.show_crosshair(None, down)

    def set_display(self, display: Display) -> None:
        for panel in self._panels:
            panel.set_display(display)

    def _point(self, source: Panel, across: float | None, down: float | None) -> None:
        for panel in self._panels:
            shares_across = panel is source or (isinstance(panel, GatherView) and isinstance(source, GatherView))
            panel.plot.show_crosshair(
                across if shares_across else None, down if panel.domain is source.domain else None
            )
        if across is None or down is None:
            self.readout.emit("")
        else:
            self.readout.emit(f"{source.domain.describe(down)}    {source.describe(across, down)}")


def _remember(key: str, state: Callable[[], QByteArray], *_: int) -> None:
    places.preferences().setValue(key, state())
