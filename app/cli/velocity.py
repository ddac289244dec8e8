"""`moveout velocity`."""

from pathlib import Path

import click

from ..engine.data.picks import VelocityField
from ..engine.data.survey import Survey
from ..engine.formats.models import MODEL_FORMATS, write_model
from ..engine.formats.results import save_section
from ..engine.interval.dix import dix_model, eta_section, field_warnings, velocity_section
from ..engine.processing.stacking import coverage_warnings
from .options import output_option, picks_option, survey_argument
from .reporting import warn


@click.command("velocity")
@output_option(MODEL_FORMATS)
@picks_option
@click.option(
    "--kind",
    type=click.Choice(["rms", "interval", "eta", "depth"]),
    default="rms",
    show_default=True,
    help="RMS or Dix interval velocity or eta in time, or the Dix model in depth.",
)
@survey_argument
def command(survey: Survey, picks: VelocityField, kind: str, output: Path) -> None:
    """Write the velocity field that picks give over the line."""
    warn(coverage_warnings(survey, picks) + (field_warnings(picks) if kind in ("interval", "depth") else []))
    if kind == "depth":
        write_model(output, dix_model(survey, picks))
    elif kind == "eta":
        save_section(output, eta_section(survey, picks), "eta")
    else:
        save_section(output, velocity_section(survey, picks, kind == "interval"), f"{kind} velocity in m/s")
