"""The ways in which text labels can be read as dates.

pandas parses ISO dates. It reads any other spelling one label at a time, and so can put the day
first in one and the month first in the next. Here all labels are read in one order of their fields.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from pyts_core._inputs.times.fields import (
    FIRST_YEAR,
    LAST_YEAR,
    SPELLINGS,
    Reading,
    number_readings,
    reading_of,
)
from pyts_core._inputs.times.steps import share_uneven
from pyts_core._inputs.times.words import Label, split_label

_ISO = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)?)?")

#: The orders that the fields may have, the likeliest first, by the shape of a label's words.
#: "yy" is a year without its century, and "end" belongs to the end of a range.
_ORDERS = {
    "Y": ["year"],
    "YY": ["year, end"],
    "Yn": ["year, next year", "year, month", "year, quarter", "year, week", "year, half"],
    "nY": ["month, year", "quarter, year", "week, year"],
    "nn": ["month, yy", "yy, month"],
    "Yj": ["year, day of year"],
    "Ynn": ["year, month, day"],
    "Ynnn": ["year, month, day, hour"],
    "Ynnnn": ["year, month, day, hour, minute"],
    "YnnY": ["year, month, day, hhmm"],
    "YnnYnn": ["year, month, day, end, end, end"],
    "nnY": ["day, month, year", "month, day, year"],
    "nnYnn": ["day, month, year, hour, minute", "month, day, year, hour, minute"],
    "nnn": ["day, month, yy", "month, day, yy", "yy, month, day"],
    "Yb": ["year, month"],
    "bY": ["month, year"],
    "bbY": ["month, end, year"],
    "Ybb": ["year, month, end"],
    "bn": ["month, yy", "month, day"],
    "nb": ["yy, month", "day, month"],
    "Ybn": ["year, month, day"],
    "bnY": ["month, day, year"],
    "bnn": ["month, day, yy"],
    "nbY": ["day, month, year"],
    "nbn": ["day, month, yy", "yy, month, day"],
    "Yun": ["year, unit"],
    "Ynu": ["year, unit"],
    "Ynun": ["year, end, unit"],
    "Yunn": ["year, unit, weekday"],
    "unY": ["unit, year"],
    "nuY": ["unit, year"],
    "unn": ["unit, yy"],
    "nun": ["unit, yy", "yy, unit"],
}
_LONG_NUMBERS = {f"{4 + sum(widths.values())}." for widths in SPELLINGS.values()}
#: Codes often have these shapes, so they are dates only if most of their steps are equal.
_DOUBTFUL_SHAPES = {"Y", "YY", "nn", "unn", "nun"}
_MOST_UNEVEN = 0.2


class TextDates(NamedTuple):
    """The positions of the labels that are no dates, and the readings of all the others."""

    readings: list[Reading]
    strays: list[int]


class _Group(NamedTuple):
    """The positions of the labels of one shape, and their readings."""

    rows: list[int]
    readings: list[Reading]


def _with_century(years: Any) -> Any:
    """Begin after the longest run of two-digit years that is not used, and end before 2040."""
    used = np.unique(years)
    if len(used) == 100:
        years = np.unwrap(years, period=100)
    else:
        first = used[(np.diff(used, append=used[0] + 100).argmax() + 1) % len(used)]
        years = first + (years - first) % 100
    return years + 100 * ((2039 - years.max()) // 100)


def _years_of_days(months: Any, days: Any) -> Any:
    """Labels such as "3 Jan" start a year after each December, and have 29 February in 2000."""
    years = np.cumsum(np.diff(months, prepend=months[0]) < -6)
    leap_days = np.flatnonzero((months == 2) & (days == 29))
    return years + (2000 - years[leap_days[0]] if len(leap_days) else 2001)


def _fields(order: list[str], labels: list[Label], columns: Any) -> dict[str, Any] | None:
    """Return the fields that `reading_of` takes, or None if the labels cannot be in this order."""
    fields = dict(zip(order, columns, strict=True))
    if "next year" in fields and ((fields["year"] + 1) % 100 != fields["next year"]).any():
        return None
    if "hhmm" in fields:
        fields["hour"], fields["minute"] = np.divmod(fields["hhmm"], 100)
    if "yy" in fields:
        column = order.index("yy")
        if any(label.words.digits[column] != 2 for label in labels):
            return None
        fields["year"] = _with_century(fields["yy"])
    elif "year" not in fields:
        fields["year"] = _years_of_days(fields["month"], fields["day"])
    return fields


def _readings(labels: list[Label], zone_seconds: float) -> Iterator[Reading]:
    """Read labels of one shape. If a zone's offset changes, all are put on the given clock."""
    shape, unit, _, _ = labels[0].words
    columns = np.array([label.words.numbers for label in labels], dtype=np.int64).T
    seconds = np.array([label.seconds - label.zone_seconds for label in labels]) + zone_seconds
    if shape in _LONG_NUMBERS:
        yield from number_readings(columns[0], seconds)
    if shape == "Y" and not FIRST_YEAR <= np.median(columns[0]) <= LAST_YEAR:
        return
    for order in _ORDERS.get(shape, ()):
        spelling = order.replace("unit", unit)
        if fields := _fields(spelling.split(", "), labels, columns):
            reading = reading_of(spelling, fields, seconds)
            is_mostly_dates = 2 * reading.dates.notna().sum() > len(labels)
            is_doubtful = shape in _DOUBTFUL_SHAPES and len(labels) > 2
            if is_mostly_dates and not (is_doubtful and share_uneven(reading.dates) > _MOST_UNEVEN):
                yield reading


