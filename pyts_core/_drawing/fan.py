"""The forecast fan."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from pyts_core._drawing.canvas import ALARM, DATA, MODEL, axes_for
from pyts_core._drawing.time_axis import place_times
from pyts_core._drawing.words import add_legend, keep_literal, name_of
from pyts_core._errors import InputError
from pyts_core._inputs import Series, limits, read_series, whole_number
from pyts_core._types import Data, Floats, Labelled

_ENTRY_INCHES = 1.35  # the width of a column of the legend


def _recent_values(past: Series | None, history: int | None, horizon: int) -> Floats:
    """Return the last `history` observations."""
    if history is None:
        history = max(5 * horizon, 100)
    history = whole_number(history, "history", 0, limits.LENGTH)
    if past is None:
        return np.empty(0)
    return past.values[max(len(past.values) - history, 0) :]


def _joined_labels(past: Series | None, shown: int, future: Any) -> Any:
    """Return the labels of the values shown and of the future; None if it is only numbered."""
    if past is None or past.timeline is None or future is None:
        return None if shown else future
    labels = past.timeline.labels
    if past.timeline.continues_by_position or (labels.dtype.kind in "iuf") != (
        future.dtype.kind in "iuf"
    ):
        return None
    return labels[len(labels) - shown :].append(future)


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
    past_values = _recent_values(past, history, horizon)
    outcomes = _read_outcomes(actual, horizon)
    shown = len(past_values)

    ax = axes_for(ax, "A", (9, 4))
    labels = _joined_labels(past, shown, labels)
    places = place_times(ax, labels, shown + horizon, first_position - shown)
    past_times, times = places[:shown], places[shown:]
    if shown:
        ax.plot(past_times, past_values, color=DATA, linewidth=1, label="data")
    _draw_intervals(ax, times, lower, upper)
    marker = "o" if horizon == 1 else None
    ax.plot(times, np.asarray(median), color=MODEL, marker=marker, label="forecast")
    if outcomes is not None:
        ax.plot(times[: len(outcomes)], outcomes, ".", color=ALARM, label="actual")
    keep_literal(ax.set_ylabel(name_of(name)))
    inches = ax.bbox.width / ax.figure.dpi
    add_legend(ax, name, ncols=min(max(int(inches / _ENTRY_INCHES), 1), 5))
    return ax
