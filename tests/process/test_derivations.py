"""The formulas of docs/likelihood.md, written out in numpy, against dense algebra."""

import numpy as np
import pytest
from numpy.linalg import inv, matrix_power, slogdet
from scipy.linalg import solve_discrete_lyapunov, toeplitz
from scipy.signal import lfilter

from pyts_core import Process, Seasonal
from tests.cases import gaps_at
from tests.oracles import dense

MODELS = [
    Process([0.5, -0.3], [0.4], seasonal=Seasonal(4, [0.5], [-0.3, 0.2])),
    Process([0.8], [0.3, 0.2, 0.1], seasonal=Seasonal(3, [0.4, -0.3], [0.3])),
    Process(ma=[-0.4], d=1, seasonal=Seasonal(5, ma=[-0.3], d=1)),
]
pytestmark = pytest.mark.parametrize("process", MODELS, ids=["mixed", "overlapping", "airline"])


def assert_exact(process, y, squares, log_determinant, count):
    loglik = -(count * np.log(2 * np.pi) + log_determinant + squares) / 2
    assert loglik == pytest.approx(dense.loglik(process, y), rel=1e-10)


def padded(values, size):
    return np.append(values, np.zeros(size))[:size]


def shifted(values):
    return np.concatenate([values[1:], np.zeros_like(values[:1])])


def differenced(process, y):
    return dense.difference_matrix(process, len(y)) @ np.nan_to_num(y)


def generators(process, size):
    phi = dense.polynomials(process)[0]
    gamma = dense.autocovariances(process, size)
    u = lfilter(phi, 1, gamma)
    return u, u - gamma[0] * padded(phi, size)


def rotate(u, v):
    k = v[1] / u[0]
    return u - k * shifted(v), shifted(v) - k * u


def presample_columns(process, size):
    phi, theta, _ = dense.polynomials(process)
    r = max(len(phi), len(theta)) - 1
    root = np.linalg.cholesky(toeplitz(dense.autocovariances(Process(-phi[1:]), r)))
    x = np.vstack([root, np.zeros((size, r))])
    w0, a0 = (lfilter(each, 1, x, axis=0)[r:] for each in (theta, phi))
    return lfilter(phi, 1, w0, axis=0) - lfilter(theta, 1, a0, axis=0)


@pytest.mark.parametrize("gaps", [[], [12, 13, 20, 39]])
@pytest.mark.parametrize("square_root", [False, True])
def test_the_filter(process, square_root, gaps):
    y = gaps_at(process.simulate(40, seed=0), gaps)
    phi, theta, delta = dense.polynomials(process)
    size = max(len(phi) + len(delta) - 1, len(theta))
    full_ar, predicted = padded(np.convolve(phi, delta), size), np.zeros(size)
    (u, v), A = generators(process, size), np.zeros((size, 0))
    if square_root:
        u, v, A = padded(theta, size), np.zeros(size), presample_columns(process, size)
    errors, variances = [], []
    for z, value in zip(lfilter(phi, 1, differenced(process, y)), y[len(delta) - 1 :], strict=True):
        e, F, gain, a = z - predicted[0], u[0], u / u[0], A[0]
        if np.isnan(value):
            predicted = predicted + full_ar * e
            A = np.column_stack([A - np.outer(full_ar, a), (gain - full_ar) * np.sqrt(F)])
        else:
            f, moved = F + a @ a, A @ a - gain * (a @ a)
            predicted = predicted + (gain + moved / f) * e
            A = A - np.outer(gain + moved / (f + np.sqrt(f * F)), a)
            errors.append(e)
            variances.append(f)
        predicted, A, (u, v) = shifted(predicted), shifted(A), rotate(u, v)
    squares = np.sum(np.square(errors) / variances)
    assert_exact(process, y, squares, np.log(variances).sum(), len(errors))


def companion(column):
    return np.column_stack([column, np.eye(len(column))[:, :-1]])


