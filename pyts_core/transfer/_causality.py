"""Tests for the direction of causality, in Granger's sense of helping to predict."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pyts_core._errors import DataWarning, InputError, warn
from pyts_core._filters import lag_blocks
from pyts_core._inputs import limits, whole_number
from pyts_core._interrupts import least_squares, triangle_of
from pyts_core._results import HypothesisTest, chi_squared_test, f_test
from pyts_core._storage._internal import storable
from pyts_core._types import Data, Floats
from pyts_core.correlation._internal import centred
from pyts_core.transfer._pair import FEEDBACK_LEVEL, Pair, cross_correlations, own_model, read_pair
from pyts_core.transform._internal import differenced

#: The columns of the two series.
_X, _Y = 0, 1


@storable("pyts_core.transfer")
@dataclass(frozen=True, repr=False)
class Causality:
    """Three tests, each of the hypothesis that there is no such relation.

    Attributes
    ----------
    x_to_y, y_to_x : HypothesisTest
        The past of one series against the present of the other.
    instantaneous : HypothesisTest
        The two series' shocks at the same time.

    Examples
    --------
    >>> found = pt.transfer.granger(pt.datasets.sales_indicator(), pt.datasets.sales())
    >>> found.x_to_y.pvalue < 0.001, found.y_to_x.pvalue < 0.05
    (True, False)
    """

    x_to_y: HypothesisTest
    y_to_x: HypothesisTest
    instantaneous: HypothesisTest

    def __post_init__(self) -> None:
        if max(self.x_to_y.pvalue, self.y_to_x.pvalue) < FEEDBACK_LEVEL:
            warn(
                "Each series helps to predict the other: feedback, which needs a vector model.",
                DataWarning,
            )

    def __repr__(self) -> str:
        return f"{self.x_to_y}\n{self.y_to_x}\n{self.instantaneous}"


def haugh_pierce(
    x: Data,
    y: Data,
    nlags: int | None = None,
    *,
    period: int | None = None,
    d: int | None = None,
    D: int | None = None,
) -> Causality:
    """Whiten each series by its own model, and test the cross-correlations on each side of lag 0.

    Where one direction is strong, the test of the other rejects less often than its level.

    Parameters
    ----------
    x, y, nlags, period, d, D
        As in `prewhiten`.

    Examples
    --------
    >>> pt.transfer.haugh_pierce(pt.datasets.sales_indicator(), pt.datasets.sales()).x_to_y.df
    10
    """
    pair = read_pair(x, y, period, d, D)
    x_residuals = own_model(pair.x.values, pair).residuals
    y_residuals = own_model(pair.y.values, pair).residuals
    found = cross_correlations(x_residuals, y_residuals, nlags, pair.period)
    last = found.nlags
    return Causality(
        chi_squared_test("x to y", found.statistic(1, last), last, last),
        chi_squared_test("y to x", found.statistic(-last, -1), last, last),
        chi_squared_test("Instantaneous", found.statistic(0, 0), 1),
    )


class _Lags(NamedTuple):
    """The columns of the regressions, reduced by QR to a few rows with the same cross-products."""

    constant: Floats
    past: Floats  # [row][lag from 1][x or y]
    present: Floats  # [row][x or y]
    nobs: int

    def residuals(self, present: Floats, past: Floats) -> Floats:
        design = np.column_stack([self.constant, past.reshape(len(past), -1)])
        weights = least_squares(design, present, self.nobs * math.ulp(1))
        return np.asarray(present - design @ weights)


def _lags_of(series: Floats, nlags: int) -> _Lags:
    """Take the times without a gap among the lags, a block at a time."""
    triangle, nobs = np.empty((0, 2 * nlags + 3)), 0
    for block in lag_blocks(series.T, nlags, True):
        rows = block[~np.isnan(block).any(axis=1)]
        triangle = triangle_of(np.vstack([triangle, rows]))
        nobs += len(rows)
    if nobs <= 2 * nlags + 3:
        raise InputError(f"x and y have too few times in common for nlags = {nlags}.")
    past = triangle[:, 1:-2].reshape(-1, nlags, 2)
    return _Lags(constant=triangle[:, 0], past=past, present=triangle[:, -2:], nobs=nobs)


def _order_by_bic(series: Floats, highest: int) -> int:
    lags = _lags_of(series, highest)

    def bic(order: int) -> float:
        errors = lags.residuals(lags.present, lags.past[:, :order])
        _, log_determinant = np.linalg.slogdet(errors.T @ errors)
        return float(lags.nobs * log_determinant + 4 * order * math.log(lags.nobs))

    return min(range(1, highest + 1), key=bic)


def _stationary_rows(pair: Pair) -> Floats:
    """Return x and y as two rows, differenced and scaled to at most 1."""
    difference_lags = [1] * pair.d + [pair.period] * pair.D
    x, _ = centred(pair.x.values)
    y, _ = centred(pair.y.values)
    series = np.array([differenced(x, difference_lags), differenced(y, difference_lags)])
    largest = np.nanmax(np.abs(series), axis=1, keepdims=True, initial=0)
    return np.asarray(series / np.maximum(largest, 1e-300))


def _f_tests(lags: _Lags, nlags: int) -> Causality:
    residuals = lags.residuals(lags.present, lags.past)
    residual_df = lags.nobs - 2 * nlags - 1
    squares = (residuals**2).sum(axis=0)
    if squares.min() < 1e-22 * lags.nobs:
        raise InputError("x or y follows exactly from the lags, so there is nothing to test.")

    def against_own_lags(name: str, effect: int) -> HypothesisTest:
        restricted = lags.residuals(lags.present[:, effect], lags.past[..., effect])
        increase = float((restricted**2).sum() / squares[effect]) - 1
        return f_test(name, max(increase, 0) * residual_df / nlags, nlags, residual_df, nlags)

    r_squared = float((residuals[:, _X] @ residuals[:, _Y]) ** 2 / math.prod(squares))
    instantaneous = r_squared / max(1 - r_squared, 1e-300) * (residual_df - 1)
    return Causality(
        x_to_y=against_own_lags("x to y", _Y),
        y_to_x=against_own_lags("y to x", _X),
        instantaneous=f_test("Instantaneous", instantaneous, 1, residual_df - 1, nlags),
    )


def granger(
    x: Data,
    y: Data,
    nlags: int | None = None,
    *,
    period: int | None = None,
    d: int | None = None,
    D: int | None = None,
) -> Causality:
    """Test by F whether each series' lags improve the autoregression of the other.

    Parameters
    ----------
    x, y, period, d, D
        As in `prewhiten`. Both series are differenced first; ``d=0`` tests the levels.
    nlags : int, optional
        By default the order with the lowest BIC, up to 10 or one more than the period.

    Examples
    --------
    >>> pt.transfer.granger(pt.datasets.sales_indicator(), pt.datasets.sales(), 4).x_to_y.df
    4
    """
    pair = read_pair(x, y, period, d, D)
    series = _stationary_rows(pair)
    if nlags is None:
        highest = min(max(10, pair.period + 1), series.shape[1] // 10)
        nlags = _order_by_bic(series, max(highest, 1))
    nlags = whole_number(nlags, "nlags", 1, limits.ORDER)
    return _f_tests(_lags_of(series, nlags), nlags)
