"""The regressors and transfer inputs at times after the data."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from pyts_core._errors import InputError
from pyts_core._inputs.arrays import is_from
from pyts_core._inputs.regressors import Regressors, read_future_regressors
from pyts_core._inputs.series import read_series
from pyts_core._native import core
from pyts_core._types import Data, Floats, frozen
from pyts_core.estimation._problem import Problem
from pyts_core.forecasting._origin import Origin

_NO_INPUTS = np.empty((0, 0))


class Forecasted(NamedTuple):
    """An input known only through its own model, and the response of y to its errors."""

    fit: Any
    numerator: Floats
    denominator: Floats

    def respond(self, errors: Floats) -> Floats:
        """Filter one path of the input's errors."""
        path = np.convolve(errors, self.numerator)[: len(errors)]
        core.divide(self.denominator, path, 0)
        return path

    def deviations(self, horizon: int) -> Floats:
        """Return the standard deviation that the input's errors add to the forecasts of y."""
        origin: Origin = self.fit._origin
        return origin.filtered_deviations(horizon, self.respond)

    def errors(self, input_errors: Floats) -> Floats:
        """Filter many paths, which run down the columns."""
        paths = np.zeros_like(input_errors)
        for lag in np.flatnonzero(self.numerator[: len(paths)]):
            paths[lag:] += self.numerator[lag] * input_errors[: len(paths) - lag]
        for t in range(1, len(paths) if len(self.denominator) > 1 else 0):
            earlier = paths[max(t - len(self.denominator) + 1, 0) : t][::-1]
            paths[t] -= self.denominator[1 : len(earlier) + 1] @ earlier
        return paths


def _is_fit(value: object) -> bool:
    return hasattr(type(value), "_origin")


def input_names(problem: Problem) -> tuple[str, ...]:
    """Name the regressors, and then the inputs of the transfer functions."""
    transfers = (term.name for term in problem.terms if term.kind == "transfer")
    return (*(problem.regressors.names if problem.regressors else ()), *transfers)


def read_inputs(problem: Problem, x: Data, count: int, labels: Any) -> Floats:
    """Return a row of later values for each of `input_names`."""
    if x is None and not problem.regressors and not problem.terms:
        return _NO_INPUTS
    names = input_names(problem)
    named = problem.regressors.named if problem.regressors else True
    return read_future_regressors(
        x, Regressors(np.empty(0), names, named) if names else None, count, labels
    )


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


def read_continuation(problem: Problem, first: int, y_new: Data, x: Data) -> Continuation:
    """Read the values from position `first` on. A lone number is one value."""
    if isinstance(y_new, float) and not math.isinf(y_new):
        values, own = frozen(np.array([y_new])), None
    else:
        if y_new is None or isinstance(y_new, float | int | np.number):
            y_new = np.array([np.nan if y_new is None else y_new])
        values, _, own = read_series(y_new, "y_new", copy=True, may_be_missing=True)
    timeline, labels = problem.series.timeline, None
    if timeline and own:
        timeline.check_continues(own.labels, first)
    if timeline and x is not None and is_from("pandas", x, "Series", "DataFrame"):
        labels = timeline.future(len(values), first)
    inputs = read_inputs(problem, x, len(values), labels)
    return Continuation(
        values, problem.scale.forward(values, "y_new") if problem.scale else values, inputs
    )
