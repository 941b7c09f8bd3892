"""Long frames, with a row for each series and time, through narwhals."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from pyts_core._errors import InputError
from pyts_core._inputs import Series, Timeline, as_vector, count_missing, read_timeline, show
from pyts_core._storage._internal import store_column_type
from pyts_core._types import Data
from pyts_core.panel._records import Columns, FrameType, Member, Panel

try:
    import narwhals as nw
    import pandas as pd
except ImportError as error:
    raise ImportError(
        "Long frames need narwhals and pandas: install the extra 'frames'."
    ) from error


class _Groups(NamedTuple):
    """A frame's columns in order of id and time, and where each id's rows are."""

    rows: dict[Any, slice]
    times: Any
    values: dict[str, Any]


def _time_labels(column: Any) -> Any:
    if column.implementation.is_pandas():
        return pd.Index(column.to_native())
    labels, zone = (
        pd.Index(column.to_numpy(), name=column.name),
        getattr(column.dtype, "time_zone", None),
    )
    return pd.DatetimeIndex(labels).tz_localize("UTC").tz_convert(zone) if zone else labels


def _group(native: Data, columns: Columns, wanted: Sequence[str], name: str) -> _Groups:
    frame = nw.from_native(native, eager_only=True)
    for column in (columns.id, columns.time, *wanted):
        if column not in frame.columns:
            raise InputError(f"{name} has no column {column!r}; it has {show(frame.columns)}.")
    if frame[columns.id].null_count():
        raise InputError(f"{name} has rows without a {columns.id!r}. Drop them.")
    frame = frame.select(*dict.fromkeys([columns.id, columns.time, *wanted])).sort(
        columns.id, columns.time
    )
    ids = frame[columns.id].to_numpy()
    edges = [0, *(np.flatnonzero(ids[1:] != ids[:-1]) + 1).tolist(), len(ids)] if len(ids) else [0]
    rows = dict(zip(ids[edges[:-1]].tolist(), map(slice, edges, edges[1:]), strict=True))
    times = _time_labels(frame[columns.time])
    if len(times) and times.inferred_type == "string":
        raise InputError(f"{name} has text in {columns.time!r}. Convert it to dates or numbers.")
    values = {
        each: as_vector(frame[each].to_native(), f"{name} (column {each!r})") for each in wanted
    }
    return _Groups(rows, times, values)


def regressor_names(x: Any) -> list[str]:
    """Check the argument `x` of a long frame."""
    names = [] if x is None else [x] if isinstance(x, str) else x
    if not isinstance(names, list | tuple) or not all(isinstance(name, str) for name in names):
        raise InputError(f"x must name the regressor columns of a long frame, not {show(x)}.")
    return list(names)


def read_long(native: Data, x: Any, future: Data, columns: Columns) -> Panel:
    """Read a frame whose rows may be in any order."""
    names = regressor_names(x)
    past = _group(native, columns, [columns.value, *names], "series")
    if future is not None and not hasattr(future, "columns"):
        raise InputError(f"future must be a long frame, as series is, not {show(future)}.")
    ahead = None if future is None else _group(future, columns, names, "future")
    ids = list(past.rows)
    codes, _ = pd.factorize(past.times)
    spans: dict[bytes, slice] = {}  # hands `timeline` the rows, which must not be in its key

    @lru_cache(maxsize=4096)
    def timeline(key: bytes) -> Timeline:
        """Check the times once for all the series that share them."""
        return read_timeline(past.times[spans.pop(key)], columns.value, "y")

    def member(position: int) -> Member:
        rows = past.rows[ids[position]]
        values, key = past.values[columns.value][rows], codes[rows].tobytes()
        spans.clear()
        spans[key] = rows
        try:
            y = Series(values, count_missing(values, "y"), timeline(key))
        except InputError as error:
            return Member(None, fault=str(error))
        if y.missing == len(values):
            return Member(None, fault="y has no observations.")
        later = ahead.rows.get(ids[position]) if ahead else None
        if not names or not ahead or not later:
            return Member(y, {name: past.values[name][rows] for name in names} or None)
        table = pd.DataFrame(
            {name: ahead.values[name][later] for name in names}, index=ahead.times[later]
        )
        return Member(y, {name: past.values[name][rows] for name in names}, table)

    return Panel(ids, member, _frame_type(native, columns))


def _frame_type(native: Data, columns: Columns) -> FrameType | None:
    frame = nw.from_native(native, eager_only=True)
    if frame.implementation.is_pandas():
        return None
    return FrameType(
        frame.implementation.value,
        store_column_type(frame.schema[columns.id]),
        store_column_type(frame.schema[columns.time]),
    )


def _cast(name: str, column_type: dict[str, Any]) -> Any:
    return nw.col(name).cast(getattr(nw, column_type["name"])(**column_type["options"]))


def write_long(values: dict[str, Any], columns: Columns, frame_type: FrameType) -> Any:
    """Build a frame of the user's library, with the user's own types for its ids and times."""
    times = values[columns.time]
    has_zone = getattr(times, "tz", None) is not None
    if has_zone:
        times = times.tz_convert("UTC").tz_localize(None)
    plain = values | {columns.id: list(values[columns.id]), columns.time: np.asarray(times)}
    library: Any = frame_type.library
    frame = nw.from_dict(plain, backend=library)
    if has_zone:
        frame = frame.with_columns(nw.col(columns.time).dt.replace_time_zone("UTC"))
    casts = _cast(columns.id, frame_type.id), _cast(columns.time, frame_type.time)
    return frame.with_columns(*casts).to_native()
