"""Both solvers on the test event, against one frame of the window."""

import moveout
import numpy as np
from common import best_time
from moveout.engine.fitting.solvers import SOLVERS

FRAME = 1 / 60


def main():
    offsets = np.linspace(25, 5000, 200)
    times = moveout.moveout_time(1.2, 2800, 0.2, offsets) + np.random.default_rng(0).normal(0, 0.001, 200)
    event = moveout.Event(1, "test", tuple(zip(offsets, times, strict=True)))
    for solver in SOLVERS:
        taken = best_time(lambda solver=solver: moveout.fit_event(event, solver=solver))
        print(f"{solver}: {taken * 1000:.1f} ms, {taken / FRAME:.2f} frames at 60 Hz")


if __name__ == "__main__":
    main()
