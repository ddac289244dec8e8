import numpy as np
import pytest
from moveout import Axis, Conditioning, Gather, condition
from moveout.engine.processing.bandwidth import dominant_period
from synthetic import hyperbolic_gather

AXIS = Axis(0.0, 0.004, 1000)


def ones():
    return Gather(np.ones((3, AXIS.count)), [0, 1000, 2000], AXIS)


def test_agc_levels_a_fading_trace_and_leaves_the_input_alone():
    gather = Gather([np.sin(160 * AXIS.values) * np.exp(-AXIS.values)], [0], AXIS)
    before = gather.data.copy()
    levelled = condition(gather, Conditioning(agc=0.3)).data[0]
    assert np.sqrt(np.mean(levelled[100:900].reshape(8, -1) ** 2, axis=1)) == pytest.approx(1, abs=0.05)
    assert np.array_equal(gather.data, before)


def test_time_gain():
    assert condition(ones(), Conditioning(time_power=2)).data[0, 500] == pytest.approx(4)


def test_band_pass_keeps_the_band_with_its_phase():
    wanted = np.sin(2 * np.pi * 25 * AXIS.values)
    unwanted = np.sin(2 * np.pi * 2 * AXIS.values) + np.sin(2 * np.pi * 90 * AXIS.values)
    filtered = condition(Gather([wanted + unwanted], [0], AXIS), Conditioning(band=(5, 10, 50, 70))).data[0]
    assert filtered[150:-150] == pytest.approx(wanted[150:-150], abs=0.01)


def test_mutes():
    first, _ = condition(ones(), Conditioning(top_mute=((0, 0.202), (1000, 1.002)))).live_samples()
    assert AXIS.values[first] == pytest.approx([0.204, 1.004, 1.804])
    _, last = condition(ones(), Conditioning(inner_mute=((0, 2.002), (1000, 3.002)))).live_samples()
    assert AXIS.values[last] == pytest.approx([2, 3, AXIS.stop])


@pytest.mark.parametrize("frequency", [12, 25, 45])
@pytest.mark.parametrize("noise", [0, 0.3])
def test_the_dominant_period_sees_through_noise(frequency, noise):
    gather = hyperbolic_gather([(0.5, 2000), (1.2, 2400), (2, 3000)], noise=noise, frequency=frequency)
    assert dominant_period([gather]) == pytest.approx(1 / frequency, rel=0.2)
