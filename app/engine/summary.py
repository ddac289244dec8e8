"""What a survey holds, in a few numbers."""

from typing import Any

import numpy as np

from .data.survey import Survey


def summarise(survey: Survey) -> dict[str, Any]:
    """Plain values, in metres and seconds, ready for JSON."""
    offsets = np.abs(survey.geometry.offsets)
    warnings = list(survey.warnings)
    if not offsets.any():
        warnings.append("Every offset is zero, so there is no moveout to analyse unless the offsets are given.")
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
        "warnings": warnings,
    }
