"""The longest that a large call keeps Ctrl-C waiting.

Python runs a signal's handler only when the call lets it, so the longest gap between the runs of a
handler that is due every 10 ms is the longest that KeyboardInterrupt could have taken.
"""

import signal
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

import pyts_core as pt
from bench.timing import duration, markdown

WATCHED = 12  # seconds of each call


def longest_wait(call: Callable[[], object]) -> float:
    ticks = [time.perf_counter()]

    def tick(*_: object) -> None:
        ticks.append(time.perf_counter())
        if ticks[-1] - ticks[0] > WATCHED:
            signal.setitimer(signal.ITIMER_REAL, 0)
            raise KeyboardInterrupt

    signal.signal(signal.SIGALRM, tick)
    signal.setitimer(signal.ITIMER_REAL, 0.01, 0.01)
    with suppress(KeyboardInterrupt):
        try:
            call()
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
    return float(np.diff([*ticks, time.perf_counter()]).max())


def large_calls() -> dict[str, Callable[[], object]]:
    random = np.random.default_rng(0)
    y = pt.Process([0.5], [0.3]).simulate(10**7, seed=0)
    part, table = y[: 10**6], random.standard_normal((100_000, 100))
    gaps = np.where(random.random(10**6) < 0.01, np.nan, part)
    fit, holed = pt.arima(part, (1, 0, 1)), pt.arima(gaps, (1, 0, 1))
    daily = pt.Process(ma=[-0.4], d=1, seasonal=pt.Seasonal(365, ma=[-0.6], d=1))
    yearly = pt.arima(daily.simulate(3000, seed=0), (0, 1, 1), (0, 1, 1, 365))
    dense = random.standard_normal((1000, 1000)) / 40
    space = partial(
        pt.statespace.StateSpace, observation=np.ones(1000), state_cov=1, observation_cov=1
    )
    vector = pt.vector.VectorProcess(random.standard_normal((20, 100, 100)) / 200)
    return {
        "arima, period 20,000": partial(pt.arima, part, (7, 1, 7), (1, 1, 1, 20_000)),
        "arima, 10^7 points": partial(pt.arima, y, (3, 1, 3)),
        "arima, 200 coefficients": partial(pt.arima, part, (100, 0, 100)),
        "arima, gaps": partial(pt.arima, gaps, (2, 1, 2), (1, 1, 1, 168)),
        "arima, 1,000 regressors": partial(
            pt.arima, y[:10_000], (1, 0, 1), x=table.reshape(-1, 1000)
        ),
        "auto_arima": partial(pt.auto_arima, y, 168),
        "identify": partial(pt.identify, part, 168),
        "detect_outliers": partial(pt.detect_outliers, fit, ("AO", "IO", "LS", "TC"), critical=2),
        "diagnose": fit.diagnose,
        "interpolate": holed.interpolate,
        "bootstrap": partial(fit.forecast, 1000, method="bootstrap", paths=200_000),
        "simulate": partial(daily.simulate, 2 * 10**8),
        "evaluate": partial(fit.evaluate, part, 100),
        "roots": lambda: pt.Process(dense[:2].ravel() / 10).ar_roots,
        "acf": partial(pt.acf, y, 5 * 10**6),
        "pacf": partial(pt.pacf, part, 100_000),
        "pacf by regression": partial(pt.pacf, part, 1000, "ols"),
        "eacf": partial(pt.correlation.eacf, part),
        "adf": partial(pt.transform.adf, part, 1000),
        "kpss": partial(pt.transform.kpss, y, 100_000),
        "seasonal_strength": partial(pt.transform.seasonal_strength, y, 10_000),
        "boxcox_lambda": partial(pt.transform.boxcox_lambda, y + 20, 12, "loglik"),
        "granger": partial(pt.transfer.granger, part, y[-(10**6) :], 100),
        "prewhiten": partial(pt.transfer.prewhiten, part, y[-(10**6) :]),
        "forecast_many": partial(pt.forecast_many, y.reshape(-1, 100), 5, threads=2),
        "auto_arima, 100 regressors": partial(pt.auto_arima, y[:100_000], x=table),
        "canonical_analysis": partial(pt.vector.canonical_analysis, table[:10_000], 20),
        "varma": partial(pt.varma, table[:20_000, :10], (2, 0, 2)),
        "varma by least squares": partial(pt.varma, table, (20, 0, 0), method="ls"),
        "vector process": lambda: vector.is_stationary and vector.acovf(3),
        "spectrum": partial(pt.spectral.smoothed_spectrum, y[:-9], spans=1001),
        "ar_spectrum": partial(pt.spectral.ar_spectrum, y, 1000),
        "smoother": lambda: space(dense).smooth(y[:50]),
        "to_process": lambda: space(dense).to_process(),
        "ho_kalman": partial(pt.statespace.ho_kalman, y[:5000], 10),
        "state_dimension": partial(pt.statespace.state_dimension, table[:, :10], 20),
        "time_varying_regression": partial(
            pt.statespace.time_varying_regression, y[:100_000], table[:, :49]
        ),
        "periodic_ar": partial(pt.seasonality.periodic_ar, y, 12),
        "decompose": partial(pt.seasonality.decompose, yearly),
    }


def run(skip: set[str]) -> str:
    warnings.simplefilter("ignore")
    waits = sorted(
        ((longest_wait(call), name) for name, call in large_calls().items()), reverse=True
    )
    rows = [
        [name, duration(wait)] for rank, (wait, name) in enumerate(waits) if rank < 3 or wait > 1
    ]
    return markdown([[f"The slowest of {len(waits)} large calls to answer Ctrl-C", "Wait"], *rows])
