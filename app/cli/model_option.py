"""The option through which a command gets a velocity model."""

from functools import wraps
from pathlib import Path
from typing import Any

import click

from ..engine.data.model import VelocityModel
from ..engine.data.survey import Survey
from ..engine.formats.velocities import read_velocities
from ..engine.interval.dix import field_warnings
from ..engine.interval.line import dix_model
from .options import PATH, Command, Decorator, Numbers, pick_units_option
from .reporting import warn

model_grid_option = click.option(
    "--model-grid", type=Numbers("NZ,DZ,DX[,X0]"), help="For a model file that does not state it."
)


def model_option(flag: str) -> Decorator:
    """`flag`, with the options that say how to read it, passed on as `model`. It goes below `survey_argument`."""

    def decorate(command: Command) -> Command:
        @click.option(flag, "given", type=PATH, required=True, metavar="V", help="m/s, a model, picks or a project.")
        @model_grid_option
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
    velocities = read_velocities(given, pick_units, grid)
    if isinstance(velocities, VelocityModel):
        return velocities
    warn(field_warnings(velocities))
    return dix_model(survey, velocities)
