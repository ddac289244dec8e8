"""The frequency content of the data, from which windows and grids take their size."""

from collections.abc import Sequence

import numpy as np
import scipy.fft

from ..arrays import Array
from ..data.gather import Gather


def autocorrelation(gathers: Sequence[Gather]) -> Array:
    """The mean autocorrelation of the traces, each counting alike; 1 at lag zero."""
    data = np.concatenate([gather.data[:: 1 + len(gather.data) // 24] for gather in gathers]).astype(np.float64)
    data -= data.mean(axis=1, keepdims=True)
    energy = (data**2).sum(axis=1)
    count = data.shape[1]
    if not energy.any():
        return np.eye(1, count)[0]
    length = scipy.fft.next_fast_len(2 * count, real=True)
    power = np.abs(scipy.fft.rfft(data[energy > 0], length)) ** 2 / energy[energy > 0, None]
    return scipy.fft.irfft(power.mean(axis=0), length)[:count]


def dominant_period(gathers: Sequence[Gather]) -> float:
    """The period (s), or in depth the wavelength (m), of the signal.

    It is the mean over the part of the spectrum that stands above white noise, which would otherwise shorten it.
    """
    lags = autocorrelation(gathers)[:128]
    step = gathers[0].axis.step
    tapered = lags * np.cos(0.5 * np.pi * np.arange(len(lags)) / len(lags)) ** 2
    power = 2 * scipy.fft.rfft(tapered, 512).real - tapered[0]
    above_noise = power - np.percentile(power, 25)
    weight = np.maximum(above_noise - 0.25 * above_noise.max(), 0)
    cycles_a_sample = float(np.arange(len(power)) @ weight / weight.sum()) / 512 if weight.any() else 0.25
    return step / min(max(cycles_a_sample, 0.005), 0.3)
