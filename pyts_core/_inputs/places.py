"""Places in a series: labels of its index, or positions if it has none."""

from __future__ import annotations

import datetime
from typing import Any

import numpy as np

from pyts_core._errors import InputError
from pyts_core._inputs.arguments import whole_number
from pyts_core._inputs.series import Series


def _matches(labels: Any, at: Any) -> Any:
    try:
        return np.atleast_1d(np.arange(len(labels))[labels.get_loc(at)])
    except Exception:  # pandas raises many kinds, depending on the index and the key
        return np.empty(0, dtype=int)


def position_of(at: Any, series: Series, owner: str) -> int:
    """Return the position of a place. `owner` names it in an error."""
    if series.timeline is None:
        name = f"{owner} is outside the data: y has no index, so at"
        return whole_number(at, name, 0, len(series.values) - 1)
    labels = series.timeline.labels
    if type(at) is datetime.date and series.timeline.dates is not None:
        at = datetime.datetime.combine(at, datetime.time())
    found, dates = _matches(labels, at), series.timeline.dates
    if not len(found) and not isinstance(at, int | float | np.number):
        if dates is None and (calendar := series.timeline.known_calendar):
            dates = calendar.dates(0, len(labels))
        found = _matches(dates, at)
    if len(found) != 1:
        fault = f"matches {len(found)} labels" if len(found) else "is outside the data"
        raise InputError(
            f"{owner} {fault}: at must be one label of the index of y, which runs from "
            f"{label_at(series, 0)!r} to {label_at(series, len(labels) - 1)!r}."
        )
    return int(found[0])


def label_at(series: Series, position: int) -> str:
    """Write a position as its label, or as itself."""
    if series.timeline is None:
        return str(position)
    return str(series.timeline.labels[position]).removesuffix(" 00:00:00")
