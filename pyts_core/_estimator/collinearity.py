"""Names for a collinearity that the native estimator has found."""

from __future__ import annotations

import numpy as np

from pyts_core._errors import InputError
from pyts_core._estimator.exact import regression_column, seen_columns
from pyts_core._estimator.problem import Problem
from pyts_core._interrupts import least_squares


def explain_collinearity(problem: Problem, columns: list[tuple[str, float]]) -> InputError:
    """Describe how the last of the native columns depends on those before it."""
    specification = problem.specification
    *others, name = (each for each, _ in columns if each not in problem.fixed)
    is_regressor = problem.regressors is not None and name in problem.regressors.names
    subject = f"x (column {name!r})" if is_regressor else f"The effect {name!r}"
    series = [regression_column(problem, each) for each in (*others, name)]
    *earlier, last = seen_columns(problem, [c / (np.nanmax(np.abs(c)) or 1) for c in series])
    if not earlier or np.abs(last).max() < 1e-9:
        after = " after differencing" if specification.used_up else ""
        return InputError(
            f"{subject} is zero{after} wherever y is observed, so it has no coefficient. Drop it."
        )
    weights = least_squares(np.transpose(earlier), last)
    shares = np.abs(weights) * np.linalg.norm(earlier, axis=1) / np.linalg.norm(last)
    partners = [repr(other) for other, share in zip(others, shares, strict=True) if share > 1e-6]
    return InputError(
        f"{subject} is collinear with {', '.join(partners)}"
        f"{' after differencing' if specification.used_up else ''}. Drop one of them."
    )
