import numpy as np
import pytest
from numpy.testing import assert_allclose

import pyts_core as pt
from pyts_core.correlation import band, bartlett_covariance, eacf
from tests.cases import ORDINARY


@pytest.mark.parametrize("name", ["white", "ar1", "arma21", "airline", "two-periods"])
def test_bartlett_matrix_is_his_sum(name):
    rho, k = ORDINARY[name].acf(1000), np.arange(1, 900)
    terms = np.array([rho[k + i] + rho[abs(k - i)] - 2 * rho[i] * rho[k] for i in range(1, 14)])
    assert_allclose(bartlett_covariance(ORDINARY[name], 13), terms @ terms.T, atol=1e-11)
    assert_allclose(bartlett_covariance(rho, 13), terms @ terms.T, atol=1e-11)


@pytest.mark.simulation
def test_bartlett_matrix_is_the_covariance_of_sample_autocorrelations():
    process = pt.Process([0.5], [0.4])
    sample = pt.acf(process.simulate(4000 * 1000, seed=0).reshape(4000, 1000), 3)[:, 1:]
    assert_allclose(1000 * np.cov(sample.T), bartlett_covariance(process, 3), rtol=0.08)


@pytest.mark.parametrize(
    ("method", "ma", "missing"), [("white", [], 0), ("white", [], 0.3), ("bartlett", [0.8, 0.6], 0)]
)
@pytest.mark.simulation
def test_bands_cover(method, ma, missing):
    rows = pt.Process(ma=ma).simulate(4000 * 500, seed=0).reshape(4000, 500)
    rows[np.random.default_rng(1).random(rows.shape) < missing] = np.nan
    outside = np.abs(pt.acf(rows, 5)) > band(rows, 5, method)
    assert_allclose(outside[:, 3:].mean(axis=0), 0.05, atol=0.012)


def iterated_regression_acf(z, p, q):
    """Tsay and Tiao's definition: regress on p lags and on the residuals of earlier rounds."""
    residuals = []
    for done in range(q + 2):
        columns = [np.roll(z, lag) for lag in range(1, p + 1)]
        columns += [np.roll(errors, lag) for lag, errors in enumerate(residuals[::-1], 1)]
        design = np.transpose(columns)
        weights = np.linalg.lstsq(design[p + done :], z[p + done :], rcond=None)[0]
        residuals.append(z - design @ weights)
    return pt.acf((z - design[:, :p] @ weights[:p])[p:], q + 1)[-1]


def test_eacf_follows_its_definition():
    y = pt.Process([1.2, -0.6], [0.5, 0.4]).simulate(20_000, seed=0)
    table = eacf(y, 2, 2).values
    assert_allclose(table[0], pt.acf(y, 3)[1:])
    expected = [[iterated_regression_acf(y - y.mean(), p, q) for q in range(3)] for p in (1, 2)]
    assert_allclose(table[1:], expected, atol=2e-3)


@pytest.mark.simulation
def test_eacf_has_its_corner_at_the_true_orders():
    random, marks = np.random.default_rng(0), []
    for _ in range(300):
        table = eacf(pt.Process([0.8], [0.5]).simulate(500, seed=random), 2, 2)
        marks.append(np.abs(table.values) > table.limits)
    rate = np.mean(marks, axis=0)
    assert min(rate[0, 1], rate[1, 0]) > 0.95
    assert_allclose([rate[1, 1], rate[1, 2], rate[2, 2]], 0.1, atol=0.05)  # as documented


def test_bad_input():
    with pytest.raises(pt.InputError, match="Lower max_p or max_q"):
        eacf(pt.datasets.nile()[:30])
    with pytest.raises(pt.InputError, match="start with 1"):
        bartlett_covariance([0.5, 0.2], 2)
