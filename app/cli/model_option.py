"""The option through which a command gets a velocity model."""

from functools import wraps
from pathlib import Path
from typing import Any

import click

from ..engine.data.model import VelocityModel
from ..engine.data.survey import Survey
from ..engine.formats.models import read_model
from ..engine.formats.picks import PICK_FORMATS
from ..engine.formats.project_file import EXTENSION, read_project
from ..engine.interval.dix import dix_model, field_warnings
from .options import PATH, Command, Decorator, Numbers, load_picks, pick_units_option
from .reporting import warn


def model_option(flag: str) -> Decorator:
    """`flag`, with the options that say how to read it, passed on as `model`. It goes below `survey_argument`."""

    def decorate(command: Command) -> Command:
        @click.option(flag, "given", type=PATH, required=True, metavar="V", help="m/s, a model, picks or a project.")
        @click.option("--model-grid", type=Numbers("NZ,DZ,DX[,X0]"), help="For a model file that does not state it.")
        @pick_units_option
        @wraps(command)
        def loaded(survey: Survey, given: Path, model_grid: Any, pick_units: str | None, **values: Any) -> Any:
            return command(survey=survey, model=_load(given, survey, model_grid, pick_units), **values)

        return loaded

    return decorate


def _load(given: Path, survey: Survey, grid: tuple[float, ...] | None, pick_units: str | None) -> VelocityModel:
    try:
        constant = float(str(given))
    except ValueError:
        pass
    else:
        return VelocityModel.constant(constant)
    if given.suffix.lower() not in (*PICK_FORMATS, EXTENSION):
        return read_model(given, grid)
    if given.suffix.lower() == EXTENSION and (model := read_project(given).model):
        return model
    picks = load_picks(given, pick_units)
    warn(field_warnings(picks))
    return dix_model(survey, picks)
