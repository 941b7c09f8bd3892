"""Bootstrap intervals, long periods, growth with length, memory and import time."""

import subprocess
import sys

import numpy as np

import pyts_core as pt
from bench.cases import long_arma, taylor
from bench.timing import duration, fastest, markdown

#: Peak resident memory after the data are loaded, reset through /proc (Linux only).
PEAK_MEMORY = """
import re, numpy as np, pyts_core as pt
def kilobytes(field):
    return int(re.search(field + r":\\s+(\\d+)", open("/proc/self/status").read())[1])
y = pt.Process([0.6, -0.3], [0.4], mean=10).simulate(10**7, seed=0)
open("/proc/self/clear_refs", "w").write("5")
before = kilobytes("VmRSS")
fit = pt.arima(y, (2, 0, 1))
fit.stderr, fit.forecast(10, level=None)
print((kilobytes("VmHWM") - before) * 1024 / y.nbytes)
"""
IMPORT_TIME = """
import time, numpy
start = time.perf_counter()
import pyts_core
{}
print(time.perf_counter() - start)
"""


def in_new_process(code: str) -> float:
    return float(subprocess.check_output([sys.executable, "-P", "-c", code]))


def bootstrap() -> list[str]:
    from statsmodels.tsa.statespace.sarimax import SARIMAX

    y, orders = np.log(pt.datasets.airline()), {"order": (0, 1, 1), "seasonal_order": (0, 1, 1, 12)}
    fit = pt.arima(y, *orders.values())
    peer = SARIMAX(y, **orders).filter([*fit.params.values(), fit.sigma2])
    ours, forecast = fastest(lambda: fit.forecast(24, method="bootstrap", paths=5000, seed=0))
    theirs, paths = fastest(lambda: peer.simulate(24, anchor="end", repetitions=5000))
    width = np.diff(np.quantile(paths[-1], [0.025, 0.975])).item()
    assert abs((forecast.upper[95] - forecast.lower[95])[-1] / width - 1) < 0.1
    label = "5,000 bootstrap paths of 24 steps, with intervals"
    return [label, f"{duration(ours)}, {theirs / ours:.0f}x statsmodels' `simulate`"]


def long_periods() -> list[list[str]]:
    daily = pt.Process([0.6], [0.3], seasonal=[pt.Seasonal(365, ma=[-0.7], d=1)]).simulate(
        1500, seed=0
    )
    cases = {
        "(1,0,1)(0,1,1)365, n = 1500": (daily, (0, 1, 1, 365)),
        "(1,0,1)(0,1,1)48(0,1,1)336, taylor": (taylor(), [(0, 1, 1, 48), (0, 1, 1, 336)]),
    }
    return [
        [label, duration(fastest(lambda y=y, s=s: pt.arima(y, (1, 0, 1), s).stderr)[0])]
        for label, (y, s) in cases.items()
    ]


def growth() -> list[str]:
    y = long_arma(10**7)
    times = [fastest(lambda n=n: pt.arima(y[: 10**n], (2, 0, 1)).stderr)[0] for n in (5, 6, 7)]
    return ["ARMA(2,1) at n = 10^5, 10^6, 10^7", ", ".join(map(duration, times))]


def run(skip: set[str]) -> str:
    rows = [["Task", "Measured"]]
    if "statsmodels" not in skip:
        rows.append(bootstrap())
    rows += [*long_periods(), growth()]
    if sys.platform == "linux":
        label = "Peak extra memory of that fit and a forecast, n = 10^7"
        rows.append([label, f"{in_new_process(PEAK_MEMORY):.1f}x the input"])
    for label, use in [
        ("`import pyts_core` after numpy", ""),
        ("The same, and loading `pt.arima`", "pyts_core.arima"),
    ]:
        seconds = min(in_new_process(IMPORT_TIME.format(use)) for _ in range(10))
        rows.append([label, duration(seconds)])
    return markdown(rows)
