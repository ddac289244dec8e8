"""Prestack Kirchhoff depth migration of a 2D line, into common-offset image gathers and their stack."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy.fft

from ..arrays import Array
from ..data.gather import Gather
from ..data.section import Section, VelocityModel
from ..data.settings import Conditioning, Migration
from ..data.survey import Survey
from ..processing.conditioning import condition, mute
from ..processing.nmo import stack_gather
from ..tasks import Progress, core_count, no_progress, parallel_map
from .plan import Plan, plan_migration
from .summation import PAD, sum_traces
from .traveltimes import TableMaker, Tables

_BATCH_SAMPLES = 6_000_000
"""How many input samples are in memory at once."""
_COLUMNS_TOGETHER = 16


@dataclass(frozen=True, eq=False)
class DepthImage:
    """The stacked image, and the image gathers that were kept, without their mute."""

    image: Section
    gathers: tuple[Gather, ...]


def migrate(
    survey: Survey,
    model: VelocityModel | float,
    settings: Migration | None = None,
    conditioning: Conditioning | None = None,
    gather_every: int = 0,
    progress: Progress = no_progress,
) -> DepthImage:
    """Migrate the line with a model or a constant velocity (m/s), keeping every `gather_every`th image gather."""
    model = model if isinstance(model, VelocityModel) else VelocityModel.constant(model)
    conditioning = conditioning or Conditioning()
    plan = plan_migration(survey, model, settings or Migration(), conditioning)
    image = np.empty((len(plan.x), plan.depths.count), np.float32)
    kept = []
    for index, gather in enumerate(image_gathers(survey, model, plan, plan.x, conditioning, progress)):
        image[index] = stack_gather(mute(gather, plan.mute))
        if gather_every and index % gather_every == 0:
            kept.append(gather)
    return DepthImage(Section(image, plan.depths, survey.cdp_at(plan.x), plan.x), tuple(kept))


def image_gathers(
    survey: Survey,
    model: VelocityModel,
    plan: Plan,
    positions: Array,
    conditioning: Conditioning,
    progress: Progress = no_progress,
) -> Iterator[Gather]:
    """The image gather at each of the increasing `positions` (m), as soon as it is whole.

    Traces stream through once, in order of midpoint, so memory does not grow with the length of the line.
    """
    midpoints = survey.geometry.midpoints
    assert midpoints is not None
    half_offsets = np.abs(survey.geometry.offsets) / 2
    near = np.flatnonzero((midpoints > positions[0] - plan.aperture) & (midpoints < positions[-1] + plan.aperture))
    near = near[np.argsort(midpoints[near], kind="stable")]
    batches = np.array_split(near, 1 + len(near) * survey.axis.count // _BATCH_SAMPLES) if near.size else []
    maker = TableMaker(model, plan.depths, plan.wavelength / 2, plan.aperture + half_offsets.max())
    cdps = survey.cdp_at(positions)
    # `open_gathers` holds the positions from `finished` on that some batch has reached.
    finished, open_gathers = 0, np.zeros((0, len(plan.bin_offsets), plan.depths.count), np.float32)

    def finish(until: int) -> Iterator[Gather]:
        for index in range(finished, until):
            reached = index - finished < len(open_gathers)
            data = open_gathers[index - finished].copy() if reached else np.zeros(open_gathers.shape[1:])
            yield Gather(data, plan.bin_offsets, plan.depths, int(cdps[index]), float(positions[index]))

    for number, batch in enumerate(batches):
        first, last = np.searchsorted(positions, midpoints[batch[[0, -1]]] + [-plan.aperture, plan.aperture])
        yield from finish(first)
        open_gathers, finished = open_gathers[first - finished :], first
        open_gathers = np.pad(open_gathers, ((0, last - first - len(open_gathers)), (0, 0), (0, 0)))
        if last > first:
            batch = batch[np.argsort(plan.trace_bins[batch], kind="stable")]
            tables = maker.tables((midpoints - half_offsets)[batch].min(), (midpoints + half_offsets)[batch].max())
            _migrate_batch(survey, batch, plan, conditioning, tables, positions[first:last], open_gathers)
        progress((number + 1) / len(batches))
    yield from finish(len(positions))


def _migrate_batch(
    survey: Survey, batch: Array, plan: Plan, conditioning: Conditioning, tables: Tables, columns: Array, gathers: Array
) -> None:
    # Linear interpolation needs about eight samples a period.
    upsampling = int(np.ceil(8 * survey.axis.step / plan.period))
    traces = np.zeros((len(batch), survey.axis.count * upsampling + 2 * PAD), np.float32)

    def prepare(first: int) -> None:
        rows = slice(first, first + 128)
        traces[rows, PAD:-PAD] = _filtered(survey, batch[rows], plan, conditioning, upsampling)

    list(parallel_map(prepare, range(0, len(batch), 128)))
    assert survey.geometry.midpoints is not None
    midpoints = survey.geometry.midpoints[batch].astype(np.float64)
    half_offsets = np.abs(survey.geometry.offsets[batch]) / 2

    def add(group: Array) -> None:
        rows = slice(group[0], group[-1] + 1)
        sum_traces(
            traces, float(survey.axis.start), survey.axis.step / upsampling, midpoints, half_offsets,
            plan.trace_bins[batch], plan.bin_spacings, tables.times, tables.surface_slowness, tables.first_source,
            tables.source_spacing, tables.spacing, columns[rows].astype(np.float64), float(plan.depths.step),
            float(plan.aperture), np.tan(np.radians(plan.max_dip)), plan.wavelength, gathers[rows],
        )  # fmt: skip

    groups = core_count() * int(np.ceil(len(columns) / (_COLUMNS_TOGETHER * core_count())))
    list(parallel_map(add, np.array_split(np.arange(len(columns)), min(groups, len(columns)))))


def _filtered(survey: Survey, traces: Array, plan: Plan, conditioning: Conditioning, upsampling: int) -> Array:
    """Conditioned traces with the half derivative and the weights that leave a flat event's wavelet as it was."""
    axis = survey.axis
    gather = condition(Gather(survey.source.read(traces), survey.geometry.offsets[traces], axis), conditioning)
    length = scipy.fft.next_fast_len(axis.count + 20, real=True)
    frequencies = scipy.fft.rfftfreq(length, axis.step)
    # Dividing by sinc² makes up for what linear interpolation takes away.
    response = np.sqrt(-2j * np.pi * frequencies) / np.sinc(frequencies * axis.step / upsampling) ** 2
    # Nothing but noise lies far above the dominant frequency, and the half derivative would raise it.
    response *= np.clip((4 - frequencies * plan.period) / 1.5, 0, 1)
    # A record that stops dead would migrate into a smile of its own.
    fade = np.clip((axis.stop - axis.values) / plan.period, 0, 1).astype(np.float32)
    spectra = scipy.fft.rfft(gather.data * fade, length) * (upsampling * response).astype(np.complex64)
    data = scipy.fft.irfft(spectra, length * upsampling)[:, : axis.count * upsampling]
    times = np.maximum(axis.start + np.arange(data.shape[1]) * axis.step / upsampling, plan.period)
    data *= (2 * plan.period / plan.wavelength / np.sqrt(2 * np.pi * times)).astype(np.float32)
    return data * plan.trace_widths[traces, None].astype(np.float32)
