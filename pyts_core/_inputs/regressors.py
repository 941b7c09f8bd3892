"""Regressors, past and future."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from pyts_core._errors import DataWarning, InputError, collected, warn
from pyts_core._inputs import limits
from pyts_core._inputs.arrays import as_floats, as_vector, count_missing, is_from
from pyts_core._inputs.index import Timeline
from pyts_core._inputs.series import Series
from pyts_core._inputs.times.matching import counts_rows, first_difference, warn_of_other_dates
from pyts_core._inputs.times.reading import read_timeline
from pyts_core._types import Data, Floats


class Regressors(NamedTuple):
    """One row of `values` for each regressor. `named` says whether the user gave the names."""

    values: Floats
    names: tuple[str, ...]
    named: bool


def named_columns(x: Data) -> list[tuple[str, Any]] | None:
    """Split a container whose columns have names; None for any other."""
    if isinstance(x, Mapping):
        return [(str(name), column) for name, column in x.items()]
    if is_from("pandas", x, "DataFrame"):
        if list(x.columns) == list(range(x.shape[1])):
            return None
        return [(str(name), column) for name, column in x.items()]
    if is_from("polars", x, "DataFrame"):
        return [(column.name, column) for column in x.get_columns()]
    if is_from("pandas", x, "Series") or is_from("polars", x, "Series"):
        return None if x.name is None or x.name == "" else [(str(x.name), x)]
    if isinstance(x, np.ndarray) and x.dtype.names:
        return [(name, x[name]) for name in x.dtype.names]
    return None


def _plain_columns(x: Data, rows: int) -> list[tuple[str, Any]]:
    array = as_floats(x, "x")
    if array.ndim > 2:
        raise InputError(f"x must be a table with a column for each regressor, not {array.shape}.")
    if array.ndim < 2:
        array = array.reshape((1, -1) if rows == 1 else (-1, 1))
    if len(array) != rows:
        raise InputError(f"x has {len(array)} rows, but needs {rows}: one for each time.")
    _check_count(array.shape[1])
    return [(f"x{j + 1}", array[:, j]) for j in range(array.shape[1])]


def _check_count(count: int) -> None:
    if count > limits.REGRESSORS:
        raise InputError(f"x has {count:,} columns; the limit is {limits.REGRESSORS:,}.")


def _labels_of(x: Data, timeline: Timeline | None) -> Any:
    """Return pandas labels that can be compared with those of a timeline."""
    if timeline is None or not is_from("pandas", x, "Series", "DataFrame"):
        return None
    return None if len(x) != len(timeline.labels) or counts_rows(x.index) else x.index


def check_alignment(x: Data, timeline: Timeline | None, whose: str) -> None:
    """Rows are matched by position, so pandas labels must agree, unless they only count rows."""
    labels = _labels_of(x, timeline)
    if timeline is None or labels is None or counts_rows(timeline.labels):
        return
    if whose != "y" and timeline.labels.dtype.kind in "iu":
        # Row numbers of a separate table say nothing about time.
        warn_of_other_dates(labels, timeline, "x")
    elif (at := first_difference(labels, timeline)) is not None:
        raise InputError(
            f"The index of x differs from that of {whose} at position {at}: {labels[at]} against "
            f"{timeline.labels[at]}. Align them, or pass x.reset_index(drop=True) to match by "
            "position."
        )


def check_same_times(x: Data, y: Data) -> None:
    """Refuse two pandas objects whose rows are for different times."""
    if not all(is_from("pandas", each, "Series", "DataFrame") for each in (x, y)):
        return
    if not x.index.equals(y.index):
        with collected():
            timeline = read_timeline(y.index, None, "y")
        check_alignment(x, timeline, "y")


def _stack(
    columns: list[tuple[str, Any]], rows: int, timeline: Timeline | None, whose: str
) -> Floats:
    values = np.empty((len(columns), rows))
    for row, (name, column) in zip(values, columns, strict=True):
        label = f"x (column {name!r})"
        check_alignment(column, timeline, whose)
        vector = as_vector([column] if np.isscalar(column) else column, label)
        if len(vector) != rows:
            raise InputError(
                f"{label} has {len(vector)} rows, but needs {rows}: one for each time."
            )
        row[:] = vector
        count_missing(row, label)
    return values


def read_regressors(x: Data, rows: int, timeline: Timeline | None) -> Regressors:
    """Read the regressors of a series with `rows` values and this timeline, if any."""
    check_alignment(x, timeline, "y")
    named = named_columns(x)
    columns = _plain_columns(x, rows) if named is None else named
    _check_count(len(columns))
    names = tuple(name for name, _ in columns)
    if len(set(names)) < len(names):
        repeated = next(name for name in names if names.count(name) > 1)
        raise InputError(f"x has two columns named {repeated!r}. Rename one.")
    return Regressors(_stack(columns, rows, timeline, "y"), names, named is not None)


def _match_columns(x: Data, past: Regressors, rows: int) -> list[tuple[str, Any]]:
    columns = named_columns(x)
    given = [name for name, _ in columns or ()]
    if columns is not None and (past.named or set(given) >= set(past.names)):
        for name in past.names:
            if given.count(name) != 1:
                raise InputError(
                    f"x needs exactly one column named {name!r}, as in the fit, but has {given}."
                )
        return [columns[given.index(name)] for name in past.names]
    columns = _plain_columns(x, rows) if columns is None else columns
    if len(columns) != len(past.names):
        raise InputError(
            f"x has {len(columns)} columns, but the fit has {len(past.names)}: {list(past.names)}."
        )
    return columns


def read_future_regressors(
    x: Data, past: Regressors | None, rows: int, timeline: Timeline | None, gaps: int = 0
) -> Floats:
    """Read values of the fit's regressors for `rows` other times, by name where both have names.

    The first `gaps` of them may have missing values.
    """
    if past is None:
        if x is not None:
            raise InputError("x was given, but the fit has no regressors. Leave x out.")
        return np.empty((0, rows))
    if x is None:
        raise InputError(
            f"x is missing: the fit has regressors {list(past.names)}, so give their values "
            f"for the {rows} future times."
        )
    check_alignment(x, timeline, "the forecast")
    values = _stack(_match_columns(x, past, rows), rows, timeline, "the forecast")
    if np.isnan(values[gaps:]).any():
        column, at = np.argwhere(np.isnan(values[gaps:]))[0] + (gaps, 0)
        raise InputError(
            f"x (column {past.names[column]!r}) is missing at position {at}. "
            "Forecasts and transfer functions need every value."
        )
    return values


def lost_to_gaps(regressors: Floats, y: Floats) -> Any:
    """Mark the observations that a missing regressor makes useless, and warn of them."""
    lost = np.isnan(regressors).any(axis=0) & ~np.isnan(y)
    if lost.any():
        warn(
            f"x is missing at {lost.sum()} times where y is not, first at position "
            f"{lost.argmax()}. y counts as missing there.",
            DataWarning,
        )
    return lost


def read_x(x: Data, series: Series) -> Regressors | None:
    """Read the regressors of a series, if it has any."""
    if x is None:
        return None
    regressors = read_regressors(x, len(series.values), series.timeline)
    lost_to_gaps(regressors.values, series.values)
    return regressors if regressors.names else None
