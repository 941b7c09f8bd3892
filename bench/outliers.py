"""The outlier search on a long series."""

import numpy as np

import pyts_core as pt
from bench.timing import duration, fastest, markdown


def run(skip: set[str]) -> str:
    random = np.random.default_rng(0)
    places = np.sort(random.choice(10**6 - 100, 20, replace=False))
    shocks = random.standard_normal(10**6)
    shocks[places[::2]] += 10
    y = pt.Process([0.6]).simulate(10**6, innovations=shocks, seed=0)
    y[places[1::2]] += 10
    pt.detect_outliers(pt.arima(y[:500], (1, 0, 0)))  # loads scipy
    seconds, found = fastest(lambda: pt.detect_outliers(pt.arima(y, (1, 0, 0))))
    planted = set(zip(places, ["IO", "AO"] * 10, strict=True))
    right = len(planted & {(each.position, each.kind) for each in found.outliers})
    row = [duration(seconds), f"{right} of 20", str(len(found.outliers) - right)]
    heading = ["Outliers", "Fit and search", "Right place and kind", "Others"]
    return markdown([heading, ["AR(1), n = 10^6", *row]])
