import moveout
import numpy as np
import pytest
from hypothesis import given, strategies as st
from moveout import Inversion, MoveoutError, Pick, VelocityField, VelocityFunction, invert_interval, invert_line
from wells import Truth, line_errors

layers = st.lists(st.tuples(st.floats(0.003, 0.7), st.floats(1400, 6500)), min_size=1, max_size=15)
priors = st.lists(st.tuples(st.floats(0, 5), st.floats(500, 8000)), min_size=1, max_size=8)


def picks_of(layers):
    lengths, velocities = np.array(layers).T
    times = np.cumsum(lengths)
    return VelocityFunction.from_arrays(times, np.sqrt(np.cumsum(lengths * velocities**2) / times))


@pytest.fixture(scope="module")
def truth(data):
    return Truth(moveout.read_well(data / "logs" / "L-30.las"))


@given(layers, st.floats(500, 8000), st.sampled_from(["dix", "svd", "mre"]))
def test_a_constant_prior_and_exact_picks_give_dix(layers, prior, method):
    function = picks_of(layers)
    result = invert_interval(function, Inversion(method, ((0, prior),)), function.times[-1] + 0.2)
    np.testing.assert_allclose(result.velocity, moveout.dix_velocity(function, result.axis.values.round(9)), rtol=1e-6)
    assert result.band is None


@given(layers, priors, st.sampled_from(["svd", "mre"]))
def test_any_prior_gives_the_picks_back_and_a_positive_velocity(layers, prior, method):
    function = picks_of(layers)
    result = invert_interval(function, Inversion(method, tuple(prior)))
    np.testing.assert_allclose(result.predicted, function.velocities, rtol=1e-6)
    assert (result.velocity > 0).all()


@pytest.mark.parametrize(("kept", "damping"), [(None, 0), (2, 0), (None, 0.2)])
def test_svd_is_the_pseudoinverse_of_the_whole_matrix(kept, damping):
    function = VelocityFunction.from_arrays([0.4, 0.6, 1.2, 1.6], [1600, 1750, 2100, 2300])
    result = invert_interval(function, Inversion("svd", ((0, 1500), (2, 3500)), "", None, kept, damping))
    matrix = 0.004 * (result.axis.values[1:] <= function.times[:, None] + 1e-9)
    left, values, right = np.linalg.svd(matrix, full_matrices=False)
    inverse = values / (values**2 + (damping * values[0]) ** 2) * (np.arange(4) < (kept or 4))
    prior = result.prior[1:] ** 2
    expected = prior + right.T @ (inverse * (left.T @ (function.times * function.velocities**2 - matrix @ prior)))
    np.testing.assert_allclose(result.velocity[1:] ** 2, expected, rtol=1e-9)
    np.testing.assert_allclose(result.singular_values, values)
    assert result.condition_number == pytest.approx(np.linalg.cond(matrix))
    assert result.resolution.sum() == pytest.approx((values * inverse).sum())


def test_mre_adds_a_constant_to_the_reciprocal_of_the_prior_in_each_interval():
    function = VelocityFunction.from_arrays([0.4, 1.2], [1600, 2100])
    result = invert_interval(function, Inversion("mre", ((0, 1200), (1.2, 4000))))
    multipliers = result.velocity**-2 - result.prior**-2
    np.testing.assert_allclose(multipliers[101:], multipliers[-1], rtol=1e-6)


def test_with_six_picks_a_good_prior_halves_the_error(truth):
    dix, mre = (invert_interval(truth.picks(6), Inversion(each, truth.slow_prior(0.036))) for each in ("dix", "mre"))
    assert truth.error(mre) <= truth.error(dix) / 2


@pytest.mark.parametrize("method", ["svd", "mre"])
def test_with_forty_noisy_picks_the_error_halves_and_the_band_covers_the_log(truth, method):
    dix, ours = (
        [
            invert_interval(truth.picks(40, 0.01, seed), Inversion(each, truth.linear_prior, pick_error=1))
            for seed in range(30)
        ]
        for each in ("dix", method)
    )
    assert np.mean([truth.error(each) for each in ours]) <= np.mean([truth.error(each) for each in dix]) / 2
    assert (np.mean([truth.coverage(each) for each in ours], axis=0) >= 0.9).all()
    assert 0.75 * 40 < np.mean([each.chi_squared for each in ours]) < 1.1 * 40


