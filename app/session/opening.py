"""What opening a file involves. It runs on the engine thread."""

from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import count
from pathlib import Path

from ..engine.data.project import Project
from ..engine.data.settings import ImportOptions
from ..engine.data.survey import Survey
from ..engine.errors import MoveoutError, require
from ..engine.formats.files import make_folder
from ..engine.formats.project_file import EXTENSION, ProjectFile, fingerprint, is_project, read_project
from ..engine.formats.trace_reader import open_survey
from ..engine.spectra.defaults import suggest_conditioning
from ..engine.tasks import Progress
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
        require(project.seismic.exists(), f"The seismic of {path.name} is no longer at {project.seismic}.")
        survey = open_survey(project.seismic, project.options, progress)
        if fingerprint(project.seismic) != project.fingerprint:
            changed = f"{project.seismic.name} has changed since this project was made, so the picks may not fit it."
            survey = replace(survey, warnings=(changed, *survey.warnings))
        return Opened(survey, project, path)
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


def create_unnamed(project: Project) -> ProjectFile:
    make_folder(places.unnamed_folder())
    stem = f"{project.seismic.stem} {datetime.now():%Y-%m-%d %H.%M.%S}"
    paths = (places.unnamed_folder() / f"{stem}{f' ({copy})' if copy else ''}{EXTENSION}" for copy in count())
    return ProjectFile.create(next(path for path in paths if not path.exists()), project)
