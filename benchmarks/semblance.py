"""Semblance of 120 x 1751 gathers over 200 velocities, on one thread, beside `suvelan` or a plain compiled scan."""

import tempfile
from pathlib import Path

import moveout
import numba
import numpy as np
from moveout.engine.data.survey import Geometry, TracesInMemory
from peers import best_time, has_seismic_unix, seismic_unix

GATHERS, FOLD, AXIS = 10, 120, moveout.Axis(0.0, 0.004, 1751)
VELOCITIES = 1400 + 15.0 * np.arange(200)


@numba.njit(fastmath=True)
def plain_sums(data, offsets, velocities, step):
    """The baseline: a square root and an interpolation for each sample, trace and velocity."""
    sums = np.zeros((3, len(velocities), data.shape[1]), np.float32)
    for trial, velocity in enumerate(velocities):
        for trace, offset in enumerate(offsets):
            shift = (offset / velocity / step) ** 2
            for sample in range(int(np.sqrt(shift / 1.25)), data.shape[1]):
                position = np.sqrt(sample**2 + shift)
                whole = int(position)
                if whole < data.shape[1] - 1:
                    value = data[trace, whole] + (position - whole) * (data[trace, whole + 1] - data[trace, whole])
                    sums[0, trial, sample] += value
                    sums[1, trial, sample] += value * value
                    sums[2, trial, sample] += 1
    return sums


def main():
    data = np.random.default_rng(0).normal(size=(GATHERS * FOLD, AXIS.count)).astype(np.float32)
    geometry = Geometry(np.repeat(np.arange(1, GATHERS + 1), FOLD), np.tile(100 + 25.0 * np.arange(FOLD), GATHERS))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "gathers.su"
        moveout.write_survey(path, moveout.Survey(TracesInMemory(data), AXIS, geometry))

        def scan():
            survey = moveout.open_survey(path)
            for cdp in survey.cdps:
                moveout.velocity_spectrum(survey.gather(cdp), VELOCITIES, window=0.044)

        ours = best_time(scan) / GATHERS
        if has_seismic_unix("suvelan"):
            name, parameters = "suvelan", {"nv": 200, "fv": 1400, "dv": 15, "dtratio": 1, "nsmooth": 11}
            peer = best_time(lambda: seismic_unix(name, path, Path(folder) / "out.su", **parameters), 3) / GATHERS
        else:
            name = "a plain compiled scan, sums only (suvelan is not on PATH)"
            peer = best_time(lambda: plain_sums(data[:FOLD], geometry.offsets[:FOLD], VELOCITIES, AXIS.step))
    print(f"Moveout: {ours * 1000:.1f} ms a gather\n{name}: {peer * 1000:.1f} ms a gather\nratio: {peer / ours:.1f}")


if __name__ == "__main__":
    main()
