"""Prestack Kirchhoff depth migration of a 2D line, into common-offset image gathers and their stack."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..arrays import Array
from ..data.gather import Gather
from ..data.model import VelocityModel
from ..data.section import Section
from ..data.settings import Conditioning, Migration
from ..data.survey import Survey
from ..processing.conditioning import mute
from ..processing.nmo import stack_gather
from ..tasks import Progress, core_count, no_progress, parallel_map
from .filtering import filter_traces, trace_buffer
from .plan import Plan, plan_migration
from .summation import sum_traces
from .traveltimes import TableMaker, Tables

_BATCH_SAMPLES = 6_000_000
"""How many input samples are in memory at once."""
_COLUMNS_TOGETHER = 40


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
    maker = TableMaker(model, plan.depths, plan.wavelength / 2, plan.aperture + half_offsets.max(), plan.period)
    cdps, buffer = survey.cdp_at(positions), trace_buffer(survey, plan, len(batches[0]) if batches else 0)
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
            tables = maker.tables((midpoints - half_offsets)[batch].min(), (midpoints + half_offsets)[batch].max())
            _migrate_batch(
                survey, batch, plan, conditioning, tables, positions[first:last], open_gathers, buffer[: len(batch)]
            )
        progress((number + 1) / len(batches))
    yield from finish(len(positions))


def _migrate_batch(
    survey: Survey,
    batch: Array,
    plan: Plan,
    conditioning: Conditioning,
    tables: Tables,
    columns: Array,
    gathers: Array,
    traces: Array,
) -> None:
    """Each thread takes every nth offset bin, so no two write to one trace and all get a like share of the work."""
    midpoints, shares = survey.geometry.midpoints, core_count()
    assert midpoints is not None
    batch = batch[np.lexsort((plan.trace_bins[batch], plan.trace_bins[batch] % shares))]
    interval = filter_traces(survey, batch, plan, conditioning, traces)
    bins = plan.trace_bins[batch]

    def add(task: tuple[slice, slice]) -> None:
        group, rows = task
        sum_traces(
            traces[rows], float(survey.axis.start), interval, midpoints[batch[rows]].astype(np.float64),
            np.abs(survey.geometry.offsets[batch[rows]]) / 2, bins[rows], plan.bin_spacings, tables.times,
            tables.surface_slowness, tables.first_source, tables.source_spacing, tables.spacing,
            columns[group].astype(np.float64), float(plan.depths.step), float(plan.aperture),
            np.tan(np.radians(plan.max_dip)), plan.wavelength, gathers[group],
        )  # fmt: skip

    groups = np.linspace(0, len(columns), 1 + int(np.ceil(len(columns) / _COLUMNS_TOGETHER))).astype(int)
    starts = np.unique(np.searchsorted(bins % shares, np.arange(shares + 1)))
    list(parallel_map(add, [(slice(*group), slice(*rows)) for group in pairwise(groups) for rows in pairwise(starts)]))
