"""One series, or several of equal length."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pyts_core._errors import InputError
from pyts_core._inputs.arrays import as_floats, count_missing, is_from
from pyts_core._inputs.frames import frame_columns
from pyts_core._inputs.series import read_series
from pyts_core._types import Data, Floats


class Rows(NamedTuple):
    """A series in each row. `single` says that the user gave one series and expects one answer."""

    values: Floats
    single: bool
    name: str

    def like(self, results: Floats) -> Floats:
        """Return a row of results for each series, or the only row."""
        return results[0] if self.single else results

    def label(self, row: int) -> str:
        """Name one series for a message."""
        return self.name if self.single else f"{self.name} (series {row})"


def read_rows(y: Data, name: str = "y") -> Rows:
    """Read one series, the rows of a 2-D array, or the columns of a frame."""
    columns = None if type(y) is np.ndarray else frame_columns(y)
    if columns is not None:
        if not columns:
            raise InputError(f"{name} has no columns.")
        values = np.array([read_series(column, name).values for _, column in columns])
        return Rows(values, len(columns) == 1, name)
    if is_from("xarray", y, "DataArray") and y.ndim == 1:
        return Rows(read_series(y, name).values[None], True, name)
    if not is_from("pandas", y, "Series"):
        y = as_floats(y, name)
    if y.ndim != 2 or y.shape[1] <= 1 or not len(y):
        return Rows(read_series(y, name).values[None], True, name)
    rows = Rows(y, False, name)
    if not np.isfinite(y).all():
        for row, values in enumerate(y):
            if count_missing(values, rows.label(row)) == len(values):
                raise InputError(f"{rows.label(row)} has no observations.")
    return rows
