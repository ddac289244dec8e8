import numpy as np
import pytest
from moveout import MoveoutError, Pick, VelocityField, VelocityFunction


def test_velocity_is_linear_in_time_and_squared_slowness_between_cdps():
    field = VelocityField(
        {10: VelocityFunction.from_arrays([1, 2], [2000, 3000]), 20: VelocityFunction.from_arrays([1], [4000])}
    )
    assert field.at(10, np.array([0, 1.5, 9])) == pytest.approx([2000, 2500, 3000])
    assert field.at(15, np.array([1.0])) == pytest.approx(((2000.0**-2 + 4000.0**-2) / 2) ** -0.5)
    assert field.at(99, np.array([1.0])) == pytest.approx(4000)


def test_a_new_pick_replaces_one_at_the_same_event():
    function = VelocityFunction.from_arrays([1, 2], [2000, 3000]).with_picks([Pick(1.01, 2100)], clearance=0.02)
    assert function.velocities.tolist() == [2100, 3000]


@pytest.mark.parametrize("values", [(-1, 2000), (np.nan, 2000), (1, 0), (1, np.inf), (1, np.nan)])
def test_impossible_picks_are_refused(values):
    with pytest.raises(MoveoutError):
        Pick(*values)
