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
from pyts_core.process._internal import differences_of


def differenced_columns(problem: Problem, series: list[Floats]) -> Floats:
    """Return series as the likelihood of the differences alone sees them: their scaled errors."""
    model = differences_of(problem.design.specification.orders)
    gaps = np.isnan(problem.sample.response)
    columns = (model.residuals(np.where(gaps, np.nan, values)) for values in series)
    return np.array([errors[~np.isnan(errors)] for errors in columns])


def starting_columns(problem: Problem) -> dict[str, Floats]:
    """Return the column of each linear coefficient, with any decay at its starting rate."""
    start = default_start(problem.design)
    return dict(problem.columns(np.array([start.get(name, 0.0) for name in problem.design.names])))


def exact_fit(problem: Problem) -> tuple[Floats, float, int]:
    """Return the coefficients, a sigma the size of rounding error, and the count of terms."""
    design = problem.design
    known = default_start(design) | dict(design.fixed)
    values = np.array([known.get(name, 0.0) for name in design.names])
    free = {name: each for name, each in starting_columns(problem).items() if name not in known}
    series = [*free.values(), problem.noise(values)]
    sizes = np.array([np.nanmax(np.abs(each)) or 1.0 for each in series])
    scaled = [each / size for each, size in zip(series, sizes, strict=True)]
    table = differenced_columns(problem, scaled)
    weights = least_squares(table[:-1].T, table[-1])
    values[[name in free for name in design.names]] = weights * sizes[-1] / sizes[:-1]
    size = core.scan(problem.sample.response)[0]
    return values, max(math.ulp(size), sys.float_info.min), table.shape[1]
