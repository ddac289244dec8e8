"""Band-pass, gain and mutes."""

import numpy as np

from ..arrays import Array, fast_length
from ..compiled import kernel
from ..data.gather import Gather
from ..data.settings import Conditioning, MuteLine
from ..data.survey import Survey
from ..errors import require

MUTE_TAPER = 5
"""Samples over which a mute fades in."""


def condition(gather: Gather, conditioning: Conditioning) -> Gather:
    """The gather after the band-pass, gains and mutes that `conditioning` asks for."""
    if conditioning.band:
        gather = band_pass(gather, conditioning.band)
    if conditioning.time_power:
        times = np.maximum(gather.axis.values, gather.axis.step)
        gather = gather.with_data(gather.data * (times**conditioning.time_power).astype(np.float32))
    if conditioning.agc:
        gather = automatic_gain(gather, conditioning.agc)
    return mute(gather, conditioning.top_mute, conditioning.inner_mute)


def analysis_gather(survey: Survey, cdp: int, conditioning: Conditioning) -> Gather:
    """The conditioned supergather on which velocities are analysed."""
    return condition(survey.gather(cdp, conditioning.supergather or 1), conditioning)


def band_pass(gather: Gather, corners: tuple[float, ...]) -> Gather:
    nyquist = 0.5 / gather.axis.step
    require(corners[1] < nyquist, f"The band-pass starts above the data's highest frequency, {nyquist:g} Hz.")
    count = gather.axis.count
    length = fast_length(count + count // 4)
    frequencies = np.fft.rfftfreq(length, gather.axis.step)
    rise = (frequencies - corners[1]) / max(corners[1] - corners[0], 1e-9) + 1
    fall = (corners[2] - frequencies) / max(corners[3] - corners[2], 1e-9) + 1
    response = np.sin(0.5 * np.pi * np.clip(np.minimum(rise, fall), 0, 1)).astype(np.float32) ** 2
    spectra = np.fft.rfft(gather.data, length)
    spectra *= response
    filtered = np.fft.irfft(spectra, length)[:, :count]
    # The filter rings into what was muted, which would then count as live.
    return gather.with_data(filtered).live_as(gather)


def automatic_gain(gather: Gather, window: float, floor: float = 1e-4) -> Gather:
    """Unit RMS amplitude in a sliding window. Below `floor` times a trace's strongest window, the gain stops rising."""
    return gather.with_data(_automatic_gain(gather.data, max(gather.axis.odd_samples(window) // 2, 1), floor))


@kernel
def _automatic_gain(data: Array, half: int, floor: float) -> Array:
    count = data.shape[1]
    result, energy, power = np.zeros_like(data), np.zeros(count + 2 * half + 1), np.zeros(count)
    for trace in range(len(data)):
        first, stop = 0, count
        while first < count and data[trace, first] == 0:
            first += 1
        while stop > first and data[trace, stop - 1] == 0:
            stop -= 1
        live, gained, total = data[trace, first:stop], result[trace, first:stop], 0.0
        for sample in range(len(live) + half):
            total += np.float64(live[sample]) ** 2 if sample < len(live) else 0.0
            energy[np.uint64(half + 1 + sample)] = total
        later, strongest = energy[2 * half + 1 :], 0.0
        for sample in range(len(live)):
            counted = min(sample + half + 1.0, float(len(live))) - max(sample - float(half), 0.0)
            power[sample] = (later[sample] - energy[sample]) / counted
        for sample in range(0, len(live), 1 + half // 8):
            strongest = max(strongest, power[sample])
        scale = 1 / np.sqrt(max(strongest, 1e-300))
        for sample in range(len(live)):
            relative = np.float32(max(power[sample] * scale * scale, floor * floor))
            gained[sample] = np.float32(live[sample] * scale) / np.sqrt(relative)
    return result


def mute_position(line: MuteLine, offsets: Array) -> Array:
    """A top mute at these offsets. It goes on straight beyond its ends; a single point is joined to the origin."""
    x, y = np.array(line if len(line) > 1 or not line[0][0] else ((0.0, 0.0), *line)).T
    if len(x) == 1:
        return np.full(len(offsets), y[0])
    slopes = np.diff(y) / np.diff(x)
    beyond = slopes[0] * np.minimum(offsets - x[0], 0) + slopes[-1] * np.maximum(offsets - x[-1], 0)
    return np.interp(offsets, x, y) + beyond


def mute(gather: Gather, top: MuteLine = (), inner: MuteLine = ()) -> Gather:
    if not top and not inner:
        return gather
    ends = np.outer([-1e9, 1e9], np.ones(len(gather.offsets)))
    if top:
        ends[0] = mute_position(top, gather.offsets)
    if inner:
        x, y = np.array(inner).T
        ends[1] = np.interp(gather.offsets, x, y, right=1e9)
    return gather.with_data(_between(gather.data, (ends - gather.axis.start) / gather.axis.step))


@kernel
def _between(data: Array, ends: Array) -> Array:
    result = np.empty_like(data)
    for trace in range(len(data)):
        for sample in range(data.shape[1]):
            rise, fall = (sample - ends[0, trace]) / MUTE_TAPER, (ends[1, trace] - sample) / MUTE_TAPER
            result[trace, sample] = data[trace, sample] * (min(max(rise, 0.0), 1.0) * min(max(fall, 0.0), 1.0))
    return result
