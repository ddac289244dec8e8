"""Sums along trial hyperbolas: the inner loop of every spectrum.

On an axis uniform in t², the hyperbola t² = t0² + c·x² is a constant shift for each trace and curvature c, so the sum
is a contiguous multiply-add. Such an axis oversamples late times, so it is laid anew in bands of t0.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .. import limits
from ..arrays import Array
from ..compiled import kernel
from ..data.gather import Gather

_BAND_RATIO = 1.6
_EARLIEST = 2.0
"""The first time scanned, in samples."""


class Moments(NamedTuple):
    """Sums over the live amplitudes u on each curve. Of `more`, see `Terms`."""

    fold: Array
    stack: Array
    energy: Array
    more: Array


@dataclass(frozen=True)
class Terms:
    """Two further panels, which `ratio` makes from the moments before they are put on the time axis.

    With `offset_power` 0, `Moments.more` is Σu³, Σu⁴ and Σu|u|. Otherwise, with y the offset to that power over its
    largest, it is Σyu, Σy²u, Σyu², Σy²u², Σy and Σy².
    """

    offset_power: int
    ratio: Callable[[Moments], tuple[Array, Array]]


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
    terms: Array | None = None


def scan_hyperbolas(
    gather: Gather, curvatures: Array, stretch_limit: float, tops: Array | None = None, terms: Terms | None = None
) -> Sums:
    """Sums along t² = t0² + curvature·offset², wherever neither of t and t0 exceeds `stretch_limit` times the other.

    `tops[curvature, trace]` is the least t0 at which a trace counts.
    """
    axis = gather.axis
    limits.require_at_most(len(curvatures) * axis.count, limits.SAMPLES_A_SPECTRUM, "The spectrum", "samples")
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
    ratios = np.zeros((2, *sums.shape[1:]), np.float32) if terms else None
    abscissas = (gather.offsets[live] / (gather.offsets.max(initial=0) or 1)) ** (terms.offset_power if terms else 0)
    more = 0 if terms is None else 6 if terms.offset_power else 3
    sample = max(int(np.ceil(_EARLIEST - start)), 0)
    while sample < axis.count and live.size:
        stop = min(max(int((start + sample) * _BAND_RATIO - start), sample + 1), axis.count)
        moments, below, above = _scan_band(
            traces, squared_offsets, start + first[live], start + last[live], np.array(curvatures, dtype=np.float64),
            squared_tops, start, sample, stop, least_ratio, float(stretch_limit), sums, more, abscissas,
        )  # fmt: skip
        if terms and ratios is not None:
            for panel, values in zip(
                ratios, terms.ratio(Moments(moments[0], moments[1], moments[2], moments[3:])), strict=True
            ):
                panel[:, sample:stop] = values[:, below] * (1 - above) + values[:, below + 1] * above
        sample = stop
    return Sums(sums[0], sums[1], sums[2], sums[3], scale, ratios)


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
def _add_moments(
    samples: Array, fraction: np.float32, y: np.float32, moments: Array, trial: int, low: int, high: int
) -> None:
    if len(moments) == 6:
        for count in range(high - low):
            node, value = np.uint64(low + count), samples[count] + fraction * (samples[count + 1] - samples[count])
            moments[3, trial, node] += value * value * value
            moments[4, trial, node] += value * value * value * value
            moments[5, trial, node] += value * abs(value)
    else:
        for count in range(high - low):
            node, value = np.uint64(low + count), samples[count] + fraction * (samples[count + 1] - samples[count])
            moments[3, trial, node] += y * value
            moments[4, trial, node] += y * y * value
            moments[5, trial, node] += y * value * value
            moments[6, trial, node] += y * y * value * value


@kernel
def _scan_band(
    traces: Array, squared_offsets: Array, first: Array, last: Array, curvatures: Array, squared_tops: Array,
    start: float, begin: int, end: int, least_ratio: float, greatest_ratio: float, sums: Array,
    more: int, abscissas: Array,
) -> tuple[Array, Array, Array]:  # fmt: skip
    """Fill samples `begin` to `end` of `sums`. Times are in samples; t/t0 stays between the two ratios.

    Returns the moments on the t² axis, if `more` of them are asked for, and where each sample lies on that axis.
    """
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
    moments = np.zeros((3 + more, len(curvatures) if more else 0, nodes), np.float32)
    counts = np.zeros((2, nodes + 1))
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
                if more:
                    _add_moments(
                        resampled[trace, low + whole :],
                        fraction,
                        np.float32(abscissas[trace]),
                        moments,
                        trial,
                        low,
                        high,
                    )
                    for power in range(2):
                        counts[power, low] += abscissas[trace] ** (power + 1)
                        counts[power, high] -= abscissas[trace] ** (power + 1)
                fold[low] += 1
                fold[high] -= 1
        for later in range(1, nodes):
            fold[later] += fold[later - 1]
        if more:
            first_sum = second_sum = 0.0
            for later in range(nodes):
                moments[0, trial, later], moments[1, trial, later], moments[2, trial, later] = (
                    fold[later],
                    stack[later],
                    energy[later],
                )
                first_sum, second_sum = first_sum + counts[0, later], second_sum + counts[1, later]
                if more == 6:
                    moments[7, trial, later], moments[8, trial, later] = first_sum, second_sum
            counts[:] = 0
        for sample in range(end - begin):
            near, far, weight = np.uint64(below[sample]), np.uint64(below[sample] + 1), above[sample]
            at, rest = np.uint64(begin + sample), np.float32(1) - weight
            sums[0, trial, at] = rest * stack[near] + weight * stack[far]
            sums[1, trial, at] = rest * stack[near] * stack[near] + weight * stack[far] * stack[far]
            sums[2, trial, at] = rest * fold[near] * energy[near] + weight * fold[far] * energy[far]
            sums[3, trial, at] = rest * fold[near] + weight * fold[far]
    return moments, below, above
