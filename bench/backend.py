"""Panels, threads, appending and memory."""

import resource
import time
import tracemalloc
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

import pyts_core as pt
from bench.cases import long_arma
from bench.competitions import monthly_m3
from bench.timing import duration, fastest, markdown

AIRLINE = {"order": (0, 1, 1), "seasonal": (0, 1, 1, 12)}


def once(call: Callable[[], object]) -> float:
    return fastest(call, 0)[0]


def resident_bytes() -> int:
    _, pages, *_ = Path("/proc/self/statm").read_text().split()
    return int(pages) * resource.getpagesize()


def searches() -> list[list[str]]:
    monthly = [series.train for series in monthly_m3()]
    with ProcessPoolExecutor(2) as pool:
        ways = [{"threads": 1}, {"threads": 2}, {"executor": pool}]
        calls = [partial(pt.forecast_many, monthly[::4], 18, period=12, **way) for way in ways]
        rounds = [[once(call) for call in calls] for _ in range(11)]  # in turns: the speed drifts
    one, two, processes = np.median(rounds, axis=0)
    seconds = once(lambda: pt.forecast_many((monthly * 4)[:5000], 18, period=12, threads=2))
    return [
        ["Two threads against one, monthly M3 with the search", f"{one / two:.2f}x"],
        ["Two processes against one thread, the same", f"{one / processes:.2f}x"],
        ["5,000 monthly series searched and forecast, two threads", duration(seconds)],
    ]


def fixed_models() -> list[list[str]]:
    process = pt.Process(ma=[-0.4], d=1, seasonal=[pt.Seasonal(12, ma=[-0.6], d=1)])
    rows = np.tile([process.simulate(144, seed=seed) for seed in range(1000)], (100, 1))
    many = once(lambda: pt.forecast_many(rows, 12, **AIRLINE)) / len(rows)
    single = (
        once(lambda: [pt.arima(row, **AIRLINE).forecast(12).median for row in rows[:10_000]])
        / 10_000
    )
    tracemalloc.start()
    out = pt.forecast_many(rows[:10_000], 12, **AIRLINE)
    share = tracemalloc.get_traced_memory()[1] / (7 * out.median.nbytes)
    tracemalloc.stop()
    return [
        ["100,000 airline fits and forecasts, each", duration(many)],
        ["10,000 of them by single calls, each", duration(single)],
        ["Peak memory of a panel of 10,000, over that of the results", f"{share:.2f}"],
    ]


def appending() -> list[list[str]]:
    fits = [pt.arima(long_arma(n), (2, 0, 1)) for n in (100, 10**6)]
    times = [fastest(lambda fit=fit: fit.append(10.0), 1)[0] for fit in fits]
    fit, sizes, start = fits[0].compact(), [], time.perf_counter()
    for _ in range(10):
        for _ in range(100_000):
            fit = fit.append(10.0)
        sizes.append(resident_bytes())
    mean = (time.perf_counter() - start) / 10**6
    return [
        ["Appending one point after 100 and 10^6 values", ", ".join(map(duration, times))],
        [
            "10^6 appends to a compact fit: each; growth in memory",
            f"{duration(mean)}; {sizes[-1] - sizes[0]} bytes",
        ],
    ]


def run(skip: set[str]) -> str:
    warnings.simplefilter("ignore")
    return markdown([["Task", "Measured"], *searches(), *fixed_models(), *appending()])
