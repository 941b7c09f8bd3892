"""Least squares for each season's autoregression."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from pyts_core._criteria import PRICES
from pyts_core._errors import FitError, InputError
from pyts_core._interrupts import triangle_of
from pyts_core._results import HypothesisTest, chi_squared_test, f_test
from pyts_core._types import Floats


class SeasonRegression(NamedTuple):
    """R of the QR factorisation of one season's lags and then its values, and its rows."""

    triangle: Floats
    rows: int

    @classmethod
    def of(cls, lagged: Floats, order: int, season: int) -> SeasonRegression:
        """Use the cycles that have the value and `order` lags. `lagged` has lag 0 first."""
        rows = np.roll(lagged[:, : order + 1], -1, axis=1)
        rows = rows[~np.isnan(rows).any(axis=1)]
        if len(rows) < order + 3:
            raise InputError(
                f"y has {len(rows)} complete cycles for season {season + 1}, too few for an order "
                f"of {order}. Lower order or max_order."
            )
        triangle = triangle_of(rows)
        if (np.abs(triangle.diagonal()) <= 1e-10 * np.linalg.norm(rows, axis=0)).any():
            raise FitError(f"y follows exactly from its own past in or before season {season + 1}.")
        return cls(triangle, len(rows))

    @property
    def residual_df(self) -> int:
        """The rows less the coefficients and the mean."""
        return self.rows - len(self.triangle)

    @property
    def residual_squares(self) -> float:
        """The sum of squared residuals."""
        return float(self.triangle[-1, -1] ** 2)

    def estimates(self) -> tuple[Floats, Floats]:
        """Return the coefficients and their standard errors."""
        inverse = np.linalg.inv(self.triangle[:-1, :-1])
        errors = np.linalg.norm(inverse, axis=1) * math.sqrt(
            self.residual_squares / self.residual_df
        )
        return inverse @ self.triangle[:-1, -1], errors

    def best_order(self, criterion: str) -> int:
        """Compare all the lower orders on these rows."""
        totals = np.cumsum(self.triangle[::-1, -1] ** 2)[::-1]
        prices = [(p + 2) * PRICES[criterion](p + 2, self.rows) for p in range(len(totals))]
        return int(np.argmin(self.rows * np.log(totals) + prices))


def constancy_test(seasons: list[SeasonRegression]) -> HypothesisTest:
    """Test for equal variances as Bartlett does, and for equal coefficients by F.

    The two are independent if both hold, so their chi-squared equivalents add up.
    """
    from scipy.special import chdtri

    dfs, sums = np.array([(each.residual_df, each.residual_squares) for each in seasons]).T
    df, total, others = dfs.sum(), sums.sum(), len(seasons) - 1
    correction = 1 + ((1 / dfs).sum() - 1 / df) / (3 * others)
    statistic = dfs @ np.log(total / df / (sums / dfs)) / correction
    order = len(seasons[0].triangle) - 1
    if order:
        pooled = triangle_of(np.vstack([each.triangle for each in seasons]))[-1, -1] ** 2
        increase, restrictions = pooled / total - 1, others * order
        pvalue = f_test("", increase * df / restrictions, restrictions, int(df)).pvalue
        statistic += chdtri(restrictions, pvalue) if pvalue > 1e-300 else df * math.log1p(increase)
    return chi_squared_test("Constant against periodic AR", statistic, others * (order + 1), order)
