"""Sums along trial hyperbolas: the inner loop of every spectrum.

On an axis uniform in t², the hyperbola t² = t0² + c·x² is a constant shift for each trace and curvature c, so the sum
is a contiguous multiply-add. Such an axis oversamples late times, so it is laid anew in bands of t0.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..compiled import kernel
from ..data.gather import Gather

_BAND_RATIO = 1.6
_EARLIEST = 2.0
"""The first time scanned, in samples."""


@dataclass(frozen=True, eq=False)
class Sums:
    """For each `[curvature, sample]`, over the N live amplitudes u on its curve: Σu, (Σu)², N·Σu² and N.

    The amplitudes are scaled so that the gather's largest is 1; `scale` undoes that.
    """

    stack: Array
    stack_power: Array
    total_power: Array
    fold: Array
    scale: float


def scan_hyperbolas(gather: Gather, curvatures: Array, stretch_limit: float, tops: Array | None = None) -> Sums:
    """Sums along t² = t0² + curvature·offset², wherever neither of t and t0 exceeds `stretch_limit` times the other.

    `tops[curvature, trace]` is the least t0 at which a trace counts.
    """
    axis = gather.axis
    first, last = gather.live_samples()
    live = np.flatnonzero(last >= first)
    live = live[np.argsort(gather.offsets[live], kind="stable")]
    scale = float(np.abs(gather.data).max(initial=0)) or 1.0
    start = axis.start / axis.step
    sums = np.zeros((4, len(curvatures), axis.count), np.float32)
    traces = np.pad(gather.data[live] / np.float32(scale), ((0, 0), (2, 3)))
    squared_offsets = (gather.offsets[live] / axis.step) ** 2
    squared_tops = np.zeros((len(curvatures), len(live)))
    if tops is not None:
        squared_tops[:] = (np.maximum(tops[:, live], 0) / axis.step) ** 2
    least_ratio = 1 / stretch_limit if curvatures.min() < 0 else 1.0
    sample = max(int(np.ceil(_EARLIEST - start)), 0)
    while sample < axis.count and live.size:
        stop = min(max(int((start + sample) * _BAND_RATIO - start), sample + 1), axis.count)
        _scan_band(
            traces, squared_offsets, start + first[live], start + last[live], np.array(curvatures, dtype=np.float64),
            squared_tops, start, sample, stop, least_ratio, float(stretch_limit), sums,
        )  # fmt: skip
        sample = stop
    return Sums(sums[0], sums[1], sums[2], sums[3], scale)


@kernel
def _resample(traces: Array, start: float, origin: float, step: float, count: int) -> Array:
    """Padded traces at t² = origin + step·k, by cubic convolution."""
    index = np.empty(count, np.uint32)
    weights = np.empty((count, 4), np.float32)
    for node in range(count):
        position = min(max(np.sqrt(max(origin + step * node, 0.0)) - start, -1.0), traces.shape[1] - 5.0)
        index[node] = int(position + 1)
        after = position + 1 - index[node]
        before = 1 - after
        # The kernel parameter -0.75 keeps high frequencies better than the usual -0.5.
        weights[node, 0] = -0.75 * after * before * before
        weights[node, 1] = 1 + after * after * (1.25 * after - 2.25)
        weights[node, 2] = 1 + before * before * (1.25 * before - 2.25)
        weights[node, 3] = -0.75 * before * after * after
    result = np.empty((traces.shape[0], count), np.float32)
    for trace in range(traces.shape[0]):
        for node in range(count):
            value = np.float32(0)
            for tap in range(4):
                value += weights[node, tap] * traces[trace, np.uint64(index[node] + tap)]
            result[trace, node] = value
    return result


@kernel
def _scan_band(
    traces: Array, squared_offsets: Array, first: Array, last: Array, curvatures: Array, squared_tops: Array,
    start: float, begin: int, end: int, least_ratio: float, greatest_ratio: float, sums: Array,
) -> None:  # fmt: skip
    """Fill samples `begin` to `end` of `sums`. Times are in samples; t/t0 stays between the two ratios."""
    earliest, latest = start + begin, start + end - 1
    step = 2 * earliest * least_ratio
    origin = earliest**2
    nodes = int((latest**2 - origin) / step) + 2
    lead = int(origin * (1 - least_ratio**2) / step) + 2
    furthest = origin + step * nodes
    furthest = min(furthest * greatest_ratio**2, furthest + max(curvatures.max(), 0) * squared_offsets[-1])
    furthest = min(furthest, last.max() ** 2)
    resampled = _resample(traces, start, origin - lead * step, step, max(int((furthest - origin) / step), 0) + lead + 3)

    below, above = np.empty(end - begin, np.uint32), np.empty(end - begin, np.float32)
    for sample in range(end - begin):
        position = ((earliest + sample) ** 2 - origin) / step
        below[sample] = int(position)
        above[sample] = position - int(position)

    stack, energy = np.empty(nodes, np.float32), np.empty(nodes, np.float32)
    fold = np.empty(nodes + 1, np.float32)
    for trial in range(len(curvatures)):
        stack[:] = 0
        energy[:] = 0
        fold[:] = 0
        for trace in range(len(squared_offsets)):
            shift = curvatures[trial] * squared_offsets[trace]
            unstretched = shift / ((greatest_ratio if shift >= 0 else least_ratio) ** 2 - 1)
            lowest = max(unstretched, squared_tops[trial, trace], max(first[trace], 0.0) ** 2 - shift)
            low = int(np.ceil(min(max((lowest - origin) / step, 0.0), nodes)))
            high = int(min(max((last[trace] ** 2 - shift - origin) / step + 1, 0.0), nodes))
            if low < high:
                position = lead + shift / step
                whole = int(np.floor(position))
                fraction = np.float32(position - whole)
                # Unsigned indices spare the check for negative ones, which would stop the loop from vectorising.
                for count in range(high - low):
                    node, source = np.uint64(low + count), np.uint64(low + whole + count)
                    value = resampled[trace, source]
                    value += fraction * (resampled[trace, source + np.uint64(1)] - value)
                    stack[node] += value
                    energy[node] += value * value
                fold[low] += 1
                fold[high] -= 1
        for later in range(1, nodes):
            fold[later] += fold[later - 1]
        for sample in range(end - begin):
            near, far, weight = np.uint64(below[sample]), np.uint64(below[sample] + 1), above[sample]
            at, rest = np.uint64(begin + sample), np.float32(1) - weight
            sums[0, trial, at] = rest * stack[near] + weight * stack[far]
            sums[1, trial, at] = rest * stack[near] * stack[near] + weight * stack[far] * stack[far]
            sums[2, trial, at] = rest * fold[near] * energy[near] + weight * fold[far] * energy[far]
            sums[3, trial, at] = rest * fold[near] + weight * fold[far]
