"""`moveout info`."""

import json

import click

from ..engine.data.survey import Survey
from ..engine.summary import summarise
from .options import survey_argument
from .reporting import warn


@click.command("info")
@survey_argument
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def command(survey: Survey, as_json: bool) -> None:
    """Describe a SEG-Y or SU file."""
    facts = summarise(survey)
    warn(facts["warnings"])
    if as_json:
        click.echo(json.dumps(facts, indent=2))
        return
    axis = survey.axis
    click.echo(f"Traces     {facts['traces']}")
    click.echo(f"Samples    {axis.count} at {axis.step * 1000:g} ms, from {axis.start:g} to {axis.stop:g} s")
    click.echo("CDPs       {cdps}, from {first_cdp} to {last_cdp}, fold up to {fold_max}".format(**facts))
    click.echo("Offsets    {offset_min_m:g} to {offset_max_m:g} m".format(**facts))
    click.echo("Midpoints  " + ("unknown" if survey.cdp_x is None else "{x_min_m:g} to {x_max_m:g} m".format(**facts)))
