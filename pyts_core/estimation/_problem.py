"""A specification together with its data."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from pyts_core._errors import DataWarning, InputError, warn
from pyts_core._inputs.arguments import real_number, show
from pyts_core._inputs.regressors import Regressors, read_future_regressors, read_regressors
from pyts_core._inputs.series import Series, first_observed, read_series
from pyts_core._types import Data, Floats, Orders
from pyts_core.estimation._specification import Specification, specification_of
from pyts_core.transform._scale import Scale, check_positive


class Problem(NamedTuple):
    """Everything that defines a fit except its estimates."""

    specification: Specification
    series: Series
    regressors: Regressors | None
    names: tuple[str, ...]  # of all coefficients: ARMA, constant, regressors
    fixed: Mapping[str, float]
    scale: Scale | None
    target: Floats  # the series on the model's scale, NaN where it or a regressor is missing
    missing: int

    def with_orders(self, orders: Orders) -> Problem:
        """Return the same data and regression under other AR and MA orders."""
        specification = specification_of(orders, self.specification.constant is not None)
        names = specification.names + self.names[len(self.specification.names) :]
        return self._replace(specification=specification, names=names)

    def regression(self, estimates: Floats, first: int, x: Floats) -> Floats:
        """Return the constant plus the regressors' effect at the times from position `first` on."""
        specification = self.specification
        effect: Floats = estimates[len(specification.names) :] @ x
        if specification.constant == "mean":
            effect += estimates[specification.width]
        elif specification.constant:
            effect += estimates[specification.width] * np.arange(first + 1, first + x.shape[1] + 1)
        return effect

    def past_regression(self, estimates: Floats) -> Floats:
        """Return `regression` at the times of the data."""
        none = np.empty((0, len(self.target)))
        return self.regression(estimates, 0, self.regressors.values if self.regressors else none)

    def noise(self, estimates: Floats) -> Floats:
        """Return the part of the data that the ARIMA model describes."""
        if len(self.names) == self.specification.width:
            return self.target
        effect = self.past_regression(estimates)
        return np.subtract(self.target, effect, out=effect)


def read_continuation(problem: Problem, y_new: Data, x: Data) -> tuple[Series, Floats, Floats]:
    """Read values that follow the data. Returns them, their target and their regressors."""
    series = read_series(y_new, "y_new", copy=True, may_be_missing=True)
    timeline, labels = problem.series.timeline, None
    if timeline is not None:
        series = series._replace(
            timeline=timeline.continued_by(series.timeline, len(series.values))
        )
    if series.timeline is not None:
        labels = series.timeline.labels
    values = read_future_regressors(x, problem.regressors, len(series.values), labels)
    target = problem.scale.forward(series.values, "y_new") if problem.scale else series.values
    return series, target, values


def read_coefficients(values: Any, argument: str, names: tuple[str, ...]) -> dict[str, float]:
    """Read a mapping from coefficient names to numbers."""
    if not isinstance(values, Mapping):
        raise InputError(f"{argument} must be a dict such as {{'ar1': 0.5}}, not {show(values)}.")
    for name in values:
        if name not in names:
            raise InputError(
                f"{argument} names {show(name)}, which is not a coefficient of this model. "
                f"It has {', '.join(names) or 'none'}."
            )
    return {
        name: real_number(values[name], f"{argument}[{name!r}]") for name in names if name in values
    }


def _choose_scale(
    power: float, series: Series, specification: Specification, fixed: Mapping[str, float]
) -> Scale:
    """Anchor the transform in the data if the model absorbs the shift that this causes."""
    check_positive(series.values, "y")
    if specification.used_up or (specification.constant and "mean" not in fixed):
        return Scale(power, float(series.values[first_observed(series.values)]))
    return Scale(power)


def read_x(x: Data, series: Series) -> Regressors | None:
    """Read the regressors of a series, and warn of observations that their gaps make useless."""
    if x is None:
        return None
    labels = series.timeline.labels if series.timeline else None
    regressors = read_regressors(x, len(series.values), labels)
    lost = np.isnan(regressors.values).any(axis=0) & ~np.isnan(series.values)
    if lost.any():
        warn(
            f"x is missing at {lost.sum()} times where y is not, first at position "
            f"{lost.argmax()}. y counts as missing there.",
            DataWarning,
        )
    return regressors if regressors.names else None


def pose(
    specification: Specification,
    series: Series,
    regressors: Regressors | None,
    power: float | None,
    fixed: Any,
) -> Problem:
    """Put a model and its data together."""
    names, target, missing = specification.names, series.values, series.missing
    if regressors:
        for name in set(names) & set(regressors.names):
            raise InputError(f"x has a column named {name!r}, as a coefficient is. Rename it.")
        names += regressors.names
    fixed = {} if fixed is None else read_coefficients(fixed, "fixed", names)
    scale = None
    if power is not None:
        scale = _choose_scale(power, series, specification, fixed)
        target = scale.forward(target)
    if regressors and np.isnan(regressors.values).any():
        target = np.where(np.isnan(regressors.values).any(axis=0), np.nan, target)
        missing = int(np.isnan(target).sum())
    return Problem(specification, series, regressors, names, fixed, scale, target, missing)
