"""Identification by distance (Valls and Prat)."""

from __future__ import annotations

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from pyts_core._errors import FallbackWarning, InputError, warn
from pyts_core._inputs import limits
from pyts_core._inputs.arguments import choice, flag, real_number, whole_number
from pyts_core._inputs.orders import describe, read_differences
from pyts_core._inputs.period import read_period
from pyts_core._inputs.series import read_series
from pyts_core._native import core
from pyts_core._text import Page, Readable
from pyts_core._types import Data, Orders
from pyts_core.process._model import Model
from pyts_core.process._process import Process, process_of
from pyts_core.process._seasonal import Seasonal
from pyts_core.selection._differences import choose_differences
from pyts_core.selection._distance import (
    Correlations,
    Distances,
    Weights,
    check_reach,
    correlations_of,
    measure,
    read_lags,
    sample_weights,
)
from pyts_core.selection._moments import moment_model, refined
from pyts_core.transform._differencing import differenced

_SEASONAL_LAGS = 3
_MOST_PARAMETERS = 4


@dataclass(frozen=True)
class Proposal:
    """One candidate of `identify`.

    Attributes
    ----------
    order, seasonal
        As `arima` takes them.
    process : Process or None
        The estimates, for the differenced series; None if they are not stationary and invertible.
    distances : Distances or None
    passed : bool
        Whether neither the ACF's test nor the inverse ACF's rejects it.

    Examples
    --------
    >>> pt.identify(pt.datasets.nile()).candidates[0].passed
    False
    """

    order: tuple[int, int, int]
    seasonal: tuple[tuple[int, int, int, int], ...]
    process: Process | None
    distances: Distances | None
    passed: bool


@dataclass(frozen=True, repr=False)
class Identification(Readable):
    """The result of `identify`. Fit it with ``pt.arima(y, found.order, found.seasonal)``.

    Attributes
    ----------
    order, seasonal
        As in `ArimaFit`.
    passed : bool
        False if every candidate was rejected, and these orders are only the closest.
    candidates : tuple of Proposal
        In the order in which they were tried.

    Examples
    --------
    >>> pt.identify(pt.Process(ma=[0.6]).simulate(800, seed=0))
    ARIMA(0,0,1)
    <BLANKLINE>
    p q P Q    ACF      p  inverse      p  joint
    ...
    """

    order: tuple[int, int, int]
    seasonal: tuple[tuple[int, int, int, int], ...]
    passed: bool
    candidates: tuple[Proposal, ...]

    def _page(self) -> Page:
        rows = [["p q P Q", "ACF", "p", "inverse", "p", "joint", ""]]
        for each in self.candidates:
            (p, _, q), (P, _, Q, _) = each.order, each.seasonal[0] if each.seasonal else (0,) * 4
            row = [f"{p} {q} {P} {Q}"]
            if each.distances:
                for test in each.distances[:2]:
                    row += [f"{test.statistic:.2f}", f"{test.pvalue:.3f}"]
                row += [f"{each.distances.joint.statistic:.2f}", "passes" * each.passed]
            rows.append(row if each.distances else [*row, "-", "", "-", "", "-", "no estimate"])
        notes = [] if self.passed else ["No candidate passes; these orders are the closest."]
        return Page(describe(((*self.order, 1), *self.seasonal)), rows, notes=notes)


