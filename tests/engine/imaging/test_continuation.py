from dataclasses import replace

import moveout
import numpy as np
import pytest
from moveout import Migration, continue_gather, depth_spectrum, horizon_coherence
from moveout.engine.imaging.continuation import CONTINUATIONS
from synthetic import SMALL_LINE, image_gather, peak_position

EVENTS = [(400, 1500), (1000, 1850), (1900, 2500)]


def depths(gather, depth, reach=40):
    near = gather.offsets <= 1.5 * depth
    return np.array([peak_position(trace, gather.axis, depth, reach) for trace in gather.data[near]])


@pytest.mark.parametrize("method", CONTINUATIONS)
@pytest.mark.parametrize(("depth", "velocity"), EVENTS)
def test_an_event_is_flat_at_its_own_velocity(method, depth, velocity):
    continued = continue_gather(image_gather(EVENTS, 2000), 2000, velocity, method)
    assert depths(continued, depth) == pytest.approx(depth, abs=2)


@pytest.mark.parametrize(("depth", "velocity"), EVENTS)
def test_the_two_continuations_agree_within_a_sample(depth, velocity):
    gather = image_gather(EVENTS, 2000, step=10.0)
    exact, stepped = (depths(continue_gather(gather, 2000, velocity, method), depth) for method in CONTINUATIONS)
    assert np.abs(exact - stepped).max() < gather.axis.step


@pytest.mark.parametrize("method", CONTINUATIONS)
def test_continuing_to_the_reference_changes_nothing(method):
    gather = image_gather(EVENTS, 2000)
    assert continue_gather(gather, 2000, 2000, method).data == pytest.approx(gather.data, abs=2e-3)


@pytest.mark.parametrize("method", CONTINUATIONS)
def test_continuing_matches_migrating_again(method):
    survey, grid = moveout.synthesize(replace(SMALL_LINE, noise=0)), Migration(dx=1000, dz=5, zmax=900, offset_bins=36)
    at_2000, at_1500 = (moveout.migrate(survey, velocity, grid, gather_every=1).gathers[2] for velocity in (2000, 1500))
    continued = continue_gather(at_2000, 2000, 1500, method)
    assert depths(continued, 370, 60) == pytest.approx(depths(at_1500, 370, 60), abs=2.5)
    window = np.ix_(at_1500.offsets <= 560, np.abs(at_1500.axis.values - 365) < 60)
    assert np.corrcoef(continued.data[window].ravel(), at_1500.data[window].ravel())[0, 1] > 0.95


def test_the_panel_is_the_stack_of_the_continued_and_muted_gather():
    gather, mute = image_gather(EVENTS, 2000), ((300, 0), (1500, 1000))
    velocities = np.array([1500.0, 1850, 2500])
    panel = depth_spectrum(gather, 2000, velocities, mute, measure="stack").coherence
    for row, velocity in zip(panel, velocities, strict=True):
        continued = continue_gather(gather, 2000, velocity)
        plain = (continued.data * (gather.offsets[:, None] <= 300 + 1.2 * gather.axis.values)).sum(axis=0)
        assert np.corrcoef(row, plain)[0, 1] > 0.99


def test_the_panels_peak_at_each_event():
    gather, velocities = image_gather(EVENTS, 2000, noise=0.1), np.arange(1300.0, 3000, 10)
    spectrum = depth_spectrum(gather, 2000, velocities)
    for depth, velocity in EVENTS:
        near = spectrum.focus * (np.abs(spectrum.axis.values - depth) < 150)
        row, column = np.unravel_index(near.argmax(), near.shape)
        assert (velocities[row], spectrum.axis.values[column]) == pytest.approx((velocity, depth), rel=0.015)
        along = horizon_coherence([gather], np.array([depth * 2000 / velocity]), 2000, velocities)
        assert velocities[along[0].argmax()] == pytest.approx(velocity, abs=10)
