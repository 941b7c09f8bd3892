"""The estimates are where they claim to be, judged by the dense oracle and by simulation."""

import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz
from scipy.optimize import minimize, minimize_scalar
from scipy.signal import lfilter

import pyts_core as pt
from tests.cases import EXTREME, GAPS, ORDINARY, fit_at, orders_of, quiet_arima, with_gaps
from tests.oracles import dense


def at_ml_variance(fit):
    p = fit.process
    return pt.Process(p.ar, p.ma, p.d, seasonal=p.seasonal, mean=p.mean, sigma2=fit.sigma2_ml)


@pytest.mark.parametrize("gaps", ["none", "early", "scattered"])
@pytest.mark.parametrize("name", ORDINARY)
def test_loglik_is_the_dense_one_and_no_lower_than_at_the_truth(name, gaps, simd):
    process = ORDINARY[name]
    y = with_gaps(process.simulate(90, seed=5), gaps)
    fit = quiet_arima(y, **orders_of(process), constant=process.mean != 0)
    if not any("ar" in factor for factor in fit.boundary):
        assert fit.loglik == pytest.approx(dense.loglik(at_ml_variance(fit), y), rel=1e-9)
    assert fit.loglik >= process.loglik(y)
    assert fit.converged
    assert np.abs(fit.process.ma_roots).min(initial=1) > 1 - 1e-9


@pytest.mark.parametrize("gaps", GAPS)
@pytest.mark.parametrize("name", ["ar3", "arima122", "airline", "seasonal-ar", "not-invertible"])
def test_residuals_and_fitted_values_are_dense_one_step_forecasts(name, gaps):
    y = with_gaps(ORDINARY[name].simulate(70, seed=1), gaps)
    fit = fit_at(ORDINARY[name], y)
    forecasts, variances = dense.one_step(fit.process, y)
    assert_allclose(fit.fitted, forecasts, rtol=1e-9, atol=1e-8)
    assert_allclose(fit.residuals, (y - forecasts) / np.sqrt(variances / fit.sigma2), atol=1e-8)
    assert np.isfinite(fit.residuals).sum() == fit.nobs
    assert np.nanmean(fit.residuals**2) == pytest.approx(fit.sigma2_ml, rel=1e-10)


@pytest.mark.parametrize("gaps", ["none", "scattered"])
def test_covariance_is_the_inverse_of_the_full_observed_information(gaps):
    random = np.random.default_rng(0)
    x = random.standard_normal((80, 2)).cumsum(axis=0) * [1, 30]
    y = pt.Process([0.6, -0.3], [0.5], 1, mean=0.4).simulate(80, seed=1) + x @ [2, -0.1]
    y = with_gaps(y, gaps)
    fit = pt.arima(y, (2, 1, 1), x=x, constant=True)

    def loglik(v):
        return dense.loglik(pt.Process(v[:2], v[2], 1, mean=v[3], sigma2=v[6]), y - x @ v[4:6])

    centre = np.array([*fit.params.values(), fit.sigma2_ml])
    steps = np.diag([*fit.stderr.values(), 0.1]) * 2e-3
    scale = np.outer(*[list(fit.stderr.values())] * 2)
    assert_allclose(fit.cov / scale, dense.inverse_information(loglik, fit) / scale, atol=2e-4)
    assert max(abs(loglik(centre + a) - loglik(centre - a)) for a in steps) < 2e-6


def test_white_noise_errors_give_ordinary_least_squares():
    random = np.random.default_rng(0)
    x = random.standard_normal((60, 3)) + np.array([0, 1e6, -5])
    y = x @ [1, 2, 3] + random.standard_normal(60)
    fit = pt.arima(y, x=x)
    slopes = np.linalg.lstsq(x - x.mean(axis=0), y - y.mean(), rcond=None)[0]
    assert list(fit.params) == ["mean", "x1", "x2", "x3"]
    assert_allclose(
        list(fit.params.values()), [y.mean() - x.mean(axis=0) @ slopes, *slopes], rtol=1e-7
    )


def test_least_squares_methods_minimise_their_sums(simd):
    y = pt.Process([0.5], [0.6]).simulate(50, seed=2)

    def conditional(v):
        return (lfilter([1], [1, v[1]], y[1:] - v[0] * y[:-1]) ** 2).sum()

    def unconditional(v):
        return y @ np.linalg.solve(toeplitz(dense.autocovariances(pt.Process(*v), 50)), y)

    for method, squares in (("css", conditional), ("uls", unconditional)):
        fit = pt.arima(y, (1, 0, 1), constant=False, method=method, history=True)
        best = minimize(squares, [0.4, 0.4], method="Nelder-Mead", options={"xatol": 1e-8})
        assert_allclose(list(fit.params.values()), best.x, atol=1e-5)
        assert fit.loglik == pytest.approx(dense.loglik(at_ml_variance(fit), y), rel=1e-10)
        n = 49 if method == "css" else 50
        assert fit.history[-1].objective == pytest.approx(
            -n / 2 * np.log(2 * np.pi * np.e * best.fun / n)
        )


