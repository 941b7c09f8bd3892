"""The seasonal period: given, or read from a dated index."""

from __future__ import annotations

from typing import Any

from pyts_core._errors import InputError
from pyts_core._inputs import limits
from pyts_core._inputs.arguments import whole_number
from pyts_core._inputs.series import Series

_DAY = 86_400
#: The shortest natural cycle above a step is the first of these, in seconds, that it divides.
_CYCLES = ((60, 1), (3600, 300), (_DAY, _DAY // 2), (7 * _DAY, _DAY))


def _period_of_dates(dates: Any) -> int:
    import pandas as pd

    seconds = (dates[1:] - dates[:-1]).total_seconds()
    step, days = float(seconds.to_series().median()), float(seconds.to_numpy().mean()) / _DAY
    if round(step / _DAY, 1) == 1 and days > 1.1 and not (pd.Index(dates.day_of_week) > 4).any():
        return 5
    for cycle, longest_step in _CYCLES:
        if step <= longest_step:
            count = cycle / step
            return (
                round(count) if abs(count - round(count)) < 1e-6 and count <= limits.PERIOD else 1
            )
    count = 365.25 / days
    return next((n for n in (52, 26, 24, 13, 12, 6, 4, 3, 2) if abs(count / n - 1) < 0.035), 1)


def read_period(period: int | None, series: Series | None) -> int:
    """Return `period`, or else that of the series' dates, or else 1."""
    if period is not None:
        return whole_number(period, "period", 1, limits.PERIOD)
    if series is None or series.timeline is None or len(series.values) < 2:
        return 1
    memo = series.timeline.memo
    if "period" not in memo:
        memo["period"] = _period_of_labels(series.timeline.labels[:1000])
    return int(memo["period"])


def _period_of_labels(labels: Any) -> int:
    if hasattr(labels, "to_timestamp"):
        try:
            labels = labels.to_timestamp()
        except (ValueError, OverflowError):  # years that timestamps cannot hold
            return {"M": 12, "Q": 4, "W": 52, "D": 7}.get(labels.freqstr.partition("-")[0], 1)
    return _period_of_dates(labels) if labels.dtype.kind == "M" else 1


def first_season(series: Series, period: float) -> int:
    """Return the month, quarter, weekday or hour in which a dated series begins, from 0; else 0."""
    fields: dict[float, tuple[str, int]] = {12: ("month", 1), 4: ("quarter", 1), 24: ("hour", 0)}
    fields |= {5: ("day_of_week", 0), 7: ("day_of_week", 0)}
    if period not in fields or series.timeline is None or read_period(None, series) != period:
        return 0
    (name, lowest), labels = fields[period], series.timeline.labels
    first, second = (getattr(label, name) - lowest for label in labels[:2])
    return int(first) if (second - first) % period == 1 else 0


def read_seasons(period: int | None, series: Series) -> int:
    """Return the period of a series that must have one."""
    found = read_period(period, series)
    if found < 2:
        raise InputError("period must be 2 or more. Give it, or a series with dates.")
    return found
