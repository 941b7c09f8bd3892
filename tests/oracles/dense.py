"""ARIMA by dense linear algebra: slow, and obviously right.

With `precise=True` the arithmetic has 60 digits, for roots so near the unit circle that double
precision cannot serve as the judge.
"""

import math
from functools import reduce

import mpmath
import numpy as np
from scipy.linalg import solve_triangular

mpmath.mp.dps = 60


def numbers(values, precise):
    if not precise:
        return np.asarray(values, dtype=float)
    return np.vectorize(mpmath.mpf, otypes=[object])(np.asarray(values, dtype=float))


def polynomials(process, precise=False):
    """Return the expanded phi, theta and delta."""

    def spread(terms, period):
        factor = np.zeros(len(terms) * period + 1)
        factor[::period] = [1, *terms]
        return numbers(factor, precise)

    parts = [(process, 1), *((part, part.period) for part in process.seasonal)]
    phi = [spread([-c for c in part.ar], s) for part, s in parts]
    theta = [spread(part.ma, s) for part, s in parts]
    delta = [spread([], 1), *(spread([-1], s) for part, s in parts for _ in range(part.d))]
    return tuple(reduce(np.convolve, factors) for factors in (phi, theta, delta))


def quotient(numerator, denominator, count):
    out = np.zeros(count, dtype=denominator.dtype)
    out[: len(numerator)] = numerator[:count]
    for t in range(1, count):
        lags = min(t, len(denominator) - 1)
        out[t] -= denominator[1 : lags + 1] @ out[t - lags : t][::-1] if lags else 0
    return out


def autocovariances(process, count, precise=False):
    """Solve sum_j phi[j] gamma(k - j) = sigma2 sum_j theta[j] psi[j - k] for k = 0, 1, ..."""
    phi, theta, _ = polynomials(process, precise)
    p, q = len(phi) - 1, len(theta) - 1
    psi = quotient(theta, phi, q + 1)
    gamma = numbers(np.zeros(max(count, p + 1, q + 1)), precise)
    gamma[: q + 1] = [theta[k:] @ psi[: q + 1 - k] for k in range(q + 1)]
    system = numbers(np.zeros((p + 1, p + 1)), precise)
    for k, j in np.ndindex(p + 1, p + 1):
        system[k, abs(k - j)] += phi[j]
    if precise:
        gamma[: p + 1] = list(mpmath.lu_solve(system.tolist(), gamma[: p + 1].tolist()))
    else:
        gamma[: p + 1] = np.linalg.solve(system, gamma[: p + 1])
    for k in range(p + 1, len(gamma)):
        gamma[k] -= phi[1:] @ gamma[k - p : k][::-1] if p else 0
    return gamma[:count] * process.sigma2


def difference_matrix(process, length):
    delta = polynomials(process)[2]
    matrix = np.zeros((length - len(delta) + 1, length))
    for t, row in enumerate(matrix):
        row[t : t + len(delta)] = delta[::-1]
    return matrix


def contrasts(process, y):
    """Return the times that have a forecast, and rows C with C y free of the starting values.

    The first observations that pin the starting values down are taken as given. Each other time
    gets a row: its value, less the extrapolation of those. Without gaps this is differencing, up to
    a unit triangular matrix.
    """
    delta, length = polynomials(process)[2], len(y)
    used_up = len(delta) - 1
    solutions = np.eye(length, used_up)
    for t in range(used_up, length):
        solutions[t] = -delta[:0:-1] @ solutions[t - used_up : t]
    given, times, rows = [], [], []
    for t in range(length):
        row = np.eye(1, length, t)[0]
        if given:
            row[given] -= np.linalg.lstsq(solutions[given].T, solutions[t], rcond=None)[0]
        if np.abs(row @ solutions).max(initial=0) < 1e-7:
            times.append(t)
            rows.append(row)
        elif not np.isnan(y[t]):
            given.append(t)
    return np.array(times), np.round(np.array(rows) * 5040, 6) / 5040


def contrast_rows(process, y):
    if np.isnan(y).any():
        return contrasts(process, y)
    rows = difference_matrix(process, len(y))
    return np.arange(len(y) - len(rows), len(y)), rows


