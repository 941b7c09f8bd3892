"""Tests for a unit root."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from pyts_core._errors import InputError
from pyts_core._inputs import flag, limits, read_series, whole_number
from pyts_core._native import core
from pyts_core._results import HypothesisTest
from pyts_core._types import Data, Floats
from pyts_core.correlation._internal import centred

#: Kwiatkowski, Phillips, Schmidt and Shin's table, about a level and about a line.
KPSS_LEVELS = (0.1, 0.05, 0.025, 0.01)
KPSS_CRITICAL_VALUES = {"level": (0.347, 0.463, 0.574, 0.739), "line": (0.119, 0.146, 0.176, 0.216)}

#: Fuller's table for the t statistic, about a level and about a line. A row for each sample size.
_ADF_LEVELS = (0.01, 0.025, 0.05, 0.1, 0.9, 0.95, 0.975, 0.99)
_ADF_SIZES = (25, 50, 100, 250, 500, 100_000)
_ADF_CRITICAL_VALUES = {
    "level": (
        (-3.75, -3.33, -3.00, -2.63, -0.37, 0.00, 0.34, 0.72),
        (-3.58, -3.22, -2.93, -2.60, -0.40, -0.03, 0.29, 0.66),
        (-3.51, -3.17, -2.89, -2.58, -0.42, -0.05, 0.26, 0.63),
        (-3.46, -3.14, -2.88, -2.57, -0.42, -0.06, 0.24, 0.62),
        (-3.44, -3.13, -2.87, -2.57, -0.43, -0.07, 0.24, 0.61),
        (-3.43, -3.12, -2.86, -2.57, -0.44, -0.07, 0.23, 0.60),
    ),
    "line": (
        (-4.38, -3.95, -3.60, -3.24, -1.14, -0.80, -0.50, -0.15),
        (-4.15, -3.80, -3.50, -3.18, -1.19, -0.87, -0.58, -0.24),
        (-4.04, -3.73, -3.45, -3.15, -1.22, -0.90, -0.62, -0.28),
        (-3.99, -3.69, -3.43, -3.13, -1.23, -0.92, -0.64, -0.31),
        (-3.98, -3.68, -3.42, -3.13, -1.24, -0.93, -0.65, -0.32),
        (-3.96, -3.66, -3.41, -3.12, -1.25, -0.94, -0.66, -0.33),
    ),
}


def _from_table(
    name: str, statistic: float, critical_values: Data, levels: Data, nlags: int
) -> HypothesisTest:
    pvalue = float(np.interp(statistic, critical_values, levels))
    beyond = not critical_values[0] <= statistic <= critical_values[-1]
    return HypothesisTest(name, statistic, pvalue, nlags=nlags, beyond_table=beyond)


def kpss(y: Data, nlags: int | None = None, *, trend: bool = False) -> HypothesisTest:
    """Test that a series is stationary, against a unit root (Kwiatkowski and others).

    The p-value is interpolated in the authors' table, which runs from 0.01 to 0.1.

    Parameters
    ----------
    y : array_like
        The series. Missing values are closed up.
    nlags : int, optional
        The last lag of Bartlett's window; by default ``4 (n / 100)^(1/4)``.
    trend : bool, default False
        Test for stationarity about a line instead of a level.

    Examples
    --------
    >>> pt.transform.kpss(pt.datasets.nile())
    KPSS: statistic 0.9654, p < 0.01
    """
    trend, values = flag(trend, "trend"), read_series(y).values
    values = values[~np.isnan(values)]
    if len(values) < 4:
        raise InputError(f"y has {len(values)} observations; the KPSS test needs at least 4.")
    nlags = int(4 * (len(values) / 100) ** 0.25) if nlags is None else nlags
    nlags = whole_number(nlags, "nlags", 0, min(len(values) - 1, limits.PARTIAL_LAGS))
    statistic = core.kpss(values, trend, nlags)
    if math.isnan(statistic):
        raise InputError(
            f"y is {'a straight line' if trend else 'constant'}: nothing is left to test."
        )
    critical_values = KPSS_CRITICAL_VALUES["line" if trend else "level"]
    return _from_table("KPSS", statistic, critical_values, KPSS_LEVELS, nlags)


def dickey_fuller(values: Floats, nlags: int | None, trend: bool) -> HypothesisTest:
    """Do the work of `adf`."""
    count = int(np.isfinite(values).sum()) - 1
    if nlags is None:
        nlags = int(count ** (1 / 3))
    else:
        nlags = whole_number(nlags, "nlags", 0, limits.ORDER)
    values, _ = centred(values)
    largest, _ = core.scan(values)
    statistic, residual_df = core.dickey_fuller(values / (largest or 1), trend, nlags)
    if residual_df < 1:
        raise InputError(f"y has too few observations for the test with nlags = {nlags}.")
    if math.isnan(statistic):
        raise InputError("y follows an exact recursion, such as a line: nothing is left to test.")
    critical_values = _adf_critical_values(count, trend)
    return _from_table("Dickey-Fuller", statistic, critical_values, _ADF_LEVELS, nlags)


@lru_cache
def _adf_critical_values(count: int, trend: bool) -> list[float]:
    table = np.array(_ADF_CRITICAL_VALUES["line" if trend else "level"])
    return [float(np.interp(count, _ADF_SIZES, column)) for column in table.T]


def adf(y: Data, nlags: int | None = None, *, trend: bool = True) -> HypothesisTest:
    """Test that a series has a unit root, against stationarity (augmented Dickey-Fuller).

    The p-value is interpolated in Fuller's table, which runs from 0.01 to 0.99.

    Parameters
    ----------
    y : array_like
        The series. Times whose regression needs a missing value are left out.
    nlags : int, optional
        The number of lagged changes; by default ``(n - 1)^(1/3)``.
    trend : bool, default True
        Include a line in the regression, as R's ``adf.test`` does, instead of a constant alone.

    Examples
    --------
    >>> pt.transform.adf(pt.datasets.nile())
    Dickey-Fuller: statistic -3.366, p = 0.0642
    """
    return dickey_fuller(read_series(y).values, nlags, flag(trend, "trend"))
