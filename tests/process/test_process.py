import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz

import pyts_core as pt
from tests.cases import EXTREME, ORDINARY
from tests.oracles import dense

each_process = pytest.mark.parametrize("process", ORDINARY.values(), ids=ORDINARY)
WELL_BEHAVED = ["ar3", "ma4", "arma21", "airline", "full", "two-periods", "not-invertible"]


@each_process
def test_autocovariances_solve_the_yule_walker_system(process):
    expected = dense.autocovariances(process, 41)
    assert_allclose(process.acovf(40), expected, rtol=1e-11, atol=1e-13 * expected[0])
    assert_allclose(process.acf(0), [1])


@pytest.mark.parametrize("name", ["ar-double", "ar-both", "ar-complex"])
def test_autocovariances_near_the_unit_circle(name):
    expected = dense.autocovariances(EXTREME[name], 10, precise=True).astype(float)
    assert_allclose(EXTREME[name].acovf(9), expected, rtol=1e-7)


@each_process
def test_pacf_is_the_last_regression_coefficient(process):
    rho = process.acf(15)
    expected = [np.linalg.solve(toeplitz(rho[:k]), rho[1 : k + 1])[-1] for k in range(1, 16)]
    assert_allclose(process.pacf(15), [1, *expected], atol=1e-9)


@pytest.mark.parametrize("name", WELL_BEHAVED)
def test_spectrum_transforms_to_the_acovf_and_its_reciprocal_to_the_iacf(name):
    process = ORDINARY[name]
    density = process.spectrum(np.fft.fftfreq(8192))
    assert_allclose(np.fft.ifft(density).real[:30], process.acovf(29), atol=1e-11)
    inverse = np.fft.ifft(1 / density).real
    assert_allclose(process.iacf(29), inverse[:30] / inverse[0], atol=1e-11)


def test_pseudo_spectrum():
    assert_allclose(pt.Process(d=1).spectrum([0, 0.25, 0.5], pseudo=True), [np.inf, 0.5, 0.25])


@each_process
def test_weights_are_the_quotients_of_the_polynomials(process):
    phi, theta, delta = dense.polynomials(process)
    full = np.convolve(phi, delta)
    assert_allclose(process.psi(40), dense.quotient(theta, full, 40), rtol=1e-10, atol=1e-12)
    assert_allclose(process.pi(40), dense.quotient(full, theta, 40), rtol=1e-10, atol=1e-12)
    assert len(process.psi(0)) == 0


@each_process
def test_roots_are_roots(process):
    phi, theta, _ = dense.polynomials(process)
    for polynomial, roots in ((phi, process.ar_roots), (theta, process.ma_roots)):
        assert_allclose(np.atleast_1d(np.poly(1 / roots)), polynomial, atol=1e-10)


@given(st.lists(st.floats(-2, 2).map(lambda c: round(c, 3)), max_size=4))
def test_stationarity_and_invertibility_follow_the_roots(terms):
    smallest = np.abs(np.roots([*terms[::-1], 1])).min(initial=np.inf)
    if abs(smallest - 1) > 1e-6:
        assert pt.Process(ma=terms).is_invertible == (smallest > 1)
        assert pt.Process(ar=-np.array(terms)).is_stationary == (smallest > 1)


@pytest.mark.parametrize("ar", [[1], [1.7, -0.7], [0.3, 0.3, 0.4], [1.1, -0.1], [0, -1]])
def test_a_unit_root_in_decimals_is_not_stationary(ar):
    assert not pt.Process(ar=ar).is_stationary


def test_seasonal_chapter_example_7_5():
    process = pt.Process(ma=[-0.5], d=1, seasonal=[pt.Seasonal(7, ma=[-0.8], d=1)])
    rho = process.acf(12)
    assert_allclose(rho[[1, 6, 8]], [-0.4, 0.195, 0.195], atol=5e-4)
    assert rho[7] == pytest.approx(-0.49, abs=5e-3)
    assert not rho[[2, 3, 4, 5, 9, 10, 11, 12]].any()


@pytest.mark.parametrize("name", ["ar3", "arma13", "overlapping", "ar-0.9999"])
@pytest.mark.simulation
def test_simulation_is_stationary_from_its_first_value(name):
    process, random = ORDINARY[name], np.random.default_rng(0)
    draws = np.array([process.simulate(6, seed=random) for _ in range(4000)])
    white = np.linalg.solve(np.linalg.cholesky(toeplitz(process.acovf(5))), draws.T - process.mean)
    assert_allclose(white @ white.T / 4000, np.eye(6), atol=4 * np.sqrt(2 / 4000))


@each_process
def test_supplied_innovations_satisfy_the_equation(process):
    shocks = np.random.default_rng(0).standard_t(4, 80)
    phi, theta, delta = dense.polynomials(process)
    w = np.convolve(process.simulate(80, innovations=shocks, seed=1), delta)[:80] - process.mean
    assert_allclose(np.convolve(w, phi)[30:80], np.convolve(shocks, theta)[30:80], atol=1e-9)


def test_a_process_is_an_immutable_value():
    process = ORDINARY["full"]
    assert np.array_equal(process.simulate(9, seed=3), process.simulate(9, seed=3))
    assert pickle.loads(pickle.dumps(process)) == process == eval(repr(process), vars(pt))
    assert len({process, ORDINARY["full"], ORDINARY["ar1"]}) == 2
    with pytest.raises(AttributeError):
        process.d = 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pt.Process(ar=[np.nan]), "ar is missing"),
        (lambda: pt.Process(ma=["a"]), "ma must hold real numbers"),
        (lambda: pt.Process(sigma2=0), "sigma2 must be a finite number above 0"),
        (lambda: pt.Process(seasonal=[(0, 1, 1, 12)]), "list of pt.Seasonal"),
        (lambda: pt.Process(seasonal=[pt.Seasonal(4), pt.Seasonal(4)]), "repeats a period"),
        (lambda: pt.Seasonal(1), "period must be a whole number from 2"),
        (lambda: pt.Process(ar=[1.2]).simulate(5), "not stationary"),
        (lambda: pt.Process(ar=[2.0]).psi(5000), "overflow"),
        (lambda: pt.Process(ma=[-1]).iacf(3), "does not exist"),
        (lambda: pt.Process().acf(10**9), "nlags must be"),
        (lambda: pt.Process().simulate(10**12), "n must be"),
        (lambda: pt.Process().simulate(3, innovations=[1, 2]), "innovations has 2"),
        (lambda: pt.Process().simulate(3, seed="a"), "seed must be"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(pt.InputError, match=message):
        call()
