"""Residuals as the tests take them."""

from __future__ import annotations

import numpy as np

from pyts_core._errors import InputError
from pyts_core._inputs import read_series
from pyts_core._types import Data, Floats


def read_residuals(residuals: Data, fewest: int) -> Floats:
    """Return the first defined one to the last, scaled to at most 1, with gaps in place."""
    values = read_series(residuals, "residuals").values
    defined = np.flatnonzero(~np.isnan(values))
    if len(defined) < fewest:
        raise InputError(f"residuals has {len(defined)} values; this test needs at least {fewest}.")
    values = values[defined[0] : defined[-1] + 1] / (np.nanmax(np.abs(values)) or 1)
    if np.nanmax(values) - np.nanmin(values) < 1e-14:
        raise InputError("residuals is constant, so there is nothing to test.")
    return np.asarray(values)


def defined_residuals(residuals: Data, fewest: int) -> Floats:
    """Return the same with the gaps closed up."""
    values = read_residuals(residuals, fewest)
    return np.asarray(values[~np.isnan(values)])
