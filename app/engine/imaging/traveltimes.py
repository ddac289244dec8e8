"""Traveltime tables from the one-way eikonal equation, dt/dz = sqrt(s² - (dt/dx)²), marched down from the surface.

Only downgoing waves are followed. First arrivals would include head waves, which carry no reflection energy and bend
image gathers near every fast layer. The price is that turning waves are not timed, and rays flatter than
75 degrees are timed a little late.
The time in a uniform medium is factored out, so the point source costs no accuracy and the model needs no smoothing.
In VTI the root is the acoustic approximation's, and the uniform medium has the anisotropy of the surface.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array, interpolate_rows
from ..compiled import kernel
from ..data.axis import Axis
from ..data.model import VelocityModel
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

    def __init__(self, model: VelocityModel, depths: Axis, spacing: float, reach: float, period: float = 0) -> None:
        """`period` (s) is that of the wavelet that has to be imaged whole at the horizons of a layered model."""
        self._model, self._spacing, self._depths, self._period = model, spacing, depths, period
        self._reach = int(np.ceil(reach / spacing)) + 2
        steepest = _STEPS_ACROSS
        if model.epsilon is not None and model.delta is not None:
            steepest *= (
                float(_vti_slowness(np.float32(9), 1 + 2 * model.epsilon, 1 + 2 * model.delta)[1].max())
                / _WIDEST_TANGENT
            )
        self._substeps = int(np.ceil(steepest * depths.step / spacing - 1e-6))
        self._step = depths.step / self._substeps
        self._middles = (np.arange((depths.count - 1) * self._substeps) + 0.5) * self._step
        sideways = spacing * np.arange(-self._reach, self._reach + 1)
        stretches = [np.float32(1 + 2 * each.mean()) for each in model.sample_anisotropy(model.x, np.zeros(1))]
        self._sines = _uniform_medium(sideways, self._middles[:, None], *stretches)[0]
        self._cosines = _vti_slowness(np.abs(self._sines), *stretches)[0]
        self._distances = _uniform_medium(sideways, depths.values[:, None], *stretches)[1]
        self._sampled = np.empty(0), np.empty((len(self._middles), 0), np.float32)
        self._previous = range(0), np.empty((0, *self._distances.T.shape), np.float32)

    def tables(self, start: float, stop: float) -> Tables:
        """Tables whose sources span these positions along the line (m). They take the memory of the last ones."""
        between = _NODES_BETWEEN_SOURCES * self._spacing
        sources = range(int(np.floor(start / between)) - 1, int(np.floor(stop / between)) + 3)
        nodes = np.arange(-self._reach, _NODES_BETWEEN_SOURCES * (len(sources) - 1) + self._reach + 1)
        x = sources.start * between + self._spacing * nodes
        slowness, stretches = self._slowness(x), np.empty((2, len(self._middles), 0), np.float32)
        if self._model.is_anisotropic:
            stretches = np.ascontiguousarray(
                1 + 2 * np.array(self._model.sample_anisotropy(x, self._middles)).transpose(0, 2, 1)
            )
        known, store = self._previous
        times = store if len(store) >= len(sources) else np.empty((len(sources) + 8, *store.shape[1:]), np.float32)
        shared = range(sources.start, min(sources.stop, known.stop)) if sources.start in known else range(0)
        for source in shared:
            times[source - sources.start] = store[source - known.start]
        layers = self._model.layers
        if layers:
            bases = interpolate_rows(layers.x, layers.bases.T, x) / self._depths.step
            steps = interpolate_rows(layers.x, self._depths.step / layers.base_velocities.T, x)
            margin = int(np.ceil((self._model.z[1] - self._model.z[0] + 0.3 * self._spacing) / self._depths.step))

        def fill(source: int) -> None:
            index = source - sources.start
            first = _NODES_BETWEEN_SOURCES * index
            _march(
                slowness, stretches, first, self._sines, self._cosines, self._distances, np.float32(self._spacing),
                np.float32(self._step), self._substeps, times[index],
            )  # fmt: skip
            if layers and self._period:
                _continue_past_horizons(times[index], bases[first:], steps[first:], margin, self._period)

        list(parallel_map(fill, sources[len(shared) :]))
        self._previous = sources, times
        surface = slowness[0, self._reach :: _NODES_BETWEEN_SOURCES][: len(sources)].copy()
        return Tables(times[: len(sources)], surface, sources.start * between, between, self._spacing)

    def _slowness(self, x: Array) -> Array:
        """`[depth step, position]`. Only the positions that the last stretch did not have are sampled."""
        old_x, old = self._sampled
        skip = round((x[0] - old_x[0]) / self._spacing) if old_x.size else -1
        shared = old[:, skip : skip + len(x)] if skip >= 0 else old[:, :0]
        fresh = 1 / self._model.sample(x[shared.shape[1] :], self._middles).T
        self._sampled = x, np.ascontiguousarray(np.hstack([shared, fresh]))
        return self._sampled[1]


def _vti_slowness(horizontal: Any, across: Any, moveout: Any) -> tuple[Any, Any]:
    """The vertical slowness and the ray's tangent in the acoustic approximation, where the vertical velocity is one.

    `across` is 1 + 2ε and `moveout` 1 + 2δ. Beyond the widest angle the slowness goes on along its tangent.
    """
    within = np.minimum(horizontal, np.float32(_WIDEST_SINE) / np.sqrt(across))
    denominator = np.float32(1) - (across - moveout) * within * within
    vertical = np.sqrt((np.float32(1) - across * within * within) / denominator)
    tangent = within * moveout / (denominator * denominator * vertical)
    return vertical - tangent * (horizontal - within), tangent


_compiled_vti_slowness = kernel(_vti_slowness)


def _uniform_medium(sideways: Array, depths: Array, across: np.float32, moveout: np.float32) -> tuple[Array, Array]:
    """The horizontal slowness and the time at these points, where the vertical velocity is one."""
    if across == moveout == 1:
        distances = np.hypot(sideways, depths)
        return (sideways / np.maximum(distances, 1e-9)).astype(np.float32), distances.astype(np.float32)
    horizontal = np.sin(np.linspace(0, np.pi / 2, 4001)[:-1]) / np.sqrt(float(across))
    denominator = 1 - float(across - moveout) * horizontal**2
    vertical = np.sqrt((1 - float(across) * horizontal**2) / denominator)
    rays, angles = np.arctan2(horizontal * moveout, denominator**2 * vertical), np.arctan2(np.abs(sideways), depths)
    horizontal, vertical = (np.interp(angles, np.maximum.accumulate(rays), each) for each in (horizontal, vertical))
    return (np.sign(sideways) * horizontal).astype(np.float32), (
        horizontal * np.abs(sideways) + vertical * depths
    ).astype(np.float32)


@kernel
def _smaller(first: np.float32, second: np.float32) -> np.float32:
    """The curvature nearer zero, or none if the two disagree, so that no difference reaches across a kink."""
    zero = np.float32(0)
    return max(min(first, second), zero) + min(max(first, second), zero)


@kernel
def _advance(
    start: Array, at: Array, result: Array, slowness: Array, across: Array, moveout: Array, sines: Array,
    cosines: Array, reference: np.float32, spacing: np.float32, step: np.float32,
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
        if len(across):
            vertical = (
                slowness[node] * _compiled_vti_slowness(horizontal / slowness[node], across[node], moveout[node])[0]
            )
        else:
            within = min(horizontal, np.float32(_WIDEST_SINE) * slowness[node])
            vertical = np.sqrt(slowness[node] ** 2 - within * within) - np.float32(_WIDEST_TANGENT) * (
                horizontal - within
            )
        result[node + 2] = start[node + 2] + step * (vertical - reference * cosines[node])
    for pad in range(2):
        result[1 - pad] = two * result[2 - pad] - result[3 - pad]
        result[count + 2 + pad] = two * result[count + 1 + pad] - result[count + pad]


@kernel
def _march(
    slowness: Array, stretches: Array, first: int, sines: Array, cosines: Array, distances: Array, spacing: np.float32,
    step: np.float32, substeps: int, times: Array,
) -> None:  # fmt: skip
    """Fill `times[node, depth]` for the source in the middle of `slowness[:, first:]`, by the midpoint rule.

    `stretches` are 1 + 2ε and 1 + 2δ on the same nodes; they have no columns if the model is isotropic.
    """
    count = sines.shape[1]
    centre = count // 2
    surface = slowness[0, first : first + count].copy()
    reference = surface[centre]
    if stretches.shape[2]:
        surface /= np.sqrt(stretches[0, 0, first : first + count])
    along_surface = reference * distances[0, centre + 1] / spacing
    # The delay is the time less that of a uniform medium. On the surface it is the direct wave's.
    delay = np.zeros(count + 4, np.float32)
    for away in range(1, centre + 1):
        for side in (-1, 1):
            node = centre + side * away
            delay[node + 2] = delay[node + 2 - side] + spacing * (
                0.5 * (surface[node] + surface[node - side]) - along_surface
            )
    delay[:2], delay[-2:] = delay[2], delay[-3]
    halfway, following = delay.copy(), delay.copy()
    for depth in range(times.shape[1]):
        for row in range(max(depth - 1, 0) * substeps, depth * substeps):
            local = slowness[row, first : first + count]
            across, moveout = stretches[0, row, first : first + count], stretches[1, row, first : first + count]
            medium = (local, across, moveout, sines[row], cosines[row], reference, spacing)
            _advance(delay, delay, halfway, *medium, np.float32(0.5) * step)
            _advance(delay, halfway, following, *medium, step)
            delay, following = following, delay
        for node in range(count):
            times[node, depth] = delay[node + 2] + reference * distances[depth, node]


@kernel
def _continue_past_horizons(times: Array, bases: Array, steps: Array, margin: int, period: float) -> None:
    """Carry each layer's times on below its base, for as far as a wavelet reaches. Depths are in samples.

    A reflection never enters the layer below. Imaged with that layer's times, the lower half of its wavelet would
    stretch with offset, without limit past the critical angle, and a flat event would seem to bend down. `steps` are
    the times to cross one sample vertically, and the continuation starts `margin` samples up, clear of the interface.
    """
    for node in range(times.shape[0]):
        for layer in range(bases.shape[1] - 1, -1, -1):
            step, anchor = steps[node, layer], int(bases[node, layer]) - margin
            stop = min(int(bases[node, layer] + 0.6 * period / step) + 1, times.shape[1])
            if layer + 1 < bases.shape[1]:
                stop = min(stop, int(0.5 * (bases[node, layer] + bases[node, layer + 1])))
            if 1 <= anchor < stop:
                # The square of the time is a parabola in depth, with the curvature of a uniform medium.
                squared = np.float64(times[node, anchor]) ** 2
                slope = max(squared - np.float64(times[node, anchor - 1]) ** 2 + step * step, 0.0)
                for below in range(1, stop - anchor):
                    times[node, anchor + below] = np.sqrt(squared + below * (slope + below * step * step))