@pytest.mark.parametrize("method", ["css", "uls"])
@pytest.mark.parametrize("gaps", ["early", "ends", "scattered"])
def test_least_squares_with_gaps_stay_near_maximum_likelihood(method, gaps):
    y = with_gaps(pt.Process([0.5], [0.3], 1).simulate(600, seed=0), gaps)
    assert pt.arima(y, (1, 1, 1), method=method).params == pytest.approx(
        pt.arima(y, (1, 1, 1)).params, abs=0.015
    )


def test_history_climbs_from_the_start_to_the_estimate():
    start = {"ar1": -0.3, "ma1": 0.2}
    fit = pt.arima(pt.datasets.nile(), (1, 0, 1), start=start, history=True)
    assert fit.history[0].params == pytest.approx(start)
    assert fit.history[-1].params.items() <= fit.params.items()
    assert np.all(np.diff([step.objective for step in fit.history]) > 0)
    assert len(fit.history) == fit.iterations + 1
    assert pt.arima(pt.datasets.nile(), (1, 0, 1)).history is None


def test_running_out_of_iterations_is_not_convergence():
    with pytest.warns(pt.ConvergenceWarning, match="did not converge in 1 iter") as caught:
        fit = pt.arima(pt.datasets.sunspots(), (2, 0, 1), start={}, maxiter=1)
    assert not fit.converged
    assert "did not converge" in fit.summary()
    assert caught[0].filename == __file__


def test_overdifferencing_is_reported_as_a_boundary():
    with pytest.warns(pt.BoundaryWarning, match="over-differenced"):
        fit = pt.arima(np.random.default_rng(1).standard_normal(200), (0, 1, 1))
    assert fit.params["ma1"] == pytest.approx(-1, abs=1e-5)
    assert (fit.boundary, fit.converged) == (("ma",), True)
    assert 0 < fit.stderr["ma1"] < 0.1
    assert "boundary" in fit.summary()


def test_a_start_on_the_unit_circle_does_not_stay_on_that_saddle():
    y = pt.Process(ma=[-0.5]).simulate(100, seed=0)
    assert pt.arima(y, (0, 0, 1), start={"ma1": -1}).loglik == pytest.approx(
        pt.arima(y, (0, 0, 1)).loglik
    )


def test_a_non_invertible_start_ends_invertible():
    y = pt.Process(ma=[0.4, -0.3, 0.2, 0.3]).simulate(300, seed=0)
    fit = pt.arima(y, (0, 0, 4), start={"ma1": 0.7, "ma2": -1, "ma3": 1.3, "ma4": 3})
    assert fit.params == pytest.approx(pt.arima(y, (0, 0, 4)).params, abs=1e-4)


def test_fixed_coefficients_cost_no_degrees_of_freedom():
    y, x = pt.datasets.sales(), pt.datasets.sales_indicator()
    free = pt.arima(y, (1, 1, 1), x=x, constant=True)
    for name, value in free.params.items():
        fit = pt.arima(y, (1, 1, 1), x=x, constant=True, fixed={name: value})
        assert fit.params == pytest.approx(free.params, abs=1e-4)
        assert fit.aic == pytest.approx(free.aic - 2)
        assert fit.stderr[name] == 0
        assert name not in fit.tvalues


def test_a_fixed_coefficient_that_rules_out_a_start_at_zero():
    y = pt.datasets.sunspots()
    fit = pt.arima(y, (2, 0, 0), fixed={"ar1": 1.39})
    best = minimize_scalar(
        lambda c: -fit_at(pt.Process([1.39, c], mean=1), y).loglik, bounds=(-0.9, -0.4)
    )
    assert fit.params["ar2"] == pytest.approx(best.x, abs=1e-4)


def test_a_non_multiplicative_model_nests_the_multiplicative_one():
    y = np.log(pt.datasets.airline())
    fit = pt.arima(y, (0, 1, 13), (0, 1, 0, 12), fixed={f"ma{j}": 0 for j in range(2, 12)})
    assert 0 < fit.loglik - pt.arima(y, (0, 1, 1), (0, 1, 1, 12)).loglik < 2


