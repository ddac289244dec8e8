"""The candidate picks of a CMP gather."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..compiled import kernel
from ..data.gather import Gather
from ..processing.bandwidth import dominant_period
from ..processing.conditioning import automatic_gain, band_pass
from .scan import scan_hyperbolas
from .significance import find_maxima
from .spectrum import edge_warnings, peak_widths

MOST_PEAKS = 160


@dataclass(frozen=True, eq=False)
class Peaks:
    """Candidate picks in order of time.

    evidence, strength: as in `Maxima`.
    gains: `[upper, lower]`, the stack strength gathered, period by period, on the straight line between two peaks;
        `[i, i]` is what is gathered from the surface down to peak i, and `tails` from each peak to the end.
    spread: the relative change of velocity that shifts the furthest live trace by a quarter of a period.
    sigmas: the error of each velocity (m/s), from the width of its peak.
    """

    times: Array
    velocities: Array
    evidence: Array
    strength: Array
    gains: Array
    tails: Array
    spread: Array
    sigmas: Array
    period: float
    warnings: tuple[str, ...] = ()


def find_peaks(gather: Gather, velocities: Array, stretch_limit: float) -> Peaks:
    axis = gather.axis
    # Without balancing, one loud trace sets the semblance, and early events outweigh late ones.
    balanced = automatic_gain(gather, 16 * dominant_period([gather]), floor=0.02)
    period = dominant_period([balanced])
    signal = band_pass(gather, tuple(share / period for share in (0.1, 0.25, 2.0, 3.0)))
    balanced = automatic_gain(signal, 16 * period, floor=0.02)
    sums = scan_hyperbolas(balanced, velocities**-2, stretch_limit)
    found = find_maxima(balanced, sums, period, MOST_PEAKS)
    times = axis.start + found.columns * axis.step
    picked = np.interp(found.rows, np.arange(len(velocities)), velocities)

    far = np.minimum(gather.offsets.max(initial=0) / picked, times * np.sqrt(stretch_limit**2 - 1))
    far = np.minimum(far, np.sqrt(axis.stop**2 - times**2))
    spread = 0.25 * period * np.hypot(times, far) / np.maximum(far**2, 1e-12)
    stride = max(round(0.5 * period / axis.step), 1)
    coarse = np.ascontiguousarray(np.sqrt(found.sharp[:, ::stride]).T)
    gains, tails = _line_sums(
        coarse * np.float32(sums.scale * stride * axis.step / period), found.columns / stride, found.rows
    )
    warnings = edge_warnings(found.sharp, found.semblances, sums.fold, velocities)
    sigmas = peak_widths(found.semblances, velocities, *np.rint([found.rows, found.columns]).astype(int))
    return Peaks(times, picked, found.evidence, found.strength, gains, tails, spread, sigmas, period, warnings)


@kernel
def _line_sums(panel: Array, samples: Array, nodes: Array) -> tuple[Array, Array]:
    gains, tails = np.zeros((len(samples), len(samples)), np.float32), np.zeros(len(samples))
    for lower in range(len(samples)):
        end, node = int(samples[lower]) + 1, int(nodes[lower] + 0.5)
        gains[lower, lower], tails[lower] = sum(panel[:end, node]), sum(panel[end:, node])
        for upper in range(lower):
            slope = (nodes[lower] - nodes[upper]) / max(samples[lower] - samples[upper], 1e-6)
            total = 0.0
            for sample in range(int(samples[upper]) + 1, end):
                total += panel[sample, int(nodes[upper] + slope * (sample - samples[upper]) + 0.5)]
            gains[upper, lower] = total
    return gains, tails
