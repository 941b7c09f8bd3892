"""The data as the filter takes them: differenced, with the gaps filled and listed."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from pyts_core._errors import InputError
from pyts_core._filters import filled_by_lines
from pyts_core._inputs import Table, limits
from pyts_core._types import Floats
from pyts_core.transform._internal import differenced
from pyts_core.vector._layout import Layout


class Differenced(NamedTuple):
    """The rows of `w` start where the least differenced series does; the others have gaps there.

    A conditional likelihood starts where all are defined, and takes the `conditioned_rows` that
    follow as known.
    """

    w: Floats
    observed: Floats  # w, with NaN wherever a gap enters
    gaps: Any  # the row of w and the series of each
    recent: Floats  # the last values of y, filled
    differences: Floats
    conditional: bool
    conditioned_rows: int

    @property
    def counts(self) -> Floats:
        """How many terms of the likelihood each series has."""
        lost = np.bincount(self.gaps[:, 1], minlength=self.w.shape[1])
        return np.asarray(len(self.w) - self.conditioned_rows - lost, dtype=np.float64)

    def native(self, centres: Floats, units: Floats, mixing: Floats) -> tuple[object, ...]:
        """Return what the native layer takes, for ``inv(mixing) (w - centres) / units``."""
        unmixing = np.ascontiguousarray(np.linalg.inv(mixing))
        w = (self.w - centres) / units @ unmixing.T
        return w, self.differences, self.gaps, self.conditional, unmixing


def _filled(values: Floats) -> Floats:
    """Any values would do, but lines between neighbours lose the fewest digits."""
    return np.column_stack([filled_by_lines(column) for column in values.T])


def _difference_columns(values: Floats, layout: Layout, length: int) -> Floats:
    columns = [differenced(values[:, j], layout.lags(j)) for j in range(layout.k)]
    return np.column_stack([column[-length:] for column in columns])


def _gap_positions(values: Floats, differencing_degrees: Any) -> Any:
    """Return the row of w and the series of each gap that enters w. Its row may be negative."""
    gaps = np.argwhere(np.isnan(values)) - [differencing_degrees.max(), 0]
    rows, series = gaps.T
    gaps = np.ascontiguousarray(gaps[rows + differencing_degrees[series] >= 0], dtype=np.intp)
    if len(gaps) > limits.VECTOR_GAPS:
        raise InputError(f"Y has {len(gaps):,} gaps; the limit is {limits.VECTOR_GAPS:,}.")
    return gaps


def difference_table(table: Table, layout: Layout, conditional: bool) -> Differenced:
    """Difference each series by its own orders."""
    differencing_degrees = np.array(layout.differencing_degrees)
    most, conditioned_rows = (
        int(differencing_degrees.max()),
        layout.degrees[0] if conditional else 0,
    )
    if len(table.values) <= most + conditioned_rows:
        raise InputError(
            f"Y has {len(table.values)} rows, and the model uses up {most + conditioned_rows}."
        )
    if conditional and np.isnan(table.values).any():
        raise InputError('Y has missing values, which only method="ml" can take.')
    presample = np.full((0 if conditional else most - differencing_degrees.min(), layout.k), np.nan)
    values = np.vstack([presample, table.values])
    length, filled = len(values) - most, _filled(values)
    return Differenced(
        w=_difference_columns(filled, layout, length),
        observed=_difference_columns(values, layout, length),
        gaps=_gap_positions(values, differencing_degrees),
        recent=filled[length:],
        differences=layout.differences(),
        conditional=conditional,
        conditioned_rows=conditioned_rows,
    )
