import numpy as np
import pytest
import scipy.sparse.linalg
from moveout import Axis, Conditioning, condition, depth_spectrum, velocity_spectrum
from moveout.engine.spectra.coherence import MEASURES
from synthetic import hyperbolic_gather, image_gather, ricker

EVENTS = [(0.6, 1800), (1.3, 2300), (2.1, 2900)]
VELOCITIES, WINDOW = np.arange(1500.0, 3501, 50), 11


def windowed(values):
    return np.array([np.convolve(row, np.ones(WINDOW), "same") for row in values])


def ratio(numerator, denominator):
    return np.clip(windowed(numerator) / np.maximum(windowed(denominator), 1e-30), 0, 1)


def smooth_division(numerator, denominator):
    """Minimise Σ d·r² - 2 n·r + stiffness·(Δr)², with the stiffness WINDOW²/24 times the local mean of d."""
    difference = scipy.sparse.diags_array(
        [-1.0, 1.0], offsets=[0, 1], shape=(numerator.shape[1] - 1, numerator.shape[1])
    )
    rows = []
    for n, d, local in zip(numerator, denominator, windowed(denominator) / WINDOW, strict=True):
        roughness = difference.T @ scipy.sparse.diags_array(WINDOW**2 / 24 * local[:-1]) @ difference
        rows.append(scipy.sparse.linalg.spsolve((scipy.sparse.diags_array(d + 1e-20) + roughness).tocsc(), n))
    return np.array(rows)


def plain(measure, u, live, x):
    """Each formula as it is written, over `u[velocity, trace, time]`."""
    fold, signed = live.sum(axis=1), u * np.abs(u)

    def mean(values):
        return (values * live).sum(axis=1, keepdims=True) / np.maximum(fold, 1)[:, None]

    if measure == "stack":
        return u.sum(axis=1)
    if measure == "semblance":
        return ratio(u.sum(axis=1) ** 2, fold * (u**2).sum(axis=1))
    if measure == "semblance4":
        return 1 - ratio(((u - mean(u)) ** 4 * live).sum(axis=1), (u**4).sum(axis=1))
    if measure == "varimax":
        return ratio(signed.sum(axis=1) ** 2, fold * (u**4).sum(axis=1))
    if measure == "local-varimax":
        p, q = (smooth_division(signed.sum(axis=1), divisor) for divisor in (fold, (u**4).sum(axis=1)))
        return np.clip(p * q, 0, 1)
    if measure == "ab":
        centred = x - mean(x)
        line = mean(u) + centred * mean(centred * u) / np.maximum(mean(centred**2), 1e-9)
        return ratio((line**2 * live).sum(axis=1), (u**2).sum(axis=1))
    assert measure == "weighted"
    weight = (x**2 - mean(x**2)) ** 2
    weight = weight + mean(weight) / 4
    weight = live * weight / np.maximum(mean(weight), 1e-9)
    return ratio((weight * u).sum(axis=1) ** 2, weight.sum(axis=1) * (weight * u**2).sum(axis=1))


@pytest.mark.parametrize("measure", MEASURES)
def test_each_measure_equals_its_formula(measure):
    axis = Axis(0.0, 0.002, 800)
    gather = hyperbolic_gather(EVENTS, np.random.default_rng(1).uniform(50, 1800, 30), axis, noise=0.6, frequency=15)
    gather = condition(gather, Conditioning(band=(3, 6, 20, 30)))
    arrivals = np.hypot(axis.values, gather.offsets[:, None] / VELOCITIES[:, None, None])
    live = (arrivals <= 1.5 * axis.values) & (arrivals <= axis.stop)
    u = live * np.array(
        [[np.interp(at, axis.values, trace) for at, trace in zip(each, gather.data, strict=True)] for each in arrivals]
    )
    expected = plain(measure, u, live, gather.offsets[:, None])
    error = (velocity_spectrum(gather, VELOCITIES, WINDOW * axis.step, measure).coherence - expected)[
        live.sum(axis=1) >= 8
    ]
    assert np.sqrt(np.mean(error**2)) < 0.01 * np.abs(expected).max()


@pytest.mark.parametrize("measure", MEASURES)
def test_each_measure_peaks_at_the_velocity_in_time_and_in_depth(measure):
    velocities = np.arange(1500.0, 3501, 10)
    spectrum = velocity_spectrum(hyperbolic_gather(EVENTS, noise=0.15), velocities, 0.044, measure)
    for time, velocity in EVENTS:
        assert velocities[spectrum.coherence[:, spectrum.axis.nearest(time)].argmax()] == pytest.approx(
            velocity, rel=0.01
        )
    spectrum = depth_spectrum(image_gather([(1000, 1850)], 2000, noise=0.15), 2000, velocities, measure=measure)
    assert velocities[spectrum.coherence[:, spectrum.axis.nearest(1000)].argmax()] == pytest.approx(1850, rel=0.01)


def test_the_fourth_order_stays_above_semblance_and_varimax_under_noise():
    gather = hyperbolic_gather(EVENTS, noise=0.15)
    fourth, second, varimax = (
        velocity_spectrum(gather, VELOCITIES, 0.044, measure).highest[[150, 325, 525]]
        for measure in ("semblance4", "semblance", "varimax")
    )
    assert (fourth > second).all()
    assert (fourth > varimax).all()


def test_ab_finds_an_event_whose_polarity_reverses():
    gather = hyperbolic_gather([], noise=0.1)
    event = ricker(gather.axis.values - np.hypot(1.5, gather.offsets / 2500)[:, None])
    gather = gather.with_data(gather.data + np.linspace(1.5, -1.5, len(event))[:, None] * event)
    ab, semblance = (velocity_spectrum(gather, VELOCITIES, 0.044, measure) for measure in ("ab", "semblance"))
    assert semblance.coherence[20, 375] < 0.05
    assert ab.coherence[20, 375] > 0.85
    assert np.unravel_index(ab.focus.argmax(), ab.focus.shape) == pytest.approx((20, 375), abs=1)


def test_weighting_sharpens_the_peaks():
    gather, velocities = hyperbolic_gather(EVENTS, noise=0.05), np.arange(1500.0, 3501, 2)
    weighted, semblance = (
        (velocity_spectrum(gather, velocities, 0.044, measure).coherence[:, [150, 325, 525]] > 0.6).sum(axis=0)
        for measure in ("weighted", "semblance")
    )
    assert (weighted < 0.9 * semblance).all()
