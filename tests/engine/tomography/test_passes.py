from dataclasses import replace

import moveout
import numpy as np
import pytest
from known_lines import GRADIENT, velocity_error
from moveout import DepthLoop, DepthPick, Horizon, Updating, build_model, start_pass
from synthetic import SMALL_LINE

TOMOGRAPHY = Updating(rule="tomography")


@pytest.fixture(scope="module")
def small():
    loop, state = DepthLoop(moveout.synthesize(SMALL_LINE), TOMOGRAPHY), start_pass(2000)
    return loop, loop.pick(state, loop.migrate(state))


def test_the_gradient_line_is_found_and_every_pass_is_flatter(unpacked):
    built = build_model(DepthLoop(moveout.open_survey(unpacked("gradient_line.su")), TOMOGRAPHY), 2000)
    assert velocity_error(built.model, GRADIENT, (1500, 5500), 2000) < 0.02
    assert (np.diff([each.coherence for each in built.passes]) > 0).all()


def test_picks_have_the_moveout_and_the_dip_of_their_events(small):
    middle = [pick for pick in small[1].residuals if 1200 < pick.x < 3000]
    top = [pick for pick in middle if pick.depth < 500]
    assert np.median([(pick.velocity, pick.depth) for pick in top], axis=0) == pytest.approx([1600, 400], rel=0.01)
    assert np.median([pick.dip for pick in top]) == pytest.approx(0, abs=0.01)
    assert np.median([pick.dip for pick in middle if 700 < pick.depth < 1000]) == pytest.approx(0.03, abs=0.015)


@pytest.mark.parametrize("by", ["depth", "horizon"])
def test_nothing_changes_above_a_lock(small, by):
    loop, state = small
    if by == "depth":
        loop = replace(loop, updating=replace(TOMOGRAPHY, locked_depth=300))
    else:
        state = state.with_horizons(Horizon(1, line=((0, 300), (5000, 300)), locked=True))
    model = loop.update(state).model
    assert model.sample(model.x, np.linspace(0, 300, 31)) == pytest.approx(2000, abs=0.01)
    assert np.ptp(model.velocity) > 100


def test_a_deleted_pick_is_not_made_again(small):
    loop, state = small
    deep = [pick for pick in state.residuals if pick.depth > 1200]
    updated = loop.update(state.without(deep))
    places = {pick.x for pick in deep}
    again = [pick for pick in updated.residuals if pick.depth > 1200 and pick.x in places]
    assert len(deep) > 15
    assert len(again) < 0.15 * len(deep)


def test_manual_picks_alone_can_drive_it(small):
    loop, state = small
    own = [DepthPick(x, 400, 1600) for x in sorted({pick.x for pick in state.residuals})[3:-3:2]]
    model = loop.update(replace(state, residuals=()).with_horizons(Horizon(1, tuple(own)))).model
    assert 400 / model.vertical_time(np.array([2000.0]), np.array([400.0]))[0] == pytest.approx(1600, rel=0.06)


def test_a_layered_model_stays_layered(small):
    loop = small[0]
    layers = build_model(replace(loop, updating=Updating(layers=3)), 2000).model.layers
    scales = np.array([[1.0], [0.92], [1.06]])
    bases = np.cumsum(scales * np.diff(layers.interfaces, axis=0), axis=0)
    spoiled = replace(layers, velocities=scales * layers.velocities, bases=bases).on_grid(np.arange(0.0, 2400, 5))
    found = build_model(loop, spoiled).model.layers
    assert [found.layer(number, 2000)[1] for number in found.numbers] == pytest.approx([1600, 2200, 2900], rel=0.015)
