"""The inner loop of Kirchhoff migration: traces summed into a few neighbouring image gathers."""

import numpy as np

from ..arrays import Array
from ..compiled import kernel

_LEVELS = 12
"""Anti-aliasing chooses among triangle filters with half-lengths of 1 to this many samples."""
_ANTIALIAS = 0.6
"""The triangle's half-length over the operator's time shift from trace to trace. At 1, steep reflectors fade too."""
_TAPER = 0.25
"""The share of the aperture, and of the reach of the dip limit, over which the operator fades out."""
_STRETCH = (4.0, 2.2)
"""The wavelet's stretch in depth at which a contribution is gone, and at which it starts to fade."""
_WIDEST_OFFSET = 3.5
"""Offsets beyond this many times the depth are not imaged."""
PAD = 2 * _LEVELS + 2
"""Zeros that each end of a trace needs."""


@kernel
def _smooth(trace: Array, levels: int, bank: Array, box: Array, triangle: Array) -> None:
    """Lay triangle-smoothed copies of a trace end to end in `bank`. A triangle is a sum of widening boxes."""
    count = len(trace) - 2 * _LEVELS
    box[:] = 0
    triangle[:] = 0
    for level in range(levels):
        before, after = trace[_LEVELS - level :], trace[_LEVELS + level :]
        smoothed = bank[level * len(trace) + _LEVELS :]
        share, scale = np.float32(1 if level else 0.5), np.float32(1 / (level + 1) ** 2)
        for sample in range(count):
            box[sample] += share * (before[sample] + after[sample])
            triangle[sample] += box[sample]
            smoothed[sample] = scale * triangle[sample]


@kernel
def _trace_operator(
    source_near: Array, source_far: Array, source_share: np.float32, receiver_near: Array, receiver_far: Array,
    receiver_share: np.float32, inverse_reach: Array, inverse_vertical: Array, distance: np.float32,
    weight: np.float32, to_sine: np.float32, to_level: np.float32, last_level: np.float32, origin: np.float32,
    length: int, index: Array, fraction: Array, weights: Array,
) -> None:  # fmt: skip
    """For each depth: where in the bank to read, and with what weight. It vectorises; the reading does not.

    The four rows of times start one depth above the rest.
    """
    gone, whole_weight = np.float32(1 / _STRETCH[0]), np.float32(1 / _STRETCH[1])
    zero, one = np.float32(0), np.float32(1)
    first, last = np.float32(_LEVELS), np.float32(length - _LEVELS - 2)
    for depth in range(len(index)):
        source_step = source_far[depth + 1] - source_near[depth + 1]
        receiver_step = receiver_far[depth + 1] - receiver_near[depth + 1]
        time = source_near[depth + 1] + receiver_near[depth + 1]
        descent = (time - source_near[depth] - receiver_near[depth]) * inverse_vertical[depth]
        time += source_share * source_step + receiver_share * receiver_step
        position = min(max(time - origin, first), last)
        whole = np.int32(position)
        level = np.int32(min(abs(source_step + receiver_step) * to_level, last_level))
        index[depth] = whole + level * np.int32(length)
        fraction[depth] = position - np.float32(whole)
        # Obliquity: the RMS cosine of the two rays at the surface.
        cosine = np.sqrt(max(one - to_sine * (source_step * source_step + receiver_step * receiver_step), zero))
        dip_taper = min(max((one - distance * inverse_reach[depth]) * np.float32(1 / _TAPER), zero), one)
        stretch_taper = min(max((descent - gone) / (whole_weight - gone), zero), one)
        weights[depth] = weight * cosine * dip_taper * stretch_taper


@kernel
def _add(bank: Array, index: Array, fraction: Array, weights: Array, image: Array) -> None:
    following = bank[1:]
    for depth in range(len(index)):
        value = bank[index[depth]]
        image[depth] += weights[depth] * (value + fraction[depth] * (following[index[depth]] - value))


