"""Coherence measures: each turns the sums along trial curves into a panel."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..compiled import kernel
from ..errors import require
from .scan import Sums


@dataclass(frozen=True)
class Measure:
    """`panel` takes the sums and the window length in samples."""

    label: str
    panel: Callable[[Sums, int], Array]
    signed: bool = False


def window_sum(values: Array, length: int) -> Array:
    """The sum of each row over a centred window of odd `length`."""
    return _convolve(values, np.ones(length, np.float32))


@kernel
def _convolve(values: Array, taps: Array) -> Array:
    """Added tap by tap: a running sum would let the rounding of loud samples swamp the quiet ones after them."""
    result = np.zeros_like(values)
    count = values.shape[1]
    for row in range(values.shape[0]):
        for tap in range(len(taps)):
            lag = tap - len(taps) // 2
            if abs(lag) < count:
                source, target = values[row, max(lag, 0) :], result[row, max(-lag, 0) :]
                for sample in range(count - abs(lag)):
                    target[sample] += taps[tap] * source[sample]
    return result


def fold_weight(fold: Array) -> Array:
    """0 where two traces or fewer are live, since they agree at any velocity; 1 from six, or from the full fold."""
    full = min(max(float(fold.max()), 3.0), 6.0)
    return np.clip((fold - np.float32(2)) / np.float32(full - 2), 0, 1)


def semblance(sums: Sums, window: int) -> Array:
    total = window_sum(sums.total_power, window)
    # The numerical dust between the events of noise-free data is coherent too; this floor, at -100 dB, hides it.
    total += np.float32(1e-10 * total.max() + 1e-30)
    return window_sum(sums.stack_power, window) / total * fold_weight(sums.fold)


def stack(sums: Sums, window: int) -> Array:
    return sums.stack * np.float32(sums.scale)


def focus(sums: Sums, semblances: Array, window: int) -> Array:
    """Semblance times the smooth power of the mean trace, which peaks at the centre of a wavelet."""
    taper = np.hanning(2 * window + 3)[1:-1].astype(np.float32)
    power = sums.stack_power / np.maximum(sums.fold, np.float32(1)) ** 2
    return semblances * _convolve(power, taper / taper.sum())


MEASURES = {
    "semblance": Measure("Semblance", semblance),
    "stack": Measure("Stack", stack, signed=True),
}


def find_measure(name: str) -> Measure:
    require(name in MEASURES, f"There is no coherence measure {name}; choose from {', '.join(MEASURES)}.")
    return MEASURES[name]
