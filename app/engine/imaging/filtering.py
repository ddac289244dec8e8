"""Traces made ready for Kirchhoff summation."""

import numpy as np
import scipy.fft

from ..arrays import Array
from ..data.gather import Gather
from ..data.settings import Conditioning
from ..data.survey import Survey
from ..processing.conditioning import condition
from ..tasks import parallel_map
from .plan import Plan
from .summation import PAD

_TOGETHER = 96


def _upsampling(survey: Survey, plan: Plan) -> int:
    """Linear interpolation needs about eight samples a period."""
    return int(np.ceil(8 * survey.axis.step / plan.period))


def trace_buffer(survey: Survey, plan: Plan, count: int) -> Array:
    """Room for `count` padded traces. It serves batch after batch, since fresh memory is slow to touch."""
    return np.zeros((count, survey.axis.count * _upsampling(survey, plan) + 2 * PAD), np.float32)


def filter_traces(survey: Survey, traces: Array, plan: Plan, conditioning: Conditioning, result: Array) -> float:
    """Put conditioned traces into `result`, from `trace_buffer`, and return their sample interval (s).

    They carry the half derivative and the weights that leave a flat event's wavelet as it was.
    """
    axis = survey.axis
    upsampling = _upsampling(survey, plan)
    interval, count = axis.step / upsampling, axis.count * upsampling
    length = scipy.fft.next_fast_len(axis.count + 20, real=True)
    frequencies = scipy.fft.rfftfreq(length, axis.step)
    # Dividing by sinc² makes up for what linear interpolation takes away.
    response = upsampling * np.sqrt(-2j * np.pi * frequencies) / np.sinc(frequencies * interval) ** 2
    # Nothing but noise lies far above the dominant frequency, and the half derivative would raise it.
    response = (response * np.clip((4 - frequencies * plan.period) / 1.5, 0, 1)).astype(np.complex64)
    # A record that stops dead would migrate into a smile of its own.
    fade = np.clip((axis.stop - axis.values) / plan.period, 0, 1).astype(np.float32)
    times = np.maximum(axis.start + interval * np.arange(count), plan.period)
    spreading = (2 * plan.period / plan.wavelength / np.sqrt(2 * np.pi * times)).astype(np.float32)

    def fill(first: int) -> None:
        rows = slice(first, first + _TOGETHER)
        these = traces[rows]
        data = condition(Gather(survey.source.read(these), survey.geometry.offsets[these], axis), conditioning).data
        data *= fade
        data *= plan.trace_widths[these, None].astype(np.float32)
        spectra = scipy.fft.rfft(data, length)
        spectra *= response
        np.multiply(scipy.fft.irfft(spectra, length * upsampling)[:, :count], spreading, out=result[rows, PAD:-PAD])

    list(parallel_map(fill, range(0, len(traces), _TOGETHER)))
    return interval
