import numpy as np
import pytest
from numpy.testing import assert_allclose

import pyts_core as pt
from pyts_core.statespace import time_varying_regression


def test_the_niles_local_level_is_an_arima():
    y = pt.datasets.nile()
    fit, arima = time_varying_regression(y), pt.arima(y, (0, 1, 1))
    assert_allclose([fit.params["sigma2"], fit.params["mean"]], [15099, 1469.1], rtol=2e-4)
    process = fit.model.to_process()
    assert (process.ar, process.d, len(process.ma)) == ((), 1, 1)
    assert process.loglik(y) == pytest.approx(fit.loglik, rel=1e-12)
    assert fit.loglik == pytest.approx(arima.loglik, abs=1e-6)
    assert fit.aic == pytest.approx(arima.aic, abs=1e-5)
    assert_allclose(fit.forecast(3).stderr, fit.model.forecast(y, 3).stderr)


def test_constant_coefficients_are_least_squares():
    y, x = pt.datasets.sales(), pt.datasets.sales_indicator()
    fit = time_varying_regression(y, x, fixed={"mean": 0, "x1": 0})
    coefficients, squares, *_ = np.linalg.lstsq(np.c_[np.ones(150), x], y, rcond=None)
    assert_allclose(fit.smoothed.mean[7], coefficients, rtol=1e-9)
    assert fit.params["sigma2"] == pytest.approx(squares[0] / 148, rel=1e-5)


def simulated(seed, n=300):
    random = np.random.default_rng(seed)
    x, slope = random.standard_normal(n), 2 + np.cumsum(0.1 * random.standard_normal(n))
    return 5 + slope * x + 0.5 * random.standard_normal(n), x, slope


@pytest.mark.slow
@pytest.mark.simulation
def test_recovers_variances_and_covers_the_path():
    estimates, covered = [], []
    for seed in range(20):
        y, x, slope = simulated(seed)
        fit = time_varying_regression(y, x)
        estimates.append(list(fit.params.values()))
        covered.append(np.abs(fit.smoothed.mean[:, 1] - slope) < 1.96 * fit.smoothed.stderr[:, 1])
    assert_allclose(np.median(estimates, axis=0), [0, 0.01, 0.25], rtol=0.2, atol=1e-4)
    assert 0.92 < np.mean(covered) < 0.97


def test_units_gaps_and_forecasts():
    y, x, _ = simulated(0)
    y[[5, 100]] = np.nan
    plain, scaled = time_varying_regression(y, x), time_varying_regression(1e9 * y, 1e14 * x)
    assert_allclose(scaled.smoothed.mean / [1e9, 1e-5], plain.smoothed.mean, rtol=1e-4)
    *steps, sigma2 = plain.params.values()
    design = np.c_[np.ones(302), np.append(x, [1, -2])][:, None]
    model = pt.statespace.StateSpace(np.eye(2), design, state_cov=steps, observation_cov=sigma2)
    assert_allclose(plain.forecast(2, [1, -2]).upper[95], model.forecast(y, 2).upper[95])


def test_errors():
    y = pt.datasets.nile()
    with pytest.raises(pt.InputError, match=r"'x1'.* collinear"):
        time_varying_regression(y, np.ones(100))
    with pytest.raises(pt.InputError, match="variance"):
        time_varying_regression(y, fixed={"mean": -1})
    with pytest.raises(pt.FitError, match="no variation"):
        time_varying_regression(np.ones(20))
