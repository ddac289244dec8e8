"""Values along the line: stacks, images and velocity fields."""

from dataclasses import dataclass

from ..arrays import Array
from .axis import Axis


@dataclass(frozen=True, eq=False)
class Section:
    """`data[trace, sample]`, with each trace's CDP and, where the line has coordinates, its position `x` (m)."""

    data: Array
    axis: Axis
    cdps: Array
    x: Array | None = None
    is_velocity: bool = False
