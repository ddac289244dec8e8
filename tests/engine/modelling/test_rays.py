from dataclasses import replace

import numpy as np
import pytest
from moveout import MoveoutError, SyntheticLayer, SyntheticLine, read_description, synthesize
from scipy.optimize import minimize
from synthetic import peak_position

LAYERS = (
    SyntheticLayer(1800, ((-2000, 300), (0, 450), (1500, 380), (3000, 500)), reflectivity=0),
    SyntheticLayer(2600, ((-2000, 800), (3000, 1500))),
)
LINE = SyntheticLine(LAYERS, shots=1, receivers=5, receiver_spacing=300, split_spread=True, length=2, interval=0.001)


def least_time(offset):
    def time(x):
        z = np.concatenate([[0], LAYERS[0].depth(x[:1]), LAYERS[1].depth(x[1:2]), LAYERS[0].depth(x[2:]), [0]])
        return np.hypot(np.diff([0, *x, offset]), np.diff(z)) @ (1 / np.array([1800, 2600, 2600, 1800]))

    return minimize(time, offset * np.array([0.2, 0.5, 0.8]), method="Powell", tol=1e-10).fun


def test_times_obey_fermat_over_curved_layers():
    survey = synthesize(LINE)
    for offset, trace in zip(LINE.offsets, survey.source.data, strict=True):
        assert peak_position(trace, survey.axis, 1, 0.9) == pytest.approx(least_time(offset), abs=5e-5)
        assert trace.max() == pytest.approx(1, abs=0.01)


def test_noise_has_its_level_and_follows_its_seed():
    first, again, other = (synthesize(replace(LINE, noise=0.3, seed=seed)).source.data for seed in (1, 1, 2))
    assert np.std(first - synthesize(LINE).source.data) == pytest.approx(0.3, rel=0.02)
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("shots = 3", "no layers"),
        ("shot = 3\n[[layer]]\nvelocity = 2000\nbase = 500", "no setting shot"),
        ("shots = 'many'\n[[layer]]\nvelocity = 2000\nbase = 500", "whole number"),
        ("[[layer]]\nvelocity = 2000\nbase = 500\n[[layer]]\nvelocity = 2000\nbase = 400", "layer 2 rises above"),
        ("[[layer]\n", "line 1"),
    ],
)
def test_a_bad_description_names_its_cause(tmp_path, text, cause):
    (tmp_path / "a.toml").write_text(text)
    with pytest.raises(MoveoutError, match=cause):
        read_description(tmp_path / "a.toml")
