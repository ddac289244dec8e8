"""Normal moveout correction and stacking of one gather."""

import numpy as np

from ..arrays import Array
from ..compiled import kernel
from ..data.gather import Gather

_HALF_TAPS, _PHASES = 4, 64


def hyperbola(time: float, velocity: float, offsets: Array) -> Array:
    """Reflection times (s) at these offsets (m)."""
    return np.hypot(time, offsets / velocity)


def correct_moveout(gather: Gather, velocity: Array | float, stretch_limit: float = 1.5) -> Gather:
    """The gather corrected with `velocity` (m/s), a number or one value a sample.

    Each trace is muted down to the first sample whose stretch, dt0/dt, is within `stretch_limit`.
    """
    axis = gather.axis
    slowness = np.broadcast_to(1 / (np.asarray(velocity, dtype=np.float64) * axis.step), axis.count)
    times = _recorded_times(gather.offsets, slowness**2, axis.start / axis.step, float(stretch_limit))
    return gather.with_data(_resample(gather.data, times, *gather.live_samples(), _SINC))


def resample_traces(gather: Gather, positions: Array) -> Gather:
    """Each trace at its row of `positions` along the axis. What falls outside its live part is zero."""
    samples = (positions - gather.axis.start) / gather.axis.step
    return gather.with_data(_resample(gather.data, samples, *gather.live_samples(), _SINC))


def stack_gather(gather: Gather) -> Array:
    """The mean of the live samples at each time or depth."""
    first, last = gather.live_samples()
    live, count = last >= first, gather.axis.count
    changes = np.bincount(first[live], minlength=count + 1) - np.bincount(last[live] + 1, minlength=count + 1)
    return (gather.data.sum(axis=0) / np.maximum(np.cumsum(changes)[:count], 1)).astype(np.float32)


def _sinc_table() -> Array:
    """Lanczos interpolators for each fraction of a sample. Linear interpolation would dull the highest frequencies."""
    distance = np.arange(1 - _HALF_TAPS, _HALF_TAPS + 1) - np.arange(_PHASES + 1)[:, None] / _PHASES
    taps = np.sinc(distance) * np.sinc(distance / _HALF_TAPS)
    return (taps / taps.sum(axis=1, keepdims=True)).astype(np.float32)


_SINC = _sinc_table()


@kernel
def _recorded_times(offsets: Array, squared_slowness: Array, start: float, limit: float) -> Array:
    """The sample that each corrected sample comes from; negative where it is muted. Times are in samples."""
    count = len(squared_slowness)
    recorded = np.empty((len(offsets), count))
    for trace in range(len(offsets)):
        row = recorded[trace]
        for sample in range(count):
            row[sample] = np.sqrt((start + sample) ** 2 + offsets[trace] ** 2 * squared_slowness[sample]) - start
        for top in range(count):
            if top < count - 1 and start + row[top] <= limit * (start + top) and (row[top + 1] - row[top]) * limit >= 1:
                break
            row[top] = -1
    return recorded


@kernel
def _resample(data: Array, positions: Array, first: Array, last: Array, sinc: Array) -> Array:
    result = np.zeros(positions.shape, np.float32)
    padded = np.zeros(data.shape[1] + 2 * _HALF_TAPS, np.float32)
    for trace in range(data.shape[0]):
        for sample in range(data.shape[1]):
            padded[_HALF_TAPS + sample] = data[trace, sample]
        for sample in range(positions.shape[1]):
            position = positions[trace, sample]
            if first[trace] - 1e-6 <= position <= last[trace] + 1e-6:
                whole = int(position)
                phase = np.uint64((position - whole) * _PHASES + 0.5)
                value = np.float32(0)
                for tap in range(2 * _HALF_TAPS):
                    value += sinc[phase, tap] * padded[np.uint64(whole + 1 + tap)]
                result[trace, sample] = value
    return result
