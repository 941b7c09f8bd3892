"""The textbook Kalman filter in 60 digits.

It judges series that are too long for dense.py's high precision, and too near a unit root for its
double precision. The values that differencing uses up must be observed.
"""

import decimal
from decimal import Decimal

import numpy as np

from tests.oracles import dense

DIGITS = 60
DOUBLINGS = 60  # sums 2^60 terms of the stationary covariance


def decimals(values):
    return np.vectorize(lambda value: Decimal(str(value)), otypes=[object])(values)


def exact_decimals(values):
    return np.vectorize(Decimal, otypes=[object])(np.asarray(values, dtype=float))


def state_space(process):
    """Return T, the loading of a shock, the row that gives y, and the first state's covariance.

    The state is Harvey's for the differenced series, followed by the last values of y.
    """
    phi, theta, delta = map(decimals, dense.polynomials(process, precise=True))
    arma = max(len(phi) - 1, len(theta))
    size = arma + len(delta) - 1
    transition = exact_decimals(np.eye(size, k=1))
    transition[arma - 1 :] = exact_decimals(np.eye(size, k=-1))[arma - 1 :]
    transition[arma - 1] = Decimal(0)
    transition[: len(phi) - 1, 0] -= phi[1:]
    loading, observation = exact_decimals(np.zeros((2, size)))
    loading[: len(theta)] = theta
    observation[0] = Decimal(1)
    observation[arma:] = -delta[1:]
    transition[arma : arma + 1] = observation
    covariance = np.outer(loading, loading)
    power, stationary = transition[:arma, :arma], covariance[:arma, :arma]
    for _ in range(DOUBLINGS):
        stationary += power @ stationary @ power.T
        power = power @ power
    return transition, loading, observation, covariance


def multiply(sparse, matrix):
    """Return `sparse @ matrix` without multiplying by the zeros."""
    product = np.full(matrix.shape, Decimal(0))
    for row, column in zip(*np.nonzero(sparse), strict=True):
        product[row] += sparse[row, column] * matrix[column]
    return product


def whiten(process, y, regressors=()):
    """Return the standardised prediction errors of the regressors and y, and log det V."""
    with decimal.localcontext(prec=DIGITS):
        transition, loading, observation, covariance = state_space(process)
        used_up = len(dense.polynomials(process)[2]) - 1
        assert not np.isnan(y[:used_up]).any()
        table = exact_decimals(np.column_stack([*regressors, y]))
        means = exact_decimals(np.zeros((len(loading), table.shape[1])))
        means[len(loading) - used_up :] = table[:used_up][::-1]
        white, variances, noise = [], [], np.outer(loading, loading)
        for t in range(used_up, len(y)):
            if not np.isnan(y[t]):
                shared = covariance @ observation
                variance, errors = observation @ shared, table[t] - observation @ means
                means = means + np.outer(shared / variance, errors)
                covariance = covariance - np.outer(shared / variance, shared)
                white.append(errors / variance.sqrt())
                variances.append(variance)
            means = multiply(transition, means)
            covariance = multiply(transition, multiply(transition, covariance).T) + noise
    return np.array(white, dtype=float), np.log(np.array(variances, dtype=float)).sum()


def loglik(process, y):
    """Return the log-likelihood of a process with mean 0 and shocks of variance 1."""
    white, log_determinant = whiten(process, y)
    return -(len(white) * np.log(2 * np.pi) + log_determinant + (white**2).sum()) / 2


def profile(process, y, regressors=()):
    """Return what `dense.profile` does."""
    return dense.concentrate(*whiten(process, y, regressors))
