import moveout
import numpy as np
import pytest
from hypothesis import given, strategies as st
from moveout import VelocityField, VelocityFunction, dix_faults, dix_velocity


def rms_function(thicknesses, velocities):
    times = np.cumsum(thicknesses)
    return VelocityFunction.from_arrays(times, np.sqrt(np.cumsum(np.square(velocities) * thicknesses) / times))


@given(st.lists(st.tuples(st.floats(0.05, 1), st.floats(1400, 6000)), min_size=1, max_size=8))
def test_dix_undoes_the_rms_average(layers):
    thicknesses, velocities = np.array(layers).T
    function = rms_function(thicknesses, velocities)
    assert dix_velocity(function, function.times - thicknesses / 2) == pytest.approx(velocities)


def test_an_impossible_pick_is_named_and_passed_over():
    function = VelocityFunction.from_arrays([1, 1.2, 2], [2500, 2000, 2500])
    ((index, reason),) = dix_faults(function).items()
    assert index == 1
    assert all(word in reason for word in ("1.000 s", "1.200 s", "imaginary"))
    assert dix_velocity(function, np.array([1.1, 1.9])) == pytest.approx(2500)


def test_the_depth_model_has_its_layers_at_their_depths(small_line):
    picks = VelocityField({1: rms_function([0.5, 0.5, 0.4], [1600, 2200, 2900])})
    model = moveout.dix_model(moveout.open_survey(small_line), picks)
    velocities = model.sample(np.array([1000.0]), np.array([390.0, 410, 940, 960]))[0]
    assert velocities == pytest.approx([1600, 2200, 2200, 2900], rel=1e-4)
