"""Containers whose columns have names."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from pyts_core._errors import DataWarning, warn
from pyts_core._inputs.arrays import is_from
from pyts_core._inputs.categories import Categorical
from pyts_core._types import Data

Columns = list[tuple[str, Any]]


def _narwhals_column(column: Any) -> Any:
    import narwhals as nw

    if column.dtype == nw.Enum:
        return Categorical(column.to_list(), column.dtype.categories)
    return Categorical(column.to_list()) if column.dtype == nw.Categorical else column.to_numpy()


def _foreign_columns(frame: Data) -> Columns | None:
    """Split a frame of any library that narwhals knows, collecting it if it is lazy."""
    try:
        import narwhals as nw
    except ImportError:
        warn(
            f"A {type(frame).__name__} is read by position, as an array. To read it by the names "
            "of its columns, install the extra 'frames'.",
            DataWarning,
        )
        return None
    known = nw.from_native(frame, pass_through=True)
    if isinstance(known, nw.LazyFrame):
        known = known.collect()
    if not isinstance(known, nw.DataFrame):
        return None
    if known.implementation.is_pandas():  # its index can then be checked
        return frame_columns(known.to_native())
    return [(str(name), _narwhals_column(known[name])) for name in known.columns]


def frame_columns(frame: Data) -> Columns | None:
    """Split a data frame of any library; None for anything else."""
    if is_from("pandas", frame, "DataFrame"):
        return [(str(name), column) for name, column in frame.items()]
    if is_from("polars", frame, "DataFrame"):
        return [(column.name, column) for column in frame.get_columns()]
    if is_from("pyarrow", frame, "Table", "RecordBatch"):
        return list(zip(frame.schema.names, frame.columns, strict=True))
    if is_from("dask.dataframe", frame, "DataFrame"):
        return frame_columns(frame.compute())
    return _foreign_columns(frame) if hasattr(type(frame), "columns") else None


def named_columns(x: Data) -> Columns | None:
    """Split a container whose columns the user has named; None for any other."""
    if isinstance(x, np.ndarray):
        return [(name, x[name]) for name in x.dtype.names] if x.dtype.names else None
    if isinstance(x, Mapping):
        return [(str(name), column) for name, column in x.items()]
    if is_from("pandas", x, "Series") or is_from("polars", x, "Series"):
        return None if x.name is None or x.name == "" else [(str(x.name), x)]
    if is_from("pandas", x, "DataFrame") and list(x.columns) == list(range(x.shape[1])):
        return None
    return frame_columns(x)
