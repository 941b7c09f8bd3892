"""Where one series lies in the time of another, however their indexes are typed."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from pyts_core._errors import DataWarning, InputError, collected, warn
from pyts_core._inputs.index import Timeline
from pyts_core._inputs.times.calendar import Calendar, are_alike
from pyts_core._inputs.times.reading import read_timeline


class Dating(NamedTuple):
    """What is known of a series' times. An xarray has a calendar but no timeline."""

    timeline: Timeline | None
    calendar: Calendar | None


def _by_equal_label(own: Timeline, other: Timeline) -> int | None:
    """Text dates may skip periods, so their own place is surer than their calendar's."""
    if own.step is not None or other.step is not None or not own.labels.is_unique:
        return None
    first = other.labels[0]
    return own.start + int(own.labels.get_loc(first)) if first in own.labels else None


def _by_counting(own: Timeline, other: Timeline) -> int | None:
    """Subtract numbers, periods or durations that have one step."""
    import pandas as pd

    if own.step is None or other.step is None or own.labels.dtype.kind == "M":
        return None
    first, theirs = own.labels[0], other.labels[0]
    if own.labels.dtype.kind in "iuf" and other.labels.dtype.kind in "iuf":
        if abs(other.step / own.step - 1) > 0.05:
            return None
        return own.start + round((float(theirs) - float(first)) / float(own.step))
    if isinstance(first, pd.Period) and own.labels.dtype == other.labels.dtype:
        first, theirs = first.ordinal, theirs.ordinal
    elif not own.labels.dtype.kind == other.labels.dtype.kind == "m":
        return None
    return own.start + int(np.rint((theirs - first) / own.step)) if own.step == other.step else None


def _by_date(own: Calendar, other: Dating) -> int | None:
    calendar, timeline = other.calendar, other.timeline
    if calendar is None or not are_alike(own.step, calendar.step):
        return None
    dates = timeline.dates if timeline else None
    return own.position_of(calendar.date(0) if dates is None else dates[0], calendar.spans)


def start_within(own: Dating, other: Dating) -> int | None:
    """Return the position in `own` of the other's first time; None if they share no clock."""
    if own.timeline and other.timeline:
        found = _by_equal_label(own.timeline, other.timeline) if own.calendar else None
        if found is None and not (own.timeline.known_calendar and other.timeline.known_calendar):
            found = _by_counting(own.timeline, other.timeline)
        if found is not None:
            return found
    return _by_date(own.calendar, other) if own.calendar else None


def counts_rows(labels: Any) -> bool:
    """Tell whether an index is only the row numbers that pandas gives by default."""
    import pandas as pd

    return bool(labels.equals(pd.RangeIndex(len(labels))))


def _is_exactly_comparable(labels: Any, due: Timeline) -> bool:
    is_off_grid = due.known_calendar is not None and due.known_calendar.closeness != "exact"
    return bool(labels.dtype == due.labels.dtype and labels.dtype.kind != "f" and not is_off_grid)


def first_difference(labels: Any, due: Timeline, exactly: bool = True) -> int | None:
    """Return the first position at which as many labels stand for other times than those due.

    Unless `exactly`, regular dates of one type may differ within their periods.
    """
    if labels.equals(due.labels):
        return None
    for at, (own, expected) in enumerate(zip(labels, due.labels, strict=True)):
        are_decimals = isinstance(due.step, float) and isinstance(own, float)
        is_near = are_decimals and abs(own - expected) < due.step / 4
        if own != expected and not is_near and not str(expected).startswith(f"{own} 00:00:00"):
            is_strict = exactly and _is_exactly_comparable(labels, due)
            return at if is_strict or not _begins_with(due, labels) else None
    return None


def _begins_with(due: Timeline, labels: Any) -> bool | None:
    """Tell whether labels of another type, or off the grid, have the dates that are due.

    None means that one of the two has no dates.
    """
    calendar = due.calendar
    if calendar is None:
        return None
    try:
        with collected():
            other = read_timeline(labels, None, "", due)
    except InputError:
        return None
    if other.calendar is None:
        return None
    return _by_date(calendar, Dating(other, other.calendar)) == 0


def warn_of_other_dates(labels: Any, due: Timeline, name: str) -> None:
    """Check the dates of values whose own labels, positions or numbers, cannot be compared."""
    if due.known_calendar and _begins_with(due, labels) is False:
        warn(
            f"The index of {name} begins at {labels[0]}, and the dates of y continue at "
            f"{due.known_calendar.date(0)}. Its rows are matched by position all the same.",
            DataWarning,
        )


def check_continues(own: Dating, later: Dating, first: int) -> None:
    """Check that later values begin at position `first`, and have the same step.

    A fault is an error where `own` has typed times, and a warning where they are text.
    """
    timeline, labels = own.timeline, later.timeline.labels if later.timeline else None
    if labels is not None and counts_rows(labels):
        return
    remedy = "Insert NaN for skipped periods, or pass an array."
    if timeline and labels is not None and not timeline.continues_by_position:
        due = timeline.stretch(first, len(labels))
        if (at := first_difference(labels, due)) is not None:
            raise InputError(
                f"The index of y_new does not continue that of y: position {at} has {labels[at]} "
                f"where {due.labels[at]} is due. {remedy}"
            )
    elif own.calendar and later.calendar and _by_date(own.calendar, later) != first:
        warn(
            f"The index of y_new does not continue that of y: it has another step, or begins at "
            f"{later.calendar.date(0)} where {own.calendar.date(first)} is due. {remedy}",
            DataWarning,
        )