@kernel
def sum_traces(
    traces: Array, start: float, interval: float, midpoints: Array, half_offsets: Array, bins: Array,
    bin_spacings: Array, tables: Array, surface_slowness: Array, first_source: float, source_spacing: float,
    spacing: float, columns: Array, dz: float, aperture: float, dip_tangent: float, wavelength: float, gathers: Array,
) -> None:  # fmt: skip
    """Add padded `traces` into `gathers[column, bin, depth]`. `tables` to `spacing` are the fields of `Tables`."""
    depths, centre = tables.shape[2], tables.shape[1] // 2
    leftmost, rightmost = (midpoints - half_offsets).min(), (midpoints + half_offsets).max()
    # For each column, the time in samples from stations `spacing` apart. Placing them from the column makes each
    # fall on a node of the tables, so only the source position needs interpolating.
    stations = min(int((rightmost - leftmost) / spacing) + 3, tables.shape[1])
    times = np.empty((len(columns), stations, depths), np.float32)
    first_station = np.empty(len(columns))
    inverse_vertical = np.zeros((len(columns), depths), np.float32)
    for column in range(len(columns)):
        below = tables[min(max(round((columns[column] - first_source) / source_spacing), 0), len(tables) - 1), centre]
        inverse_vertical[column, 1:] = 0.5 * interval / np.maximum(below[1:] - below[:-1], 1e-9)
        first_node = min(max(centre + int(np.ceil((columns[column] - leftmost) / spacing)), stations - 1), 2 * centre)
        first_station[column] = columns[column] - (first_node - centre) * spacing
        for station in range(stations):
            place = (first_station[column] + station * spacing - first_source) / source_spacing
            source = min(max(int(place), 0), len(tables) - 2)
            share, scale = np.float32(min(max(place - source, 0.0), 1.0)), np.float32(1 / interval)
            near, far = tables[source, first_node - station], tables[source + 1, first_node - station]
            row = times[column, station]
            for depth in range(depths):
                row[depth] = scale * (near[depth] + share * (far[depth] - near[depth]))

    length = traces.shape[1]
    bank = np.zeros(_LEVELS * length, np.float32)
    box, triangle = np.empty(length, np.float32), np.empty(length, np.float32)
    index, fraction, weights = np.empty(depths, np.uint32), np.empty(depths, np.float32), np.empty(depths, np.float32)
    inverse_reach = (1 / (wavelength + dip_tangent * dz * np.arange(depths))).astype(np.float32)
    for trace in range(len(traces)):
        midpoint, half_offset = midpoints[trace], half_offsets[trace]
        if not columns[0] - aperture < midpoint < columns[-1] + aperture:
            continue
        slowness = surface_slowness[min(max(int((midpoint - first_source) / source_spacing), 0), len(tables) - 1)]
        to_level = _ANTIALIAS * bin_spacings[bins[trace]] / spacing
        levels = min(int(2 * slowness * spacing / interval * to_level) + 1, _LEVELS)
        _smooth(traces[trace], levels, bank, box, triangle)
        for column in range(len(columns)):
            distance = abs(columns[column] - midpoint)
            shallowest = max((distance - wavelength) / dip_tangent, 2 * half_offset / _WIDEST_OFFSET - wavelength)
            top = max(int(shallowest / dz), 1)
            if distance >= aperture or top >= depths:
                continue
            source_place = (midpoint - half_offset - first_station[column]) / spacing
            receiver_place = (midpoint + half_offset - first_station[column]) / spacing
            source, receiver = min(int(source_place), stations - 2), min(int(receiver_place), stations - 2)
            rows = times[column]
            _trace_operator(
                rows[source, top - 1 :], rows[source + 1, top - 1 :], np.float32(source_place - source),
                rows[receiver, top - 1 :], rows[receiver + 1, top - 1 :], np.float32(receiver_place - receiver),
                inverse_reach[top:], inverse_vertical[column, top:], np.float32(distance),
                np.float32(min((1 - distance / aperture) / _TAPER, 1.0)),
                np.float32(0.5 * (interval / (spacing * slowness)) ** 2), np.float32(to_level), np.float32(levels - 1),
                np.float32(start / interval - PAD), length, index[top:], fraction[top:], weights[top:],
            )  # fmt: skip
            _add(bank, index[top:], fraction[top:], weights[top:], gathers[column, bins[trace], top:])
