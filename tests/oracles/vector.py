"""A vector model by dense block-Toeplitz algebra."""

import numpy as np
from scipy.linalg import solve_discrete_lyapunov


def product(regular, seasonal, period, sign, k):
    left, right = (
        [np.eye(k), *(sign * np.array(regular))],
        [np.eye(k), *(sign * np.array(seasonal))],
    )
    out = np.zeros((len(left) + period * len(seasonal), k, k))
    for i, a in enumerate(left):
        for j, b in enumerate(right):
            out[i + period * j] += a @ b
    return sign * out[1:]


def autocovariances(process, n, period):
    k = len(process.sigma)
    ar = product(process.ar, process.seasonal_ar, period, -1, k)
    ma = product(process.ma, process.seasonal_ma, period, 1, k)
    size = k * max(len(ar), len(ma) + 1)
    move, load = np.eye(size, k=k), np.eye(size, k)
    move[: k * len(ar), :k], load[k : k + k * len(ma)] = ar.reshape(-1, k), ma.reshape(-1, k)
    state, found = solve_discrete_lyapunov(move, load @ process.sigma @ load.T), []
    for _ in range(n):
        found.append(state[:k, :k])
        state = move @ state
    return np.array(found)


def quadratic(process, n, d, D, period):
    """Return A, b and c such that -2 log density(y) = |A y - b|^2 + c, for y in rows of k."""
    k, rows, places = len(process.sigma), [], []
    for j in range(k):
        operator = np.diff(np.eye(n), d[j], axis=0)
        for _ in range(D[j]):
            operator = operator[period:] - operator[:-period]
        rows.append(np.kron(operator, np.eye(k)[j]))
        places += [t * k + j for t in range(n - len(operator), n)]
    gamma = autocovariances(process, n, period)
    whole = np.block(
        [[gamma[s - t] if s >= t else gamma[t - s].T for t in range(n)] for s in range(n)]
    )
    root = np.linalg.cholesky(whole[np.ix_(places, places)])
    constant = len(places) * np.log(2 * np.pi) + 2 * np.log(root.diagonal()).sum()
    means = np.tile(process.mean, n)[places]
    return np.linalg.solve(root, np.vstack(rows)), np.linalg.solve(root, means), constant


def integrate(process, Y, d, D, period):
    """Return the log-likelihood, and the means and covariance of the missing values."""
    A, b, constant = quadratic(process, len(Y), d, D, period)
    missing = np.isnan(Y.ravel())
    rest, columns = b - A[:, ~missing] @ Y.ravel()[~missing], A[:, missing]
    precision = columns.T @ columns
    means = np.linalg.solve(precision, columns.T @ rest)
    constant += np.linalg.slogdet(precision / (2 * np.pi))[1]
    return -(constant + ((rest - columns @ means) ** 2).sum()) / 2, means, np.linalg.inv(precision)
