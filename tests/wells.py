"""A sonic log as the truth of an inversion."""

import numpy as np
import scipy.ndimage
from moveout import VelocityFunction


class Truth:
    def __init__(self, well):
        points = np.array(well.in_time)
        self.times = 0.004 * np.arange(int(points[-1, 0] / 0.004) + 1)
        self.velocity = np.interp(self.times, *points.T)
        self.depth = np.append(0, np.cumsum(self.velocity[1:])) * 0.002
        self._rms = np.sqrt(np.cumsum(self.velocity[1:] ** 2) / np.arange(1, len(self.times)))

    def picks(self, count, noise=0.0, seed=0):
        at = np.linspace(0, len(self._rms) - 1, count + 1)[1:].astype(int)
        scatter = 1 + noise * np.random.default_rng(seed).normal(size=count)
        return VelocityFunction.from_arrays(self.times[at + 1], self._rms[at] * scatter)

    def slow_prior(self, smoothing):
        """17% too slow, after a running mean of this length (s)."""
        smooth = scipy.ndimage.uniform_filter1d(self.velocity, round(smoothing / 0.004), mode="nearest")
        return tuple(zip(self.times, 0.83 * smooth, strict=True))

    @property
    def linear_prior(self):
        return (0, 1500), (self.times[-1], 4500)

    def error(self, result):
        return np.linalg.norm(result.velocity - self.velocity) / np.linalg.norm(self.velocity)

    def coverage(self, result):
        band = result.band
        return (
            np.mean((band.low <= self.velocity) & (self.velocity <= band.high)),
            np.mean((band.shallowest <= self.depth) & (self.depth <= band.deepest)),
        )


def line_errors(survey, truth, picks, line):
    """Each CDP's relative error of interval velocity, down to its last pick."""
    errors = []
    for cdp, result in line.items():
        x, times = survey.cdp_x[survey.cdps == cdp], result.axis.values[1:]
        times = times[times <= picks[cdp].times[-1]]
        columns = np.cumsum(2 * np.gradient(truth.z) / truth.sample(x, truth.z)[0])
        depths = np.interp(times - 0.002, columns, truth.z)
        velocity = truth.sample(x, depths)[0]
        errors.append(np.linalg.norm(result.velocity[1 : len(times) + 1] - velocity) / np.linalg.norm(velocity))
    return np.array(errors)
