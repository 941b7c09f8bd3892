"""Names for a collinearity that the native estimator has found."""

from __future__ import annotations

import numpy as np

from pyts_core._errors import InputError
from pyts_core.estimation._problem import Problem
from pyts_core.process._model import Model


def explain_collinearity(problem: Problem, culprit: int) -> InputError:
    """Describe how free regressor number `culprit` depends on the terms before it."""
    specification = problem.specification
    count = len(problem.names) - specification.width
    names = problem.names[specification.width :]
    free = [j for j in range(count) if names[j] not in problem.fixed]
    free = free[: culprit + 1 + (specification.constant in [names[j] for j in free])]

    # The one-step errors of the differences alone are the columns as the likelihood sees them.
    differences = Model(tuple((0, d, 0, s) for _, d, _, s in specification.orders), np.empty(0))
    columns = []
    for j in free:
        unit = np.eye(1, len(problem.names), specification.width + j)[0]
        values = np.where(np.isnan(problem.target), np.nan, problem.past_regression(unit))
        values /= np.nanmax(np.abs(values)) or 1.0
        columns.append(np.nan_to_num(values - differences.one_step(values)[0]))
    *earlier, last = columns
    name = names[free[-1]]
    if not earlier or np.abs(last).max() < 1e-9:
        after = " after differencing" if specification.used_up else ""
        return InputError(
            f"x (column {name!r}) is zero{after} wherever y is observed, so it has no "
            "coefficient. Drop it."
        )
    weights = np.linalg.lstsq(np.transpose(earlier), last, rcond=None)[0]
    shares = np.abs(weights) * np.linalg.norm(earlier, axis=1) / np.linalg.norm(last)
    partners = [repr(names[j]) for j, share in zip(free, shares, strict=False) if share > 1e-6]
    return InputError(
        f"x (column {name!r}) is collinear with {', '.join(partners)}"
        f"{' after differencing' if specification.used_up else ''}. Drop one of them."
    )
