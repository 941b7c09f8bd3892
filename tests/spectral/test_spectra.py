import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import pyts_core as pt
from pyts_core import spectral

R = json.loads((Path(__file__).parents[1] / "reference/spectra.json").read_text())
NILE = pt.datasets.nile()
WINDOWS = ["parzen", "tukey", "bartlett", "daniell", "modified daniell"]


@pytest.mark.parametrize(
    ("name", "found"),
    [
        ("raw", spectral.periodogram(NILE)),
        ("detrended", spectral.periodogram(NILE, detrend=True)),
        ("modified", spectral.smoothed_spectrum(NILE, WINDOWS[4], spans=(3, 7), detrend=True)),
        ("daniell", spectral.smoothed_spectrum(NILE, spans=9, detrend=True)),
        ("tapered", spectral.smoothed_spectrum(NILE, WINDOWS[4], spans=7, detrend=True, taper=0.1)),
    ],
)
def test_agrees_with_spec_pgram(name, found):
    assert_allclose(found.density[1:], R[name]["density"], rtol=1e-9)
    assert found.df == pytest.approx(R[name]["df"])


def test_agrees_with_spec_ar():
    y = pt.datasets.sunspots()
    found = spectral.ar_spectrum(y, n=100)
    assert R["ar"]["method"].startswith("AR (9)")
    # R's variance divides by n - p - 1.
    assert_allclose(found.density * len(y) / (len(y) - 10), R["ar"]["density"], rtol=1e-9)
    assert spectral.ar_spectrum(y, criterion="fpe").method == "AR(9)"


def test_coherence_and_phase_agree_with_r():
    x, y = np.diff(pt.datasets.sales_indicator()), np.diff(pt.datasets.sales())
    found = spectral.cross_spectrum(x, y, WINDOWS[4], spans=(5, 3), detrend=True)
    assert_allclose(found.coherence[1:], R["coherence"], rtol=1e-9)
    assert_allclose(found.phase[1:], R["phase"], atol=1e-9)


@pytest.mark.parametrize("nlags", [2, 7, 60, 99])
def test_lag_windows_are_cosine_sums(nlags):
    u = np.arange(nlags + 1) / nlags
    parzen = np.where(u <= 0.5, 1 - 6 * u**2 + 6 * u**3, 2 * (1 - u) ** 3)
    for name, weights in zip(WINDOWS, (parzen, np.cos(np.pi * u / 2) ** 2, 1 - u), strict=False):
        found, terms = (
            spectral.smoothed_spectrum(NILE, name, nlags=nlags),
            weights * pt.acovf(NILE, nlags),
        )
        expected = (
            2 * np.cos(2 * np.pi * np.outer(found.freqs, np.arange(nlags + 1))) @ terms - terms[0]
        )
        assert_allclose(found.density, expected, rtol=1e-9)


@given(st.integers(8, 300), st.integers(0, 99))
def test_spectra_integrate_to_the_variance(n, seed):
    y = np.random.default_rng(seed).standard_normal(n) * 1e5 + 1e7
    raw = spectral.periodogram(y)
    for found in (
        raw,
        spectral.smoothed_spectrum(y),
        spectral.smoothed_spectrum(y, "bartlett"),
        spectral.ar_spectrum(y),
    ):
        assert found.variance == pytest.approx(y.var(), rel=1e-6)
    # An average also spreads the value that stands in at frequency 0.
    assert spectral.smoothed_spectrum(y, "daniell").variance == pytest.approx(
        y.var() + raw.density[1] / n
    )


def test_the_round_trip_with_a_process():
    process = pt.Process(ar=[1.2, -0.5], ma=[0.4, -0.3], sigma2=3)
    found = spectral.arma_spectrum(process)
    assert found.variance == pytest.approx(process.acovf(0)[0])
    back = found.to_process(2, 2)
    assert_allclose([*back.ar, *back.ma, back.sigma2], [1.2, -0.5, 0.4, -0.3, 3], atol=1e-9)
    estimated = spectral.smoothed_spectrum(process.simulate(50_000, seed=0), nlags=100)
    assert_allclose(estimated.to_process(2, 2).acf(10), process.acf(10), atol=0.03)


