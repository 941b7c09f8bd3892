"""Tiao and Box's tools for choosing the orders, and the portmanteau test."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pyts_core._drawing import draw_lag_matrices
from pyts_core._errors import InputError
from pyts_core._inputs import check_size, limits, read_table, whole_number
from pyts_core._results import HypothesisTest, chi_squared_test
from pyts_core._storage._internal import storable
from pyts_core._text import Page, Readable, number
from pyts_core._types import Data, Floats, frozen
from pyts_core.vector._sample import complete, covariances, lag_triangle, regression, standardised

_LEGEND = "+ and - mark entries beyond two standard errors."


@dataclass(frozen=True, eq=False, repr=False)
class LagMatrices(Readable):
    """A matrix for each lag from 0, with the standard errors of its entries."""

    values: Floats
    stderr: Floats
    names: tuple[str, ...]

    @property
    def symbols(self) -> Any:
        """Each entry as "+" or "-" if it is beyond two standard errors, and as "." if not."""
        limit = 2 * self.stderr
        return np.select([self.values > limit, self.values < -limit], ["+", "-"], ".")

    def plot(self, *, ax: Any = None) -> Any:
        """Draw each entry against the lag; see `pyts_core.plot.matrices`."""
        return draw_lag_matrices(self.names, self.values, self.stderr, ax)

    def _table(self, headings: Sequence[str], figures: Sequence[Sequence[str]]) -> Page:
        rows = [["lag", "series", "signs", *headings]]
        for lag, (matrix, own) in enumerate(zip(self.symbols[1:], figures, strict=True), 1):
            for j, (name, signs) in enumerate(zip(self.names, matrix, strict=True)):
                cells = [name, " ".join(signs)]
                rows.append([str(lag), *cells, *own] if j == 0 else ["", *cells])
        return Page("", rows, notes=[_LEGEND])


@storable("pyts_core.vector")
@dataclass(frozen=True, eq=False, repr=False)
class CorrelationMatrices(LagMatrices):
    """Sample cross-correlation matrices. Those of an MA(q) vanish after lag q.

    Attributes
    ----------
    values : ndarray
        Entry ``[lag, i, j]`` is the correlation of series i with series j `lag` steps earlier.
    stderr : ndarray
        Those of white noise, ``1 / sqrt(n)``.
    names : tuple of str

    Examples
    --------
    >>> Y = pt.vector.VectorProcess(ma=[[0.6, 0], [-0.5, 0]]).simulate(300, seed=0)
    >>> pt.vector.cross_correlations(Y, 2).symbols[1, :, 0].tolist()
    ['+', '-']
    """

    @property
    def determinants(self) -> Floats:
        """The determinant of each matrix."""
        return np.asarray(np.linalg.det(self.values))

    def _page(self) -> Page:
        return self._table(["determinant"], [[number(each)] for each in self.determinants[1:]])


@storable("pyts_core.vector")
@dataclass(frozen=True, eq=False, repr=False)
class PartialAutoregressions(LagMatrices):
    """The last matrix of an autoregression of each order. Those of an AR(p) vanish after lag p.

    Attributes
    ----------
    values, stderr : ndarray
        By lag. Lag 0 is the identity, with no error.
    variances : ndarray
        The residual variance of each series, by order from 0.
    statistics, pvalues : ndarray
        Wilks's test that a lag adds nothing, which is chi-squared on k^2 degrees of freedom.
        Lag 0 has 0 and 1.
    names : tuple of str

    Examples
    --------
    >>> Y = pt.vector.VectorProcess(ar=[[0.6, 0], [-0.5, 0]]).simulate(300, seed=0)
    >>> (pt.vector.partial_autoregressions(Y, 3).pvalues < 0.01).tolist()
    [False, True, False, False]
    """

    variances: Floats
    statistics: Floats
    pvalues: Floats

    def _page(self) -> Page:
        figures = [
            [f"{statistic:.1f}", f"{p:.3f}", *map(number, variances)]
            for statistic, p, variances in zip(
                self.statistics, self.pvalues, self.variances, strict=True
            )
        ]
        return self._table(["chi2", "p", *(f"var {name}" for name in self.names)], figures[1:])


def _correlations(Y: Data, nlags: int | None, name: str) -> tuple[Floats, Floats, tuple[str, ...]]:
    """Return the correlations, the number of pairs behind each, and the names."""
    table = read_table(Y, name)
    n, k = table.values.shape
    values = standardised(table.values, table.names, name).values
    nlags = min(12, max(n // 4, 1)) if nlags is None else whole_number(nlags, "nlags", 1, n - 1)
    check_size(nlags * k * k, "nlags")
    pairs = np.round(n * covariances(np.isfinite(values).astype(np.float64), nlags))
    sums = n * covariances(np.nan_to_num(values), nlags)
    counts = np.maximum(pairs + np.arange(nlags + 1)[:, None, None], 1)  # n, if there are no gaps
    return (sums / counts).clip(-1, 1), counts, table.names


def cross_correlations(Y: Data, nlags: int | None = None) -> CorrelationMatrices:
    """Return the cross-correlation matrices from lag 0.

    Parameters
    ----------
    Y : array_like or frame
        A column for each series, after any differences. Pairs with a gap are left out.
    nlags : int, optional
        By default 12, within a quarter of the rows.

    Examples
    --------
    >>> Y = np.c_[pt.datasets.sales(), pt.datasets.sales_indicator()]
    >>> pt.vector.cross_correlations(np.diff(Y, axis=0)).values[3, 0, 1].round(2).item()
    0.72
    """
    values, counts, names = _correlations(Y, nlags, "Y")
    return CorrelationMatrices(frozen(values), frozen(counts**-0.5), names)


def partial_autoregressions(Y: Data, nlags: int | None = None) -> PartialAutoregressions:
    """Fit autoregressions of each order by least squares, with a constant, to the same rows.

    With N such rows and S the residuals' cross-products, Wilks's statistic at a lag is
    ``-(N - 3/2 - k lag) log(det S[lag] / det S[lag - 1])``.

    Parameters
    ----------
    Y : array_like or frame
        A column for each series. It may have gaps at its ends only.
    nlags : int, optional
        By default 8, or fewer for short data.

    Examples
    --------
    >>> Y = np.c_[pt.datasets.sales(), pt.datasets.sales_indicator()]
    >>> pt.vector.partial_autoregressions(np.diff(Y, axis=0), 4).symbols[3, 0, 1].item()
    '+'
    """
    table = read_table(Y)
    values, _, units = standardised(complete(table), table.names)
    n, k = values.shape
    nlags = min(8, max(n // (3 * k + 3), 1)) if nlags is None else nlags
    nlags = whole_number(nlags, "nlags", 1, limits.STATE // k)
    if (rows := n - nlags) < k * (nlags + 1) + 2:
        raise InputError(f"Y has {n} complete rows, too few for {k} series and nlags = {nlags}.")
    triangle = lag_triangle(values, nlags, True)
    partials, errors, squares = [np.eye(k)], [np.zeros((k, k))], []
    for end in range(1, 2 + k * nlags, k):
        squares.append(triangle[end:, -k:].T @ triangle[end:, -k:])
        if end > 1:  # the last block of a triangular system can be solved alone
            last = regression(triangle[end - k :, end - k :], k, k)
            partials.append(last.coefficients)
            variances = last.squares.diagonal() / (rows - end)
            errors.append(np.sqrt(np.outer(variances, (last.inverse_root**2).sum(axis=1))))
    log_ratios = -np.diff(np.linalg.slogdet(np.array(squares))[1])
    statistics = np.append(0, (rows - 1.5 - k * np.arange(1, nlags + 1)) * log_ratios)
    pvalues = np.array([chi_squared_test("", each, k * k).pvalue for each in statistics])
    ratios, variances = np.outer(units, 1 / units), np.diagonal(squares, axis1=1, axis2=2) / rows
    return PartialAutoregressions(
        frozen(np.array(partials) * ratios),
        frozen(np.array(errors) * ratios),
        table.names,
        frozen(variances * units**2),
        frozen(statistics),
        frozen(pvalues),
    )


def portmanteau(residuals: Data, nlags: int | None = None, *, estimated: int = 0) -> HypothesisTest:
    """Test that all cross-correlations up to a lag are zero (Hosking).

    The statistic is ``n^2 sum trace(C[j]' inv(C[0]) C[j] inv(C[0])) / (n - j)``.

    Parameters
    ----------
    residuals : array_like or frame
        A column for each series. Rows with a gap are left out.
    nlags : int, optional
        By default 12, within a quarter of the rows.
    estimated : int, default 0
        The number of estimated AR and MA coefficients, which the degrees of freedom lose.

    Examples
    --------
    >>> pt.vector.portmanteau(np.random.default_rng(0).normal(size=(200, 2)), 5).df
    20
    """
    table = read_table(residuals, "residuals")
    whole = ~np.isnan(table.values).any(axis=1, keepdims=True)
    k, estimated = len(table.names), whole_number(estimated, "estimated", 0, limits.LAGS)
    if whole.sum() <= k + 1:
        raise InputError(f"residuals has {whole.sum()} complete rows, too few for {k} series.")
    values = standardised(np.where(whole, table.values, np.nan), table.names, "residuals").values
    rows = values[np.ravel(whole)]
    whitened = values @ np.linalg.inv(np.linalg.cholesky(rows.T @ rows)).T
    correlations, counts, _ = _correlations(whitened, nlags, "residuals")
    nlags = len(counts) - 1
    if k * k * nlags <= estimated:
        raise InputError(f"nlags must exceed {estimated // k**2} for {estimated} coefficients.")
    pairs = np.maximum(counts - np.arange(nlags + 1)[:, None, None], 1)
    statistic = ((correlations * counts) ** 2 / pairs)[1:].sum()
    return chi_squared_test("Portmanteau", statistic, k * k * nlags - estimated, nlags)