class _Judge(NamedTuple):
    """Everything that the candidates of one search share."""

    sample: Correlations
    lags: Any
    weights: Weights | None
    alpha: float
    refine: bool
    period: int = 1
    inflation: tuple[float, float] = (1, 1)

    def _test(self, orders: Orders, model: Model) -> Proposal:
        found = measure(self.sample, model, self.lags, self.weights, True, self.inflation)
        passed = min(found.acf.pvalue, found.iacf.pvalue) >= self.alpha / 2
        return Proposal(orders[0][:3], orders[1:], process_of(model, 0.0, 1.0), found, passed)

    def propose(self, p: int, q: int, P: int, Q: int) -> Proposal:
        orders = ((p, 0, q, 1), (P, 0, Q, self.period))[: 1 + bool(P + Q)]
        proposal = Proposal((p, 0, q), orders[1:], None, None, False)
        with suppress(np.linalg.LinAlgError, core.NotComputable):
            model = moment_model(self.sample, p, q, P, Q, self.period)
            proposal = self._test(orders, model)
            if self.refine and p + P and q + Q and not proposal.passed:
                second = self._test(orders, refined(self.sample, model, self.lags, self.weights))
                proposal = second if second.passed else proposal
        return proposal


def _closest(proposals: Iterable[Proposal]) -> Proposal:
    """Return the one that is nearest in both distances, or else in the joint one."""
    pairs = [(each, each.distances) for each in proposals if each.distances]
    nearest = [min(pairs, key=lambda pair: pair[1][i].statistic)[0] for i in range(3)]
    return nearest[0] if nearest[0] is nearest[1] else nearest[2]


def _search(judge: _Judge, most: int, most_seasonal: int) -> tuple[Proposal, list[Proposal]]:
    """Try more and more parameters, the regular ones for each number of seasonal ones."""
    tried: list[Proposal] = []
    for seasonal in range(most_seasonal + 1):
        for count in range(most + 1):
            level = [
                judge.propose(count - q, q, seasonal - Q, Q)
                for Q in range(seasonal + 1)
                for q in range(count + 1)
            ]
            tried += level
            if any(each.passed for each in level):
                return _closest(each for each in level if each.passed), tried

    def excess(each: Proposal) -> float:
        tests = each.distances[:2] if each.distances else ()
        return max((t.statistic - 2 * (t.df or 0) for t in tests), default=math.inf)

    return min(tried, key=excess), tried


