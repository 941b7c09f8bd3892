"""Regressors in an automatic model: what is left of y without them, and which can be estimated."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pyts_core._estimator.collinearity import explain_collinearity
from pyts_core._estimator.exact import regression_column
from pyts_core._estimator.native_data import native_data
from pyts_core._estimator.problem import Problem
from pyts_core._interrupts import least_squares
from pyts_core._native import core
from pyts_core._types import Floats


def without_regressors(problem: Problem) -> Floats:
    """Return the series less its least-squares regression, on which to choose the differences."""
    nonlinear = problem.nonlinear_names
    names = [n for n in problem.names[len(problem.specification.names) :] if n not in nonlinear]
    if not names:
        return problem.target
    seen = ~np.isnan(problem.target)
    table = np.array([*(regression_column(problem, name) for name in names), problem.target])[
        :, seen
    ].T
    table = table / np.maximum(np.abs(table).max(axis=0), 1e-300)
    table -= table.mean(axis=0)
    x, y = table[:, :-1], table[:, -1]
    rest = y - x @ least_squares(x, y, rcond=1e-10)
    values = np.full(len(seen), np.nan)
    values[seen] = rest if np.abs(rest).max() > 1e-13 else 0
    return values


class Usable(NamedTuple):
    """A problem whose free regressors can all be estimated, and whether they fit y exactly."""

    problem: Problem
    exact: bool


def hold_unusable(problem: Problem, most: int) -> Usable:
    """Fix at zero each regressor that earlier terms determine, and any past the first `most`."""
    names = problem.regressors.names if problem.regressors else ()
    free = [name for name in names if name not in problem.fixed]
    while True:
        held = dict.fromkeys((name for name in names if name not in free[:most]), 0.0)
        problem = problem._replace(fixed=held)
        data = native_data(problem)
        try:
            core.Prepared(problem.specification.orders, *data.arguments)
        except core.Collinear as failure:
            columns = data.columns[: failure.args[0] + 1]
            if columns[-1][0] not in free:
                raise explain_collinearity(problem, columns) from None
            free.remove(columns[-1][0])
        except core.NoVariation:
            return Usable(problem, True)
        else:
            return Usable(problem, False)