def test_drift_is_the_slope_for_each_step():
    y = 0.5 * np.arange(400) + pt.Process(seasonal=[pt.Seasonal(4, d=1)]).simulate(400, seed=0)
    fit = pt.arima(y, seasonal=(0, 1, 0, 4), constant=True)
    assert fit.params["drift"] == pytest.approx(np.mean(y[4:] - y[:-4]) / 4)
    assert fit.stderr["drift"] == pytest.approx(np.sqrt(fit.sigma2_ml / 396) / 4)
    assert fit.process.mean == pytest.approx(4 * fit.params["drift"])


@pytest.mark.parametrize("power", [-1, 0, 0.3])
@pytest.mark.parametrize("constant", [True, False])
def test_boxcox_is_the_fit_to_the_transformed_series(power, constant):
    y = pt.datasets.nile() / 500
    z = np.log(y) if power == 0 else (y**power - 1) / power
    fit, plain = (
        pt.arima(v, (1, 0, 0), constant=constant, boxcox=b) for v, b in ((y, power), (z, None))
    )
    assert fit.params == pytest.approx(plain.params, abs=1e-6)
    assert fit.loglik == pytest.approx(plain.loglik)
    assert fit.log_jacobian == pytest.approx((power - 1) * np.log(y).sum())
    back = np.exp(plain.fitted) if power == 0 else (1 + power * plain.fitted) ** (1 / power)
    assert_allclose(fit.fitted, back, rtol=1e-6)


@pytest.mark.parametrize(("power", "unit"), [(0.5, 1e-60), (-1, 1e30)])
def test_boxcox_keeps_its_digits_in_any_units(power, unit):
    y = pt.datasets.nile()
    fit, scaled = (pt.arima(v, (1, 0, 1), boxcox=power) for v in (y, y * unit))
    assert_allclose(scaled.forecast(3).lower[95] / unit, fit.forecast(3).lower[95], rtol=1e-5)


@pytest.mark.parametrize(
    ("y", "orders"),
    [
        (pt.datasets.airline(), [(0, 1, 1), (0, 1, 1, 12)]),
        (pt.datasets.airline(), [(2, 1, 1), (1, 1, 0, 12)]),
        (pt.datasets.sunspots(), [(2, 0, 1)]),
        (with_gaps(pt.datasets.nile(), "scattered"), [(1, 0, 1)]),
        (ORDINARY["arma21"].simulate(20_000, seed=0), [(2, 0, 1)]),
    ],
)
@pytest.mark.parametrize(("factor", "shift"), [(1e-12, 0), (1e12, 0), (1, 1e8), (-1e140, 0)])
def test_units_and_level_do_not_matter(y, orders, factor, shift):
    fit, moved = pt.arima(y, *orders), pt.arima(y * factor + shift, *orders)
    for name in fit.params.keys() - {"mean"}:
        assert moved.params[name] == pytest.approx(fit.params[name], abs=1e-4)
        assert moved.stderr[name] == pytest.approx(fit.stderr[name], rel=1e-3)
    assert moved.loglik + fit.nobs * np.log(abs(factor)) == pytest.approx(fit.loglik, abs=1e-4)


@pytest.mark.parametrize(
    "process",
    [
        ORDINARY["arma21"],
        ORDINARY["airline"],
        pt.Process([0.5], [-0.93], mean=2),
        pt.Process([0.9995], [0.3], mean=5),
        ORDINARY["ma-unit"],
        EXTREME["ar-double"],
    ],
)
def test_long_fits_agree_with_the_plain_filter(process, simd):
    y = process.simulate(40_000, seed=0)
    fit = quiet_arima(y, **orders_of(process), constant=process.mean != 0)
    # A gap after the end leaves the likelihood alone, and rules out the lagged products.
    assert fit.loglik == pytest.approx(at_ml_variance(fit).loglik(np.append(y, np.nan)), rel=1e-10)
    assert 0 <= fit.loglik - process.loglik(y) < 12
    assert fit.converged


@pytest.mark.simulation
def test_two_seasonal_periods_are_recovered():
    seasonal = [pt.Seasonal(7, ar=[0.4]), pt.Seasonal(30, ma=[-0.6], d=1)]
    process = pt.Process([0.5], seasonal=seasonal)
    fit = pt.arima(process.simulate(3000, seed=0), **orders_of(process))
    assert fit.params == pytest.approx({"ar1": 0.5, "sar1_7": 0.4, "sma1_30": -0.6}, abs=0.04)


