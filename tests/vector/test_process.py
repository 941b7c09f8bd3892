import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import pyts_core as pt
from pyts_core.vector import VectorProcess
from tests.oracles import vector as oracle


def random_process(seed, k, p, q, P=0, Q=0, **options):
    random = np.random.default_rng(seed)

    def draw(order):
        matrices = random.normal(size=(order, k, k))
        return 0.9 * matrices / (sum(np.linalg.norm(each, 2) for each in matrices) or 1)

    root = np.eye(k) + np.tril(random.normal(size=(k, k)), -1)
    options |= {"sigma": root @ root.T, "mean": random.normal(size=k), "period": 4}
    return VectorProcess(draw(p), draw(q), seasonal_ar=draw(P), seasonal_ma=draw(Q), **options)


orders = st.tuples(st.integers(0, 3), st.integers(0, 2), st.integers(0, 1), st.integers(0, 1))


@given(st.integers(0, 10**6), st.integers(1, 5), orders, st.integers(0, 6), st.booleans())
def test_likelihood_is_the_dense_one(seed, k, order, gaps, differenced):
    random = np.random.default_rng(seed)
    d, D = random.integers(0, [[3], [2]], size=(2, k)) * differenced
    process = random_process(seed, k, *order, d=d, D=D)
    Y = process.simulate(40, seed=seed)
    Y.flat[random.integers(Y.size, size=gaps)] = np.nan
    assert_allclose(process.loglik(Y), oracle.integrate(process, Y, d, D, 4)[0], rtol=1e-9)


@pytest.mark.parametrize("ma", [0.2, -1.0, 2.0])
def test_likelihood_with_far_apart_gaps_and_any_ma_roots(ma):
    process = VectorProcess([[0.999, 0], [0.3, 0.2]], [[0.1, 0], [0.3, ma]])
    Y = process.simulate(250, seed=1)
    Y[[0, 1, 60, 61, 140, 249], [0, 1, 0, 0, 1, 1]] = np.nan
    assert_allclose(
        process.loglik(Y), oracle.integrate(process, Y, [0, 0], [0, 0], 1)[0], rtol=1e-9
    )


@given(st.integers(0, 10**6), st.integers(1, 3), orders)
def test_moments_and_weights(seed, k, order):
    process = random_process(seed, k, *order, d=[1, 0, 2][:k], D=[0, 1, 0][:k])
    assert_allclose(process.acovf(9), oracle.autocovariances(process, 10, 4), atol=1e-9)
    psi, pi = process.psi(12), process.pi(12)
    products = [sum(pi[i] @ psi[j - i] for i in range(j + 1)) for j in range(12)]
    assert_allclose(products, [np.eye(k), *np.zeros((11, k, k))], atol=1e-9)
    assert not process.is_stationary  # it has differences
    assert random_process(seed, k, *order).is_stationary
    assert process.is_invertible
    assert_allclose(pickle.loads(pickle.dumps(process)).psi(12), psi)


def test_simulation_starts_in_the_stationary_law():
    process = random_process(3, 2, 1, 1)
    firsts = np.array([process.simulate(2, seed=seed).ravel() for seed in range(3000)])
    gamma = process.acovf(1)
    expected = np.block([[gamma[0], gamma[1].T], [gamma[1], gamma[0]]])
    assert_allclose(np.cov(firsts.T), expected, atol=0.1 * expected.max())
    assert_allclose(firsts.mean(axis=0)[:2], process.mean, atol=0.1 * expected.max() ** 0.5)


def test_roots_inside_the_circle_are_seen():
    process = VectorProcess([[0.5, 0.6], [0.6, 0.5]], [[0, 1], [1, 0]])
    assert not process.is_stationary
    assert not process.is_invertible
    for call in (process.acovf, process.simulate, lambda n: process.loglik(np.eye(n, 2))):
        with pytest.raises(pt.InputError, match="not stationary"):
            call(5)
    with pytest.raises(pt.InputError, match="overflows"):
        process.psi(10_000)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "one size"),
        ({"ar": np.eye(2), "ma": np.eye(3)}, "one size"),
        ({"ar": [0.5]}, "ar must be one or more square"),
        ({"ma": [[np.nan]]}, "ma must hold finite"),
        ({"sigma": np.ones((2, 2))}, "positive definite"),
        ({"sigma": np.eye(2), "mean": [1, 2, 3]}, "mean must"),
        ({"sigma": np.eye(2), "d": [1]}, "d must"),
        ({"seasonal_ar": np.eye(2)}, "period must"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(pt.InputError, match=message):
        VectorProcess(**arguments)
