"""Names for a collinearity that the native estimator has found."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from pyts_core._errors import InputError
from pyts_core._estimator.exact import differenced_columns, starting_columns
from pyts_core._estimator.native_arguments import Column
from pyts_core._estimator.problem import Problem
from pyts_core._interrupts import least_squares


def explain_collinearity(problem: Problem, columns: Sequence[Column]) -> InputError:
    """Describe how the last of the native columns depends on those before it."""
    design, by_name = problem.design, starting_columns(problem)
    *others, name = (each.name for each in columns if each.name not in design.fixed)
    subject = f"x (column {name!r})" if name in design.regressor_names else f"The effect {name!r}"
    after = " after differencing" if design.specification.differencing_degree else ""
    series = [by_name[each] for each in (*others, name)]
    scaled = [each / (np.nanmax(np.abs(each)) or 1) for each in series]
    *earlier, last = differenced_columns(problem, scaled)
    if not earlier or np.abs(last).max() < 1e-9:
        return InputError(
            f"{subject} is zero{after} wherever y is observed, so it has no coefficient. Drop it."
        )
    weights = least_squares(np.transpose(earlier), last)
    shares = np.abs(weights) * np.linalg.norm(earlier, axis=1) / np.linalg.norm(last)
    partners = [repr(other) for other, share in zip(others, shares, strict=True) if share > 1e-6]
    return InputError(
        f"{subject} is collinear with {', '.join(partners)}{after}. Drop one of them."
    )
