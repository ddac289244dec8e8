"""What opening a file involves. It runs on the engine thread."""

from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import count
from pathlib import Path

from ..engine.data.depth import DepthHistory
from ..engine.data.model import VelocityModel
from ..engine.data.outline import Outline
from ..engine.data.project import Project
from ..engine.data.settings import ImportOptions
from ..engine.data.survey import Survey
from ..engine.errors import MoveoutError, require
from ..engine.formats.files import make_folder
from ..engine.formats.models import RAW_FORMATS
from ..engine.formats.project_file import EXTENSION, ProjectFile, fingerprint, is_project, read_project
from ..engine.formats.trace_reader import open_survey
from ..engine.formats.velocities import holds_picks, read_velocities
from ..engine.spectra.defaults import suggest_conditioning
from ..engine.tasks import Progress
from ..engine.updating.loop import start_pass
from . import places


@dataclass(frozen=True)
class Opened:
    """`path` is the project's file, or None for a project that has yet to be written."""

    survey: Survey
    project: Project
    path: Path | None
    notice: str = ""


def open_any(path: Path, options: ImportOptions | None, resume: bool, progress: Progress) -> Opened:
    """Open a project or a seismic file. With `resume`, unnamed work on the same seismic is taken up again."""
    if is_project(path):
        project = read_project(path)
        if project.outline:
            return Opened(project.outline.survey(), project, path)
        require(project.seismic.exists(), f"The seismic of {path.name} is no longer at {project.seismic}.")
        survey = open_survey(project.seismic, project.options, progress)
        if fingerprint(project.seismic) != project.fingerprint:
            changed = f"{project.seismic.name} has changed since this project was made, so the picks may not fit it."
            survey = replace(survey, warnings=(changed, *survey.warnings))
        return Opened(survey, project, path)
    if path.suffix.lower() in (".npz", *RAW_FORMATS) or holds_picks(path):
        return open_velocities(path)
    mark = fingerprint(path)
    for unnamed in places.unnamed_projects() if resume else ():
        with suppress(MoveoutError):
            project = read_project(unnamed)
            if (project.seismic, project.fingerprint) == (path.resolve(), mark) and options in (None, project.options):
                notice = "Your unnamed work on this file is back." if project.holds_work else ""
                return Opened(open_survey(path, project.options, progress), project, unnamed, notice)
    survey = open_survey(path, options, progress)
    survey.require_gathers()
    return Opened(survey, Project(path.resolve(), mark, options or ImportOptions(), suggest_conditioning(survey)), None)


def open_velocities(path: Path, pick_units: str | None = None, model_grid: tuple[float, ...] | None = None) -> Opened:
    velocities = read_velocities(path, pick_units, model_grid)
    if isinstance(velocities, VelocityModel):
        depth = DepthHistory((replace(start_pass(velocities), origin=path.name),))
        project = Project(path.resolve(), depth=depth, outline=(outline := Outline.of_model(velocities)))
    else:
        project = Project(path.resolve(), picks=velocities, outline=(outline := Outline.of_picks(velocities)))
    return Opened(outline.survey(), project, None)


def create_unnamed(project: Project) -> ProjectFile:
    make_folder(places.unnamed_folder())
    stem = f"{project.seismic.stem} {datetime.now():%Y-%m-%d %H.%M.%S}"
    paths = (places.unnamed_folder() / f"{stem}{f' ({copy})' if copy else ''}{EXTENSION}" for copy in count())
    return ProjectFile.create(next(path for path in paths if not path.exists()), project)
