"""`moveout migrate`."""

from pathlib import Path

import click

from ..engine.data.section import VelocityModel
from ..engine.data.settings import Conditioning, Migration
from ..engine.data.survey import Survey
from ..engine.formats.models import read_model
from ..engine.formats.picks import PICK_FORMATS
from ..engine.formats.project_file import EXTENSION
from ..engine.formats.results import SECTION_FORMATS, save_gathers, save_section
from ..engine.formats.trace_writer import TRACE_FORMATS
from ..engine.imaging.kirchhoff import migrate
from ..engine.interval.dix import dix_model, field_warnings
from .options import (
    PATH,
    Output,
    conditioning_options,
    load_picks,
    migration_options,
    output_option,
    pick_units_option,
    survey_argument,
)
from .reporting import progress_bar, warn


def load_velocity(given: Path, survey: Survey, pick_units: str | None) -> VelocityModel:
    """A constant, a model file, or the Dix model of a file of picks."""
    try:
        constant = float(str(given))
    except ValueError:
        if given.suffix.lower() not in (*PICK_FORMATS, EXTENSION):
            return read_model(given)
        picks = load_picks(given, pick_units)
        warn(field_warnings(picks))
        return dix_model(survey, picks)
    return VelocityModel.constant(constant)


@click.command("migrate")
@output_option(SECTION_FORMATS)
@click.option("--velocity", type=PATH, required=True, metavar="V", help="A number in m/s, a model file, or picks.")
@pick_units_option
@click.option("--method", type=click.Choice(["kirchhoff"]), default="kirchhoff", show_default=True, expose_value=False)
@click.option("--gathers", type=Output(TRACE_FORMATS), help="Write image gathers here too.")
@click.option("--gather-every", type=click.IntRange(1), default=10, metavar="N", help="Keep every Nth.  [default: 10]")
@migration_options
@conditioning_options
@survey_argument
def command(
    survey: Survey,
    velocity: Path,
    pick_units: str | None,
    gathers: Path | None,
    gather_every: int,
    migration: Migration,
    conditioning: Conditioning,
    output: Path,
) -> None:
    """Migrate a 2D line to depth."""
    model = load_velocity(velocity, survey, pick_units)
    with progress_bar("Migrating") as progress:
        result = migrate(survey, model, migration, conditioning, gather_every if gathers else 0, progress)
    save_section(output, result.image, "Depth image")
    if gathers:
        save_gathers(gathers, result.gathers)
