"""Data that their differences and regressors fit with no error."""

from __future__ import annotations

import math
import sys

import numpy as np

from pyts_core._estimator.problem import Problem
from pyts_core._estimator.starts import default_start
from pyts_core._interrupts import least_squares
from pyts_core._native import core
from pyts_core._types import Floats
from pyts_core.process._model import differences_of


def seen_columns(problem: Problem, series: list[Floats]) -> Floats:
    """Return series as the likelihood of the differences alone sees them: their scaled errors."""
    model, gaps = differences_of(problem.specification.orders), np.isnan(problem.target)
    columns = (model.residuals(np.where(gaps, np.nan, values)) for values in series)
    return np.array([errors[~np.isnan(errors)] for errors in columns])


def regression_column(problem: Problem, name: str) -> Floats:
    """Return the effect of one unit of a linear coefficient, with any decay at its start."""
    values = default_start(problem) | {name: 1.0}
    return problem.past_regression(np.array([values.get(each, 0.0) for each in problem.names]))[0]


def exact_fit(problem: Problem) -> tuple[Floats, float, int]:
    """Return the coefficients, a deviation the size of rounding error, and the count of terms."""
    known, nonlinear = default_start(problem) | dict(problem.fixed), problem.nonlinear_names
    values = np.array([known.get(name, 0.0) for name in problem.names])
    free = [name for name in problem.names if name not in known and name not in nonlinear]
    series = [*(regression_column(problem, name) for name in free), problem.noise(values)]
    sizes = np.array([np.nanmax(np.abs(each)) or 1.0 for each in series])
    table = seen_columns(problem, [each / size for each, size in zip(series, sizes, strict=True)])
    weights = least_squares(table[:-1].T, table[-1])
    values[[name in free for name in problem.names]] = weights * sizes[-1] / sizes[:-1]
    size = core.scan(problem.target)[0]
    return values, max(math.ulp(size), sys.float_info.min), table.shape[1]
