import numpy as np
import pytest
from moveout import Axis, Conditioning, condition, velocity_spectrum
from moveout.engine.spectra.spectrum import snap_to_peak
from synthetic import hyperbolic_gather

EVENTS = [(0.6, 1800), (1.3, 2300), (2.1, 2900)]
VELOCITIES = np.arange(1500.0, 3501, 20)


def plain_semblance(gather, velocities, window, stretch_limit):
    """The definition, with no tricks. Returns the semblance and the live fold."""
    times = gather.axis.values
    fine = np.linspace(times[0], times[0] + len(times) * gather.axis.step, 8 * len(times), endpoint=False)
    smooth = 8 * np.fft.irfft(np.fft.rfft(gather.data), len(fine))
    first, last = (times[sample][:, None] for sample in gather.live_samples())
    semblances, folds = [], []
    for velocity in velocities:
        arrival = np.hypot(times, gather.offsets[:, None] / velocity)
        live = (arrival <= stretch_limit * times) & (arrival >= first) & (arrival <= last)
        u = live * np.array([np.interp(at, fine, trace) for at, trace in zip(arrival, smooth, strict=True)])
        coherent = np.convolve(u.sum(axis=0) ** 2, np.ones(window), "same")
        total = np.convolve(live.sum(axis=0) * (u**2).sum(axis=0), np.ones(window), "same")
        semblances.append(coherent / np.maximum(total, 1e-20))
        folds.append(live.sum(axis=0))
    return np.array(semblances), np.array(folds)


@pytest.mark.parametrize("axis", [Axis(0.0, 0.004, 751), Axis(0.3, 0.002, 1300), Axis(-0.096, 0.004, 751)])
def test_the_fast_scan_equals_the_plain_one(axis):
    offsets = np.random.default_rng(1).uniform(50, 2500, 40)
    gather = hyperbolic_gather(EVENTS, offsets, axis, noise=0.5)
    gather = condition(gather, Conditioning(band=(4, 8, 40, 55), top_mute=((0, 0.1), (2500, 1.3))))
    fast = velocity_spectrum(gather, VELOCITIES, 11 * axis.step).coherence
    plain, fold = plain_semblance(gather, VELOCITIES, 11, 1.5)
    error = (fast - plain)[fold >= 8]
    assert np.sqrt(np.mean(error**2)) < 0.003
    assert np.abs(error).max() < 0.05


def test_two_live_traces_give_no_semblance():
    gather = hyperbolic_gather(EVENTS, noise=0.2)
    _, fold = plain_semblance(gather, VELOCITIES, 11, 1.5)
    coherence = velocity_spectrum(gather, VELOCITIES).coherence
    assert coherence[fold <= 1].max() == 0
    assert coherence[fold == 2].mean() < 0.02


@pytest.mark.parametrize("scale", [1e-25, 1e25])
def test_semblance_ignores_the_unit_of_amplitude(scale):
    gather = hyperbolic_gather(EVENTS, noise=0.2)
    scaled = velocity_spectrum(gather.with_data(gather.data * scale), VELOCITIES).coherence
    assert scaled == pytest.approx(velocity_spectrum(gather, VELOCITIES).coherence, abs=1e-4)


def test_a_dead_gather_gives_an_empty_spectrum():
    assert not velocity_spectrum(hyperbolic_gather([]), VELOCITIES).coherence.any()


def test_peaks_on_the_edge_are_reported():
    gather = hyperbolic_gather(EVENTS, noise=0.1)
    assert velocity_spectrum(gather, VELOCITIES).warnings == ()
    (warning,) = velocity_spectrum(gather, VELOCITIES[VELOCITIES < 2860]).warnings
    assert "upper edge" in warning


def test_snapping_finds_the_centre_of_the_wavelet():
    spectrum = velocity_spectrum(hyperbolic_gather(EVENTS, noise=0.05), VELOCITIES, 0.02)
    time, velocity = snap_to_peak(spectrum, 1.33, 2230, 0.08, 120)
    assert time == pytest.approx(1.3, abs=0.003)
    assert velocity == pytest.approx(2300, rel=0.004)