def test_dixs_band_is_the_scatter_of_its_results():
    times, velocities = np.array([0.5, 1.0, 1.6]), np.array([1600, 1900, 2300])
    scatter = 1 + 0.005 * np.random.default_rng(0).normal(size=(400, 3))
    trials = [invert_interval(VelocityFunction.from_arrays(times, velocities * each)) for each in scatter]
    result = invert_interval(VelocityFunction.from_arrays(times, velocities), Inversion(pick_error=0.5))
    for name, limit in (("velocity", result.band.high), ("depth", result.band.deepest)):
        spread = 1.96 * np.std([getattr(each, name)[300] for each in trials])
        assert limit[300] - getattr(result, name)[300] == pytest.approx(spread, rel=0.3)


def test_a_students_picks_are_named_by_dix_and_tamed_by_the_others(data):
    (function,) = moveout.read_picks(data / "picks" / "su_oz14_student.par", "ft").functions.values()
    (warning,) = invert_interval(function).warnings
    assert "2.754 s" in warning and "3.321 s" in warning
    for method in ("svd", "mre"):
        result = invert_interval(function, Inversion(method))
        assert 1350 < result.velocity.min() < result.velocity.max() < 4000
        assert np.abs(result.predicted / result.picked - 1).max() < 0.1
        assert result.warnings


def test_each_pick_is_fitted_to_its_own_error():
    picks = (Pick(0.5, 1600, sigma=2), Pick(1.0, 2100, sigma=200), Pick(1.5, 2100, sigma=2))
    misses = np.abs(invert_interval(VelocityFunction(picks), Inversion("mre")).predicted - [1600, 2100, 2100])
    assert max(misses[0], misses[2]) < 5 < 100 < misses[1]
    assert invert_interval(VelocityFunction(picks), Inversion("mre", pick_error=0)).errors is None


@pytest.mark.parametrize("far", [1000, 2000, 3000])
def test_the_bias_correction_brings_stacking_velocities_to_the_rms_ones(far):
    velocity, thickness = np.array([1500, 2200, 2900.0]), np.array([500, 700, 900.0])
    times, stacking = np.cumsum(2 * thickness / velocity), []
    rms = np.sqrt(np.cumsum(2 * thickness * velocity) / times)
    for count in (1, 2, 3):
        sines = np.linspace(0, 0.99, 3000)[:, None] * velocity[:count] / velocity[count - 1]
        lengths = 2 * thickness[:count] / np.sqrt(1 - sines**2)
        offsets = np.arange(150, min(far, 1.118 * rms[count - 1] * times[count - 1]), 25)
        arrivals = np.interp(offsets, (lengths * sines).sum(axis=1), (lengths / velocity[:count]).sum(axis=1))
        stacking.append(np.polyfit(offsets**2, arrivals**2, 1)[0] ** -0.5)
    corrected = invert_interval(VelocityFunction.from_arrays(times, stacking), Inversion(spread=(150, far))).picked
    assert (np.abs(corrected - rms)[1:] < 0.2 * (stacking - rms)[1:]).all()


def test_smoothing_calms_scatter_and_keeps_a_trend():
    trend = 2500 + 10 * np.arange(60)
    noisy = trend * (1 + 0.03 * np.random.default_rng(0).normal(size=60))

    def deep(values, smoothing):
        picks = VelocityField({cdp: picks_of([(0.5, 1500), (0.5, each)]) for cdp, each in enumerate(values)})
        return np.array([each.velocity[-1] for each in invert_line(picks, Inversion(smoothing=smoothing)).values()])

    assert np.std(deep(noisy, 20) - trend) < 0.45 * np.std(noisy - trend)
    np.testing.assert_allclose(deep(trend, 20), trend, rtol=0.003)


def test_the_offshore_line_beats_the_published_errors():
    description = moveout.read_description("offshore")
    survey = moveout.synthesize(description)
    picks = moveout.pick_line(survey, survey.cdps[20:-20:20]).picks
    for method in ("dix", "svd", "mre"):
        line = invert_line(picks, Inversion(method, ((0, 1500), (3, 4000))))
        assert line_errors(survey, description.true_model(), picks, line).mean() < 0.1


@pytest.mark.parametrize(
    "settings", [{"method": "x"}, {"pick_error": -1}, {"pick_error": 1, "damping": 0.1}, {"prior": ((0, 2.5),)}]
)
def test_bad_settings_are_refused(settings):
    with pytest.raises(MoveoutError):
        Inversion(**settings)
