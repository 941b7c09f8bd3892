import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import pyts_core as pt
from pyts_core import seasonality

AR, SIGMA = np.array([[0.9, 0], [-0.5, 0], [0.3, 0.6], [0, 0]]), np.array([1, 3, 0.5, 2])


def periodic(n, seed):
    y = np.random.default_rng(seed).standard_normal(n) * np.resize(SIGMA, n)
    for t in range(2, n):
        y[t] += AR[t % 4] @ y[t - 2 : t][::-1]
    return y + np.resize([10, 20, 30, 40], n)


@given(st.lists(st.floats(-0.8, 0.8), min_size=4, max_size=4), st.integers(2, 12))
def test_the_composed_acf_is_that_of_the_process(coefficients, period):
    ar, ma, seasonal_ar, seasonal_ma = ([value] for value in coefficients)
    whole = pt.Process(ar, ma, seasonal=pt.Seasonal(period, seasonal_ar, seasonal_ma))
    parts = pt.Process(ar, ma).acf(300), pt.Process(seasonal_ar, seasonal_ma).acf(300)
    assert_allclose(seasonality.compose_acf(*parts, period, 40), whole.acf(40), atol=1e-11)


def test_the_yearly_acf_and_its_analysis_of_variance():
    y = periodic(203, 0)
    table = seasonality.yearly_acf(y, 4, 3)
    assert_allclose(table, [pt.acf(y[j::4], 3) for j in range(4)], atol=1e-12)
    lags, seasons = np.tile(np.eye(3), (4, 1)), np.repeat(np.eye(4), 3, axis=0)[:, 1:]
    small, large = (
        np.linalg.lstsq(x, table[:, 1:].ravel(), rcond=None)[1][0]
        for x in (lags, np.c_[lags, seasons])
    )
    statistic, test = (small - large) / 3 / (large / 6), seasonality.equal_acf_test(y, 4, 3)
    assert_allclose([test.statistic, test.pvalue], [statistic, stats.f.sf(statistic, 3, 6)])


@pytest.mark.simulation
@pytest.mark.parametrize(
    ("part", "low", "high"),
    [
        (pt.Seasonal(12), 0.02, 0.07),
        (pt.Seasonal(12, ma=[-0.6]), 0, 0.02),
        (pt.Seasonal(12, ar=[0.5]), 0.5, 0.9),
    ],
)
def test_the_size_of_the_equal_acf_test_is_as_documented(part, low, high):
    samples = (pt.Process(seasonal=part).simulate(360, seed=seed) for seed in range(1000))
    size = np.mean([seasonality.equal_acf_test(y, 12).pvalue < 0.05 for y in samples])
    assert low <= size < high


@pytest.mark.slow
@pytest.mark.parametrize(
    "part", [pt.Seasonal(12), pt.Seasonal(12, ma=[-0.6]), pt.Seasonal(12, ar=[0.5])]
)
def test_the_bootstrap_holds_the_size(part):
    samples = (pt.Process(seasonal=part).simulate(360, seed=seed) for seed in range(1000))
    tests = [
        seasonality.equal_acf_test(y, 12, method="bootstrap", paths=99, seed=-j % 7919)
        for j, y in enumerate(samples, 1)
    ]
    assert 0.02 < np.mean([test.pvalue <= 0.05 for test in tests]) < 0.07


def test_periodic_correlations():
    y = periodic(4000, 0)
    centred = (y.reshape(-1, 4) - y.reshape(-1, 4).mean(axis=0)).ravel()
    now, before, earlier = centred[2::4], centred[1::4], centred[::4]
    r = np.corrcoef([now, before, earlier])
    assert_allclose(seasonality.periodic_acf(y, 4, 2)[2], r[0])
    inverse = np.linalg.inv(r)
    partial = seasonality.periodic_pacf(y, 4, 3)
    assert partial[2, 2] == pytest.approx(-inverse[0, 2] / np.sqrt(inverse[0, 0] * inverse[2, 2]))
    assert (np.abs(partial[:, 1:3]) > 0.1).tolist() == (AR != 0).tolist()


