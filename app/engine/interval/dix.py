"""Dix's interval velocities, in time and in depth."""

import numpy as np
import scipy.ndimage

from ..arrays import Array, interpolate_rows
from ..data.model import FASTEST, SLOWEST, VelocityModel
from ..data.picks import VelocityField, VelocityFunction
from ..data.section import Section
from ..data.survey import Survey
from ..errors import require


def squared_interval_velocities(function: VelocityFunction) -> Array:
    """v² (m²/s²) of the interval above each pick. Not positive where the picks are impossible."""
    squared = function.velocities**2
    return np.concatenate([squared[:1], np.diff(squared * function.times) / np.diff(function.times)])


def dix_faults(function: VelocityFunction) -> dict[int, str]:
    """The picks that Dix cannot take, by index, each with the reason."""
    faults = {}
    for index, squared in enumerate(squared_interval_velocities(function)):
        if not SLOWEST**2 <= squared <= FASTEST**2:
            upper, lower = function.picks[index - 1 : index + 1]
            outcome = "imaginary" if squared <= 0 else f"{np.sqrt(squared):.0f} m/s"
            faults[index] = (
                f"From {upper.velocity:.0f} m/s at {upper.time:.3f} s to {lower.velocity:.0f} m/s at "
                f"{lower.time:.3f} s the velocity {'falls' if lower.velocity < upper.velocity else 'rises'} too fast: "
                f"the interval velocity would be {outcome}."
            )
    return faults


def dix_velocity(function: VelocityFunction, times: Array) -> Array:
    """Interval velocity (m/s) at `times` (s), constant between picks and below the last.

    A pick that Dix cannot take is passed over; `dix_faults` names those.
    """
    require(function.picks, "There are no picks to take a velocity from.")
    while faults := dix_faults(function):
        function = function.without([min(faults)])
    interval = np.minimum(np.searchsorted(function.times, times), len(function) - 1)
    return np.sqrt(squared_interval_velocities(function))[interval]


def dix_grid(picks: VelocityField, cdps: Array, times: Array) -> Array:
    """Interval velocity `[cdp, time]` (m/s), with slowness linear between picked CDPs."""
    require(picks, "There are no picks to take a velocity from.")
    slowness = np.array([1 / dix_velocity(function, times) for function in picks.functions.values()], np.float32)
    return 1 / interpolate_rows(picks.cdps, slowness, cdps)


def velocity_section(survey: Survey, picks: VelocityField, interval: bool = False) -> Section:
    """The RMS velocity field, or Dix's interval one, at every CDP and sample of the survey."""
    times = survey.axis.values
    data = dix_grid(picks, survey.cdps, times) if interval else picks.grid(survey.cdps, times)
    return Section(data.astype(np.float32), survey.axis, survey.cdps, survey.cdp_x)


def eta_section(survey: Survey, picks: VelocityField) -> Section:
    return Section(
        picks.eta_grid(survey.cdps, survey.axis.values).astype(np.float32), survey.axis, survey.cdps, survey.cdp_x
    )


def field_warnings(picks: VelocityField) -> list[str]:
    faulty = [(cdp, faults) for cdp, function in picks.functions.items() if (faults := dix_faults(function))]
    if not faulty:
        return []
    cdp, faults = faulty[0]
    return [f"Dix passes over picks at {len(faulty)} CDPs, first at CDP {cdp}. {next(iter(faults.values()))}"]


def dix_model(survey: Survey, picks: VelocityField, smoothing: float | None = None) -> VelocityModel:
    """The Dix field stretched vertically to depth.

    Dix magnifies the scatter of picks, so the field is smoothed along the line over `smoothing` metres: by default
    half the longest offset, since moveout cannot resolve less.
    """
    x = np.sort(survey.require_line())
    smoothing = 0.5 * np.abs(survey.geometry.offsets).max() if smoothing is None else smoothing
    spacing = max(smoothing / 16, float(np.ptp(x)) / (len(x) - 1), 1e-3)
    positions = np.linspace(x[0], x[-1] + 1e-3, max(int(np.ptp(x) / spacing), 1) + 1)
    step = survey.axis.step
    times = np.arange(0.5 * step, survey.axis.stop, step)
    slowness = 1 / dix_grid(picks, survey.cdp_at(positions), times)
    if smoothing:
        width = int(smoothing / spacing) | 1
        slowness = scipy.ndimage.median_filter(slowness, (width // 2 | 1, 1), mode="reflect")
        slowness = scipy.ndimage.gaussian_filter1d(slowness, width / 4, axis=0, mode="nearest")
    thickness = 0.5 * step / slowness
    depths = np.cumsum(thickness, axis=1) - thickness / 2
    z = np.linspace(0, depths.max(), min(len(times), 600))
    return VelocityModel(
        positions, z, np.array([1 / np.interp(z, *column) for column in zip(depths, slowness, strict=True)])
    )
