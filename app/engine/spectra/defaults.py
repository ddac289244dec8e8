"""Defaults for velocity analysis, taken from the data."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from ..arrays import round_step
from ..data.gather import Gather
from ..data.settings import Conditioning, Scan
from ..data.spectrum import Spectrum
from ..data.survey import Survey
from ..processing.bandwidth import dominant_period
from ..processing.conditioning import analysis_gather
from ..tasks import parallel_map
from .best_path import best_path
from .peaks import Peaks, find_peaks
from .spectrum import velocity_spectrum

_SURVEY_VELOCITIES = np.geomspace(200, 12_000, 410)
_USUAL_RANGE = (1200.0, 6000.0)


def complete_scan(survey: Survey, scan: Scan | None = None, conditioning: Conditioning | None = None) -> Scan:
    """`scan` with whatever it leaves open taken from a few gathers along the line."""
    scan, conditioning = scan or Scan(), conditioning or Conditioning()
    if scan.is_complete:
        return scan
    gathers = [analysis_gather(survey, cdp, conditioning) for cdp in survey.typical_cdps(5)]
    vmin, vmax = scan.vmin, scan.vmax
    if not (vmin and vmax):
        slowest, fastest = _range_of_events(gathers, conditioning.stretch_limit)
        vmin, vmax = vmin or min(slowest, 0.5 * (vmax or np.inf)), vmax or max(fastest, 1.5 * (vmin or 0))
    # Energy rises and falls twice a period, so a little over half a period is the shortest window with no gaps.
    window = scan.window or round(survey.axis.step * max(survey.axis.odd_samples(0.6 * dominant_period(gathers)), 5), 6)
    return replace(scan, vmin=vmin, vmax=vmax, dv=scan.dv or round_step((vmax - vmin) / 150), window=window)


def complete_depth_scan(scan: Scan, in_time: Scan, reference: float) -> Scan:
    """A depth-velocity panel spans the data's stacking velocities, and a margin around the reference."""
    assert in_time.vmin and in_time.vmax
    vmin = scan.vmin or min(in_time.vmin, 0.8 * reference, 0.5 * (scan.vmax or np.inf))
    vmax = scan.vmax or max(in_time.vmax, 1.25 * reference, 1.5 * vmin)
    return replace(scan, vmin=vmin, vmax=vmax, dv=scan.dv or round_step((vmax - vmin) / 150))


def _range_of_events(gathers: Sequence[Gather], stretch_limit: float) -> tuple[float, float]:
    """A margin around what the picker finds on a scan over every velocity that ground can have."""
    paths = parallel_map(lambda gather: best_path(find_peaks(gather, _SURVEY_VELOCITIES, stretch_limit)), gathers)
    found = np.concatenate([path.velocities for path in paths])
    if not found.size:
        return _USUAL_RANGE
    unit = round_step(found.min() / 10)
    return float(unit * np.floor(0.8 * found.min() / unit)), float(unit * np.ceil(1.25 * found.max() / unit))


def choose_supergather(survey: Survey, conditioning: Conditioning) -> int:
    """How many CDPs to analyse together.

    Neighbours are taken in while the fold is very low, and beyond that while they fill gaps in the offsets and dip
    does not cancel their events.
    """
    if conditioning.supergather:
        return conditioning.supergather
    cdps = survey.typical_cdps(3)

    def offsets(width: int) -> float:
        values = [np.abs(survey.geometry.offsets[survey.traces_of(cdp, width)]) for cdp in cdps]
        return float(np.mean([len(np.unique(np.rint(200 * each / max(each.max(), 1)))) for each in values]))

    @cache
    def peaks(width: int) -> list[Peaks]:
        gathers = [analysis_gather(survey, cdp, replace(conditioning, supergather=width)) for cdp in cdps]
        return list(
            parallel_map(lambda each: find_peaks(each, _SURVEY_VELOCITIES, conditioning.stretch_limit), gathers)
        )

    def strength(width: int) -> float:
        return sum(float(np.sort(each.strength * (each.evidence > 12))[-5:].sum()) for each in peaks(width))

    width = 1
    while width < 9 and offsets(width) < 12 and offsets(width + 2) > offsets(width):
        width += 2
    narrowest = width
    while (
        width < 5
        and offsets(width) < 48
        and offsets(width + 2) > 1.2 * offsets(width)
        and strength(width + 2) >= 0.7 * strength(narrowest)
    ):
        width += 2
    return width


def suggest_conditioning(survey: Survey) -> Conditioning:
    """A start for looking at these data: supergathers where they help, and AGC if amplitudes fade with time."""
    data = np.concatenate([survey.gather(cdp).data for cdp in survey.typical_cdps(3)])
    parts = [np.abs(part[part != 0]) for part in np.array_split(data, 6, axis=1) if (part != 0).sum() > 0.3 * part.size]
    levels = [np.percentile(part, 90) for part in parts]
    # Between the events of noise-free synthetics there is only numerical dust, which AGC would raise to their level.
    is_dense = len(parts) > 2 and np.median([np.median(part) / np.percentile(part, 99.5) for part in parts[1:]]) > 0.02
    fades = is_dense and max(levels) > 4 * min(levels)
    agc = round(min(0.5, survey.axis.step * survey.axis.count / 4), 3) if fades else None
    return Conditioning(agc=agc, supergather=choose_supergather(survey, Conditioning()))


def spectrum_at(
    survey: Survey, cdp: int, scan: Scan | None = None, conditioning: Conditioning | None = None
) -> Spectrum:
    """The velocity spectrum of one CDP, with whatever `scan` leaves open taken from the data."""
    survey.require_gathers()
    conditioning = conditioning or Conditioning()
    gather = analysis_gather(survey, cdp, conditioning)
    scan = complete_scan(survey, scan, conditioning)
    assert scan.window
    return velocity_spectrum(gather, scan.velocities, scan.window, scan.measure, conditioning.stretch_limit)
