"""Semblance and picking of 100 gathers of 120 x 1751 over 200 velocities, beside `suvelan` or a plain compiled scan."""

import subprocess
from functools import partial

import moveout
import numba
import numpy as np
from common import AXIS, FOLD, MOVEOUT, best_time, compare, has_seismic_unix, scratch, seismic_unix, write_line
from moveout.engine.spectra.coherence import MEASURES
from moveout.engine.tasks import parallel_map

GATHERS = 100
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
    with scratch() as folder:
        path = write_line(folder / "gathers.su", GATHERS * FOLD, by_cdp=True)
        gather = moveout.open_survey(path).gather(1)
        if not (has_peer := has_seismic_unix("suvelan")):
            print("suvelan is not on PATH, so the peer is a plain compiled scan, sums only.")

        def peer():
            if not has_peer:
                return GATHERS * best_time(lambda: plain_sums(gather.data, gather.offsets, VELOCITIES, AXIS.step))
            scan = {"nv": 200, "fv": 1400, "dv": 15, "dtratio": 1, "nsmooth": 11}
            return best_time(lambda: seismic_unix("suvelan", path, folder / "out.su", **scan), 1)

        def spectra():
            survey = moveout.open_survey(path)
            for _ in parallel_map(
                lambda cdp: moveout.velocity_spectrum(survey.gather(cdp), VELOCITIES, 0.044), survey.cdps
            ):
                pass

        def pick(scan):
            return partial(subprocess.run, [*MOVEOUT, "pick", path, *scan.split(), "-o", folder / "p.csv"], check=True)

        picking = {"`pick`, those velocities": pick("--vmin 1400 --vmax 4385 --dv 15"), "`pick`, no options": pick("")}
        compare({"Semblance": spectra, **picking}, peer)
    # In turn, so that a busy moment of the machine falls on all alike.
    rounds = [
        [best_time(partial(moveout.velocity_spectrum, gather, VELOCITIES, 0.044, name), 2) for name in MEASURES]
        for _ in range(20)
    ]
    times = dict(zip(MEASURES, np.min(rounds, axis=0), strict=True))
    print("Over semblance:", ", ".join(f"`{name}` {each / times['semblance']:.1f}" for name, each in times.items()))


if __name__ == "__main__":
    main()
