from dataclasses import replace

import moveout
import numpy as np
import pytest
from depth_lines import LINES, errors, line_errors
from moveout import DepthLoop, Horizon, MoveoutError, Updating, build_model, start_pass
from moveout.engine.data.survey import TracesInMemory
from synthetic import SMALL_LINE


@pytest.fixture(scope="module")
def three_interfaces(unpacked, data):
    survey = moveout.open_survey(unpacked("three_interfaces.sgy"))
    traces = survey.source.read(np.arange(survey.trace_count))
    traces += 0.1 * np.random.default_rng(0).standard_normal(traces.shape, dtype=np.float32)
    truth = np.loadtxt(data / "lines" / "three_interfaces_truth.csv", delimiter=",", skiprows=1)
    return replace(survey, source=TracesInMemory(traces)), truth[(truth[:, 0] >= 4000) & (truth[:, 0] <= 22_500)].T


@pytest.mark.parametrize("start", [1500, 2000, 3000])
def test_three_interfaces_within_one_percent_by_the_third_pass(three_interfaces, start):
    survey, truth = three_interfaces
    built = build_model(DepthLoop(survey, Updating(layers=3)), start, passes=3)
    assert np.max(errors(built.model, truth[0], truth[1:], [1500, 2000, 3000])) < 0.01
    assert built.warnings == ()


@pytest.mark.parametrize("name", LINES)
def test_our_own_lines_within_one_percent(name):
    line = LINES[name]
    built = build_model(DepthLoop(moveout.synthesize(line), Updating(layers=len(line.layers))), 2000)
    assert np.max(line_errors(built.model, line)) < 0.01


def test_six_forced_passes_do_not_drift():
    line = LINES["shot the other way"]
    loop, state, worst = DepthLoop(moveout.synthesize(line), Updating(layers=3)), start_pass(2000), []
    for _ in range(6):
        state = loop.update(loop.pick(state, loop.migrate(state)))
        worst.append(np.max(line_errors(state.model, line)))
    assert max(worst[2:]) < 0.002


def test_lateral_change_and_vertical_gradients(unpacked):
    loop = DepthLoop(moveout.open_survey(unpacked("gradient_line.su")), Updating(layers=2))
    model = build_model(loop, 2000, gradients=(0.6, 0.6)).model
    x, z = np.arange(1500.0, 5501, 100), np.arange(0.0, 2000, 20)
    assert model.sample(x, z) == pytest.approx(1500 + 0.05 * x[:, None] + 0.6 * z, rel=0.01)


def test_chosen_horizons_keep_their_identity_among_stronger_events():
    layers = tuple(
        replace(layer, reflectivity=value) for layer, value in zip(SMALL_LINE.layers, (1, 0.5, 1), strict=True)
    )
    loop = DepthLoop(moveout.synthesize(replace(SMALL_LINE, layers=layers)))
    state = start_pass(2000).with_horizons(Horizon(4, line=((2000, 925),)))
    analysis = loop.migrate(state)
    *_, (last, _) = loop.converge(loop.pick(state, analysis), analysis)
    assert last.model.layers.numbers == (4,)
    assert last.model.layers.layer(4, np.array([2000.0]))[0] == pytest.approx(880, abs=30)


def test_the_number_of_layers_comes_from_the_data_and_a_shortfall_is_reported():
    survey = moveout.synthesize(SMALL_LINE)
    assert len(build_model(DepthLoop(survey), 2000).model.layers) == 3
    assert "Only 3 continuous events" in build_model(DepthLoop(survey, Updating(layers=5)), 2000).warnings[0]


def test_noise_builds_nothing():
    silent = tuple(replace(layer, reflectivity=0) for layer in SMALL_LINE.layers)
    with pytest.raises(MoveoutError, match="no continuous event"):
        build_model(DepthLoop(moveout.synthesize(replace(SMALL_LINE, layers=silent)), Updating(layers=2)), 2000)


def test_3d_data_are_refused(tmp_path):
    survey = moveout.synthesize(SMALL_LINE)
    moveout.write_survey(tmp_path / "a.sgy", survey)
    raw = np.memmap(tmp_path / "a.sgy", ">i4", offset=3600).reshape(survey.trace_count, -1)
    raw[:, 19] = raw[:, 21] = np.arange(survey.trace_count) % 9 * 200  # source and receiver y
    raw.flush()
    with pytest.raises(MoveoutError, match="2D line"):
        build_model(DepthLoop(moveout.open_survey(tmp_path / "a.sgy")), 2000)


def test_tracking_follows_a_dipping_reflector_from_one_point():
    image = moveout.migrate(moveout.synthesize(SMALL_LINE), SMALL_LINE.true_model()).image
    x, depths = moveout.track_horizon(image, [(2000, 860)], 40)
    inside = (x > 500) & (x < 3500)
    assert inside.sum() > 110
    assert depths[inside] == pytest.approx(SMALL_LINE.layers[1].depth(x[inside]), abs=5)
