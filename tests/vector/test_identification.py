import numpy as np
import pytest
from numpy.testing import assert_allclose

import pyts_core as pt
from pyts_core import vector

PROCESS = vector.VectorProcess([[0.6, 0.2], [-0.4, 0.3]], sigma=[[1, 3], [3, 25]], mean=5)
Y = PROCESS.simulate(200, seed=0)


def test_cross_correlations_are_those_of_each_pair():
    found = vector.cross_correlations(Y, 4)
    assert_allclose(found.values[:, 0, 1], pt.ccf(Y[:, 0], Y[:, 1], 4)[4:])
    assert_allclose(found.values[:, 1, 1], pt.acf(Y[:, 1], 4))
    assert_allclose(found.determinants[0], 1 - np.corrcoef(Y.T)[0, 1] ** 2)
    assert "+ +" in repr(found)
    assert found.plot()[0, 1].get_title() == "y1 on earlier y2"


def test_partials_are_the_last_matrices_of_regressions():
    found, squares = vector.partial_autoregressions(Y, 3), []
    for lag in range(4):
        design = np.column_stack([np.ones(197), *(Y[3 - j : -j] for j in range(1, lag + 1))])
        weights = np.linalg.lstsq(design, Y[3:], rcond=None)[0]
        squares.append((Y[3:] - design @ weights).T @ (Y[3:] - design @ weights))
        assert_allclose(found.variances[lag], squares[-1].diagonal() / 197)
        if lag:
            spread = np.linalg.inv(design.T @ design).diagonal()[-2:] / (196 - 2 * lag)
            ratio = np.linalg.det(squares[-1]) / np.linalg.det(squares[-2])
            assert_allclose(found.values[lag], weights[-2:].T)
            assert_allclose(found.stderr[lag] ** 2, np.outer(squares[-1].diagonal(), spread))
            assert_allclose(found.statistics[lag], -(195.5 - 2 * lag) * np.log(ratio))
    assert "chi2" in repr(found)


def test_portmanteau_is_hoskings():
    centred = Y - Y.mean(axis=0)
    C = [centred[j:].T @ centred[: 200 - j] for j in range(6)]
    inverse = np.linalg.inv(C[0])
    terms = [np.trace(C[j].T @ inverse @ C[j] @ inverse) / (200 - j) for j in range(1, 6)]
    assert_allclose(vector.portmanteau(Y, 5).statistic, 200**2 * sum(terms))


@pytest.mark.simulation
def test_size_and_power_of_wilks():
    samples = (PROCESS.simulate(100, seed=seed) for seed in range(800))
    rates = np.mean([vector.partial_autoregressions(y, 4).pvalues < 0.05 for y in samples], axis=0)
    assert rates[1] == 1
    assert_allclose(rates[2:], 0.05, atol=0.02)


def test_canonical_analysis_of_the_hog_data(shared):
    data = shared("us_hog").drop(columns="date")
    data[["hog_price", "farm_wages"]] = data[["hog_price", "farm_wages"]].shift(-1)
    found = vector.canonical_analysis(data)
    assert_allclose(found.eigenvalues, [0.0232, 0.1421, 0.5061, 0.6901, 0.8868], atol=5e-5)
    assert_allclose(np.cov(found.weights @ data[:-1].to_numpy().T, bias=True), np.eye(5), atol=1e-9)


def test_canonical_analysis_of_a_process_is_the_limit_of_the_sample_one():
    sample = vector.canonical_analysis(PROCESS.simulate(100_000, seed=0), 2)
    assert_allclose(sample.eigenvalues, PROCESS.canonical().eigenvalues, atol=0.01)


@pytest.mark.parametrize(
    "tool",
    [
        vector.cross_correlations,
        vector.partial_autoregressions,
        vector.canonical_analysis,
        vector.portmanteau,
    ],
)
def test_bad_input(tool):
    for arguments in ((Y, 0), (Y, 200), (Y[:1],), (Y[:, [0, 0]],), (Y * 0,), ("text",)):
        with pytest.raises(pt.InputError):
            tool(*arguments)
