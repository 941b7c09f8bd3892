"""The sweep's other exact forms, against the step-by-step filter and dense linear algebra."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pyts_core as pt


def stationary(random, order):
    values = np.empty(0)
    for partial in random.uniform(-0.9, 0.9, order):
        values = np.append(values - partial * values[::-1], partial)
    return values


def by_filter(process, y):
    predictions, variances = process._model.one_step(y)
    return -np.nansum(np.log(2 * np.pi * variances) + (y - predictions) ** 2 / variances) / 2


@pytest.mark.parametrize("seasonal", range(4))
@pytest.mark.parametrize("regular", range(7))
def test_layers_of_every_size(simd, regular, seasonal):
    random = np.random.default_rng(10 * regular + seasonal)
    for period, n in ((2, 41), (5, 15), (12, 96), (53, 40), (53, 170)):
        (p, q), (P, Q) = (
            random.permutation([size, random.integers(size + 1)]) for size in (regular, seasonal)
        )
        part = pt.Seasonal(period, stationary(random, P), -stationary(random, Q))
        process = pt.Process(stationary(random, p), -stationary(random, q), seasonal=part)
        y = process.simulate(n, seed=random)
        assert process.loglik(y) == pytest.approx(by_filter(process, y), rel=1e-10)


@pytest.mark.parametrize("ma", [[-1.0], [-0.6, -0.4], [1.0, 1.0], [-1.01], [3.0]])
def test_layers_at_and_past_the_unit_circle(simd, ma):
    process = pt.Process([0.5], ma, seasonal=pt.Seasonal(4, ma=[-1.0]))
    y = process.simulate(20_000, seed=0)
    assert process.loglik(y) == pytest.approx(by_filter(process, y), rel=1e-8)


PULSED = [
    pt.Process(d=1),
    pt.Process(ar=[0.6, -0.3], ma=[0.4]),
    pt.Process(ma=[-0.8, 0.1], d=2),
    pt.Process(ma=[-0.4], d=1, seasonal=pt.Seasonal(12, ma=[-0.5], d=1)),
    pt.Process(ar=[0.9], seasonal=pt.Seasonal(4, ar=[0.5], ma=[0.3])),
]


@pytest.mark.parametrize("process", PULSED, ids=str)
def test_scattered_gaps(simd, process):
    random = np.random.default_rng(0)
    y = process.simulate(12_000, seed=random)
    y[np.flatnonzero(random.random(11_900) < 0.02) + 20] = np.nan
    for further in ([], [13, 14, 15, 30, 500, 501, 502, 11_990, 11_998, 11_999], [1]):
        y[further] = np.nan
        assert process.loglik(y) == pytest.approx(by_filter(process, y), rel=1e-10)


@pytest.mark.parametrize("gaps", [False, True])
def test_many_regressors_get_their_generalised_least_squares(simd, gaps):
    random = np.random.default_rng(0)
    x = random.standard_normal((1100, 9))
    y = pt.Process(ar=[0.7], ma=[0.3]).simulate(1100, seed=random) + x.sum(axis=1)
    y[[5, 400, 402, 1099] if gaps else []] = np.nan
    fit, seen = pt.arima(y, (1, 0, 1), x=x), ~np.isnan(y)
    lags = np.abs(np.subtract.outer(*[np.flatnonzero(seen)] * 2))
    root = np.linalg.cholesky(fit.process.acovf(1100)[lags])
    whitened = np.linalg.solve(root, np.c_[np.ones(1100), x, y][seen])
    beta = np.linalg.lstsq(whitened[:, :-1], whitened[:, -1], rcond=None)[0]
    assert_allclose(list(fit.params.values())[2:], beta, atol=1e-10)
    nudged = pt.arima(y, (1, 0, 1), x=x, start={"ar1": 0.1})
    assert fit.loglik == pytest.approx(nudged.loglik, abs=1e-6)
