"""The forecast fan."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from pyts_core._drawing.canvas import ALARM, DATA, MODEL, axes_for, tidy_time_axis, times_of
from pyts_core._errors import InputError
from pyts_core._inputs import Series, limits, read_series, whole_number
from pyts_core._types import Data, Floats, Labelled


def _recent_past(past: Series | None, history: int | None, horizon: int) -> tuple[Any, Floats]:
    """Return the times and the values of the last `history` observations."""
    if history is None:
        history = max(5 * horizon, 100)
    history = whole_number(history, "history", 0, limits.LENGTH)
    if past is None:
        return np.empty(0), np.empty(0)
    first = max(len(past.values) - history, 0)
    labels = past.timeline.labels[first:] if past.timeline else None
    return times_of(labels, len(past.values) - first, first), past.values[first:]


def _read_outcomes(actual: Data, horizon: int) -> Floats | None:
    if actual is None:
        return None
    outcomes = read_series(actual, "actual").values
    if len(outcomes) > horizon:
        raise InputError(
            f"actual has {len(outcomes)} values, but the forecast has {horizon} steps."
        )
    return outcomes


def _draw_intervals(
    ax: Any, times: Any, lower: Mapping[float, Labelled], upper: Mapping[float, Labelled]
) -> None:
    """Draw the widest interval first and palest."""
    for rank, level in enumerate(sorted(lower, reverse=True), 1):
        bottom, top = np.asarray(lower[level]), np.asarray(upper[level])
        style = {"color": MODEL, "alpha": 0.1 + 0.2 * rank / len(lower), "label": f"{level}%"}
        if len(times) == 1:
            ax.vlines(times, bottom, top, linewidth=8, **style)
        else:
            ax.fill_between(times, bottom, top, linewidth=0, **style)


def draw_forecast(
    median: Labelled,
    lower: Mapping[float, Labelled],
    upper: Mapping[float, Labelled],
    *,
    labels: Any,
    first_position: int,
    past: Series | None,
    name: Any,
    actual: Data,
    history: int | None,
    ax: Any,
) -> Any:
    """Draw the end of the `past`, the `median`, and a band for each level of `lower` and `upper`.

    The steps ahead are at `labels`, or at positions from `first_position` if those are not times.
    `actual` and `history` are the user's arguments, and are checked here.
    """
    horizon = len(median)
    past_times, past_values = _recent_past(past, history, horizon)
    outcomes = _read_outcomes(actual, horizon)
    times = times_of(labels, horizon, first_position)

    ax = axes_for(ax, "A", (9, 4))
    if len(past_times):
        ax.plot(past_times, past_values, color=DATA, linewidth=1, label="data")
    _draw_intervals(ax, times, lower, upper)
    marker = "o" if horizon == 1 else None
    ax.plot(times, np.asarray(median), color=MODEL, marker=marker, label="forecast")
    if outcomes is not None:
        ax.plot(times[: len(outcomes)], outcomes, ".", color=ALARM, label="actual")
    tidy_time_axis(ax, times)
    ax.set_ylabel(str(name or ""))
    ax.legend(frameon=False, ncols=5)
    return ax
