"""`moveout migrate`."""

from pathlib import Path

import click

from ..engine.data.model import VelocityModel
from ..engine.data.settings import Conditioning, Migration
from ..engine.data.survey import Survey
from ..engine.formats.results import SECTION_FORMATS, save_gathers, save_section
from ..engine.formats.trace_writer import TRACE_FORMATS
from ..engine.imaging.kirchhoff import migrate
from .model_option import model_option
from .options import (
    Output,
    conditioning_options,
    migration_options,
    output_option,
    survey_argument,
)
from .reporting import progress_bar


@click.command("migrate")
@output_option(SECTION_FORMATS)
@click.option("--method", type=click.Choice(["kirchhoff"]), default="kirchhoff", show_default=True, expose_value=False)
@click.option("--gathers", type=Output(TRACE_FORMATS), help="Write image gathers here too.")
@click.option("--gather-every", type=click.IntRange(1), default=10, metavar="N", help="Keep every Nth.  [default: 10]")
@migration_options
@conditioning_options
@survey_argument
@model_option("--velocity")
def command(
    survey: Survey,
    model: VelocityModel,
    gathers: Path | None,
    gather_every: int,
    migration: Migration,
    conditioning: Conditioning,
    output: Path,
) -> None:
    """Migrate a 2D line to depth."""
    with progress_bar("Migrating") as progress:
        result = migrate(survey, model, migration, conditioning, gather_every if gathers else 0, progress)
    save_section(output, result.image, "Depth image", survey.units)
    if gathers:
        save_gathers(gathers, result.gathers, survey.units)
