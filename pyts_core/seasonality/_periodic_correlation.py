"""Correlations that depend on the season."""

from __future__ import annotations

import numpy as np

from pyts_core._errors import InputError
from pyts_core._inputs import limits, read_series, whole_number
from pyts_core._interrupts import triangle_of
from pyts_core._types import Data, Floats
from pyts_core.seasonality._seasons import Seasons, by_season


def _lag_tables(seasons: Seasons, nlags: int | None, most: int) -> Floats:
    """With zeros for what is not observed, the products of the columns are the covariances."""
    nlags = min(seasons.period, most) if nlags is None else nlags
    nlags = whole_number(nlags, f"nlags (for {seasons.cycles} cycles)", 0, most)
    return np.nan_to_num(seasons.lagged(nlags))


def periodic_acf(y: Data, period: int | None = None, nlags: int | None = None) -> Floats:
    """Return the correlation of each season with the values 0, 1, 2, ... steps before it.

    Under white noise each has a standard error of one over the root of the number of cycles.

    Parameters
    ----------
    y : array_like
        A series without trend. Missing values count as their season's mean.
    period : int, optional
        By default that of the dates of `y`.
    nlags : int, optional
        By default one period.

    Returns
    -------
    numpy.ndarray
        A row for each season, in the order of `yearly_acf`.

    Examples
    --------
    >>> pt.seasonality.periodic_acf(np.diff(np.log(pt.datasets.airline())), 12, 1).shape
    (12, 2)
    """
    seasons = by_season(read_series(y), period)
    tables = _lag_tables(seasons, nlags, min(seasons.table.size - seasons.period, limits.LAGS))
    lengths = np.linalg.norm(tables, axis=1)
    products = np.einsum("sc,scl->sl", tables[:, :, 0], tables)
    return np.asarray(np.clip(products / lengths / lengths[:, :1], -1, 1))


def periodic_pacf(y: Data, period: int | None = None, nlags: int | None = None) -> Floats:
    """Return the partial correlations of `periodic_acf`, given the values in between.

    A season's row is zero past the order of its autoregression.

    Parameters
    ----------
    y, period, nlags
        As in `periodic_acf`. The lags must be 3 fewer than the cycles.

    Examples
    --------
    >>> y = pt.Process(ar=[0.7]).simulate(4000, seed=1)
    >>> pt.seasonality.periodic_pacf(y, 2).round(1) + 0
    array([[1. , 0.7, 0. ],
           [1. , 0.7, 0. ]])
    """
    seasons = by_season(read_series(y), period)
    tables = _lag_tables(seasons, nlags, min(seasons.cycles - 3, limits.ORDER))
    triangles = triangle_of(np.roll(tables, -1, axis=2))
    pivots = triangles.diagonal(0, 1, 2)
    if np.abs(pivots).min() < 1e-9:
        raise InputError("y follows exactly from its own past in some season. Use fewer nlags.")
    # Entry k is what lag k + 1 explains of the present, once the nearer lags have had their turn.
    parts = triangles[:, :, -1] * np.sign(pivots)
    unexplained = np.sqrt(np.cumsum(parts[:, ::-1] ** 2, axis=1)[:, ::-1])
    return np.asarray(np.roll(parts / unexplained, 1, axis=1))
