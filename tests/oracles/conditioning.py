"""A state-space model as one large normal vector, conditioned by dense linear algebra."""

import numpy as np
from scipy.linalg import block_diag


def at(matrix, t, dimensions=2):
    return matrix[t] if matrix.ndim > dimensions else matrix


def joint(model, n, x=None):
    """Return states, signals and y as (n, size, 1 + unknowns + shocks), and cov(shocks)."""
    m, q = model.diffuse.shape
    k = model.observation.shape[-2]
    x = np.zeros((n, 0)) if x is None else x
    width = 1 + q + m + n * (m + k)
    state = np.c_[model.initial_mean, model.diffuse, np.eye(m, width - 1 - q)]
    blocks, rows = [model.initial_cov], {"state": [], "signal": [], "y": []}
    for t in range(n):
        shocks = np.eye(m + k, width, 1 + q + m + t * (m + k))
        cross = at(model.cross_cov, t)
        blocks.append(
            np.block([[at(model.state_cov, t), cross], [cross.T, at(model.observation_cov, t)]])
        )
        signal = at(model.observation, t) @ state
        signal[:, 0] += at(model.observation_input, t) @ x[t] + at(
            model.observation_intercept, t, 1
        )
        for name, value in zip(rows, (state, signal, signal + shocks[m:]), strict=True):
            rows[name].append(value)
        state = at(model.transition, t) @ state + shocks[:m]
        state[:, 0] += at(model.state_input, t) @ x[t] + at(model.state_intercept, t, 1)
    return {name: np.array(each) for name, each in rows.items()}, block_diag(*blocks)


def condition(model, y, x, of, t, until):
    """Return the mean and covariance at time t given y[:until], and the likelihood of those."""
    rows, shocks = joint(model, len(y), x)
    q, seen = model.diffuse.shape[1], ~np.isnan(y[:until])
    data, target = rows["y"][:until][seen], rows[of][t]
    errors, design = y[:until][seen] - data[:, 0], data[:, 1 : 1 + q]
    covariance = data[:, 1 + q :] @ shocks @ data[:, 1 + q :].T
    precision = np.linalg.inv(covariance)
    information = design.T @ precision @ design
    unknowns = np.linalg.solve(information, design.T @ precision @ errors)
    errors = errors - design @ unknowns
    shared = target[:, 1 + q :] @ shocks @ data[:, 1 + q :].T
    mean = target[:, 0] + target[:, 1 : 1 + q] @ unknowns + shared @ precision @ errors
    doubt = target[:, 1 : 1 + q] - shared @ precision @ design
    own = target[:, 1 + q :] @ shocks @ target[:, 1 + q :].T - shared @ precision @ shared.T
    determinants = np.linalg.slogdet(covariance)[1] + np.linalg.slogdet(information)[1]
    determinants -= 2 * np.linalg.slogdet(design[:q])[1]  # the density is given these rows
    deviance = (len(errors) - q) * np.log(2 * np.pi) + determinants + errors @ precision @ errors
    return mean, own + doubt @ np.linalg.solve(information, doubt.T), -deviance / 2
