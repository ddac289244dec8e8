"""Values along the line: stacks, images and velocity grids."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, interpolate_rows
from ..errors import require
from .axis import Axis


@dataclass(frozen=True, eq=False)
class Section:
    """`data[trace, sample]`, with each trace's CDP and, where the line has coordinates, its position `x` (m)."""

    data: Array
    axis: Axis
    cdps: Array
    x: Array | None = None


@dataclass(frozen=True, eq=False)
class VelocityModel:
    """Interval velocity `velocity[x, z]` (m/s) at increasing positions `x` and depths `z` (m).

    It is linear between nodes and constant beyond the edges.
    """

    x: Array
    z: Array
    velocity: Array

    def __post_init__(self) -> None:
        for name, dtype in (("x", np.float64), ("z", np.float64), ("velocity", np.float32)):
            object.__setattr__(self, name, np.asarray(getattr(self, name), dtype=dtype))
        require(
            self.x.ndim == self.z.ndim == 1
            and self.velocity.shape == (self.x.size, self.z.size)
            and self.velocity.size,
            f"A model of {self.x.size} positions and {self.z.size} depths cannot hold velocities of shape "
            f"{self.velocity.shape}.",
        )
        require(
            all(np.isfinite(nodes).all() and (np.diff(nodes) > 0).all() for nodes in (self.x, self.z)),
            "A model's positions and depths must increase.",
        )
        require_plausible(self.velocity, "The model")

    @classmethod
    def constant(cls, velocity: float) -> "VelocityModel":
        return cls(np.zeros(1), np.zeros(1), np.full((1, 1), velocity))

    def sample(self, x: Array, z: Array) -> Array:
        """Velocity on the grid `[x, z]`."""
        columns = interpolate_rows(self.x, self.velocity, x)
        return np.ascontiguousarray(interpolate_rows(self.z, columns.T, z).T)


SLOWEST, FASTEST = 50.0, 20_000.0
"""Limits (m/s) far outside any rock or soil. Values beyond them are mistakes, usually of units."""


def require_plausible(velocity: Array | float, owner: str) -> None:
    values = np.asarray(velocity)
    wrong = values[~((values >= SLOWEST) & (values <= FASTEST))]
    require(
        not wrong.size,
        f"{owner} has a velocity of {wrong[0] if wrong.size else 0:g} m/s; velocities must lie between "
        f"{SLOWEST:g} and {FASTEST:g} m/s.",
    )
