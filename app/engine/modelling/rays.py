"""Primary reflections from curved layers, by shooting a fan of rays from each source, or from flat VTI layers."""

import numpy as np

from ..arrays import Array
from ..compiled import kernel
from ..data.axis import Axis
from ..data.survey import Geometry, Survey, TracesInMemory
from ..fitting.vti_rays import reflection_times
from ..tasks import Progress, no_progress, parallel_map
from .description import SyntheticLine

_ANGLES = np.radians(np.linspace(-88, 88, 1761))


def synthesize(line: SyntheticLine, progress: Progress = no_progress) -> Survey:
    """The line's shot records. Amplitudes are the reflectivities: no spreading, multiples or diffractions."""
    axis = Axis(0.0, line.interval, round(line.length / line.interval) + 1)
    start, stop = line.extent
    margin = 2 * line.bases(np.array([start, stop])).max()
    x = np.linspace(start - margin, stop + margin, 20_001)
    depths = np.vstack([np.zeros_like(x), line.bases(x)])
    slopes = np.gradient(depths, x, axis=1)
    slowness = np.array([1 / layer.velocity for layer in line.layers])
    offsets = line.offsets

    flat_record = _vti_record(line, axis) if line.is_anisotropic else None

    def record(shot: int) -> Array:
        source = line.shot_x[shot]
        data = np.random.default_rng([line.seed, shot]).normal(0, line.noise, (len(offsets), axis.count))
        if flat_record is not None:
            return data + flat_record
        for index, layer in enumerate(line.layers):
            arrivals = _shoot(source, _ANGLES, index + 1, slowness, x[0], x[1] - x[0], depths, slopes)
            widest_gap = 0.2 * depths[index + 1].mean()
            _record(arrivals, source + offsets, widest_gap, layer.reflectivity, line.frequency, axis.step, data)
        return data

    records = np.empty((line.shots, len(offsets), axis.count), np.float32)
    for shot, data in enumerate(parallel_map(record, range(line.shots), progress)):
        records[shot] = data
    midpoints = (line.shot_x[:, None] + offsets / 2).ravel()
    cdps = 1 + np.floor((midpoints - midpoints.min()) / abs(line.receiver_spacing / 2) + 0.499).astype(np.int64)
    geometry = Geometry(cdps, np.tile(offsets, line.shots), midpoints)
    return Survey(TracesInMemory(records.reshape(-1, axis.count)), axis, geometry)


def _vti_record(line: SyntheticLine, axis: Axis) -> Array:
    """The one shot record, without noise, that flat layers give everywhere."""
    thicknesses = np.diff(line.bases(np.zeros(1))[:, 0], prepend=0)
    rows = np.array(
        [
            (each, layer.velocity, layer.epsilon, layer.delta)
            for each, layer in zip(thicknesses, line.layers, strict=True)
        ]
    )
    data = np.zeros((len(line.offsets), axis.count))
    for index, layer in enumerate(line.layers):
        phase = (
            np.pi * line.frequency * (axis.values - reflection_times(rows[: index + 1], line.offsets)[:, None])
        ) ** 2
        data += layer.reflectivity * (1 - 2 * phase) * np.exp(-phase)
    return data


@kernel
def _at(values: Array, position: float) -> float:
    position = min(max(position, 0.0), len(values) - 1.001)
    node = int(position)
    return values[node] + (position - node) * (values[node + 1] - values[node])


@kernel
def _shoot(
    source: float, angles: Array, reflector: int, slowness: Array, origin: float, spacing: float, depths: Array,
    slopes: Array,
) -> Array:  # fmt: skip
    """For each take-off angle: where the reflection emerges, when, and its horizontal slowness. Lost rays have time -1.

    Interface 0 is the surface; layer i lies between interfaces i and i + 1.
    """
    arrivals = np.full((len(angles), 3), -1.0)
    steepest = np.abs(slopes).max()
    for ray in range(len(angles)):
        x, z, time = source, 0.0, 0.0
        across, down = np.sin(angles[ray]), np.cos(angles[ray])
        for leg in range(2 * reflector):
            descending = leg < reflector
            layer = leg if descending else 2 * reflector - 1 - leg
            target, side = (layer + 1, 1.0) if descending else (layer, -1.0)
            gap = 1.0
            for _ in range(400):
                # No interface can be nearer along the ray than this step, so the first crossing is never passed.
                gap = side * (_at(depths[target], (x - origin) / spacing) - z)
                if gap < 1e-4:
                    break
                step = gap / (abs(down) + steepest * abs(across))
                x, z, time = x + step * across, z + step * down, time + step * slowness[layer]
            if gap >= 1e-4:
                break
            if target == 0:
                arrivals[ray, 0], arrivals[ray, 1], arrivals[ray, 2] = x, time, across * slowness[0]
                break
            slope = _at(slopes[target], (x - origin) / spacing)
            norm = np.sqrt(1 + slope * slope)
            following = layer if leg == reflector - 1 else layer + int(side)
            sine = (across + slope * down) / norm * slowness[layer] / slowness[following]
            if abs(sine) >= 1:
                break
            cosine = np.sqrt(1 - sine * sine) * (1 if leg < reflector - 1 else -1)
            across, down = (sine - slope * cosine) / norm, (slope * sine + cosine) / norm
    return arrivals


@kernel
def _record(
    arrivals: Array, receivers: Array, widest_gap: float, amplitude: float, frequency: float, interval: float,
    data: Array,
) -> None:  # fmt: skip
    """Add a wavelet wherever two neighbouring rays emerge on either side of a receiver, so every branch is kept."""
    for ray in range(len(arrivals) - 1):
        near_x, near_time, near_slowness = arrivals[ray]
        far_x, far_time, far_slowness = arrivals[ray + 1]
        gap = far_x - near_x
        if near_time < 0 or far_time < 0 or abs(gap) > widest_gap:
            continue
        for trace in range(len(receivers)):
            if min(near_x, far_x) <= receivers[trace] < max(near_x, far_x):
                share = (receivers[trace] - near_x) / gap
                bow = 0.5 * share * (1 - share) * gap * (near_slowness - far_slowness)
                time = near_time + share * (far_time - near_time) + bow
                first, last = int((time - 1.5 / frequency) / interval), int((time + 1.5 / frequency) / interval)
                for sample in range(max(first, 0), min(last + 1, data.shape[1])):
                    phase = (np.pi * frequency * (sample * interval - time)) ** 2
                    data[trace, sample] += amplitude * (1 - 2 * phase) * np.exp(-phase)
