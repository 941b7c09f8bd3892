import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import pyts_core as pt
from pyts_core.seasonality import Dummies, Fourier, exponential_smoothing, forecast_function

Y = np.log(pt.datasets.airline())


def waves(period, harmonics, count):
    angles = 2 * np.pi * np.outer(np.arange(count), np.arange(1, harmonics + 1)) / period
    return np.stack([np.cos(angles), np.sin(angles)], axis=2).reshape(count, -1)


@pytest.mark.parametrize("order", [(1, 0, 0), (0, 1, 1)])
@pytest.mark.parametrize(
    ("effect", "x"),
    [
        (Fourier(12.2, 3), waves(12.2, 3, 160)),
        (Fourier(12, 6), waves(12, 6, 160)[:, :11]),
        (Dummies(12), np.resize(np.vstack([np.eye(11), -np.ones(11)]), (160, 11))),
    ],
)
def test_seasonal_effects_are_regressors_that_extend_themselves(effect, x, order):
    y = Y.copy()
    y[[0, 1, 50]] = np.nan
    fit, plain = pt.arima(y[:130], order, effects=effect), pt.arima(y[:130], order, x=x[:130])
    assert_allclose(list(fit.params.values()), list(plain.params.values()), atol=1e-6)
    assert_allclose(list(fit.stderr.values()), list(plain.stderr.values()), rtol=1e-4)
    expected = plain.append(y[130:], x[130:144]).forecast(16, x[144:]).median
    for each in (fit, fit.compact()):
        moved = pickle.loads(pickle.dumps(each)).append(y[130:])
        assert_allclose(moved.forecast(16).median, expected, rtol=1e-6)
    name = fit.effects[0].name
    assert_allclose(
        fit.effect(name).path, x[:130] @ list(fit.params.values())[-x.shape[1] :], atol=1e-12
    )
    assert f" {name}[t] + n[t]" in fit.summary()


@pytest.mark.parametrize(
    "index",
    [
        pd.period_range("1949-01", periods=144, freq="M"),
        pd.date_range("1949-01", periods=144, freq="MS"),
        pd.date_range("1949-01", periods=144, freq="h"),
        pd.RangeIndex(144),
    ],
)
def test_the_pattern_keeps_its_phase_on_another_stretch(index):
    y = pd.Series(Y, index)
    fit = pt.arima(y[5:], (1, 1, 0), effects=[Dummies(12), Fourier(7.3)])
    for other in (y, y[17:]):
        assert_allclose(fit.apply(other).forecast(5).median, fit.forecast(5).median)


def test_dummies_follow_the_calendar():
    y = pt.datasets.airline(as_series=True)[4:]
    params = pt.arima(y, (0, 1, 1), effects=Dummies(12), boxcox=0).params
    assert max(params, key=params.get) == "season12_7"


def test_seasonal_differences_and_fixed_patterns_exclude_each_other():
    with pytest.raises(pt.InputError, match="zero after differencing"):
        pt.arima(Y, (0, 1, 1), (0, 1, 0, 12), effects=Fourier(12))
    fit = pt.auto_arima(Y, 12, effects=Fourier(12), outliers=True)
    assert not any(D for _, D, _, _ in fit.seasonal)


@pytest.mark.parametrize(
    "options",
    [
        {"order": (0, 1, 1), "seasonal": (0, 1, 1, 12), "boxcox": 0},
        {"order": (2, 0, 0), "seasonal": (0, 1, 0, 12), "constant": True, "boxcox": 0},
        {"order": (1, 1, 4), "constant": True, "boxcox": 0},
        {"order": (0, 0, 2), "boxcox": 0, "effects": Fourier(12)},
        {"order": (0, 0, 0), "seasonal": [(0, 1, 0, 4), (0, 1, 0, 6)], "boxcox": 0},
    ],
)
@pytest.mark.filterwarnings("ignore::pyts_core.PytsWarning")
def test_the_forecast_function(options):
    fit = pt.arima(np.exp(Y), **options)
    found = forecast_function(fit, 300)
    assert_allclose(
        found.trend + found.seasonal + found.transient, np.log(fit.forecast(300).median)
    )
    assert_allclose(found.trend, np.polyval(found.polynomial[::-1], np.arange(1, 301)))
    phi = np.append(1, np.negative(fit.process.ar))
    assert_allclose(np.convolve(found.transient[found.start - 1 :], phi, "valid"), 0, atol=1e-9)
    assert np.abs(found.transient[-1]) <= found.decay**250 + 1e-9
    if len(fit.seasonal) == 1:
        assert_allclose(found.seasonal[12:], found.seasonal[:-12], atol=1e-10)
        assert found.seasonal[:12].sum() == pytest.approx(0, abs=1e-10)


@pytest.mark.parametrize(("beta", "gamma"), [(None, None), (0.2, None), (None, 0.3), (0.2, 0.3)])
def test_smoothing_has_the_errors_of_its_arima(beta, gamma):
    y = pt.Process(d=1).simulate(60, seed=0)
    level, slope, season, errors = 0.0, 0.0, np.zeros(4), []
    for t, value in enumerate(y):
        errors.append(value - level - slope - season[t % 4])
        level, before = 0.4 * (value - season[t % 4]) + 0.6 * (level + slope), level
        slope += (beta or 0) * (level - before - slope)
        season[t % 4] += (gamma or 0) * (value - level - season[t % 4])
    process = exponential_smoothing(0.4, beta, gamma, period=gamma and 4)
    assert_allclose(np.convolve(y, process.pi(60))[:60], errors, atol=1e-12)
