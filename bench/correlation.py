"""Autocovariances of a long series."""

import tracemalloc

import numpy as np

import pyts_core as pt
from bench.cases import long_arma
from bench.timing import duration, fastest, markdown


def run(skip: set[str]) -> str:
    y = long_arma(10**7)
    ours, values = fastest(lambda: pt.acovf(y, 100))
    z = y - y.mean()
    peers = {
        "101 BLAS dot products": lambda: [z[k:] @ z[: len(z) - k] / len(z) for k in range(101)]
    }
    if "statsmodels" not in skip:
        from statsmodels.tsa.stattools import acovf

        peers["statsmodels"] = lambda: acovf(y, nlag=100)
    tracemalloc.start()
    pt.acovf(y, 100)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    rows = [["100 autocovariances of 10^7 points", "Time", "Ratio", "Target"]]
    rows.append([f"pyts_core, allocating {peak / 1000:.0f} kB of arrays", duration(ours), "", ""])
    for name, call in peers.items():
        seconds, theirs = fastest(call)
        np.testing.assert_allclose(values, theirs, atol=1e-11)
        rows.append([name, duration(seconds), f"{seconds / ours:.1f}x", "4x" * ("BLAS" in name)])
    return markdown(rows)