def test_a_periodic_autoregression_is_recovered():
    fit = seasonality.periodic_ar(periodic(8001, 0), 4)
    assert fit.orders == (1, 1, 2, 0)
    assert (np.abs(fit.ar - AR) <= 3 * fit.stderr).all()
    assert_allclose(np.sqrt(fit.sigma2), SIGMA, rtol=0.05)
    assert np.nanstd(fit.residuals) == pytest.approx(1, abs=0.01)
    assert fit.constancy_test().pvalue < 1e-100


def test_forecasts_follow_the_recursion_also_from_a_gap():
    y = periodic(401, 1)
    fit = seasonality.periodic_ar(y, 4, [1, 1, 2, 0])
    last, forecast = y[-1] - fit.mean[0], fit.forecast(2)
    first = fit.ar[1, 0] * last
    assert_allclose(forecast.median - fit.mean[1:3], [first, fit.ar[2] @ [first, last]])
    assert_allclose(
        forecast.stderr**2, [fit.sigma2[1], fit.sigma2[2] + fit.ar[2, 0] ** 2 * fit.sigma2[1]]
    )
    later = seasonality.periodic_ar(np.append(y, np.nan), 4, [1, 1, 2, 0]).forecast(1)
    assert_allclose(later.upper[95], forecast.upper[95][1:])


@pytest.mark.simulation
def test_intervals_cover_in_every_season():
    covered = []
    for seed in range(300):
        y = periodic(244, seed)
        forecast = seasonality.periodic_ar(y[:240], 4).forecast(4)
        covered.append((forecast.lower[95] < y[240:]) & (y[240:] < forecast.upper[95]))
    assert_allclose(np.mean(covered, axis=0), 0.945, atol=0.035)


@pytest.mark.slow
@pytest.mark.simulation
@pytest.mark.parametrize(("order", "high"), [(1, 0.07), (None, 0.15)])
def test_the_size_of_the_constancy_test(order, high):
    samples = (pt.Process(ar=[0.5]).simulate(240, seed=seed) for seed in range(400))
    size = np.mean(
        [seasonality.periodic_ar(y, 12, order).constancy_test().pvalue < 0.05 for y in samples]
    )
    assert 0.03 < size < high


@pytest.mark.parametrize("name", ["nottingham_temperature", "fraser_river"])
def test_interval_widths_follow_the_months_spread(shared, name):
    y = shared(name).iloc[:, -1].to_numpy(float)
    y = y[len(y) % 12 :]
    forecast = seasonality.periodic_ar(y, 12).forecast(24)
    widths, spreads = forecast.upper[95] - forecast.lower[95], y.reshape(-1, 12).std(axis=0, ddof=1)
    assert_allclose(widths[12:], 3.92 * spreads, rtol=0.08)
    assert np.corrcoef(widths[:12], spreads)[0, 1] > 0.9
    assert widths.max() > 1.5 * widths.min()


def test_a_dated_series_has_calendar_seasons():
    y = pd.Series(periodic(400, 0)[2:], pd.period_range("1900Q3", periods=398, freq="Q"))
    fit = seasonality.periodic_ar(y)
    assert_allclose(fit.mean, [10, 20, 30, 40], atol=1)
    assert fit.forecast(8).median["2001Q2"] == pytest.approx(20, abs=1)
    assert fit.residuals.index.equals(y.index)


def test_errors():
    with pytest.raises(pt.InputError, match="period must be 2"):
        seasonality.periodic_ar(pt.datasets.nile())
    with pytest.raises(pt.InputError, match="3 observations of season 5"):
        seasonality.yearly_acf(pt.datasets.nile()[:40], 12)
    with pytest.raises(pt.InputError, match="constant in season 2"):
        seasonality.periodic_acf([1, 0, 2, 0, 4, 0, 3, 0], 2)
