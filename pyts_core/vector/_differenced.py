"""The data as the filter takes them: differenced, with the gaps filled and listed."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from pyts_core._errors import InputError
from pyts_core._filters import filled_by_lines
from pyts_core._inputs import limits
from pyts_core._inputs.table import Table
from pyts_core._types import Floats
from pyts_core.transform._differencing import differenced
from pyts_core.vector._layout import Layout


class Differenced(NamedTuple):
    """The rows of `w` start where the least differenced series does; the others have gaps there.

    A conditional likelihood starts where all are defined, and takes `given` more rows as known.
    """

    w: Floats
    observed: Floats  # w, with NaN wherever a gap enters
    gaps: Any  # the row of w and the series of each
    recent: Floats  # the last values of y, filled
    differences: Floats
    conditional: bool
    given: int

    @property
    def counts(self) -> Floats:
        """How many terms of the likelihood each series has."""
        lost = np.bincount(self.gaps[:, 1], minlength=self.w.shape[1])
        return np.asarray(len(self.w) - self.given - lost, dtype=np.float64)

    def native(self, centres: Floats, units: Floats, mixing: Floats) -> tuple[object, ...]:
        """Return what the native layer takes, for ``inv(mixing) (w - centres) / units``."""
        unmixing = np.ascontiguousarray(np.linalg.inv(mixing))
        w = (self.w - centres) / units @ unmixing.T
        return w, self.differences, self.gaps, self.conditional, unmixing


def _filled(values: Floats) -> Floats:
    """Any values would do, but lines between neighbours lose the fewest digits."""
    return np.column_stack([filled_by_lines(column) for column in values.T])


def difference_table(table: Table, layout: Layout, conditional: bool) -> Differenced:
    """Difference each series by its own orders."""
    reaches = np.array(layout.reaches)
    reach, given = int(reaches.max()), layout.degrees[0] if conditional else 0
    if len(table.values) <= reach + given:
        raise InputError(f"Y has {len(table.values)} rows, and the model uses up {reach + given}.")
    if conditional and np.isnan(table.values).any():
        raise InputError('Y has missing values, which only method="ml" can take.')
    unseen = np.full((0 if conditional else reach - reaches.min(), layout.k), np.nan)
    values = np.vstack([unseen, table.values])
    length, filled = len(values) - reach, _filled(values)
    w, observed = (
        np.column_stack([differenced(y[:, j], layout.lags(j))[-length:] for j in range(layout.k)])
        for y in (filled, values)
    )
    gaps: Any = np.argwhere(np.isnan(values)) - [reach, 0]
    gaps = np.ascontiguousarray(gaps[gaps[:, 0] + reaches[gaps[:, 1]] >= 0], dtype=np.intp)
    if len(gaps) > limits.VECTOR_GAPS:
        raise InputError(f"Y has {len(gaps):,} gaps; the limit is {limits.VECTOR_GAPS:,}.")
    return Differenced(w, observed, gaps, filled[length:], layout.differences(), conditional, given)
