"""The vectorised kernels against plain numpy, at lengths that are not whole vectors."""

import moveout
import numba
import numpy as np
import pytest
from moveout import Axis, Gather
from moveout.engine.arrays import fast_length
from moveout.engine.imaging import kirchhoff, streaming
from moveout.engine.processing.bandwidth import autocorrelation
from moveout.engine.spectra.coherence import window_sum
from moveout.engine.spectra.scan import scan_hyperbolas
from moveout.engine.vectors import WIDTH, load, pairs_along, store

RANDOM = np.random.default_rng(0)


@pytest.mark.parametrize(("count", "window"), [(1, 1), (5, 9), (63, 11), (65, 17), (300, 41)])
def test_window_sums_and_autocorrelation(count, window):
    data = RANDOM.normal(size=(3, count)).astype(np.float32)
    expected = [np.convolve(row, np.ones(window))[window // 2 :][:count] for row in data]
    assert window_sum(data, window) == pytest.approx(np.array(expected), abs=1e-4)
    if count > 1:
        lags = [np.correlate(row, row, "full")[count - 1 :] for row in data - data.mean(axis=1, keepdims=True)]
        found = autocorrelation([Gather(data, np.arange(3), Axis(0.0, 0.004, count))], window)
        assert found == pytest.approx(np.mean([each[:window] / each[0] for each in lags], axis=0), abs=1e-4)


@pytest.mark.parametrize("curvature", [-3e-7, -2e-8, 0, 1e-7, 2e-6])
def test_the_scan_sums_what_lies_on_each_hyperbola(curvature):
    axis, offsets = Axis(0.0, 0.004, 777), np.arange(50.0, 2500, 70)
    gather = Gather(np.tile(2 + np.sin(9 * axis.values), (len(offsets), 1)), offsets, axis)
    sums, t0 = scan_hyperbolas(gather, np.array([curvature]), 1.5), axis.values
    times = np.sqrt(np.maximum(t0**2 + curvature * offsets[:, None] ** 2, 0))
    is_live = (times <= 1.5 * t0) & (times >= t0 / 1.5) & (times <= axis.stop)
    clear = (sums.fold[0] == is_live.sum(axis=0)) & (t0 < 3)
    assert clear.mean() > 0.8
    assert (sums.scale * sums.stack[0])[clear] == pytest.approx(
        ((2 + np.sin(9 * times)) * is_live).sum(axis=0)[clear], rel=5e-3
    )


@numba.njit
def read_pairs(array, places, result):
    earlier, later = pairs_along(array, load(places, 0))
    store(result, 0, earlier)
    store(result, WIDTH, later)


@pytest.mark.parametrize(
    "steps",
    [[0], [1], [2], [4], [9], [-1], [2] * 5 + [-300] + [2] * 10, [1, 1, 1, -200], [1] * 14 + [16], [1] * 14 + [17]],
)
def test_pairs_are_read_rightly_in_runs_and_scattered(steps):
    array, result = RANDOM.normal(size=2000).astype(np.float32), np.empty((2, WIDTH), np.float32)
    places = 1000 + np.cumsum([0, *np.resize(steps, WIDTH - 1)])
    read_pairs(array, places.astype(np.float32), result)
    assert np.array_equal(result, [array[places], array[places + 1]])


def test_how_a_migration_is_cut_up_changes_no_sample(small_line, monkeypatch):
    survey, settings = moveout.open_survey(small_line), moveout.Migration(aperture=500)
    model = moveout.VelocityModel([0, 4000], [0, 2000], [[1600, 2600], [1900, 3000]])
    whole = moveout.migrate(survey, model, settings, gather_every=7)
    assert np.array_equal(moveout.migrate(survey, model, settings).image.data, whole.image.data)
    monkeypatch.setattr(kirchhoff, "_OPEN_BYTES", 1_000_000)
    monkeypatch.setattr(streaming, "_BATCH_SAMPLES", 100_000)
    monkeypatch.setenv("MOVEOUT_THREADS", "3")
    cut = moveout.migrate(survey, model, settings, gather_every=7)
    assert np.array_equal([each.data for each in cut.gathers], [each.data for each in whole.gathers])


def test_fast_lengths_are_little_longer():
    assert all(count <= fast_length(count) <= 1.2 * count + 1 for count in range(1, 5000))