def test_a_delay_is_the_slope_of_the_phase():
    x, noise = np.random.default_rng(0).standard_normal((2, 5004))
    found = spectral.cross_spectrum(x[4:], 3 * x[:-4] + noise[4:], nlags=100)
    slope = np.polyfit(found.freqs, np.unwrap(found.phase), 1)[0]
    assert slope / (2 * np.pi) == pytest.approx(4, abs=0.02)
    assert np.median(found.gain) == pytest.approx(3, rel=0.03)
    assert np.median(found.coherence) == pytest.approx(0.9, abs=0.02)


def test_a_vector_process_has_the_transform_of_its_covariances():
    process = pt.vector.VectorProcess(
        [[0.5, 0.1], [-0.4, 0.3]],
        [[0, 0.3], [0.2, 0]],
        sigma=[[1, 0.3], [0.3, 2]],
        seasonal_ar=[[0.3, 0], [0.2, 0.1]],
        seasonal_ma=[[0, 0.4], [0, 0]],
        period=3,
    )
    found, covariances = spectral.varma_cross_spectrum(process, n=500), process.acovf(5)
    inverse = np.fft.irfft(found.density)
    assert_allclose(inverse[:6], covariances[:, 0, 1], atol=1e-12)
    assert_allclose(inverse[:-6:-1], covariances[1:, 1, 0], atol=1e-12)
    assert found.y.variance == pytest.approx(covariances[0, 1, 1])
    sample = spectral.cross_spectrum(*process.simulate(100_000, seed=0).T, nlags=60)
    assert_allclose(sample.density[::200], found.density, atol=0.35)


@pytest.mark.simulation
@pytest.mark.parametrize(
    "estimate",
    [
        spectral.periodogram,
        *(lambda y, name=name: spectral.smoothed_spectrum(y, name) for name in WINDOWS),
        lambda y: spectral.smoothed_spectrum(y, taper=0.3),
        lambda y: spectral.ar_spectrum(y, 3),
        lambda y: spectral.arma_spectrum(pt.arima(y, (1, 0, 1))),
    ],
)
def test_bands_cover(estimate):
    process, covered = pt.Process(ar=[0.3], ma=[0.2]), []
    for seed in range(150):
        found = estimate(process.simulate(1000, seed=seed))
        (lower, upper), truth = found.conf_int(), process.spectrum(found.freqs)
        covered.append((lower < truth) & (truth < upper))
    assert 0.925 < np.mean(covered) < 0.97


@pytest.mark.simulation
@pytest.mark.parametrize("window", WINDOWS)
def test_unrelated_series_stay_below_the_coherence_limit(window):
    pairs = np.random.default_rng(0).standard_normal((100, 2, 1000))
    found = [spectral.cross_spectrum(*pair, window) for pair in pairs]
    assert 0.03 < np.mean([each.coherence > each.coherence_limit() for each in found]) < 0.065


def test_errors_and_warnings():
    with pytest.raises(pt.InputError, match="y is missing at position 2"):
        spectral.periodogram([1, 2, None, 4, 5])
    with pytest.raises(pt.InputError, match="odd"):
        spectral.smoothed_spectrum(NILE, spans=4)
    with pytest.raises(pt.InputError, match="nlags alone"):
        spectral.smoothed_spectrum(NILE, "tukey", spans=5)
    with pytest.raises(pt.InputError, match="Rescale"):
        spectral.periodogram(NILE * 1e200)
    with pytest.raises(pt.InputError, match="Smooth it"):
        spectral.periodogram(NILE).to_process(1)
    with pytest.warns(pt.DataWarning, match="negative"):
        spectral.smoothed_spectrum(np.sin(np.arange(200.0)), "tukey")
