"""The peaks of a gather's spectrum that noise is unlikely to have made."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..compiled import kernel
from ..data.gather import Gather
from ..processing.bandwidth import autocorrelation, dominant_period
from ..processing.conditioning import automatic_gain, band_pass
from .coherence import focus, semblance
from .scan import scan_hyperbolas
from .spectrum import edge_warnings, refine_peaks

LEAST_EVIDENCE = 3.0
MOST_PEAKS = 160


@dataclass(frozen=True, eq=False)
class Peaks:
    """Candidate picks in order of time.

    evidence: minus the logarithm of the chance that incoherent traces reach a peak's semblance.
    strength: the RMS amplitude of the balanced stack there, times the root of the semblance.
    gains: `[upper, lower]`, the stack strength gathered, period by period, on the straight line between two peaks;
        `[i, i]` is what is gathered from the surface down to peak i, and `tails` from each peak to the end.
    spread: the relative change of velocity that shifts the furthest live trace by a quarter of a period.
    """

    times: Array
    velocities: Array
    evidence: Array
    strength: Array
    gains: Array
    tails: Array
    spread: Array
    period: float
    warnings: tuple[str, ...] = ()


def find_peaks(gather: Gather, velocities: Array, stretch_limit: float) -> Peaks:
    axis = gather.axis
    # Without balancing, one loud trace sets the semblance, and early events outweigh late ones.
    balanced = automatic_gain(gather, 16 * dominant_period([gather]), floor=0.02)
    period = dominant_period([balanced])
    signal = band_pass(gather, tuple(share / period for share in (0.1, 0.25, 2.0, 3.0)))
    balanced = automatic_gain(signal, 16 * period, floor=0.02)
    window = axis.odd_samples(1.5 * period)
    sums = scan_hyperbolas(balanced, velocities**-2, stretch_limit)
    semblances = semblance(sums, window)
    # Less what N incoherent traces would give, so that low fold earns nothing.
    above_noise = np.maximum(semblances - 1 / np.maximum(sums.fold, np.float32(1)), 0)
    sharp = focus(sums, above_noise, axis.odd_samples(period))

    rows, columns = _local_maxima(sharp, semblances, sums.fold, max(window // 2, 1)).T
    evidence = _evidence(semblances[rows, columns], sums.fold[rows, columns], _freedom(balanced, window))
    strength = np.sqrt(sharp[rows, columns]) * sums.scale
    whole = columns < axis.count - 2 * window  # the record's end cuts a wavelet short, and leaves only near traces
    kept = np.flatnonzero((evidence > LEAST_EVIDENCE) & (strength > 0.1) & whole)
    kept = kept[_best_of_their_time(columns[kept], strength[kept], 3 * window)[:MOST_PEAKS]]
    fine_rows, fine_columns = refine_peaks(sharp, rows[kept], columns[kept])
    order = np.argsort(fine_columns)
    times = axis.start + fine_columns[order] * axis.step
    picked = np.interp(fine_rows[order], np.arange(len(velocities)), velocities)

    far = np.minimum(gather.offsets.max(initial=0) / picked, times * np.sqrt(stretch_limit**2 - 1))
    far = np.minimum(far, np.sqrt(axis.stop**2 - times**2))
    spread = 0.25 * period * np.hypot(times, far) / np.maximum(far**2, 1e-12)
    warnings = edge_warnings(sharp, semblances, sums.fold, velocities)
    stride = max(round(0.5 * period / axis.step), 1)
    coarse = np.ascontiguousarray(np.sqrt(sharp[:, ::stride]).T) * np.float32(sums.scale * stride * axis.step / period)
    gains, tails = _line_sums(coarse, fine_columns[order] / stride, fine_rows[order])
    return Peaks(times, picked, evidence[kept][order], strength[kept][order], gains, tails, spread, period, warnings)


def _best_of_their_time(columns: Array, strength: Array, reach: int) -> Array:
    """An order of the peaks that puts first those with the fewest stronger ones nearby, so no time goes without."""
    strongest = np.argsort(-strength)[: 10 * MOST_PEAKS]
    nearby = np.abs(columns[strongest, None] - columns[strongest]) <= reach
    return strongest[np.argsort(np.tril(nearby).sum(axis=1), kind="stable")]


@kernel
def _line_sums(panel: Array, samples: Array, nodes: Array) -> tuple[Array, Array]:
    gains, tails = np.zeros((len(samples), len(samples)), np.float32), np.zeros(len(samples))
    for lower in range(len(samples)):
        end, node = int(samples[lower]) + 1, int(nodes[lower] + 0.5)
        gains[lower, lower], tails[lower] = panel[:end, node].sum(), panel[end:, node].sum()
        for upper in range(lower):
            slope = (nodes[lower] - nodes[upper]) / max(samples[lower] - samples[upper], 1e-6)
            total = 0.0
            for sample in range(int(samples[upper]) + 1, end):
                total += panel[sample, int(nodes[upper] + slope * (sample - samples[upper]) + 0.5)]
            gains[upper, lower] = total
    return gains, tails


def _freedom(gather: Gather, window: int) -> float:
    """How many independent samples a window holds, given the bandwidth."""
    correlation = autocorrelation([gather])[:window]
    pairs = 2 * (window - np.arange(len(correlation)))
    return float(window**2 / (pairs @ correlation**2 - window))


def _evidence(semblances: Array, fold: Array, freedom: float) -> Array:
    """Semblance of noise follows Beta(k/2, k(N - 1)/2) for k independent samples; this is Chernoff's tail bound."""
    fold = np.maximum(fold, 2).astype(np.float64)
    value = np.clip(semblances, 1 / fold, 0.98)
    return -0.5 * freedom * ((fold - 1) * np.log((1 - value) * fold / (fold - 1)) + np.log(fold * value))


@kernel
def _local_maxima(sharp: Array, semblances: Array, fold: Array, reach: int) -> Array:
    """(row, column) of the points inside the panel that top everything within two rows and `reach` columns."""
    found = []
    for row in range(1, sharp.shape[0] - 1):
        for column in range(1, sharp.shape[1] - 1):
            if semblances[row, column] * fold[row, column] < 2.2:
                continue
            value = sharp[row, column]
            if value > sharp[row, column - 1] and value >= sharp[row, column + 1] and value > sharp[row - 1, column]:
                around = sharp[max(row - 2, 0) : row + 3, max(column - reach, 0) : column + reach + 1]
                if value >= around.max():
                    found.append((row, column))
    result = np.empty((len(found), 2), np.int64)
    for index, (row, column) in enumerate(found):
        result[index, 0], result[index, 1] = row, column
    return result
