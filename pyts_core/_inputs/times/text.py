"""The ways in which text labels can be read as dates.

pandas parses ISO dates. It reads any other spelling one label at a time, and so can put the day
first in one and the month first in the next. Here all labels are read in one order of their fields.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from pyts_core._inputs.times.fields import (
    FIRST_YEAR,
    LAST_YEAR,
    Reading,
    number_readings,
    reading_of,
)

_ISO = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?)?")
_TIME = re.compile(
    r"[t\s]\s*(?P<hour>\d{1,2})(?=:\d\d|\s*[ap]\.?m)(:(?P<minute>\d\d)(:(?P<second>\d\d(\.\d+)?))?)?"
    r"\s*((?P<half>[ap])\.?m\.?)?\s*(z|[a-z]{1,3}t|utc)?\s*"
    r"((?P<sign>[+-])(?P<zone_hours>\d\d):?(?P<zone_minutes>\d\d)?)?(?=(\s+\d{4})?\s*$)"
)
_TOKEN = re.compile(r"[0-9]+|[^\W\d_]+")
_LONGEST_LABEL = 80

#: In English, Spanish, German, French and Portuguese. Each may be cut to three letters.
_MONTH_NAMES = (
    "january enero januar janvier janeiro",
    "february febrero februar février fevrier fevereiro",
    "march marzo märz mrz mars março",
    "april abril avril",
    "may mayo mai maio",
    "june junio juni juin junho",
    "july julio juli juillet julho",
    "august agosto août aout",
    "september septiembre septembre setembro",
    "october octubre oktober octobre outubro",
    "november noviembre novembre novembro",
    "december diciembre dezember décembre decembre dezembro",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(4 if name.startswith("jui") else 3, len(name) + 1)
}
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_FILLERS = {name[:length] for name in _WEEKDAYS for length in range(3, len(name) + 1)}
_FILLERS |= {"st", "nd", "rd", "th", "of", "de", "fy", "年", "月", "日"}
_UNITS = dict.fromkeys(("q", "qtr", "quarter", "t"), "quarter") | {"m": "month", "h": "half"}
_UNITS |= dict.fromkeys(("w", "wk", "week", "kw"), "week") | {"s": "half"}
_ROMAN_QUARTERS = {"i": 1, "ii": 2, "iii": 3, "iv": 4}

#: The orders that the fields may have, the likeliest first, by the shape of a label: Y is four
#: digits, n one or two, j three, b the name of a month, and u a letter such as the Q of a quarter.
_ORDERS = {
    "Y": ["year"],
    "Yn": ["year,next year", "year,month", "year,quarter", "year,week", "year,half"],
    "nY": ["month,year", "quarter,year", "week,year"],
    "Yj": ["year,day of year"],
    "Ynn": ["year,month,day"],
    "Ynnn": ["year,month,day,hour"],
    "nnY": ["day,month,year", "month,day,year"],
    "nnn": ["day,month,year", "month,day,year", "year,month,day"],
    "Yb": ["year,month"],
    "bY": ["month,year"],
    "bn": ["month,year", "month,day"],
    "nb": ["year,month", "day,month"],
    "Ybn": ["year,month,day"],
    "bnY": ["month,day,year"],
    "bnn": ["month,day,year"],
    "nbY": ["day,month,year"],
    "nbn": ["day,month,year", "year,month,day"],
    "Yun": ["year,unit"],
    "Ynu": ["year,unit"],
    "Yunn": ["year,unit,weekday"],
    "unY": ["unit,year"],
    "nuY": ["unit,year"],
    "unn": ["unit,year"],
    "nun": ["unit,year", "year,unit"],
}


class _Label(NamedTuple):
    """A label taken apart. Its shape is empty if it cannot be a date."""

    shape: str = ""
    unit: str = ""
    numbers: Sequence[int] = ()
    seconds: float = 0  # since midnight
    zone_seconds: float = 0


class TextDates(NamedTuple):
    """The readings of labels, and the positions of those that are not spelled as the rest are."""

    readings: list[Reading]
    strays: list[int]


def _time_of_day(time: re.Match[str]) -> tuple[float, float]:
    """Return the seconds since midnight, and those by which the zone is ahead of UTC."""
    hour = int(time["hour"])
    if time["half"]:
        hour = hour % 12 + (12 if time["half"] == "p" else 0)
    seconds = 3600 * hour + 60 * int(time["minute"] or 0) + float(time["second"] or 0)
    zone = 3600 * int(time["zone_hours"] or 0) + 60 * int(time["zone_minutes"] or 0)
    return seconds, -zone if time["sign"] == "-" else zone


def _digits_shape(token: str) -> str:
    """Longer numbers, such as 20200131, have the shape of their length."""
    return {1: "n", 2: "n", 3: "j", 4: "Y"}.get(len(token), f"{len(token)}.")


def _split(label: object) -> _Label:
    text, seconds, zone = str(label).lower().strip(), 0.0, 0.0
    if len(text) > _LONGEST_LABEL:
        return _Label()
    if time := _TIME.search(text):
        text, (seconds, zone) = text[: time.start()] + text[time.end() :], _time_of_day(time)
    shape, unit, numbers = "", "", []
    for token in _TOKEN.findall(text):
        if token.isascii() and token.isdigit():
            shape += _digits_shape(token)
            numbers.append(int(token[:15]))
        elif token in _MONTHS:
            shape += "b"
            numbers.append(_MONTHS[token])
        elif token in _UNITS:
            shape, unit = shape + "u", _UNITS[token]
        elif token in _ROMAN_QUARTERS:
            shape, unit = shape + "un", "quarter"
            numbers.append(_ROMAN_QUARTERS[token])
        elif token not in _FILLERS:
            return _Label()
    is_long_number = len(numbers) == 1 and shape.endswith(".") and not unit
    if shape == "Y" and not FIRST_YEAR <= numbers[0] <= LAST_YEAR:
        return _Label()
    return (
        _Label(shape, unit, numbers, seconds, zone)
        if shape in _ORDERS or is_long_number
        else _Label()
    )


def _with_century(years: Any) -> Any:
    """Begin after the longest run of two-digit years that is not used, and end before 2040."""
    used = np.unique(years)
    first = used[(np.diff(used, append=used[0] + 100).argmax() + 1) % len(used)]
    years = 1900 + first + (years - first) % 100
    return years + 100 if years.max() + 100 < 2040 else years


def _years_of_days(months: Any, days: Any) -> Any:
    """Labels such as "3 Jan" start a year after each December, and have 29 February in 2000."""
    years = np.cumsum(np.diff(months, prepend=months[0]) < -6)
    leap_days = np.flatnonzero((months == 2) & (days == 29))
    return years + (2000 - years[leap_days[0]] if len(leap_days) else 2001)


def _field_readings(labels: list[_Label]) -> Iterator[Reading]:
    shape, unit = labels[0].shape, labels[0].unit
    columns = np.array([label.numbers for label in labels], dtype=np.int64).T
    # Where the zone's offset changes, all times are put on the first one's clock.
    seconds = (
        np.array([each.seconds - each.zone_seconds for each in labels]) + labels[0].zone_seconds
    )
    if shape not in _ORDERS:
        yield from number_readings(columns[0], seconds)
        return
    for order in _ORDERS[shape]:
        fields = dict(zip(order.replace("unit", unit).split(","), columns, strict=True))
        if "next year" in fields and ((fields["year"] + 1) % 100 != fields.pop("next year")).any():
            continue
        if "year" not in fields:
            fields["year"] = _years_of_days(fields["month"], fields["day"])
        elif "Y" not in shape:
            fields["year"] = _with_century(fields["year"])
        yield reading_of(order.replace(",", ", "), fields, seconds)


def _iso_reading(labels: Any) -> Reading | None:
    import pandas as pd

    ends = labels[0], labels[-1]
    if not all(isinstance(label, str) and _ISO.fullmatch(label) for label in ends):
        return None
    dates = pd.to_datetime(labels.to_numpy(), format="ISO8601", errors="coerce", utc=True)
    return None if dates.hasnans else Reading("year, month, day", dates.tz_localize(None), False)


def text_dates(labels: Any) -> TextDates | None:
    """Read a pandas index of text or other objects. None means that most of it is not dates."""
    if iso := _iso_reading(labels):
        return TextDates([iso], [])
    if not any(_split(labels[at]).shape for at in (0, len(labels) // 2, -1)):
        return None
    split = [_split(label) for label in labels]
    usual, count = Counter((each.shape, each.unit) for each in split).most_common(1)[0]
    if not usual[0] or 2 * count <= len(split):
        return None
    if count < len(split) and all(each.shape for each in split):
        return _in_several_spellings(split)
    strays = [at for at, each in enumerate(split) if (each.shape, each.unit) != usual]
    readings = list(_field_readings([each for each in split if (each.shape, each.unit) == usual]))
    if not any(2 * reading.dates.notna().sum() > count for reading in readings):
        return None
    return TextDates(readings, strays)


def _in_several_spellings(split: list[_Label]) -> TextDates | None:
    """Read each shape of label in its first order that gives dates throughout."""
    import pandas as pd

    dates, spans = np.empty(len(split), dtype="M8[us]"), True
    for kind in {(each.shape, each.unit) for each in split}:
        rows = [at for at, each in enumerate(split) if (each.shape, each.unit) == kind]
        readings = _field_readings([split[at] for at in rows])
        whole = next((each for each in readings if not each.dates.hasnans), None)
        if whole is None:
            return TextDates([], rows)
        dates[rows], spans = whole.dates.to_numpy(), spans and whole.spans
    return TextDates([Reading("mixed", pd.DatetimeIndex(dates), spans)], [])
