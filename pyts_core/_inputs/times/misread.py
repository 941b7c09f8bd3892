"""Times that are irregular only because they were misread on their way from a file."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from pyts_core._errors import InputError
from pyts_core._inputs.times.steps import is_ascending, regular_calendar, share_uneven
from pyts_core._inputs.times.text import text_dates

#: The days that spreadsheets count from their origin to 1927 and to 2091.
_SERIAL_DATES = (10_000, 70_000)
_FEW_UNEVEN = 0.05
#: How many labels are tried in each spelling.
_TRIED = 400
#: Text such as 1949.10 or 01.1949, which a file's reader has turned into a float.
_DECIMAL_TEMPLATES = ("{:.2f}", "{:.1f}", "{:07.4f}")
#: Whole numbers that do not begin with a year of four digits, or have lost a leading zero.
_WHOLE_FORMATS = {"%y%m": 4, "%m%Y": 6, "%y%m%d": 6, "%d%m%Y": 8, "%m%d%Y": 8}


def _swapped(dates: Any) -> Any:
    """Exchange day and month wherever both could be either."""
    import pandas as pd

    wall = dates.tz_localize(None)
    either = wall.day <= 12
    fields = {
        "year": wall.year,
        "month": np.where(either, wall.day, wall.month),
        "day": np.where(either, wall.month, wall.day),
    }
    return pd.DatetimeIndex(pd.to_datetime(pd.DataFrame(fields))) + (wall - wall.normalize())


def check_day_and_month(dates: Any, name: str) -> None:
    """Refuse dates that would be in order, or regular, with day and month exchanged."""
    try:
        swapped = _swapped(dates)
    except (ValueError, OverflowError):  # years that pandas cannot assemble
        return
    if len(dates) < 4 or not swapped.is_unique or share_uneven(swapped) > _FEW_UNEVEN:
        return
    were_in_order = is_ascending(dates) or is_ascending(dates[::-1])
    are_in_order = is_ascending(swapped) or is_ascending(swapped[::-1])
    if share_uneven(dates) > _FEW_UNEVEN or (are_in_order and not were_in_order):
        raise InputError(
            f"The index of {name} is not regular, but would be with day and month exchanged: the "
            "parser has probably swapped them. Read the dates again with dayfirst=True (or False, "
            "if it was True), or with their format."
        )


def could_be_serial_dates(numbers: Any) -> bool:
    """Tell whether ascending numbers are in the range of a spreadsheet's dates."""
    return bool(_SERIAL_DATES[0] <= numbers[0] and numbers[-1] <= _SERIAL_DATES[1])


def serial_dates(numbers: Any) -> Any:
    """Return the dates that a spreadsheet means by these numbers."""
    import pandas as pd

    return pd.to_datetime(np.asarray(numbers, dtype=np.float64), unit="D", origin="1899-12-30")


def serial_date_code(name: str) -> str:
    """Return the method that turns an index of serial dates into dates."""
    return f".set_axis(pd.to_datetime({name}.index, unit='D', origin='1899-12-30'))"


def _are_regular(read: Callable[[], Any]) -> bool:
    with suppress(ValueError, OverflowError):
        dates = read()
        return not dates.hasnans and is_ascending(dates) and regular_calendar(dates) is not None
    return False


def _conversion(numbers: Any, name: str) -> str | None:
    """Return the method that makes these numbers the regular dates that they spell."""
    import pandas as pd

    if numbers.dtype.kind == "f" and (numbers % 1).any():
        for template in _DECIMAL_TEMPLATES:
            found = text_dates(pd.Index([template.format(each) for each in numbers]))
            readings = found.readings if found and not found.strays else []
            if any(_are_regular(each.dates.copy) for each in readings):
                return f".rename({template!r}.format)"
        return None
    for layout, digits in _WHOLE_FORMATS.items():
        text = [f"{each:0{digits}.0f}" for each in numbers]
        if _are_regular(partial(pd.to_datetime, text, format=layout)):
            parse = f"pd.to_datetime(f'{{label:0{digits}.0f}}', format={layout!r})"
            return f".rename(lambda label: {parse})"
    if numbers.min() > 1e8 and _are_regular(partial(pd.to_datetime, numbers, unit="s")):
        return f".set_axis(pd.to_datetime({name}.index, unit='s'))"
    return None


def check_spelled_numbers(labels: Any, name: str) -> None:
    """Refuse uneven or unsorted numbers that are regular as dates of some other spelling."""
    if len(labels) > 3 and (code := _conversion(np.asarray(labels[:_TRIED], dtype=float), name)):
        raise InputError(
            f"The index of {name} is not evenly spaced, but looks like dates that were read as "
            f"numbers. If so, use {name}{code}. Or pass {name}.to_numpy() to treat the values as "
            "evenly spaced."
        )
