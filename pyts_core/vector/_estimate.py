"""Estimates of a vector model: by maximum likelihood, or directly by least squares."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from pyts_core._errors import FitError, InputError
from pyts_core._inputs import limits
from pyts_core._inputs.arguments import check_size
from pyts_core._inputs.table import Table
from pyts_core._interrupts import symmetric_eigen, triangle_of
from pyts_core._types import Floats
from pyts_core.vector._differenced import Differenced, difference_table
from pyts_core.vector._layout import Layout
from pyts_core.vector._model import Model
from pyts_core.vector._sample import lag_triangle, regression, standardised
from pyts_core.vector._starts import first_starts, further_starts

METHODS = {
    "ml": "exact maximum likelihood",
    "css": "conditional maximum likelihood",
    "ls": "least squares",
}
#: With r the highest canonical correlation between the AR and the MA scores, n (1 - r^2) is about
#: chi-squared where the factors cancel. Below this they may well do so.
_LEAST_SEPARATION = 12


class Problem(NamedTuple):
    """What is to be estimated. `free` marks the coefficients that are not held at zero."""

    table: Table
    layout: Layout
    free: Any
    method: str

    def differenced(self) -> Differenced:
        """Prepare the data for the filter."""
        return difference_table(self.table, self.layout, self.method != "ml")


class Estimate(NamedTuple):
    """The model, with a standard error for each coefficient; 0 for one that is held."""

    model: Model
    errors: Floats
    converged: bool
    identified: bool


class _Run(NamedTuple):
    objective: float
    model: Model
    information: Floats
    converged: bool


def check_enough_data(problem: Problem, data: Differenced) -> None:
    """Each equation needs its coefficients, and k more rows for the covariance matrix."""
    layout = problem.layout
    per_equation = layout.matrices(problem.free).sum(axis=(0, 2))
    needed = per_equation + problem.free[-layout.k :] + layout.k
    for j in np.flatnonzero(data.counts < needed):
        raise InputError(
            f"The model has more parameters than data: {problem.table.names[j]!r} has "
            f"{max(data.counts[j], 0):.0f} usable values in Y and needs {needed[j]}. "
            "Lower the orders, or use fewer series."
        )


def _least_squares(problem: Problem, w: Floats) -> Estimate:
    layout, constant = problem.layout, bool(problem.free[-1])
    k, width, rows = layout.k, constant + layout.k * layout.p, len(w) - layout.p
    weights, squares, inverse_root = regression(lag_triangle(w, layout.p, constant), width, k)
    deviations = np.sqrt(squares.diagonal() / (rows - width))
    errors = np.outer(deviations, np.linalg.norm(inverse_root, axis=1))
    matrices, matrix_errors = (
        each[:, constant:].reshape(k, layout.p, k).transpose(1, 0, 2) for each in (weights, errors)
    )
    mean, mean_errors = np.zeros(k), np.zeros(k)
    if constant:
        at_one = np.eye(k) - matrices.sum(axis=0)
        if np.linalg.cond(at_one) > 1e12:
            raise FitError("The estimate has a unit root, and so no mean. Difference Y.")
        # The delta method on mean = inv(ar(1)) intercept.
        gain = np.linalg.inv(at_one)
        mean = gain @ weights[:, 0]
        spread = np.linalg.norm(np.append(1, np.tile(mean, layout.p)) @ inverse_root)
        mean_errors = spread * np.sqrt((gain @ squares @ gain.T).diagonal() / (rows - width))
    model = Model(layout, np.append(matrices, mean), squares / rows)
    return Estimate(model, np.append(matrix_errors, mean_errors), True, True)


def _climb(
    starts: Iterable[Model], data: tuple[object, ...], places: Any, maxiter: int, best: _Run | None
) -> _Run | None:
    for start in starts:
        values, root = start.values.copy(), np.array(np.linalg.cholesky(start.sigma), dtype=float)
        rival = best.objective - 1e-3 if best else math.inf  # any nearer is the same maximum
        objective, *rest = start.native().fit(data, values, root, places, maxiter, rival)
        if objective < rival:
            best = _Run(objective, Model(start.layout, values, root @ root.T), *rest)  # type: ignore[arg-type]
    return best


def _inverse_root(information: Floats) -> tuple[Floats, bool]:
    """Return a root of the inverse, vast along any flat direction, and whether there is none."""
    sizes = np.sqrt(np.maximum(information.diagonal(), 1e-12))
    values, vectors = symmetric_eigen(information / np.outer(sizes, sizes))
    root = vectors / sizes[:, None] / np.sqrt(np.maximum(values, 1e-12))
    return root, bool((values > 1e-11).all())


def _separation(run: _Run, places: Any, rows: int) -> float:
    layout = run.model.layout
    kinds = np.repeat([kind[-2:] for kind, _ in layout.terms()] + ["mean"], layout.k**2)[places]
    ar, ma = kinds == "ar", kinds == "ma"
    if not ar.any() or not ma.any():
        return math.inf
    cross = run.information[ar][:, ma]
    own_ar, own_ma = (_inverse_root(run.information[each][:, each])[0] for each in (ar, ma))
    return float(rows * (1 - np.linalg.norm(own_ar.T @ cross @ own_ma, 2) ** 2))


def _mixing(problem: Problem, w: Floats) -> Floats:
    """Return L such that the model can be fitted to the uncorrelated series inv(L) w.

    Nearly collinear series then cost no accuracy. Zeros belong to particular series, and
    leave only the identity.
    """
    k = problem.layout.k
    if not problem.free[:-k].all() or len(set(problem.free[-k:])) > 1:
        return np.eye(k)
    triangle = triangle_of(w) / math.sqrt(len(w))
    return np.asarray(triangle.T * np.sign(triangle.diagonal()))


def _mixed(model: Model, root: Floats, places: Any, mixing: Floats) -> tuple[Model, Floats]:
    """Return the model of the original series and its standard errors, from a covariance root."""
    k, rows = model.layout.k, np.zeros((len(places) + 1, len(model.values)))
    rows[0], rows[1:, places] = model.values, root.T
    matrices = rows[:, :-k].reshape(len(rows), model.layout.matrix_count, k, k)
    matrices = mixing @ matrices @ np.linalg.inv(mixing)
    rows = np.hstack([matrices.reshape(len(rows), -1), rows[:, -k:] @ mixing.T])
    sigma = mixing @ model.sigma @ mixing.T
    return Model(model.layout, rows[0].copy(), sigma), np.linalg.norm(rows[1:], axis=0)


def _check_workload(problem: Problem, data: Differenced) -> None:
    layout = problem.layout
    count = int(problem.free.sum()) + layout.k * (layout.k + 1) // 2
    if count > limits.VECTOR_FREE:
        raise InputError(
            f"The model has {count:,} parameters, and the limit is {limits.VECTOR_FREE:,} except "
            'for a pure autoregression with method="ls".'
        )
    check_size(data.w.size * max(count, layout.state_size), f"method={problem.method!r}")


def _maximum_likelihood(
    problem: Problem,
    data: Differenced,
    centres: Floats,
    units: Floats,
    maxiter: int,
    warm: Model | None,
) -> Estimate:
    _check_workload(problem, data)
    layout, free = problem.layout, problem.free
    w, places = (data.w - centres) / units, np.flatnonzero(free)
    if layout.p and not np.isnan(data.observed).any() and len(w) > 2 * layout.k * (layout.p + 1):
        lag_triangle(w, layout.p, True)  # refuses a series that the past determines
    mixing = _mixing(problem, w)
    w = np.ascontiguousarray(w @ np.linalg.inv(mixing).T, dtype=np.float64)
    native = data.native(centres, units, mixing)
    best = _climb([warm] if warm else [], native, places, maxiter, None)
    best = _climb(first_starts(w, layout, free), native, places, maxiter, best)
    if best and _separation(best, places, len(w)) < 2 * _LEAST_SEPARATION:
        best = _climb(further_starts(w, layout, free), native, places, maxiter, best)
    if best is None:
        raise FitError(
            "Y has no likelihood under this model: its gaps leave a level undetermined, or its "
            "columns are too nearly collinear."
        )
    if np.linalg.eigvalsh(best.model.sigma)[0] < 1e-13:
        raise FitError(
            "The model fits a combination of the columns of Y exactly, so no maximum exists. "
            "Leave a series out, or lower the orders."
        )
    covariance_root, regular = _inverse_root(best.information)
    model, errors = _mixed(best.model, covariance_root, places, mixing)
    identified = regular and _separation(best, places, len(w)) > _LEAST_SEPARATION
    return Estimate(model, errors, best.converged, identified)


def estimate(problem: Problem, maxiter: int, start: Model | None = None) -> Estimate:
    """Estimate on standardised series, so that their units and levels do not matter."""
    data, layout = problem.differenced(), problem.layout
    check_enough_data(problem, data)
    what = "Y after differencing" if any(layout.reaches) else "Y"
    sparse = np.isfinite(data.observed).sum(axis=0).min() < 3
    _, centres, units = standardised(data.w if sparse else data.observed, problem.table.names, what)
    has_mean = problem.free[-layout.k :]
    centres, units = centres * has_mean, np.hypot(units, centres * ~has_mean)
    if problem.method == "ls":
        found = _least_squares(problem, (data.w - centres) / units)
    else:
        warm = start and start.with_mean(start.mean - centres).scaled(1 / units)
        found = _maximum_likelihood(problem, data, centres, units, maxiter, warm)
    model = found.model.scaled(units)
    return found._replace(
        model=model.with_mean(model.mean + centres), errors=found.errors * model.scales(units)
    )
