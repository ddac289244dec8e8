"""`moveout spectrum`."""

from pathlib import Path

import click

from ..engine.data.settings import Conditioning, Scan
from ..engine.data.survey import Survey
from ..engine.formats.results import SPECTRUM_FORMATS, save_spectrum
from ..engine.spectra.defaults import spectrum_at
from .options import conditioning_options, measure_option, output_option, scan_options, survey_argument, window_option
from .reporting import warn


@click.command("spectrum")
@output_option(SPECTRUM_FORMATS)
@click.option("--cdp", type=int, help="The CDP to analyse; needed unless the file holds only one.")
@measure_option
@window_option
@scan_options
@conditioning_options
@survey_argument
def command(survey: Survey, cdp: int | None, scan: Scan, conditioning: Conditioning, output: Path) -> None:
    """Compute the velocity spectrum of one CDP."""
    if cdp is None and len(survey.cdps) > 1:
        raise click.UsageError(f"Choose a CDP from {survey.cdps[0]} to {survey.cdps[-1]} with --cdp.")
    spectrum = spectrum_at(survey, int(survey.cdps[0]) if cdp is None else cdp, scan, conditioning)
    warn(spectrum.warnings)
    save_spectrum(output, spectrum)
