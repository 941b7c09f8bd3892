"""The result of a statistical test."""

from __future__ import annotations

from dataclasses import dataclass

from pyts_core._storage._internal import storable


@storable("pyts_core.diagnostics")
@dataclass(frozen=True, repr=False)
class HypothesisTest:
    """The outcome of a statistical test.

    Attributes
    ----------
    name : str
    statistic, pvalue : float
    df : int or None
        The degrees of freedom, where they apply; for an F test, those of the numerator.
    nlags : int or None
        The number of lags that entered, where that applies.
    estimate : float or None
        The quantity under test, where there is one.
    beyond_table : bool
        Whether `pvalue` is only the end of a table, and the true one is more extreme.

    Examples
    --------
    >>> pt.diagnostics.ljung_box(pt.datasets.nile(), 10)
    Ljung-Box: statistic 88.13, df 10, p = 1.26e-14
    """

    name: str
    statistic: float
    pvalue: float
    df: int | None = None
    nlags: int | None = None
    estimate: float | None = None
    beyond_table: bool = False

    def __repr__(self) -> str:
        estimate = "" if self.estimate is None else f"estimate {self.estimate:.4g}, "
        df = "" if self.df is None else f", df {self.df}"
        relation = "="
        if self.beyond_table:
            relation = "<" if self.pvalue < 0.05 else ">"
        return (
            f"{self.name}: {estimate}statistic {self.statistic:.4g}{df}, "
            f"p {relation} {self.pvalue:.3g}"
        )


def chi_squared_test(
    name: str, statistic: float, df: int, nlags: int | None = None
) -> HypothesisTest:
    """Refer a statistic to the upper tail of the chi-squared law."""
    from scipy.special import chdtrc

    return HypothesisTest(name, float(statistic), float(chdtrc(df, max(statistic, 0))), df, nlags)


def f_test(
    name: str, statistic: float, df: int, residual_df: int, nlags: int | None = None
) -> HypothesisTest:
    """Refer a statistic to the upper tail of the F law with `df` and `residual_df`."""
    from scipy.special import fdtrc

    pvalue = float(fdtrc(df, residual_df, max(statistic, 0)))
    return HypothesisTest(name, float(statistic), pvalue, df, nlags)
