"""The regressors and transfer inputs at times after the data."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from pyts_core._errors import InputError
from pyts_core._estimator.problem import Problem
from pyts_core._filters import filtered
from pyts_core._inputs.arrays import is_from
from pyts_core._inputs.regressors import Regressors, lost_to_gaps, read_future_regressors
from pyts_core._inputs.series import read_series
from pyts_core._types import Data, Floats, frozen
from pyts_core.forecasting._origin import Origin

_NO_INPUTS = np.empty((0, 0))


class Forecasted(NamedTuple):
    """An input known only through its own model, and the response of y to its errors."""

    fit: Any
    numerator: Floats
    denominator: Floats

    def respond(self, errors: Floats) -> Floats:
        """Filter a path of the input's errors, or one in each row."""
        return filtered(self.numerator, self.denominator, errors)

    def deviations(self, horizon: int) -> Floats:
        """Return the standard deviation that the input's errors add to the forecasts of y."""
        origin: Origin = self.fit._origin
        return origin.filtered_deviations(horizon, self.respond)


def _is_fit(value: object) -> bool:
    return hasattr(type(value), "_origin")


def input_names(problem: Problem) -> tuple[str, ...]:
    """Name the regressors, and then the inputs of the transfer functions."""
    transfers = (term.name for term in problem.terms if term.kind == "transfer")
    return (*(problem.regressors.names if problem.regressors else ()), *transfers)


def read_inputs(problem: Problem, x: Data, count: int, labels: Any, gaps: bool = False) -> Floats:
    """Return a row of values for each of `input_names`. With `gaps`, a regressor may have some."""
    if x is None and not problem.regressors and not problem.terms:
        return _NO_INPUTS
    names = input_names(problem)
    named = problem.regressors.named if problem.regressors else True
    past = Regressors(np.empty(0), names, named) if names else None
    plain = len(problem.regressors.names) if problem.regressors else 0
    return read_future_regressors(x, past, count, labels, plain * gaps)


def target_of(problem: Problem, values: Floats, inputs: Floats, name: str) -> Floats:
    """Put other values on the model's scale. They count as missing where a regressor is."""
    target = problem.scale.forward(values, name) if problem.scale else values
    return np.where(lost_to_gaps(inputs, values), np.nan, target) if problem.regressors else target


def read_future(
    problem: Problem, estimates: Floats, x: Data, horizon: int, labels: Any, length: int
) -> tuple[Floats, list[Forecasted]]:
    """Do the same for a forecast, where an input may be delayed past it, or be given as a fit."""
    names, forecasted = input_names(problem), []
    if not names or not (problem.terms or _is_fit(x) or isinstance(x, Mapping)):
        return read_inputs(problem, x, horizon, labels), []
    x = {names[0]: x} if _is_fit(x) and len(names) == 1 else x
    if x is not None and not isinstance(x, Mapping):
        return read_inputs(problem, x, horizon, labels), []
    given, responses = dict(x or {}), problem.responses(estimates)
    for name, (numerator, denominator) in responses.items():
        if name not in given and not numerator[:horizon].any() and len(numerator) > horizon:
            given[name] = np.zeros(horizon)  # its delay reaches past the horizon
        elif _is_fit(given.get(name)):
            fit = given[name]
            _check_input_fit(name, fit, length)
            given[name] = fit._moments(horizon, None).means
            forecasted.append(Forecasted(fit, numerator, denominator))
    return read_inputs(problem, given or None, horizon, labels), forecasted


def _check_input_fit(name: str, fit: Any, length: int) -> None:
    if fit.boxcox is not None or input_names(fit._frame):
        raise InputError(
            f"x[{name!r}] must be a fit without Box-Cox and without inputs of its own."
        )
    if fit._frontier.length != length:
        raise InputError(
            f"x[{name!r}] is a fit to {fit._frontier.length} values, and y has {length}. "
            "They must end together."
        )


class Continuation(NamedTuple):
    """Values that follow the data: as given, on the model's scale, and their inputs."""

    values: Floats
    target: Floats
    inputs: Floats


def read_continuation(
    problem: Problem, first: int, y_new: Data, x: Data, gaps: bool = True
) -> Continuation:
    """Read the values from position `first` on. A lone number is one value."""
    if isinstance(y_new, float) and not math.isinf(y_new):
        values, own = frozen(np.array([y_new])), None
    else:
        if (
            y_new is None
            or y_new is np.ma.masked
            or np.isscalar(y_new)
            or type(y_new).__name__ == "NAType"
        ):
            y_new = [None if y_new is np.ma.masked else y_new]
        values, _, own = read_series(y_new, "y_new", copy=True, may_be_missing=True)
    timeline, labels = problem.series.timeline, None
    if timeline and own:
        timeline.check_continues(own.labels, first)
    if (
        timeline
        and x is not None
        and (isinstance(x, Mapping) or is_from("pandas", x, "Series", "DataFrame"))
    ):
        labels = timeline.future(len(values), first)
    inputs = read_inputs(problem, x, len(values), labels, gaps)
    return Continuation(values, target_of(problem, values, inputs, "y_new"), inputs)
