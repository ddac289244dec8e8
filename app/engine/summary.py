"""What a survey holds, in a few numbers."""

from typing import Any

import numpy as np

from .data.survey import Survey
from .errors import Doubt
from .units import METRES_IN


def count_of(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def summarise(survey: Survey) -> dict[str, Any]:
    """Plain values, in metres and seconds, ready for JSON."""
    offsets = np.abs(survey.geometry.offsets)
    warnings = list(survey.warnings)
    if not (offsets.any() or survey.geometry.is_stack):
        warnings.append(Doubt("Every offset is zero, so there is no moveout to analyse.", "offsets"))
    elif survey.fold.max() < 3 < survey.trace_count and not survey.geometry.is_stack:
        warnings.append(Doubt("No CDP has more than two traces, so this looks like a shot record.", "single_gather"))
    return {
        "traces": survey.trace_count,
        "samples": survey.axis.count,
        "dt_s": survey.axis.step,
        "t0_s": survey.axis.start,
        "cdps": len(survey.cdps),
        "first_cdp": int(survey.cdps[0]),
        "last_cdp": int(survey.cdps[-1]),
        "fold_max": int(survey.fold.max()),
        "offset_min_m": float(offsets.min()),
        "offset_max_m": float(offsets.max()),
        "x_min_m": None if survey.cdp_x is None else float(survey.cdp_x.min()),
        "x_max_m": None if survey.cdp_x is None else float(survey.cdp_x.max()),
        "units": survey.units,
        "warnings": warnings,
    }


def describe(survey: Survey) -> list[str]:
    """The same in a few lines of words, in the survey's own unit."""
    facts, axis = summarise(survey), survey.axis
    facts |= {name: facts[name] / METRES_IN[survey.units] for name in facts if name.endswith("_m") and facts[name]}
    lines = [
        "{traces} traces in {cdps} CDPs, {first_cdp} to {last_cdp}; fold up to {fold_max}"
        if len(survey.cdps) > 1
        else f"{count_of(survey.trace_count, 'trace')} at CDP {survey.cdps[0]}",
        f"{axis.count} samples at {axis.step * 1000:g} ms, from {axis.start:g} to {axis.stop:g} s",
        "Offsets from {offset_min_m:.1f} to {offset_max_m:.1f} {units}",
        "No positions" if survey.cdp_x is None else "Midpoints from {x_min_m:.1f} to {x_max_m:.1f} {units}",
    ]
    return [line.format(**facts) for line in lines]
