"""The Box-Cox lambda of a fit: given, chosen beforehand, or estimated with the model."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from pyts_core._errors import BoundaryWarning, DataWarning, FitError, InputError, warn
from pyts_core._estimator.estimate import Estimate, estimate
from pyts_core._estimator.problem import Problem
from pyts_core._inputs import limits
from pyts_core._inputs.arguments import choice, real_number
from pyts_core._inputs.series import Series
from pyts_core.process._model import differences_of
from pyts_core.transform._boxcox import boxcox_lambda, minimise_over

_LOWEST, _HIGHEST = -1.0, 2.0
_CURVATURE_STEP = 0.02
#: Groups of two give Guerrero's method too noisy a spread to go on.
_SMALLEST_GROUP = 4


def read_boxcox(boxcox: Any) -> float | str | None:
    """Check the argument `boxcox`."""
    if boxcox is None or isinstance(boxcox, str):
        return (
            None if boxcox is None else choice(boxcox, "boxcox, if not a number,", ("auto", "ml"))
        )
    return real_number(boxcox, "boxcox")


def safe_power(series: Series, period: int) -> float | None:
    """Choose Guerrero's lambda within [0, 1], where every forecast and limit is finite."""
    if (series.values <= 0).any():
        warn("y is not positive, so boxcox='auto' leaves it untransformed.", DataWarning)
        return None
    group = period * math.ceil(_SMALLEST_GROUP / period)
    if len(series.values) - series.missing < 3 * group:
        return 1.0
    try:
        return boxcox_lambda(series.values, group, lower=0, upper=1)
    except InputError:  # the spread cannot be related to the level
        return 1.0


def sum_of_logs(problem: Problem) -> float:
    """Sum log y over the values that the likelihood is a density of."""
    variances = differences_of(problem.specification.orders).one_step(problem.target)[1]
    return float(np.log(problem.series.values[~np.isnan(variances + problem.target)]).sum())


def estimate_with_power(
    pose_at: Callable[[float], Problem],
    start: Mapping[str, float] | None,
    maxiter: int = limits.USUAL_ITERATIONS,
    history: bool = False,
) -> tuple[Problem, Estimate]:
    """Maximise the profile likelihood of the untransformed series over lambda."""
    logs = sum_of_logs(pose_at(0.0))
    estimate(pose_at(0.0), maxiter=0)  # errors that have nothing to do with lambda show here

    def loss(power: float) -> float:
        try:
            return -estimate(pose_at(power), "ml", start, maxiter).loglik - (power - 1) * logs
        except (InputError, FitError):  # this power overflows, or fits exactly
            return 1e300

    power = minimise_over(loss, _LOWEST, _HIGHEST)
    if power in (_LOWEST, _HIGHEST):
        warn(f"The Box-Cox lambda is at the end of its range, {power:g}.", BoundaryWarning)
    bend = loss(power + _CURVATURE_STEP) - 2 * loss(power) + loss(power - _CURVATURE_STEP)
    stderr = _CURVATURE_STEP / math.sqrt(bend) if bend > 0 else math.inf
    problem = pose_at(power)
    return problem, estimate(problem, "ml", start, maxiter, history)._replace(power_stderr=stderr)