def _simplified(
    whole: _Judge, nlags: int, cycles: int, covariance: str
) -> tuple[Proposal, list[Proposal]]:
    """Identify the low lags and the multiples of the period apart, as two regular models."""
    sample, period = whole.sample, whole.period
    low = max(min(nlags, period // 2), 2)
    picks = slice(0, low + 1), slice(0, period * cycles + 1, period)
    parts = [Correlations(sample.acf[pick], sample.iacf[pick], sample.nobs) for pick in picks]
    found = []
    for part, other in (parts, parts[::-1]):
        # Each factor multiplies the variance of the other's correlations by its sum of squares.
        inflation = 2 * float(other.acf @ other.acf) - 1, 2 * float(other.iacf @ other.iacf) - 1
        lags = np.arange(1, len(part.acf))
        weights = sample_weights(part, lags, covariance)
        judge = _Judge(part, lags, weights, whole.alpha, whole.refine, 1, inflation)
        found.append(_search(judge, min(len(lags) - 1, _MOST_PARAMETERS), 0))
    (regular, tried), (seasonal, seasonal_tried) = found
    tried += [_as_seasonal(each, period) for each in seasonal_tried]
    passed = regular.passed and seasonal.passed
    return Proposal(
        regular.order, _as_seasonal(seasonal, period).seasonal, None, None, passed
    ), tried


def _as_seasonal(proposal: Proposal, period: int) -> Proposal:
    """Turn a regular model of the multiples of the period into a seasonal one."""
    own = proposal.process
    process = own and Process(seasonal=Seasonal(period, own.ar, own.ma))
    seasonal = ((*proposal.order, period),) if any(proposal.order) else ()
    return replace(proposal, order=(0, 0, 0), seasonal=seasonal, process=process)


def _with_differences(proposal: Proposal, d: int, D: int, period: int) -> Proposal:
    (p, _, q), (P, _, Q, _) = (
        proposal.order,
        proposal.seasonal[0] if proposal.seasonal else (0,) * 4,
    )
    return replace(proposal, order=(p, d, q), seasonal=((P, D, Q, period),) if P + D + Q else ())


def identify(
    y: Data,
    period: int | None = None,
    alpha: float = 0.001,
    *,
    d: int | None = None,
    D: int | None = None,
    nlags: int = 5,
    method: str = "full",
    covariance: str = "model",
    refine: bool = True,
) -> Identification:
    """Find the simplest model whose ACF and inverse ACF are those of the series (Valls and Prat).

    Models are estimated by moments and tested by `distances`, with no likelihood maximised. The
    tests are asymptotic, and need a few hundred observations to tell models apart.

    Parameters
    ----------
    y : array_like or Correlations
        The series, or the correlations of a stationary one.
    period : int, optional
        By default that of the dates of `y`, or else 1.
    alpha : float, default 0.001
        The chance of rejecting the right model, shared between its two tests. A larger one gives
        larger models.
    d, D : int, optional
        The differences. By default they are chosen as in `auto_arima`.
    nlags : int, default 5
        The regular lags compared. Models have fewer regular coefficients than this, at most 4, and
        at most 2 seasonal ones.
    method : {"full", "simplified"}, default "full"
        For a seasonal series, test whole multiplicative models; or identify the two factors apart,
        which is quicker and assumes that the regular correlations end within half a period.
    covariance : {"model", "sample"}, default "model"
        Where W comes from.
    refine : bool, default True
        Give a rejected mixed model a second test, at estimates moved towards the smallest distance.
        The paper does not, and so often passes over the right mixed model.

    Returns
    -------
    Identification

    Warns
    -----
    FallbackWarning
        If no candidate passes.

    Examples
    --------
    >>> airline = pt.Process(ma=[-0.5], d=1, seasonal=[pt.Seasonal(12, ma=[-0.5], d=1)])
    >>> found = pt.identify(airline.simulate(800, seed=0), 12, d=1, D=1)
    >>> found.order, found.seasonal
    ((0, 1, 1), ((0, 1, 1, 12),))
    """
    alpha = real_number(alpha, "alpha", above=0, below=1)
    simplified = choice(method, "method", ("full", "simplified")) == "simplified"
    if isinstance(y, Correlations):
        period = 1 if period is None else whole_number(period, "period", 1, limits.PERIOD)
        d, D = (each or 0 for each in read_differences(d, D, period))
        cycles = min((len(y.acf) - 1) // period, _SEASONAL_LAGS)
    else:
        series = read_series(y)
        period = read_period(period, series)
        d, D = choose_differences(series.values, period, *read_differences(d, D, period))
        values = differenced(series.values, [1] * d + [period] * D)
        cycles = min((len(values) - 2) // (2 * period), _SEASONAL_LAGS)
    if period > 1 and cycles < 2:
        raise InputError(
            f"y is too short to compare two lags of period {period}, which takes over four cycles "
            "after differencing. Use auto_arima."
        )
    nlags = len(read_lags(nlags, [], 0))
    lags = read_lags(nlags, [period] * (period > 1), cycles)
    sample = (
        y if isinstance(y, Correlations) else correlations_of(values, int(lags[-1]), 5 * period)
    )
    check_reach(sample, lags)
    weights = sample_weights(sample, lags, covariance)
    judge = _Judge(sample, lags, weights, alpha, flag(refine, "refine"), period)
    if simplified and period > 1:
        best, tried = _simplified(judge, nlags, cycles, covariance)
    else:
        most = min(nlags - 1, _MOST_PARAMETERS, period - 1 if period > 1 else nlags)
        best, tried = _search(judge, most, cycles - 1 if period > 1 else 0)
    if not best.passed:
        warn(f"No candidate passes at alpha = {alpha:g}; the closest is returned.", FallbackWarning)
    best, *tried = (_with_differences(each, d, D, period) for each in (best, *tried))
    return Identification(best.order, best.seasonal, best.passed, tuple(tried))
