from dataclasses import replace

import moveout
import numpy as np
import pytest
from moveout import Event, MoveoutError, read_events, strip_layers
from moveout.engine.fitting.stripping import with_ties
from moveout.engine.fitting.vti_rays import reflection_times
from synthetic import PAPER_DEPTHS as DEPTHS, PAPER_MODELS as MODELS


def column(layers, *names, field="values"):
    return np.array([[getattr(layer, field)[name] for name in names] for layer in layers])


def events_of(layers, spread=2500, count=100):
    offsets = np.linspace(spread / count, spread, count)
    return [
        Event(1, str(index), tuple(zip(offsets, reflection_times(layers[: index + 1], offsets), strict=True)))
        for index in range(len(layers))
    ]


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("tie", ["depths", "vertical_velocities"])
def test_epsilon_and_delta_of_every_layer(data, name, tie):
    events = read_events(data / "reference" / f"events_model_{name}.csv")
    layers = strip_layers(with_ties(events[::-1], **{tie: DEPTHS if tie == "depths" else MODELS[name][:, 0]}))
    assert column(layers, "epsilon", "delta") == pytest.approx(MODELS[name][:, 1:], abs=0.005)
    assert column(layers, "v0_mps") == pytest.approx(MODELS[name][:, :1], rel=1e-3)


@pytest.mark.parametrize("name", MODELS)
def test_stated_errors_cover_the_truth(data, name):
    events, scores = with_ties(read_events(data / "reference" / f"events_model_{name}.csv"), DEPTHS), []
    for seed in range(25):
        random = np.random.default_rng(seed)
        layers = strip_layers(
            [each.with_points((x, t + random.normal(0, 0.001)) for x, t in each.points) for each in events]
        )
        misses = column(layers, "epsilon", "delta") - MODELS[name][:, 1:]
        scores.append(misses / column(layers, "epsilon", "delta", field="sigmas"))
    assert np.mean(np.abs(scores) < 1.96) >= 0.9
    assert np.std(scores) == pytest.approx(1, abs=0.2)


@pytest.mark.parametrize("epsilon", [0, 0.1, 0.2, 0.3])
@pytest.mark.parametrize("delta", [-0.2, -0.1, 0, 0.1, 0.2])
def test_the_sweep_of_epsilon_and_delta(epsilon, delta):
    events = events_of([(500, 1800, 0, 0), (600, 2600, epsilon, delta)], 3000, 60)
    assert column(strip_layers(with_ties(events, [500, 1100])), "epsilon", "delta")[1] == pytest.approx(
        [epsilon, delta], abs=0.005
    )


def test_shale_under_water_gives_eta_but_no_epsilon_without_a_depth(data):
    water, shale = strip_layers(read_events(data / "reference" / "events_shale_under_water.csv"))
    assert (water.values["eta"], shale.values["eta"]) == pytest.approx((0, 0.25), abs=0.01)
    assert np.isnan(column([shale], "v0_mps", "epsilon", "delta")).all()


def test_the_dix_type_formula_serves_moderate_spreads_and_fails_on_long_ones(data):
    events = events_of([(1000, 2000, 0, 0), (1000, 2300, 0.1, 0)], 3000)
    assert column(strip_layers(events, "dix"), "vnmo_mps", "eta")[1] == pytest.approx([2300, 0.1], abs=0.02, rel=0.005)
    second = strip_layers(read_events(data / "reference" / "events_model_b.csv"), "dix")[1]
    assert not abs(second.values["eta"] - 0.34) < 0.5


@pytest.mark.parametrize("method", ["exact", "dix"])
def test_a_short_spread_gives_velocity_and_delta_but_no_eta(method):
    (layer,) = strip_layers(with_ties(events_of([(2000, 2500, 0.1, 0.05)], 600, 12), [2000]), method)
    assert "too short" in layer.note
    assert np.isnan(column([layer], "eta", "epsilon")).all()
    assert layer.values["delta"] == pytest.approx(0.05, abs=0.005)


def test_wrong_depths_are_refused_or_called_out():
    events = events_of([(500, 1800, 0, 0), (600, 2600, 0.1, 0)])
    with pytest.raises(MoveoutError, match="2 events, but 1"):
        with_ties(events, [500])
    with pytest.raises(MoveoutError, match="must increase"):
        strip_layers(with_ties(events, [900, 500]))
    assert "unit" in strip_layers(with_ties(events, [1640, 3609]))[0].note


def test_from_synthetic_gathers_to_thomsen_parameters():
    line = replace(moveout.read_description("vti"), shots=1, noise=0.02)
    survey = moveout.synthesize(line)
    gather = moveout.Gather(survey.source.data, line.offsets, survey.axis, 1)
    times = np.cumsum([1000 / 1500, 1200 / 2200, 1000 / 3000, 1200 / 3200])
    events = [
        moveout.track_event(
            gather, Event(1, str(time), (moveout.snap_point(gather, 50, time),)), np.array([1200, 3500])
        )
        for time in times
    ]
    layers = strip_layers(with_ties(events, [500, 1100, 1600, 2200]))
    assert column(layers, "epsilon", "delta") == pytest.approx(
        np.array([(each.epsilon, each.delta) for each in line.layers]), abs=0.01
    )
