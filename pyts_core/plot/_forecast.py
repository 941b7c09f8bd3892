"""The forecast fan."""

from __future__ import annotations

from typing import Any

import numpy as np

from pyts_core._errors import InputError
from pyts_core._inputs import limits
from pyts_core._inputs.arguments import check_class, whole_number
from pyts_core._inputs.series import Series, read_series
from pyts_core._types import Data
from pyts_core.forecasting import Forecast
from pyts_core.plot._canvas import ALARM, DATA, MODEL, axes_for, tidy_time_axis, times_of


def forecast(
    result: Forecast, actual: Data = None, *, history: int | None = None, ax: Any = None
) -> Any:
    """Draw the end of the data, the median forecast and a band for each level.

    Parameters
    ----------
    result : Forecast
    actual : array_like, optional
        What then happened, from the first step on.
    history : int, optional
        How many past values to show; by default five horizons, and at least 100.
    ax : axes, optional

    Examples
    --------
    >>> y = pt.datasets.nile(as_series=True)
    >>> ax = pt.plot.forecast(pt.arima(y[:-10], (0, 1, 1)).forecast(10), y[-10:])
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['data', '95%', '80%', 'forecast', 'actual']
    """
    check_class(result, "result", Forecast)
    past, horizon = result._past.read() or Series(np.empty(0), 0, None), len(result)
    history = max(5 * horizon, 100) if history is None else history
    first = max(len(past.values) - whole_number(history, "history", 0, limits.LENGTH), 0)
    outcomes = None if actual is None else read_series(actual, "actual").values
    if outcomes is not None and len(outcomes) > horizon:
        raise InputError(
            f"actual has {len(outcomes)} values, but the forecast has {horizon} steps."
        )
    labels = past.timeline.labels[first:] if past.timeline else None
    before = times_of(labels, len(past.values) - first, first)
    ahead = times_of(result._labels, horizon, result._past.length)

    ax = axes_for(ax, "A", (9, 4))
    if len(before):
        ax.plot(before, past.values[first:], color=DATA, linewidth=1, label="data")
    for rank, level in enumerate(reversed(result.level), 1):
        band = np.asarray(result.lower[level]), np.asarray(result.upper[level])
        style = {
            "color": MODEL,
            "alpha": 0.1 + 0.2 * rank / len(result.level),
            "label": f"{level}%",
        }
        if horizon == 1:
            ax.vlines(ahead, *band, linewidth=8, **style)
        else:
            ax.fill_between(ahead, *band, linewidth=0, **style)
    marker = "o" if horizon == 1 else None
    ax.plot(ahead, np.asarray(result.median), color=MODEL, marker=marker, label="forecast")
    if outcomes is not None:
        ax.plot(ahead[: len(outcomes)], outcomes, ".", color=ALARM, label="actual")
    tidy_time_axis(ax, ahead)
    ax.set_ylabel(str(result._past.name or ""))
    ax.legend(frameon=False, ncols=5)
    return ax