class Layers:
    def __init__(self, process):
        (season,) = process.seasonal
        self.s = season.period
        self.m = max(len(process.ar), len(process.ma), 1)
        self.R = max(len(season.ar), len(season.ma))
        ar, ma = padded(process.ar, self.m), padded(process.ma, self.m)
        self.T, self.M, self.gain = companion(ar), companion(-ma), ar + ma
        self.seasonal_ar = padded(season.ar, self.R)
        self.S = companion(self.seasonal_ar)
        self.u, self.v = generators(Process(season.ar, season.ma), self.R + 1)

    def invert_regular(self, w):
        state = np.zeros(self.m)
        for value in w:
            yield value - state[0]
            state = self.M @ state + self.gain * value

    def filter_season(self, values):
        """Return the errors of one season's values, and their variances."""
        u, v, predicted = self.u, self.v, np.zeros(self.R)
        errors, variances = [], []
        for value in values:
            errors.append(value - predicted[0])
            variances.append(u[0])
            predicted = shifted(predicted) + self.seasonal_ar * value + u[1:] / u[0] * errors[-1]
            u, v = rotate(u, v)
        return np.array(errors), np.array(variances)

    def basis(self, cycles):
        raw = [
            [*matrix_power(self.M, self.s * c)[0], *matrix_power(self.S, c)[0]]
            for c in range(cycles)
        ]
        return np.column_stack([self.filter_season(entry)[0] for entry in np.transpose(raw)])

    def shared(self):
        return sum(
            np.outer(
                matrix_power(self.S, lag) @ self.v[1:],
                matrix_power(self.T, self.s * lag) @ self.gain,
            )
            for lag in range(100)
        )

    def state_covariance(self):
        with_next = matrix_power(self.T, self.s - 1) @ self.shared()[0]
        half = np.outer(self.gain, self.T @ with_next + self.gain * self.u[0] / 2)
        return solve_discrete_lyapunov(self.T, half + half.T)


@pytest.mark.parametrize("n", [36, 41])
def test_the_layers(process, n):
    y, layers = process.simulate(n, seed=0), Layers(process)
    last = np.array(list(layers.invert_regular(differenced(process, y))))
    m, s, shared = layers.m, layers.s, layers.shared()
    h, g = slice(m), slice(m, None)
    G = ch = cc = b = ce = squares = log_determinant = 0
    for j in range(s):
        errors, F = layers.filter_season(last[j::s])
        basis = layers.basis(len(errors))
        Pi, sums = basis.T / F @ basis, basis.T @ (errors / F)
        power, K = matrix_power(layers.M, j), matrix_power(layers.T, s - 1 - j) @ shared.T
        G, b = G + power.T @ Pi[h, h] @ power, b + power.T @ sums[h]
        ch, cc, ce = ch + K @ Pi[g, h] @ power, cc + K @ Pi[g, g] @ K.T, ce + K @ sums[g]
        squares += errors @ (errors / F)
        log_determinant += np.log(F).sum()
    A = np.eye(m) + ch
    r = A @ inv(G) @ b - ce
    covariance_of_r = layers.state_covariance() - cc + A @ inv(G) @ A.T  # O
    squares += r @ inv(covariance_of_r) @ r - b @ inv(G) @ b
    log_determinant += slogdet(G).logabsdet + slogdet(covariance_of_r).logabsdet
    assert_exact(process, y, squares, log_determinant, len(last))


def test_the_tail(process):
    start, n, lags = 512, 600, 300
    w = differenced(process, process.simulate(n + 6, seed=0))[:n]
    phi, theta, _ = dense.polynomials(process)
    pi = lfilter(phi, theta, np.eye(lags)[0])
    C = np.zeros((lags, lags))
    C[0] = C[:, 0] = [w[start:] @ w[start - k : n - k] for k in range(lags)]
    k = np.arange(1, lags)
    for j in k:
        C[j, k] = C[j - 1, k - 1] + w[start - j] * w[start - k] - w[n - j] * w[n - k]
    white = np.linalg.solve(np.linalg.cholesky(toeplitz(dense.autocovariances(process, n))), w)
    assert pi @ C @ pi == pytest.approx(white[start:] @ white[start:], rel=1e-10)


def test_the_pulses(process):
    gaps = [8, 300, 301, 310, 595, 599]
    y = gaps_at(process.simulate(600, seed=0), gaps)
    phi, theta, _ = dense.polynomials(process)
    w, D = differenced(process, y), dense.difference_matrix(process, len(y))[:, gaps]

    def both_ways(pulse):
        return lfilter(phi, theta, lfilter(phi, theta, pulse)[::-1])[::-1]

    windows = np.array([both_ways(D[::-1, 0])[::-1], *map(both_ways, D.T[1:])])
    G, c = windows @ D, windows @ w
    V = toeplitz(dense.autocovariances(process, len(w)))
    squares = w @ np.linalg.solve(V, w) - c @ inv(G) @ c
    assert_exact(
        process, y, squares, slogdet(V).logabsdet + slogdet(G).logabsdet, len(w) - len(gaps)
    )
