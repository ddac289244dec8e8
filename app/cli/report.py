"""`moveout report`."""

from dataclasses import replace
from pathlib import Path

import click

from ..engine.data.depth import DepthHistory
from ..engine.data.model import VelocityModel
from ..engine.data.project import Project
from ..engine.data.settings import Conditioning, ImportOptions
from ..engine.errors import require
from ..engine.formats.files import require_not_input
from ..engine.formats.project_file import fingerprint, is_project, read_project
from ..engine.formats.report import REPORT_FORMATS, write_report
from ..engine.formats.trace_reader import open_survey
from ..engine.formats.velocities import read_velocities
from ..engine.spectra.defaults import suggest_conditioning
from ..engine.updating.loop import start_pass
from .inversion_options import Inverting, inversion_options
from .model_option import model_grid_option
from .options import PATH, conditioning_options, import_options, output_option, pick_units_option
from .reporting import progress_bar, warn, warnings_on_success


@click.command("report")
@click.argument("file", type=PATH, metavar="PROJECT")
@output_option(REPORT_FORMATS)
@click.option("--seismic", type=PATH, help="The gathers to check on.  [default: the project's]")
@click.option("--well", "wells", type=(PATH, int), multiple=True, metavar="LOG CDP", help="A well to tie; repeatable.")
@click.option("--against", type=PATH, help="Other picks or another model, to compare with.")
@pick_units_option
@model_grid_option
@inversion_options
@conditioning_options
@import_options
def command(
    file: Path,
    seismic: Path | None,
    wells: tuple[tuple[Path, int], ...],
    against: Path | None,
    pick_units: str | None,
    model_grid: tuple[float, ...] | None,
    inverting: Inverting,
    conditioning: Conditioning,
    options: ImportOptions,
    output: Path,
) -> None:
    """Judge a project, or a file of picks or a model, and write one HTML page."""
    require_not_input(output, *(path for path, _ in wells))
    with warnings_on_success(), progress_bar("Checking") as progress:
        if is_saved := is_project(file):
            project = read_project(file)
        elif isinstance(velocities := read_velocities(file, pick_units, model_grid), VelocityModel):
            project = Project(file, depth=DepthHistory((start_pass(velocities),)))
        else:
            project = Project(file, picks=velocities)
        if is_saved and not seismic and not project.outline:
            if project.seismic.exists():
                seismic = project.seismic
                if fingerprint(seismic) != project.fingerprint:
                    warn([f"{seismic.name} has changed since this project was made, so the picks may not fit it."])
            else:
                warn([f"The seismic is no longer at {project.seismic}, so it is left out; --seismic names its place."])
        survey = None
        if seismic:
            project = replace(
                project, seismic=seismic, options=project.options if options == ImportOptions() else options
            )
            survey = open_survey(seismic, project.options)
            survey.require_gathers()
            if conditioning != Conditioning() or not is_saved:
                project = replace(
                    project,
                    conditioning=suggest_conditioning(survey) if conditioning == Conditioning() else conditioning,
                )
            for _, cdp in wells:
                require(survey.cdps[0] <= cdp <= survey.cdps[-1], f"The well's CDP, {cdp}, is off the line.")
        project = replace(
            project,
            inversion=inverting.inversion(project.picks, project.inversion),
            wells=(*project.wells, *(inverting.well(*each) for each in wells)),
        )
        other = read_velocities(against, pick_units, model_grid, bool(project.model)) if against else None
        findings = write_report(output, project, survey, other, file.name, progress)
    alarms = [each for each in findings if each.is_alarm]
    click.echo(f"Alarms: {len(alarms)}. Notes: {len(findings) - len(alarms)}.")
    for finding in alarms[:20]:
        click.echo(f"  {finding.title} at {finding.place}. {finding.text}")
