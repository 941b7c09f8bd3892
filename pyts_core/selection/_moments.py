"""Moment estimates: AR coefficients from the ACF, and MA coefficients from the inverse ACF."""

from __future__ import annotations

from typing import Any

import numpy as np

from pyts_core._native import core
from pyts_core._types import Floats
from pyts_core.process._model import Model
from pyts_core.selection._distance import Correlations, Weights, dual, weights_of

_CORRECTIONS = 6
_REFINEMENTS = 2
_STEP = 1e-6


def _yule_walker(rho: Floats, order: int, skipped: int) -> Floats:
    """Solve rho[k] = sum c[j] rho[k - j] for the `order` lags k after the first `skipped`."""
    if not order:
        return np.empty(0)
    lags = np.arange(skipped + 1, skipped + order + 1)
    return np.asarray(
        np.linalg.solve(rho[np.abs(lags[:, None] - np.arange(1, order + 1))], rho[lags])
    )


def _one_factor(acf: Floats, iacf: Floats, p: int, q: int) -> Floats:
    return np.concatenate([_yule_walker(acf, p, q), -_yule_walker(iacf, q, p)])


def _both_functions(model: Model, count: int) -> Floats:
    gammas = np.array([core.process_autocovariances(*each, count) for each in (model, dual(model))])
    return np.asarray(gammas / gammas[:, :1])


def moment_model(sample: Correlations, p: int, q: int, P: int, Q: int, period: int) -> Model:
    """Estimate a model. Raises LinAlgError or NotComputable if there is no admissible solution.

    The low lags stand for the regular factor, and the multiples of the period for the seasonal one.
    Each factor also leaks into the other's lags; that is computed from the estimates and taken off.
    """
    parts = ((p, 0, q, 1), (P, 0, Q, period))[: 1 + (P + Q > 0)]
    count = max((ar + ma) * s for ar, _, ma, s in parts) + 1
    observed = np.array([sample.acf[:count], sample.iacf[:count]])
    targets = [observed] * len(parts)
    for _ in range(_CORRECTIONS):
        found = [
            _one_factor(t[0, ::s], t[1, ::s], ar, ma)
            for t, (ar, _, ma, s) in zip(targets, parts, strict=True)
        ]
        model = Model(parts, np.concatenate(found))
        if not (p + q and P + Q):
            break
        misfit = observed - _both_functions(model, count)
        targets = [
            _both_functions(Model((part,), values), count) + misfit
            for part, values in zip(parts, found, strict=True)
        ]
    return model


def refined(sample: Correlations, model: Model, lags: Any, weights: Weights | None) -> Model:
    """Take Gauss-Newton steps towards the smallest sum of the two distances.

    A mixed model's AR and MA moment estimates come from different equations, and disagree by enough
    to have a right model rejected far more often than alpha.
    """
    observed = np.array([sample.acf[lags], sample.iacf[lags]])
    for _ in range(_REFINEMENTS):
        steps = np.vstack(
            [np.zeros(len(model.coefficients)), _STEP * np.eye(len(model.coefficients))]
        )
        models = (Model(model.orders, model.coefficients + step) for step in steps)
        here, *moved = (_both_functions(each, lags[-1] + 1)[:, lags] for each in models)
        columns = np.stack([*((each - here) / _STEP for each in moved), observed - here], axis=-1)
        roots = np.linalg.cholesky(np.array((weights or weights_of(model, lags))[:2]))
        table = np.linalg.solve(roots, columns).reshape(-1, len(steps))
        change = np.linalg.lstsq(table[:, :-1], table[:, -1], rcond=None)[0]
        model = Model(model.orders, model.coefficients + change)
    return model
