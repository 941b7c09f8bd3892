"""Tests for the direction of causality, in Granger's sense of helping to predict."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pyts_core._errors import DataWarning, InputError, warn
from pyts_core._filters import lag_blocks
from pyts_core._inputs import limits
from pyts_core._inputs.arguments import whole_number
from pyts_core._interrupts import least_squares, triangle_of
from pyts_core._results import HypothesisTest, chi_squared_test, f_test
from pyts_core._types import Data, Floats
from pyts_core.correlation._sums import centred
from pyts_core.transfer._pair import FEEDBACK_LEVEL, cross_correlations, own_model, read_pair
from pyts_core.transform._differencing import differenced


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
    first, second = (own_model(series.values, pair).residuals for series in (pair.x, pair.y))
    found = cross_correlations(first, second, nlags, pair.period)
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

    def unexplained(self, present: Floats, past: Floats) -> Floats:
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
    return _Lags(triangle[:, 0], triangle[:, 1:-2].reshape(-1, nlags, 2), triangle[:, -2:], nobs)


def _order_by_bic(series: Floats, highest: int) -> int:
    lags = _lags_of(series, highest)

    def bic(order: int) -> float:
        errors = lags.unexplained(lags.present, lags.past[:, :order])
        return float(
            lags.nobs * np.linalg.slogdet(errors.T @ errors)[1] + 4 * order * math.log(lags.nobs)
        )

    return min(range(1, highest + 1), key=bic)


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
    steps = [1] * pair.d + [pair.period] * pair.D
    series = np.array([differenced(centred(each.values)[0], steps) for each in (pair.x, pair.y)])
    series /= np.maximum(np.nanmax(np.abs(series), axis=1, keepdims=True, initial=0), 1e-300)
    if nlags is None:
        nlags = _order_by_bic(series, max(min(max(10, pair.period + 1), series.shape[1] // 10), 1))
    lags = _lags_of(series, nlags := whole_number(nlags, "nlags", 1, limits.ORDER))
    errors, spare = lags.unexplained(lags.present, lags.past), lags.nobs - 2 * nlags - 1
    squares = (errors**2).sum(axis=0)
    if squares.min() < 1e-22 * lags.nobs:
        raise InputError("x or y follows exactly from the lags, so there is nothing to test.")

    gains = [
        float((lags.unexplained(lags.present[:, i], lags.past[..., i]) ** 2).sum() / squares[i]) - 1
        for i in (1, 0)
    ]
    shared = float((errors[:, 0] @ errors[:, 1]) ** 2 / math.prod(squares))
    return Causality(
        f_test("x to y", max(gains[0], 0) * spare / nlags, nlags, spare, nlags),
        f_test("y to x", max(gains[1], 0) * spare / nlags, nlags, spare, nlags),
        f_test(
            "Instantaneous", shared / max(1 - shared, 1e-300) * (spare - 1), 1, spare - 1, nlags
        ),
    )