def _iso_reading(labels: Any) -> Reading | None:
    import pandas as pd

    ends = labels[0], labels[-1]
    if not all(isinstance(label, str) and _ISO.fullmatch(label) for label in ends):
        return None
    text = np.asarray(labels, dtype=object)
    dates = pd.to_datetime(text, format="ISO8601", errors="coerce", utc=True).tz_localize(None)
    if dates.hasnans or any(len(label) < len("2020-01-31") for label in map(str, text)):
        return None
    offset = pd.Timedelta(seconds=split_label(labels[0]).zone_seconds)
    return Reading("year, month, day", dates + offset, False)


def _puts_first(reading: Reading, field: str) -> bool:
    """Tell whether a reading agrees with putting the day, or else the month, first."""
    other = {"day": "month, day", "month": "day, month"}[field]
    return not reading.spelling.startswith(other)


def _joined(groups: list[_Group]) -> Iterator[Reading]:
    """Read labels of several shapes together: all with the day first, and all with the month."""
    import pandas as pd

    order = np.argsort(np.concatenate([rows for rows, _ in groups]))
    for field in ("day", "month"):
        parts = []
        for _, readings in groups:
            agreeing = [each for each in readings if _puts_first(each, field)] or readings
            parts.append(min(agreeing, key=lambda each: each.dates.isna().sum()))
        dates = np.concatenate([part.dates.to_numpy() for part in parts])[order]
        yield Reading(f"{field} first", pd.DatetimeIndex(dates), parts[0].spans)


def _is_as_fine(reading: Reading, other: Reading) -> bool:
    """Tell whether two readings name periods of one kind. A year among months is a total."""
    have_months = ["month" in each.spelling or "MM" in each.spelling for each in (reading, other)]
    return reading.spans == other.spans and (not reading.spans or len(set(have_months)) == 1)


def _are_counts(labels: list[Label]) -> bool:
    shapes = {label.words.shape for label in labels}
    return shapes <= {"n", "j", "Y", "5."} and len(shapes) > 1


def text_dates(labels: Any) -> TextDates | None:
    """Read a pandas index of text or other objects. None means that most of it is not dates."""
    if iso := _iso_reading(labels):
        return TextDates([iso], [])
    samples = (split_label(labels[at]).words.shape for at in (0, len(labels) // 2, -1))
    if not any(shape in _ORDERS or shape in _LONG_NUMBERS for shape in samples):
        return None
    split = [split_label(label) for label in np.asarray(labels, dtype=object)]
    if _are_counts(split):
        return None
    rows_by_kind = defaultdict(list)
    for at, label in enumerate(split):
        rows_by_kind[label.words.shape, label.words.unit].append(at)
    groups: list[_Group] = []
    for rows in sorted(rows_by_kind.values(), key=len, reverse=True):
        readings = list(_readings([split[at] for at in rows], split[0].zone_seconds))
        if readings and (not groups or _is_as_fine(readings[0], groups[0].readings[0])):
            groups.append(_Group(rows, readings))
    is_date = np.zeros(len(split), dtype=bool)
    for rows, _ in groups:
        is_date[rows] = True
    if is_date.mean() < 0.5:
        return None
    readings = groups[0].readings if len(groups) == 1 else list(_joined(groups))
    return TextDates(readings, np.flatnonzero(~is_date).tolist())
