"""An input and an output series, made stationary and white."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from pyts_core._errors import InputError, collected
from pyts_core._inputs import (
    Series,
    check_same_times,
    read_differences,
    read_period,
    read_series,
    whole_number,
)
from pyts_core._native import core
from pyts_core._types import Data, Floats
from pyts_core.correlation import ccf
from pyts_core.estimation import ArimaFit
from pyts_core.process._internal import Model
from pyts_core.selection import auto_arima
from pyts_core.selection._internal import choose_differences
from pyts_core.transform._internal import dickey_fuller, differenced

#: Feedback is warned of at this level, whatever that of the main question.
FEEDBACK_LEVEL = 0.01
_FEWEST_PAIRS = 12


class Pair(NamedTuple):
    """Two series on the same times, and differences that make both stationary."""

    x: Series
    y: Series
    period: int
    d: int
    D: int


def _needed_differences(values: Floats, period: int, D: int) -> int:
    """Choose d, but not for a series that plainly has no unit root.

    Over-differencing leaves an MA root that no model whitens, and that looks like feedback.
    """
    with suppress(InputError):  # too short to test
        if dickey_fuller(differenced(values, [period] * D), None, False).pvalue <= 0.01:
            return 0
    d, _ = choose_differences(values, period, None, D)
    return d


def _needed_seasonal_differences(values: Floats, period: int, D: int | None) -> int:
    _, chosen = choose_differences(values, period, 0, D)
    return chosen


def read_pair(x: Data, y: Data, period: int | None, d: int | None, D: int | None) -> Pair:
    """Read both series. Differences that are not given are the larger of their own."""
    check_same_times(x, y)
    first, second = read_series(x, "x"), read_series(y)
    if len(first.values) != len(second.values):
        raise InputError(f"x has {len(first.values)} values and y has {len(second.values)}.")
    for name, series in (("x", first), ("y", second)):
        if np.nanmin(series.values) == np.nanmax(series.values):
            raise InputError(f"{name} is constant, so it is related to nothing.")
    period = read_period(period, second if any(second.dating) else first)
    d, D = read_differences(d, D, period)
    D = max(_needed_seasonal_differences(each.values, period, D) for each in (first, second))
    if d is None:
        d = max(_needed_differences(each.values, period, D) for each in (first, second))
    return Pair(first, second, period, d, D)


def own_model(values: Floats, pair: Pair) -> ArimaFit:
    """Choose a model that whitens one of the two."""
    with collected():
        return auto_arima(values, pair.period, d=pair.d, D=pair.D)


def whitened(model: Model, values: Floats) -> Floats:
    """Return a series' scaled one-step errors under a model, about their own best constant."""
    trend = np.ones(len(values))
    core.process_integrate(model.orders, trend)
    trend[np.isnan(values)] = np.nan
    errors, constant = model.residuals(values), model.residuals(trend)
    return np.asarray(errors - constant * (np.nansum(errors * constant) / np.nansum(constant**2)))


class CrossCorrelations(NamedTuple):
    """Of x[t - k] with y[t], for k from -nlags to nlags, and the pairs behind lag 0."""

    values: Floats
    pairs: int

    @property
    def nlags(self) -> int:
        """The last lag."""
        return len(self.values) // 2

    @property
    def x_leading(self) -> Floats:
        """Those at lags 0 and above."""
        return self.values[self.nlags :]

    @property
    def y_leading(self) -> Floats:
        """Those at negative lags."""
        return self.values[: self.nlags]

    def statistic(self, first: int, last: int) -> float:
        """Return Haugh's ``n^2 sum r[k]^2 / (n - |k|)`` over these lags."""
        lags = np.arange(first, last + 1)
        terms = self.values[lags + self.nlags] ** 2 / (self.pairs - abs(lags))
        return float(self.pairs**2 * terms.sum())


def cross_correlations(
    x: Floats, y: Floats, nlags: int | None, period: int = 1
) -> CrossCorrelations:
    """Correlate two whitened series over the times from when both are defined."""
    both = np.flatnonzero(~np.isnan(x + y))
    if len(both) < _FEWEST_PAIRS:
        raise InputError(
            f"x and y have {len(both)} usable times in common; {_FEWEST_PAIRS} are needed."
        )
    nlags = min(max(10, period + 1), len(both) // 4) if nlags is None else nlags
    nlags = whole_number(nlags, "nlags", 1, len(both) // 2)
    return CrossCorrelations(ccf(x[both[0] :], y[both[0] :], nlags)[::-1], len(both))
