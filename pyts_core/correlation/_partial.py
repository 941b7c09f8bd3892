"""Sample partial autocorrelations."""

from __future__ import annotations

import numpy as np

from pyts_core._errors import InputError
from pyts_core._inputs import Rows, choice, limits, read_rows
from pyts_core._native import core
from pyts_core._types import Data, Floats
from pyts_core.correlation._sums import autocorrelations, centred, read_nlags, refuse_constant


def standardised(rows: Rows) -> Floats:
    """Return each series less its mean and over its standard deviation."""
    values = np.array([centred(row)[0] for row in rows.values])
    deviations = np.sqrt(np.nanmean(values**2, axis=1))
    refuse_constant(deviations, rows)
    return np.asarray(values / deviations[:, None])


def check_enough_rows(rows_by_order: Floats, extra: int, label: str, remedy: str) -> None:
    """Refuse an autoregression of order k that has fewer than k + `extra` complete rows."""
    short = rows_by_order < np.arange(1, len(rows_by_order) + 1) + extra
    if short.any():
        raise InputError(
            f"{label} has too few complete stretches for an autoregression of order "
            f"{short.argmax() + 1}. {remedy}."
        )


def _by_regression(rows: Rows, nlags: int, method: str) -> Floats:
    partials = np.empty((len(rows.values), nlags))
    for row, values in enumerate(standardised(rows)):
        if method == "burg":
            partials[row], rows_by_order = core.burg(values, nlags)
            rows_by_order += np.arange(nlags)  # one row is enough for each order
            extra = 0
        else:
            coefficients, rows_by_order = core.least_squares_ar(values, nlags, True)
            partials[row] = coefficients.diagonal()
            extra = 1  # for the constant
        check_enough_rows(rows_by_order, extra, rows.label(row), "Lower nlags")
    return partials


def pacf(y: Data, nlags: int | None = None, method: str = "yw") -> Floats:
    """Return the sample partial autocorrelations at lags 0 to `nlags`; that at lag 0 is 1.

    Parameters
    ----------
    y, nlags
        As in `acovf`.
    method : {"yw", "ols", "burg"}, default "yw"
        The Durbin-Levinson recursion on `acf`, as in R; the last coefficient of the least-squares
        regression on a constant and k lags; or Burg's method. Only "ols" can leave [-1, 1].

    Examples
    --------
    >>> pt.pacf(pt.datasets.sunspots(), 3).round(2)
    array([ 1.  ,  0.82, -0.68, -0.15])
    """
    method = choice(method, "method", ("yw", "ols", "burg"))
    rows = read_rows(y)
    length = rows.values.shape[1]
    highest = min(limits.ORDER, (length - 1) // 2) if method == "ols" else limits.PARTIAL_LAGS
    nlags = read_nlags(nlags, length, highest)
    if method == "yw":
        partials, _ = core.levinson(autocorrelations(rows, nlags).values)
    else:
        partials = _by_regression(rows, nlags, method)
    return rows.like(np.hstack([np.ones((len(partials), 1)), partials]))
