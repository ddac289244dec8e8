"""Regular sampling, in time or in depth."""

from dataclasses import dataclass
from enum import Enum

import numpy as np

from ..arrays import Array


class Domain(Enum):
    TIME = ("Time", "s")
    DEPTH = ("Depth", "m")

    @property
    def unit(self) -> str:
        return self.value[1]

    @property
    def label(self) -> str:
        return f"{self.value[0]} ({self.unit})"

    def describe(self, position: float) -> str:
        return f"{position:.3f} s" if self is Domain.TIME else f"{position:.0f} m"


@dataclass(frozen=True)
class Axis:
    """`count` samples, `step` apart, from `start`; in seconds or metres, as `domain` says."""

    start: float
    step: float
    count: int
    domain: Domain = Domain.TIME

    @property
    def stop(self) -> float:
        """The position of the last sample."""
        return self.start + (self.count - 1) * self.step

    @property
    def values(self) -> Array:
        return self.start + self.step * np.arange(self.count)

    def nearest(self, position: float) -> int:
        return min(max(round((position - self.start) / self.step), 0), self.count - 1)

    def odd_samples(self, length: float) -> int:
        """The odd number of samples closest to a window of this length."""
        return 2 * max(0, round((length / self.step - 1) / 2)) + 1
