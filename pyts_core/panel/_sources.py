"""A panel in any of its forms, as a sequence of series. Nothing is copied until it is needed."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from pyts_core._errors import InputError
from pyts_core._inputs import is_from, show
from pyts_core._types import Data
from pyts_core.panel._records import Columns, Member, Panel


def _for_each(values: Data, ids: Sequence[Any], name: str) -> Any:
    """Return a function from a position to that series' regressors."""
    if values is None:
        return lambda _: None
    if isinstance(values, Mapping):
        if values and values.keys().isdisjoint(ids):
            raise InputError(
                f"{name} has the keys {show(list(values))}, none of which names a series. Give it "
                "an entry for each series."
            )
        return lambda position: values.get(ids[position])
    listed = hasattr(values, "__getitem__") and getattr(values, "ndim", 1) > 0
    if not listed or hasattr(values, "columns") or len(values) != len(ids):
        raise InputError(
            f"{name} must have an entry for each of the {len(ids)} series, as a list or a dict."
        )
    return values.__getitem__


def read_panel(series: Data, x: Data, future: Data, columns: Columns) -> Panel:
    """Read a 2-D array, a list, a dict or a long frame."""
    if is_from("pandas", series, "DataFrame") or is_from("polars", series, "DataFrame"):
        from pyts_core.panel._long import read_long

        return read_long(series, x, future, columns)
    ids: Sequence[Any]
    if isinstance(series, Mapping):
        ids, series = list(series), list(series.values())
    elif (
        isinstance(series, str)
        or not isinstance(series, Iterable)
        or getattr(series, "ndim", 2) == 0
    ):
        raise InputError(
            f"series must be a 2-D array, a list, a dict or a long frame, not {show(series)}."
        )
    else:
        series = series if isinstance(series, np.ndarray) else list(series)
        ids = range(len(series))
        if len(series) and np.isscalar(series[0]):
            raise InputError("series is a single series. Put it in a list, or use arima.")
    past, ahead = _for_each(x, ids, "x"), _for_each(future, ids, "future")
    return Panel(ids, lambda position: Member(series[position], past(position), ahead(position)))
