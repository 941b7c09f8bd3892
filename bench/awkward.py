"""Inputs that leave the fastest paths, each beside gretl and an easy twin of the same length."""

import warnings
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

import pyts_core as pt
from bench import peers
from bench.cases import Case, long_arma, taylor
from bench.fits import shortfall
from bench.timing import duration, fastest, markdown

N = 10**6


def _seasonal(n: int, seasonal_ma: float) -> np.ndarray:
    part = pt.Seasonal(12, ma=[seasonal_ma], d=1)
    return pt.Process(ma=[-0.4], d=1, seasonal=part).simulate(n, seed=0)


def _with_gaps(y: np.ndarray) -> np.ndarray:
    return np.where(np.random.default_rng(1).random(len(y)) < 0.01, np.nan, y)


def pairs() -> Iterator[tuple[Case, Case]]:
    """Yield each awkward case with its twin."""
    arma = Case("", long_arma(N), (2, 0, 1))
    smooth = Case("", pt.Process(ma=[-0.5], d=1).simulate(N, seed=0), (0, 1, 1))
    airline = Case("", _seasonal(N // 10, -0.6), (0, 1, 1), (0, 1, 1, 12))
    for root in (-0.999, -1):
        y = pt.Process(ma=[root], d=1).simulate(N, seed=0)
        yield replace(smooth, label=f"(0,1,1), ma1 = {root}, n = 10^6", y=y), smooth
    yield replace(arma, label="(2,1,2) over-differenced, n = 10^6", order=(2, 1, 2)), arma
    yield replace(airline, label="Airline, sma1 = -1, n = 10^5", y=_seasonal(N // 10, -1)), airline
    yield replace(arma, label="ARMA(2,1), 1% missing, n = 10^6", y=_with_gaps(arma.y)), arma
    yield replace(airline, label="Airline, 1% missing, n = 10^5", y=_with_gaps(airline.y)), airline
    for n, size in ((500, "500"), (10**5, "10^5")):
        x, plain = np.random.default_rng(2).standard_normal((n, 20)), replace(arma, y=arma.y[:n])
        label = f"ARMA(2,1), 20 regressors, n = {size}"
        yield replace(plain, label=label, y=plain.y + x.sum(axis=1), x=x), plain
    runs = np.where(np.arange(N) % 100_000 < 10_000, smooth.y - smooth.y[0], 0)
    yield replace(smooth, label="(0,1,1), 90% in runs of zeros, n = 10^6", y=runs), smooth
    runs = np.where(np.arange(N // 10) % 10_000 < 1000, airline.y, 0)
    yield replace(airline, label="Airline, the same, n = 10^5", y=runs), airline


def hourly() -> list[list[str]]:
    y = taylor().reshape(-1, 2).sum(axis=1)
    rows = [["auto_arima on 12 weeks of hourly demand", "Time", "Candidates", "Model"]]
    for period in (24, 168):
        seconds, fit = fastest(lambda period=period: pt.auto_arima(y, period))
        model = fit.summary().splitlines()[0]
        rows.append([f"Period {period}", duration(seconds), str(len(fit.search)), model])
    return rows


def beside_gretl(case: Case, fit: pt.ArimaFit, seconds: float) -> list[str]:
    result = peers.run("gretl", case)
    if isinstance(result, str):
        return [result, "", ""]
    ratio = f"{result.seconds / seconds:.1f}x"
    return [duration(result.seconds), ratio, shortfall(case, fit, result.coefficients)]


def run(skip: set[str]) -> str:
    warnings.simplefilter("ignore")
    has_gretl = "gretl" not in skip and peers.is_installed("gretl")
    rows = [["Fit", "pyts_core", "Easy twin", "gretl", "Against gretl", "gretl's log-likelihood"]]
    for case, twin in pairs():
        seconds, fit = fastest(case.fit)
        twin_seconds, _ = fastest(twin.fit)
        gretl = beside_gretl(case, fit, seconds) if has_gretl else ["", "", ""]
        rows.append([case.label, duration(seconds), duration(twin_seconds), *gretl])
    return markdown(rows) + "\n" + markdown(hourly())
