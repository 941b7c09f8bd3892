"""Tests of the residuals' mean, variance and shape."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np

from pyts_core._errors import InputError
from pyts_core._inputs import read_series
from pyts_core._results import HypothesisTest, chi_squared_test
from pyts_core._storage._internal import storable
from pyts_core._types import Data, Floats
from pyts_core.diagnostics._residuals import defined_residuals

#: Royston's approximation to the p-value holds up to here.
SHAPIRO_WILK_LENGTH = 5000
#: A maximum over discrete times falls short of the Brownian one by this over sqrt(n) (Siegmund).
_OVERSHOOT = 0.5826


def _standardised(residuals: Data, fewest: int) -> Floats:
    values = defined_residuals(residuals, fewest)
    values = values - values.mean()
    return np.asarray(values / values.std())


def zero_mean(residuals: Data) -> HypothesisTest:
    """Test that the mean is zero, by Student's t. The `estimate` is the mean.

    Examples
    --------
    >>> pt.diagnostics.zero_mean([1.0, 2.0, 3.0, 2.0])
    Zero mean: estimate 2, statistic 4.899, df 3, p = 0.0163
    """
    from scipy.special import stdtr

    values = defined_residuals(residuals, 2)
    unit = float(np.nanmax(np.abs(read_series(residuals).values)))
    df, mean = len(values) - 1, float(values.mean())
    t = mean / float(values.std(ddof=1)) * math.sqrt(len(values))
    return HypothesisTest("Zero mean", t, float(2 * stdtr(df, -abs(t))), df, estimate=mean * unit)


def skewness(residuals: Data) -> HypothesisTest:
    """Test for the skewness of a normal law, by D'Agostino's z. The `estimate` is the skewness.

    Examples
    --------
    >>> round(pt.diagnostics.skewness(pt.datasets.sunspots()).estimate, 2)
    0.99
    """
    from scipy import stats

    values = _standardised(residuals, 8)
    estimate = float(np.mean(values**3))
    z, pvalue = stats.skewtest(values) if abs(estimate) > 1e-12 else (0.0, 1.0)
    return HypothesisTest("Skewness", float(z), float(pvalue), estimate=estimate)


def kurtosis(residuals: Data) -> HypothesisTest:
    """Test for the kurtosis of a normal law, by Anscombe and Glynn's z.

    The `estimate` is the excess over 3.

    Examples
    --------
    >>> round(pt.diagnostics.kurtosis(pt.datasets.nile()).estimate, 2)
    -0.3
    """
    from scipy import stats

    values = _standardised(residuals, 20)
    z, pvalue = stats.kurtosistest(values)
    return HypothesisTest(
        "Kurtosis", float(z), float(pvalue), estimate=float(np.mean(values**4) - 3)
    )


def jarque_bera(residuals: Data) -> HypothesisTest:
    """Test for normality by ``n (skewness^2 / 6 + excess kurtosis^2 / 24)``.

    Examples
    --------
    >>> pt.diagnostics.jarque_bera(pt.datasets.nile())
    Jarque-Bera: statistic 2.119, df 2, p = 0.347
    """
    values = _standardised(residuals, 4)
    statistic = len(values) * (np.mean(values**3) ** 2 / 6 + (np.mean(values**4) - 3) ** 2 / 24)
    return chi_squared_test("Jarque-Bera", statistic, 2)


def shapiro_wilk(residuals: Data) -> HypothesisTest:
    """Test for normality by the straightness of the Q-Q plot, for up to 5,000 values.

    Examples
    --------
    >>> pt.diagnostics.shapiro_wilk(pt.datasets.nile())
    Shapiro-Wilk: statistic 0.9734, p = 0.0407
    """
    from scipy import stats

    values = _standardised(residuals, 3)
    if len(values) > SHAPIRO_WILK_LENGTH:
        raise InputError(
            f"residuals has {len(values):,} values, and the Shapiro-Wilk p-value holds for up to "
            f"{SHAPIRO_WILK_LENGTH:,}. Use jarque_bera."
        )
    statistic, pvalue = stats.shapiro(values)
    return HypothesisTest("Shapiro-Wilk", float(statistic), float(pvalue))


@storable("pyts_core.diagnostics")
@dataclass(frozen=True, repr=False)
class VarianceChange(HypothesisTest):
    """The `HypothesisTest` of `variance_change`. Its `estimate` is the variance after over before.

    Attributes
    ----------
    position : int
        The likeliest first position of the new variance.

    Examples
    --------
    >>> pt.diagnostics.variance_change([1, -1] * 20 + [5, -5] * 20).position
    40
    """

    position: int = field(default=0, kw_only=True)


def variance_change(residuals: Data) -> VarianceChange:
    """Test for a change in variance at an unknown time, by the cumulative sum of squares.

    This is Inclán and Tiao's test, scaled by the sample's own fourth moment so that heavy tails
    alone do not make it reject.

    Examples
    --------
    >>> pt.diagnostics.variance_change(np.diff(pt.datasets.airline())).pvalue < 0.001
    True
    """
    from scipy.special import kolmogorov

    squares = _standardised(residuals, 8) ** 2
    root, spread = math.sqrt(len(squares)), float(squares.std())
    bridge = np.abs(np.cumsum(squares - 1))[:-1]
    split = int(bridge.argmax()) + 1
    statistic = float(bridge.max()) / (root * spread) if spread > 1e-12 else 0.0
    return VarianceChange(
        "Change in variance",
        statistic,
        float(kolmogorov(statistic + _OVERSHOOT / root)),
        estimate=float(squares[split:].mean() / max(squares[:split].mean(), 1e-300)),
        position=int(np.flatnonzero(~np.isnan(read_series(residuals).values))[split]),
    )
