"""The depth views, wired to a depth analysis."""

from ..engine.data.axis import Domain
from ..session.depth_analysis import DepthAnalysis
from . import theme
from .gather_view import GatherView
from .model_view import ModelView
from .page import Page


class DepthPage(Page):
    def __init__(self, analysis: DepthAnalysis) -> None:
        super().__init__()
        self._analysis = analysis
        self.gather = GatherView("Image gather", Domain.DEPTH)
        self.model = ModelView("Interval velocity", "Position (m)", Domain.DEPTH)
        self.arrange([self.gather], [self.gather], self.model, self.model)
        self.model.location_chosen.connect(analysis.go_to)
        analysis.changed.connect(self._show)
        self._show()

    def set_tool(self, name: str) -> None:
        """Nothing is edited in depth."""

    def _show(self) -> None:
        analysis = self._analysis
        has_model = analysis.document.project.model is not None
        message = (
            "Migrating…" if has_model else "Pick velocities in time, then choose Model > Migrate with the Dix model."
        )
        picture = analysis.gathers[analysis.index] if analysis.gathers else None
        self.gather.show_gather(picture, message)
        self.gather.title.setText(f"Image gather at {picture.gather.x:.0f} m" if picture else "Image gather")
        self.model.show_line(analysis.image, analysis.velocity, message)
        self.model.show_locations(analysis.positions, [theme.NEIGHBOUR] * len(analysis.gathers))
        self.model.show_position(picture.gather.x if picture else None)
