"""Run each kernel once on a toy line, so that the first real use does not wait for the compiler."""

import numpy as np

from .data.axis import Axis
from .data.survey import Geometry, Survey, TracesInMemory
from .imaging.kirchhoff import migrate
from .processing.nmo import correct_moveout
from .spectra.best_path import best_path
from .spectra.peaks import find_peaks
from .tasks import Progress, no_progress


def warm_up(progress: Progress = no_progress) -> None:
    axis = Axis(0.0, 0.004, 200)
    offsets, cdps = np.tile(np.arange(50.0, 650, 50), 3), np.repeat([1, 2, 3], 12)
    phase = (80 * (axis.values - np.hypot(0.4, offsets / 2000)[:, None])) ** 2
    survey = Survey(TracesInMemory((1 - 2 * phase) * np.exp(-phase)), axis, Geometry(cdps, offsets, 25.0 * cdps))
    gather = survey.gather(1)
    best_path(find_peaks(gather, np.linspace(1500, 2500, 21), 1.5))
    progress(0.5)
    correct_moveout(gather, 2000.0)
    progress(0.6)
    migrate(survey, 2000.0)
