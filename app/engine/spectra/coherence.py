"""Coherence measures: each turns the sums along trial curves into a panel."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..arrays import Array
from ..compiled import kernel
from ..errors import require
from .scan import Moments, Sums, Terms


@dataclass(frozen=True)
class Measure:
    """`panel` takes the sums and the window length in samples. `terms` asks the scan for more than semblance needs."""

    label: str
    panel: Callable[[Sums, int], Array]
    terms: Terms | None = None
    signed: bool = False
    sees_reversals: bool = False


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


def _windowed_ratio(numerator: Array, denominator: Array, fold: Array, window: int, order: int = 2) -> Array:
    total = window_sum(denominator, window)
    # The numerical dust between the events of noise-free data is coherent too; this floor, at -100 dB, hides it.
    total += np.float32(1e-5**order * total.max() + 1e-36)
    return window_sum(numerator, window) / total * fold_weight(fold)


def semblance(sums: Sums, window: int) -> Array:
    return _windowed_ratio(sums.stack_power, sums.total_power, sums.fold, window)


def _ratio_of_terms(order: int, sums: Sums, window: int) -> Array:
    assert sums.terms is not None
    return np.clip(_windowed_ratio(sums.terms[0], sums.terms[1], sums.fold, window, order), 0, 1)


def _fourth_order(moments: Moments) -> tuple[Array, Array]:
    """Σu⁴ - Σ(u - mean)⁴, and Σu⁴."""
    mean, (cubes, fourths, _) = moments.stack / np.maximum(moments.fold, 1), moments.more
    return mean * (4 * cubes - mean * (6 * moments.energy - 3 * mean * moments.stack)), fourths


def _signed_varimax(moments: Moments) -> tuple[Array, Array]:
    return moments.more[2] ** 2, moments.fold * moments.more[1]


def _local_varimax(sums: Sums, window: int) -> Array:
    """p·q, where p fits w ≈ p and q fits q·w ≈ 1 for w = u|u|, each by least squares that is smooth along time."""
    assert sums.terms is not None
    signed, fourths = sums.terms
    # The stiffness follows the divisor, so both are smoothed alike, with the variance of the window they stand in for.
    p, q = (
        _smooth_division(signed, divisor, window_sum(divisor, window) * np.float32(window / 24) + np.float32(1e-30))
        for divisor in (sums.fold, fourths)
    )
    return np.clip(p * q, 0, 1) * fold_weight(sums.fold)


@kernel
def _smooth_division(numerator: Array, denominator: Array, stiffness: Array) -> Array:
    """Solve (diag(denominator) + Dᵀ diag(stiffness) D) r = numerator along each row, D being the first difference."""
    count = numerator.shape[1]
    result, upper, solved = np.zeros_like(numerator), np.zeros(count + 1), np.zeros(count + 1)
    for row in range(len(numerator)):
        for sample in range(count):
            before = np.float64(stiffness[row, sample - 1]) if sample else 0.0
            after = np.float64(stiffness[row, sample]) if sample < count - 1 else 0.0
            pivot = denominator[row, sample] + after + before * (1 - upper[sample]) + 1e-32
            upper[sample + 1] = after / pivot
            solved[sample + 1] = (numerator[row, sample] + before * solved[sample]) / pivot
        value = 0.0
        for sample in range(count - 1, -1, -1):
            value = solved[sample + 1] + upper[sample + 1] * value
            result[row, sample] = value
    return result


def _trend(moments: Moments) -> tuple[Array, Array]:
    """The energy that a straight line of amplitude against offset explains, and all the energy."""
    fold, (by_offset, _, _, _, offsets, squares) = np.maximum(moments.fold, 1), moments.more
    spread = squares - offsets**2 / fold
    slope_part = (by_offset - offsets / fold * moments.stack) ** 2 / np.where(
        spread > 1e-5 * squares + 1e-12, spread, np.inf
    )
    return moments.stack**2 / fold + slope_part, moments.energy


def _weighted(moments: Moments) -> tuple[Array, Array]:
    """(Σwu)² and Σw·Σwu², with w = (y - mean)² + variance/4 for y the squared offset.

    A wrong velocity tilts an event about the middle of y, so it is the two ends of the spread that show it.
    """
    fold, (by_y, by_square, energy_by_y, energy_by_square, ys, squares) = np.maximum(moments.fold, 1), moments.more
    mean = ys / fold
    variance = np.maximum(squares / fold - mean**2, 1e-5 * mean**2)
    constant = mean**2 + variance / 4
    # Over the mean weight squared, so that early samples, with their short spreads, count like late ones.
    per_weight = 1 / (1.25 * variance + np.float32(1e-18))
    stacked = (by_square - 2 * mean * by_y + constant * moments.stack) * per_weight
    return stacked**2, fold * np.maximum(
        energy_by_square - 2 * mean * energy_by_y + constant * moments.energy, 0
    ) * per_weight


def stack(sums: Sums, window: int) -> Array:
    return sums.stack * np.float32(sums.scale)


def focus(sums: Sums, semblances: Array, window: int) -> Array:
    """Semblance times the smooth power of the mean trace, which peaks at the centre of a wavelet."""
    taper = np.hanning(2 * window + 3)[1:-1].astype(np.float32)
    power = sums.stack_power / np.maximum(sums.fold, np.float32(1)) ** 2
    return semblances * _convolve(power, taper / taper.sum())


MEASURES = {
    "semblance": Measure("Semblance", semblance),
    "semblance4": Measure("Fourth order", partial(_ratio_of_terms, 4), Terms(0, _fourth_order)),
    "varimax": Measure("Varimax", partial(_ratio_of_terms, 4), Terms(0, _signed_varimax)),
    "local-varimax": Measure("Local varimax", _local_varimax, Terms(0, lambda each: (each.more[2], each.more[1]))),
    "stack": Measure("Stack", stack, signed=True),
    "ab": Measure("AB semblance", partial(_ratio_of_terms, 2), Terms(1, _trend), sees_reversals=True),
    "weighted": Measure("Weighted", partial(_ratio_of_terms, 2), Terms(2, _weighted)),
}


def find_measure(name: str) -> Measure:
    require(name in MEASURES, f"There is no coherence measure {name}; choose from {', '.join(MEASURES)}.")
    return MEASURES[name]