def joint_law(process, y, precise=False):
    """Return the times, the centred contrasts (NaN at gaps), their offsets and their covariance."""
    y = np.asarray(y, dtype=float)
    times, rows = contrast_rows(process, y)
    delta = polynomials(process)[2]
    count = len(y) - len(delta) + 1
    lags = np.abs(np.subtract.outer(np.arange(count), np.arange(count)))
    covariance = autocovariances(process, count, precise)[lags]
    means = np.full(count, process.mean)
    if np.isnan(y).any():
        integration = np.tril(quotient(np.ones(1), delta, count)[lags])
        loadings = numbers(rows[:, len(delta) - 1 :], precise) @ integration
        covariance, means = loadings @ covariance @ loadings.T, loadings @ means
    return times, rows @ numbers(np.nan_to_num(y), precise) - means, covariance


def condition(process, y, precise=False):
    """Return each time's error against its forecast from the observations before it.

    This is Cholesky's elimination, skipping the gaps, where y counts as 0. Returns the times, the
    errors, and a matrix whose diagonal has their variances.
    """
    times, errors, covariance = joint_law(process, y, precise)
    for i, t in enumerate(times):
        if not np.isnan(y[t]):
            gain = covariance[i + 1 :, i] / covariance[i, i]
            errors[i + 1 :] -= gain * errors[i]
            covariance[i + 1 :, i + 1 :] -= np.outer(gain, covariance[i, i + 1 :])
    return times, errors.astype(float), covariance.astype(float)


def loglik(process, y, precise=False):
    y = np.asarray(y, dtype=float)
    if precise:
        times, errors, covariance = condition(process, y, precise)
        seen = ~np.isnan(y[times])
        deviations = np.sqrt(covariance.diagonal()[seen])
        white = errors[seen] / deviations
    else:
        times, values, covariance = joint_law(process, y)
        seen = ~np.isnan(y[times])
        factor = np.linalg.cholesky(covariance[np.ix_(seen, seen)])
        deviations, white = factor.diagonal(), np.linalg.solve(factor, values[seen])
    return -0.5 * (len(white) * math.log(2 * math.pi) + white @ white) - np.log(deviations).sum()


def concentrate(white, log_determinant):
    """Return the log-likelihood at the best variance and regression, and that regression.

    `white` has the whitened regressors and then the whitened series, as columns.
    """
    regressors, series = white[:, :-1], white[:, -1]
    beta = np.linalg.lstsq(regressors, series, rcond=None)[0]
    variance = np.mean((series - regressors @ beta) ** 2)
    return -(len(white) * (1 + math.log(2 * math.pi * variance)) + log_determinant) / 2, beta


def profile(process, y, regressors=()):
    """Return `concentrate` for a regression of y with errors from a process of mean zero."""
    times, rows = contrast_rows(process, y)
    seen = ~np.isnan(y[times])
    factor = np.linalg.cholesky(joint_law(process, y)[2][np.ix_(seen, seen)])
    columns = rows[seen] @ np.nan_to_num(np.column_stack([*regressors, y]))
    white = solve_triangular(factor, columns, lower=True)
    return concentrate(white, 2 * np.log(factor.diagonal()).sum())


def one_step(process, y):
    """Return the one-step forecasts and their variances, NaN where there is none."""
    times, errors, covariance = condition(process, y)
    forecasts, variances = np.full((2, len(y)), np.nan)
    forecasts[times], variances[times] = np.nan_to_num(y)[times] - errors, covariance.diagonal()
    return forecasts, variances


def forecast(process, y, horizon, precise=False):
    """Return the mean and covariance of the next values given the observed ones."""
    _, errors, covariance = condition(process, np.append(y, np.full(horizon, np.nan)), precise)
    return -errors[-horizon:], covariance[-horizon:, -horizon:]


def inverse_information(loglik, fit):
    """Differentiate `loglik` of the fit's coefficients and then the variance, and invert."""
    centre = np.array([*fit.params.values(), fit.sigma2_ml])
    steps = np.diag([*fit.stderr.values(), 0.1 * fit.sigma2_ml]) * 2e-3

    def second(a, b):
        return sum(s * t * loglik(centre + s * a + t * b) for s in (1, -1) for t in (1, -1))

    hessian = np.array([[second(a, b) for a in steps] for b in steps])
    return np.linalg.inv(-hessian / (4 * np.outer(steps.diagonal(), steps.diagonal())))[:-1, :-1]
