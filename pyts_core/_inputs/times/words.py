"""One text label taken apart into the numbers that may make a date."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

_TIME = re.compile(
    r"(^|[t\s:]\s*)(?P<hour>\d{1,2})(?=:\d\d(?!\d)|\s*[ap]\.?m)"
    r"(:(?P<minute>\d\d)(:(?P<second>\d\d(\.\d+)?))?)?"
    r"\s*((?P<half>[ap])\.?m\b\.?)?\s*((z|[a-z]{1,2}[sde]t|gmt|utc)(?![a-z]))?\s*"
    r"((?P<sign>[+-])(?P<zone_hours>\d\d):?(?P<zone_minutes>\d\d)?)?(?=\s|$|(?<=\s))"
)
_COMPACT_TIME = re.compile(r"(\d{8})[t\s_](\d{2,6})z?")
#: Marks such as "(p)" for a provisional value.
_FOOTNOTE = re.compile(r"\s*(\([a-z.]{1,12}\)|\[[a-z.]{1,12}\]|\b[pre])$")
_TOKEN = re.compile(r"[0-9]+|[^\W\d_]+")
_LONGEST_LABEL = 80

#: In English, Spanish, German, French, Portuguese, Italian and Dutch. Each may be cut short.
_MONTH_NAMES = (
    "january enero januari janvier janeiro gennaio",
    "february febrero februari février fevrier fevereiro febbraio",
    "march marzo märz mrz mars março maart mrt",
    "april abril avril aprile",
    "may mayo mai maio maggio mei",
    "june junio juni juin junho giugno",
    "july julio juli juillet julho luglio",
    "august agosto août aout augustus",
    "september septiembre septembre setembro settembre",
    "october octubre oktober octobre outubro ottobre",
    "november noviembre novembre novembro",
    "december diciembre dezember décembre decembre dezembro dicembre",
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
_SHAPES_BY_DIGITS = {1: "n", 2: "n", 3: "j", 4: "Y"}


class Words(NamedTuple):
    """The date of a label, without its time.

    In `shape`, Y is four digits, n one or two, j three, "8." eight, b the name of a month, and u a
    word for `unit`, such as the Q of a quarter. It is empty if a word belongs in no date.
    """

    shape: str = ""
    unit: str = ""
    numbers: tuple[int, ...] = ()
    digits: tuple[int, ...] = ()  # how many each number was written with


class Label(NamedTuple):
    """A label's date, its seconds since midnight, and those by which its zone is ahead of UTC."""

    words: Words
    seconds: float = 0
    zone_seconds: float = 0


@lru_cache(maxsize=64)  # the labels of one day follow each other
def _words(text: str) -> Words:
    shape, unit, numbers, digits = "", "", list[int](), list[int]()
    for token in _TOKEN.findall(_FOOTNOTE.sub("", text)):
        if token.isascii() and token.isdigit():
            shape += _SHAPES_BY_DIGITS.get(len(token), f"{len(token)}.")
            numbers.append(int(token[:15]))
        elif token in _MONTHS:
            shape += "b"
            numbers.append(_MONTHS[token])
        elif token in _ROMAN_QUARTERS:
            shape, unit = shape + "un", "quarter"
            numbers.append(_ROMAN_QUARTERS[token])
        elif token in _UNITS:
            shape, unit = shape + "u", _UNITS[token]
        elif token not in _FILLERS:
            return Words()
        if len(digits) < len(numbers):
            digits.append(len(token))
    return Words(shape, unit, tuple(numbers), tuple(digits))


def split_label(label: object) -> Label:
    """Take a label apart."""
    text = str(label).lower().strip()
    if len(text) > _LONGEST_LABEL:
        return Label(Words())
    if compact := _COMPACT_TIME.fullmatch(text):
        return Label(_words(compact[1] + compact[2]))
    time = _TIME.search(text)
    date = text[: time.start()] + " " + text[time.end() :] if time else text
    if time is None or (len(_words(date).numbers) < 2 and _words(date).shape != "8."):
        return Label(_words(text))  # 2020:01 is a month, and a time alone is no date
    hour = int(time["hour"])
    if time["half"]:
        hour = hour % 12 + (12 if time["half"] == "p" else 0)
    seconds = 3600 * hour + 60 * int(time["minute"] or 0) + float(time["second"] or 0)
    zone = 3600 * int(time["zone_hours"] or 0) + 60 * int(time["zone_minutes"] or 0)
    return Label(_words(date), seconds, -zone if time["sign"] == "-" else zone)
