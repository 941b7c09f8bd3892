"""Dask DataFrames: each series is brought to one partition, and the work is mapped over them."""

from __future__ import annotations

from typing import Any

import dask.dataframe as dd
import pandas as pd

from pyts_core._errors import InputError
from pyts_core.forecasting._internal import forecast_columns
from pyts_core.panel._gathering import gather
from pyts_core.panel._long import read_long, regressor_names
from pyts_core.panel._records import Columns
from pyts_core.panel._task import Task

_IS_FUTURE = "__pyts_core_future__"


def _empty_result(frame: Any, task: Task, columns: Columns) -> Any:
    if task.horizon:
        own = {
            columns.time: frame.dtypes[columns.time],
            **dict.fromkeys(forecast_columns(task.levels), float),
        }
    else:
        own = {"fit": object}
    dtypes = {columns.id: frame.dtypes[columns.id], **own, "error": object}
    return pd.DataFrame({name: pd.Series(dtype=dtype) for name, dtype in dtypes.items()})


def _run_partition(part: Any, task: Task, names: list[str], columns: Columns, threads: int) -> Any:
    """A series that fails gets one row, with its reason and its last time."""
    empty, future = _empty_result(part, task, columns), None
    if _IS_FUTURE in part:
        part, future = part[~part[_IS_FUTURE]], part[part[_IS_FUTURE]]
    result = gather(read_long(part, names, future, columns), task, columns, threads)
    failed = pd.DataFrame({columns.id: list(result.errors), "error": list(result.errors.values())})
    if task.horizon:
        last = part.groupby(columns.id, observed=True)[columns.time].max()
        done, failed[columns.time] = result.to_frame(), last.loc[list(result.errors)].array
    else:
        done = pd.DataFrame(
            {columns.id: list(result), "fit": pd.Series(list(result.values()), dtype=object)}
        )
    pieces = [piece for piece in (done, failed) if len(piece)]
    if not pieces:
        return empty
    return pd.concat(pieces, ignore_index=True).reindex(columns=empty.columns).astype(empty.dtypes)


def _check_columns(frame: Any, wanted: list[str], name: str) -> None:
    for column in wanted:
        if column not in getattr(frame, "columns", ()):
            raise InputError(f"{name} has no column {column!r}.")


def run_lazily(frame: Any, x: Any, future: Any, task: Task, columns: Columns, threads: int) -> Any:
    """Build the graph. Nothing is computed, and nothing comes to the client."""
    names = regressor_names(x)
    _check_columns(frame, [*columns, *names], "series")
    if future is not None:
        _check_columns(future, [columns.id, columns.time, *names], "future")
    frame = frame[[*columns, *names]]
    if future is not None:
        future = (
            dd.from_pandas(future, npartitions=1) if isinstance(future, pd.DataFrame) else future
        )
        later = future[[columns.id, columns.time, *names]].assign(**{_IS_FUTURE: True})
        frame = dd.concat([frame.assign(**{_IS_FUTURE: False}), later], interleave_partitions=True)
    meta = _empty_result(frame, task, columns)
    return frame.shuffle(on=columns.id).map_partitions(
        _Partition(task, names, columns, threads), meta=meta
    )


class _Partition:
    """Holds the arguments, which Dask would otherwise search for collections and take apart."""

    def __init__(self, task: Task, names: list[str], columns: Columns, threads: int) -> None:
        self.task, self.names, self.columns, self.threads = task, names, columns, threads

    def __call__(self, part: Any) -> Any:
        return _run_partition(part, self.task, self.names, self.columns, self.threads)