@pytest.mark.simulation
def test_confidence_intervals_cover():
    process, random = pt.Process([0.6], [0.3], mean=2), np.random.default_rng(0)
    truth = {"ar1": 0.6, "ma1": 0.3, "mean": 2}
    intervals = [
        pt.arima(process.simulate(500, seed=random), (1, 0, 1)).conf_int(90) for _ in range(1000)
    ]
    for name, value in truth.items():
        coverage = np.mean([each[name][0] < value < each[name][1] for each in intervals])
        assert coverage == pytest.approx(0.9, abs=0.03)


def test_criteria():
    fit = pt.arima(pt.datasets.nile(), (1, 1, 1))
    assert fit.hqic == pytest.approx(-2 * fit.loglik + 6 * np.log(np.log(99)))
    assert fit.sigma2 * 97 == pytest.approx(fit.sigma2_ml * 99)
    assert pt.arima([1.0, 3.0, 2.0]).aicc == np.inf


@given(st.lists(st.integers(-5, 5), min_size=12, max_size=40), *[st.integers(0, 2)] * 3)
def test_any_data_give_finite_numbers_or_a_clear_error(values, p, d, q):
    try:
        fit = quiet_arima(values, (p, d, q))
    except pt.FitError:
        assert np.ptp(np.diff(values, d)) == 0
        return
    assert np.isfinite([fit.loglik, *fit.stderr.values(), *fit.forecast(3).lower[80]]).all()
    assert fit.loglik >= quiet_arima(values, (0, d, 0)).loglik - 1e-6


def test_a_fit_is_immutable_and_owns_its_data():
    y = pt.datasets.nile()
    fit, expected = pt.arima(y, (0, 1, 1)), pt.arima(y.copy(), (0, 1, 1)).forecast(2).median
    y[:] = 0
    fit.params["ma1"] = 9
    assert_allclose(fit.forecast(2).median, expected)
    assert fit.params["ma1"] < 0
    with pytest.raises(AttributeError):
        fit.loglik = 0
    with pytest.raises(ValueError, match="read-only"):
        fit.residuals[3] = 0


def test_summary_shows_the_equation():
    x = {"lead": pt.datasets.sales_indicator()}
    fit = pt.arima(
        pt.datasets.sales(), (2, 1, 0), x=x, constant=True, boxcox=0, fixed={"ar2": -0.1}
    )
    lines, c = fit.summary().splitlines(), fit.params
    assert f"log y[t] = {c['drift']:.6g} t - {-c['lead']:.6g} lead[t] + n[t]" in lines
    assert f"(1 - {c['ar1']:.4g} B + 0.1 B^2)(1 - B) n[t] = a[t]" in lines
    assert ["ar2", "-0.1000", "fixed"] in [line.split() for line in lines]


def test_standard_errors_beside_a_unit_root_in_a_long_series():
    y = pt.Process(ar=[0.6, -0.3], ma=[0.4]).simulate(300_000, seed=0)
    with warnings.catch_warnings(action="ignore", category=pt.BoundaryWarning):
        right, over = pt.arima(y, (2, 0, 1)), pt.arima(y, (2, 1, 2))
    for name in ("ar1", "ar2", "ma1"):
        assert over.stderr[name] == pytest.approx(right.stderr[name], rel=0.01)


@pytest.mark.parametrize("seed", range(8))
def test_a_large_seasonal_swing_around_gaps_changes_no_standard_error(seed):
    random = np.random.default_rng(seed)
    y = pt.Process(seasonal=pt.Seasonal(4, [0.6], [0.3], d=1)).simulate(1200, seed=random)
    y[random.choice(np.arange(20, 1200), 12, replace=False)] = np.nan
    plain, swinging = (
        pt.arima(y + size * np.resize([1, -1, 2, -2], 1200), (0, 0, 0), (1, 1, 2, 4))
        for size in (0, 100)
    )
    assert swinging.stderr == pytest.approx(plain.stderr, rel=1e-3)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.filterwarnings("ignore::pyts_core.BoundaryWarning")
def test_standard_errors_near_a_double_ma_root_are_clear_of_rounding(seed):
    y = pt.Process(ma=[-1.96, 0.9604]).simulate(2000, seed=seed)
    fit = pt.arima(y, (0, 0, 2), constant=False)
    # Along this direction the stiff combination, the polynomial's value at 1, stays the same.
    step = 0.1 * fit.cov[0] / fit.stderr["ma1"]
    moved = [
        dict(zip(fit.params, list(fit.params.values()) + sign * step, strict=True))
        for sign in (-1, 1)
    ]
    drops = [
        fit.loglik - pt.arima(y, (0, 0, 2), constant=False, fixed=each).loglik for each in moved
    ]
    assert sum(drops) == pytest.approx(0.1**2, rel=0.1)
