"""Autocovariances of a long series."""

import tracemalloc

import numpy as np

import pyts_core as pt
from bench.cases import long_arma
from bench.timing import duration, fastest, markdown


def by_dot_products(y: np.ndarray, nlags: int) -> list[float]:
    centred, n = y - y.mean(), len(y)
    return [centred[lag:] @ centred[: n - lag] / n for lag in range(nlags + 1)]


def run(skip: set[str]) -> str:
    y = long_arma(10**7)
    ours, values = fastest(lambda: pt.acovf(y, 100))
    peers = {"101 BLAS dot products": lambda: by_dot_products(y, 100)}
    if "statsmodels" not in skip:
        from statsmodels.tsa.stattools import acovf

        # Its default, the FFT, is the slower way for so few lags.
        peers["statsmodels, `fft=False`"] = lambda: acovf(y, nlag=100, fft=False)
    tracemalloc.start()
    pt.acovf(y, 100)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    rows = [["100 autocovariances of 10^7 points", "Time", "Ratio"]]
    rows.append([f"pyts_core, allocating {peak / 1000:.0f} kB of arrays", duration(ours), ""])
    for name, call in peers.items():
        seconds, theirs = fastest(call)
        np.testing.assert_allclose(values, theirs, atol=1e-11)
        rows.append([name, duration(seconds), f"{seconds / ours:.1f}x"])
    return markdown(rows)
