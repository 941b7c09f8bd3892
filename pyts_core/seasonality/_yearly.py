"""The assumption behind a multiplicative model: every season depends alike on its own past."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from pyts_core._errors import InputError
from pyts_core._inputs import (
    check_size,
    choice,
    generator,
    limits,
    read_acf,
    read_series,
    whole_number,
)
from pyts_core._native import core
from pyts_core._results import HypothesisTest, f_test
from pyts_core._types import Data, Floats, Seed
from pyts_core.correlation import acf
from pyts_core.process import Process
from pyts_core.seasonality._seasons import Seasons, by_season


def yearly_acf(y: Data, period: int | None = None, nlags: int = 2) -> Floats:
    """Return the autocorrelations of each season's own series: Januaries, Februaries, and so on.

    Parameters
    ----------
    y : array_like
        A series without trend. It may have missing values.
    period : int, optional
        By default that of the dates of `y`.
    nlags : int, default 2
        In cycles.

    Returns
    -------
    numpy.ndarray
        A row for each season, lag 0 first. On a dated series the first season is January, the
        first quarter, Monday or midnight; otherwise it is the first observation's.

    Examples
    --------
    >>> pt.seasonality.yearly_acf(np.diff(np.log(pt.datasets.airline())), 12)[0].round(2)
    array([1.  , 0.65, 0.34])
    """
    seasons = by_season(read_series(y), period)
    nlags = whole_number(nlags, f"nlags (for {seasons.cycles} cycles)", 0, seasons.cycles - 1)
    return acf(seasons.table.T, nlags)


def _variance_ratios(tables: Floats) -> Floats:
    """Return the F statistic of each table ``[..., season, lag]``."""
    tables = tables - tables.mean(axis=-2, keepdims=True)
    own, nlags = tables.mean(axis=-1, keepdims=True), tables.shape[-1]
    between, within = (own**2).sum(axis=(-2, -1)), ((tables - own) ** 2).sum(axis=(-2, -1))
    if within.min() < 1e-24:
        raise InputError(
            "y has exactly the same pattern in every season, so nothing can be tested."
        )
    return np.asarray(nlags * (nlags - 1) * between / within)


def _simulated_acfs(target: Floats, cycles: int, count: int, random: Seed) -> Floats:
    """Return the sample ACFs of stretches of the autoregression that has the target ACF."""
    partials = core.levinson(target[None])[0][0].clip(-0.98, 0.98)
    ar = np.empty(0)
    for partial in partials:
        ar = np.append(ar - partial * ar[::-1], partial)
    draws = Process(ar).simulate(count * cycles, seed=random).reshape(count, cycles)
    return acf(draws, len(target) - 1)


def _simulated_ratios(seasons: Seasons, nlags: int, paths: int, seed: Seed) -> Floats:
    """Draw all seasons from their average ACF, corrected for the bias that a first draw shows."""
    period, cycles, random = seasons.period, seasons.cycles, generator(seed)
    check_size(paths * period * cycles, "Simulating this many paths")
    average = acf(seasons.table.T, min(nlags + 2, cycles - 1)).mean(axis=0)
    target = 2 * average - _simulated_acfs(average, cycles, 500, random).mean(axis=0)
    tables = _simulated_acfs(target, cycles, paths * period, random)[:, 1 : nlags + 1]
    return _variance_ratios(tables.reshape(paths, period, nlags))


def equal_acf_test(
    y: Data,
    period: int | None = None,
    nlags: int = 2,
    *,
    method: str = "f",
    paths: int = 999,
    seed: Seed = None,
) -> HypothesisTest:
    """Test whether all seasons have the same `yearly_acf`, by Peña's analysis of variance.

    The table of correlations is split into effects of season and lag, and the statistic is the mean
    square of the seasons over that of the remainder.

    Parameters
    ----------
    y, period, nlags
        As in `yearly_acf`. It takes 2 lags or more.
    method : {"f", "bootstrap"}, default "f"
        The F law takes a season's correlations to be independent, which holds only if they are near
        zero. If they are positive it rejects far too often, and if negative hardly ever. Then use
        the bootstrap, which simulates the statistic from the seasons' average ACF.
    paths : int, default 999
    seed : int or numpy.random.Generator, optional

    Examples
    --------
    >>> pt.seasonality.equal_acf_test(np.diff(np.log(pt.datasets.airline())), 12).df
    11
    """
    method, series = choice(method, "method", ("f", "bootstrap")), read_series(y)
    table = yearly_acf(series, period, whole_number(nlags, "nlags", 2, limits.SEARCH_ORDER))[:, 1:]
    period, nlags = table.shape
    statistic = float(_variance_ratios(table))
    test = f_test("Equal yearly ACFs", statistic, period - 1, (period - 1) * (nlags - 1), nlags)
    if method == "f":
        return test
    paths = whole_number(paths, "paths", 1, limits.PATHS)
    ratios = _simulated_ratios(by_season(series, period), nlags, paths, seed)
    return replace(test, pvalue=(1 + int((ratios >= statistic).sum())) / (1 + paths))


def _both_sides(values: Data, name: str) -> Floats:
    array = read_acf(values, name)
    return np.concatenate([array[:0:-1], array])


def compose_acf(regular: Data, seasonal: Data, period: int, nlags: int) -> Floats:
    """Return the autocorrelations of a multiplicative process from those of its two parts.

    With r the regular and R the seasonal ones, lag j has Peña's
    ``(r[j] + sum R[i] (r[s i + j] + r[s i - j])) / (1 + 2 sum R[i] r[s i])``, over i from 1.

    Parameters
    ----------
    regular : array_like
        At lags 0, 1, 2, ... Both are taken as zero past their ends.
    seasonal : array_like
        At lags 0, s, 2 s, ...
    period, nlags : int

    Examples
    --------
    >>> pt.seasonality.compose_acf([1, 0.4], [1, -0.5], 4, 5).round(9) + 0
    array([ 1. ,  0.4,  0. , -0.2, -0.5, -0.2])
    """
    from scipy.signal import convolve

    short, long = _both_sides(regular, "regular"), _both_sides(seasonal, "seasonal")
    period = whole_number(period, "period", 2, limits.PERIOD)
    nlags = whole_number(nlags, "nlags", 0, limits.LAGS)
    unused = max(len(long) // 2 - (nlags + len(short) // 2) // period, 0)
    long = long[unused : len(long) - unused]
    spread = np.zeros((len(long) - 1) * period + 1)
    spread[::period] = long
    sums = convolve(short, spread)
    sums = np.pad(sums[len(sums) // 2 :], (0, nlags))[: nlags + 1]
    if np.abs(sums).max() > sums[0] * (1 + 1e-9) or not sums[0]:
        raise InputError("regular and seasonal are not those of a process, or are cut too short.")
    return np.asarray(sums / sums[0])
