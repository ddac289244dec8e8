"""A file that may hold picks or a model, whichever it turns out to be."""

from pathlib import Path

from ..data.model import VelocityModel
from ..data.picks import VelocityField
from ..errors import require
from .models import MODEL_FORMATS, read_model
from .picks import read_picks
from .project_file import is_project, read_project
from .text import is_text


def holds_picks(path: Path) -> bool:
    return path.suffix.lower() not in MODEL_FORMATS and is_text(path)


def read_velocities(
    path: Path, pick_units: str | None = None, model_grid: tuple[float, ...] | None = None, prefer_model: bool = True
) -> VelocityField | VelocityModel:
    """Of a project that has both, `prefer_model` chooses."""
    if is_project(path):
        project = read_project(path)
        require(project.picks or project.model, f"{path.name} holds neither picks nor a model.")
        return project.model if project.model and (prefer_model or not project.picks) else project.picks
    return read_picks(path, pick_units) if holds_picks(path) else read_model(path, model_grid)
