"""Valls and Prat's experiment: how often each method finds the orders of 800 simulated values."""

import time
import warnings
from functools import partial

import numpy as np

import pyts_core as pt
from bench.timing import duration, markdown
from pyts_core import Process, Seasonal

REGULAR = [
    *(Process([0.6]), Process(ma=[0.6]), Process([0.5, -0.5])),
    *(Process([0.6], [0.5]), Process(ma=[0.6, 0.5]), Process([0.5, -0.4, 0.5])),
]
SEASONAL = [
    Process([0.6], seasonal=[Seasonal(12, ar=[0.5])]),
    Process(ma=[-0.5], seasonal=[Seasonal(12, ma=[-0.5])]),
    Process([0.6], seasonal=[Seasonal(12, ma=[-0.5])]),
    Process([0.5, -0.5], seasonal=[Seasonal(12, ar=[-0.5])]),
]


def success(method: partial, processes: list[Process], repeats: int) -> tuple[float, float]:
    """Return the share of right orders, and the seconds for one series."""
    method(processes[0].simulate(800, seed=0), 1, d=0, D=0)  # so that no method pays for imports
    random, right, seconds = np.random.default_rng(0), 0, 0.0
    for process in processes * repeats:
        y, seasonal = process.simulate(800, seed=random), process.seasonal
        start = time.perf_counter()
        found = method(y, 12 if seasonal else 1, d=0, D=0)
        seconds += time.perf_counter() - start
        truth = (
            (len(process.ar), 0, len(process.ma)),
            tuple((len(s.ar), 0, len(s.ma), 12) for s in seasonal),
        )
        right += (found.order, found.seasonal) == truth
    return right / len(processes) / repeats, seconds / len(processes) / repeats


def run(skip: set[str]) -> str:
    warnings.simplefilter("ignore")
    methods = {
        "`identify`, alpha 0.05": partial(pt.identify, alpha=0.05),
        "`identify`, alpha 0.001": partial(pt.identify),
        "the same, W from the sample": partial(pt.identify, covariance="sample"),
        "the same, simplified": partial(pt.identify, method="simplified"),
        "`auto_arima`": partial(pt.auto_arima),
        "`auto_arima` by BIC": partial(pt.auto_arima, criterion="bic"),
    }
    rows = [["Method", "Regular: right", "Time", "Seasonal: right", "Time"]]
    for name, method in methods.items():
        row = [name]
        for processes, repeats in ((REGULAR, 200), (SEASONAL, 40)):
            share, seconds = success(method, processes, repeats)
            row += [f"{share:.1%}", duration(seconds)]
        rows.append(row)
    return markdown(rows)
