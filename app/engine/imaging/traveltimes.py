"""Traveltime tables from the one-way eikonal equation, dt/dz = sqrt(s² - (dt/dx)²), marched down from the surface.

Only downgoing waves are followed. First arrivals would include head waves, which carry no reflection energy and bend
image gathers near every fast layer. The price is that turning waves are not timed, and rays flatter than
75 degrees are timed a little late.
The time in a uniform medium is factored out, so the point source costs no accuracy and the model needs no smoothing.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..compiled import kernel
from ..data.axis import Axis
from ..data.section import VelocityModel
from ..tasks import parallel_map

_WIDEST_SINE, _WIDEST_TANGENT = float(np.sin(np.radians(75))), float(np.tan(np.radians(75)))
_STEPS_ACROSS = 5.0
"""Depth steps are at most the lateral step over this, which keeps the march stable at the widest angle."""
_NODES_BETWEEN_SOURCES = 4


@dataclass(frozen=True, eq=False)
class Tables:
    """`times[source, node, depth]` (s): from a source on the surface to `(node - reach) * spacing` metres beside it.

    Source i is at `first_source + i * source_spacing`, where the slowness is `surface_slowness[i]`.
    """

    times: Array
    surface_slowness: Array
    first_source: float
    source_spacing: float
    spacing: float


class TableMaker:
    """Tables for one stretch of the line after another. Those that two stretches share are computed once."""

    def __init__(self, model: VelocityModel, depths: Axis, spacing: float, reach: float) -> None:
        self._model, self._spacing = model, spacing
        self._substeps = int(np.ceil(_STEPS_ACROSS * depths.step / spacing - 1e-6))
        self._step = depths.step / self._substeps
        self._reach = int(np.ceil(reach / spacing)) + 2
        self._middles = (np.arange((depths.count - 1) * self._substeps) + 0.5) * self._step
        sideways = spacing * np.arange(-self._reach, self._reach + 1)
        distance = np.hypot(sideways, self._middles[:, None])
        self._sines = (sideways / distance).astype(np.float32)
        within = np.minimum(np.abs(self._sines), np.float32(_WIDEST_SINE))
        self._cosines = np.sqrt(1 - within**2) - np.float32(_WIDEST_TANGENT) * (np.abs(self._sines) - within)
        self._distances = np.hypot(sideways, depths.values[:, None]).astype(np.float32)
        self._previous = range(0), np.empty((0, *self._distances.T.shape), np.float32)

    def tables(self, start: float, stop: float) -> Tables:
        """Tables whose sources span these positions along the line (m)."""
        between = _NODES_BETWEEN_SOURCES * self._spacing
        sources = range(int(np.floor(start / between)) - 1, int(np.floor(stop / between)) + 3)
        nodes = np.arange(-self._reach, _NODES_BETWEEN_SOURCES * (len(sources) - 1) + self._reach + 1)
        x = sources.start * between + self._spacing * nodes
        slowness = np.ascontiguousarray(1 / self._model.sample(x, self._middles).T)
        times = np.empty((len(sources), *self._distances.T.shape), np.float32)
        known, known_times = self._previous

        def fill(source: int) -> None:
            index = source - sources.start
            if source in known:
                times[index] = known_times[source - known.start]
            else:
                _march(
                    slowness, _NODES_BETWEEN_SOURCES * index, self._sines, self._cosines, self._distances,
                    np.float32(self._spacing), np.float32(self._step), self._substeps, times[index],
                )  # fmt: skip

        list(parallel_map(fill, sources))
        self._previous = sources, times
        surface = slowness[0, self._reach :: _NODES_BETWEEN_SOURCES][: len(sources)].copy()
        return Tables(times, surface, sources.start * between, between, self._spacing)


@kernel
def _smaller(first: np.float32, second: np.float32) -> np.float32:
    """The curvature nearer zero, or none if the two disagree, so that no difference reaches across a kink."""
    zero = np.float32(0)
    return max(min(first, second), zero) + min(max(first, second), zero)


@kernel
def _advance(
    start: Array, at: Array, result: Array, slowness: Array, sines: Array, cosines: Array, reference: np.float32,
    spacing: np.float32, step: np.float32,
) -> None:  # fmt: skip
    """result = start + step * (the delay's rate of change with depth when it is `at`). Two extra nodes pad each end."""
    half, two = np.float32(0.5), np.float32(2)
    count = len(sines)
    for node in range(count):
        far_left, left, middle, right, far_right = at[node], at[node + 1], at[node + 2], at[node + 3], at[node + 4]
        curvature = left - two * middle + right
        backward = (middle - left + half * _smaller(far_left - two * left + middle, curvature)) / spacing
        forward = (right - middle - half * _smaller(middle - two * right + far_right, curvature)) / spacing
        uniform = reference * sines[node]
        horizontal = max(uniform + backward, -uniform - forward, np.float32(0))
        # Beyond the widest angle the root goes on along its tangent, which gives the fastest path no flatter than it.
        within = min(horizontal, np.float32(_WIDEST_SINE) * slowness[node])
        vertical = np.sqrt(slowness[node] ** 2 - within * within) - np.float32(_WIDEST_TANGENT) * (horizontal - within)
        result[node + 2] = start[node + 2] + step * (vertical - reference * cosines[node])
    for pad in range(2):
        result[1 - pad] = two * result[2 - pad] - result[3 - pad]
        result[count + 2 + pad] = two * result[count + 1 + pad] - result[count + pad]


@kernel
def _march(
    slowness: Array, first: int, sines: Array, cosines: Array, distances: Array, spacing: np.float32,
    step: np.float32, substeps: int, times: Array,
) -> None:  # fmt: skip
    """Fill `times[node, depth]` for the source in the middle of `slowness[:, first:]`, by the midpoint rule."""
    count = sines.shape[1]
    centre = count // 2
    surface = slowness[0, first : first + count]
    reference = surface[centre]
    # The delay is the time less that of a uniform medium. On the surface it is the direct wave's.
    delay = np.zeros(count + 4, np.float32)
    for away in range(1, centre + 1):
        for side in (-1, 1):
            node = centre + side * away
            delay[node + 2] = delay[node + 2 - side] + spacing * (
                0.5 * (surface[node] + surface[node - side]) - reference
            )
    delay[:2], delay[-2:] = delay[2], delay[-3]
    halfway, following = delay.copy(), delay.copy()
    for depth in range(times.shape[1]):
        for row in range(max(depth - 1, 0) * substeps, depth * substeps):
            local = slowness[row, first : first + count]
            _advance(delay, delay, halfway, local, sines[row], cosines[row], reference, spacing, np.float32(0.5) * step)
            _advance(delay, halfway, following, local, sines[row], cosines[row], reference, spacing, step)
            delay, following = following, delay
        for node in range(count):
            times[node, depth] = delay[node + 2] + reference * distances[depth, node]
