"""Prediction intervals from the errors of forecasts made within the data."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from pyts_core._effects import read_covariates
from pyts_core._errors import InputError, collected
from pyts_core._inputs import choice, limits, read_series, show, whole_number
from pyts_core._types import Data, Floats

_METHODS = ("conformal_distribution", "conformal_error")
#: From y, X, the horizon and the future X to the point forecasts.
PointForecaster = Callable[[Data, Data, int, Data], Floats]


class Windows(NamedTuple):
    """The checked contents of a ``ConformalIntervals``."""

    number: int
    horizon: int
    method: str


def read_windows(intervals: Any) -> Windows:
    """Check the argument `prediction_intervals`."""
    name = "prediction_intervals"
    if not all(hasattr(intervals, each) for each in ("n_windows", "h", "method")):
        raise InputError(f"{name} must be a ConformalIntervals, not {show(intervals)}.")
    return Windows(
        whole_number(intervals.n_windows, f"{name}.n_windows", 2, limits.LENGTH),
        whole_number(intervals.h, f"{name}.h", 1, limits.LENGTH),
        choice(intervals.method, f"{name}.method", _METHODS),
    )


def conformity_scores(windows: Windows, forecaster: PointForecaster, y: Data, x: Data) -> Floats:
    """Return the absolute errors in adjoining windows at the end of the data, a row for each."""
    series, horizon = read_series(y), windows.horizon
    length = len(series.values)
    count = min(windows.number, (length - 1) // horizon)
    if count < 2:
        raise InputError(
            f"prediction_intervals with h={horizon} needs {2 * horizon + 1} values of y, "
            f"and it has {length}."
        )
    regressors, _, inputs = read_covariates(x, None, series)
    whole: Any = series.like(series.values)

    def x_between(first: int, end: int) -> Data:
        if regressors is None:
            return None
        return dict(zip(regressors.headings, inputs[:, first:end], strict=True))

    rows = []
    with collected():  # the warnings would be about fits that the user never sees
        for end in range(length - count * horizon, length, horizon):
            past = getattr(whole, "iloc", whole)[:end]
            points = forecaster(past, x_between(0, end), horizon, x_between(end, end + horizon))
            rows.append(np.abs(points - series.values[end : end + horizon]))
    return np.array(rows)


def _half_width(scores: Floats, level: float, method: str) -> Floats:
    if method == "conformal_error":
        return np.asarray(np.nanquantile(scores, level / 100, axis=0))
    either_sign = np.concatenate([-scores, scores])
    return np.asarray(np.nanquantile(either_sign, 0.5 + level / 200, axis=0))


def conformal_limits(
    points: Floats, scores: Floats, levels: Sequence[float], method: str
) -> dict[str, Floats]:
    """Return the limits at ascending levels. Windows of one step serve for every step."""
    if 1 < scores.shape[1] < len(points):
        raise InputError(
            f"prediction_intervals has h={scores.shape[1]}, and the forecast {len(points)} steps. "
            "Give it the horizon of the forecast."
        )
    widths = {each: _half_width(scores[:, : len(points)], each, method) for each in levels}
    lower = {f"lo-{each}": points - widths[each] for each in reversed(levels)}
    return lower | {f"hi-{each}": points + widths[each] for each in levels}
