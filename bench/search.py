"""The speed of auto_arima beside statsforecast's: a search, and a forecast with two intervals."""

import time
import warnings
from collections.abc import Callable

import numpy as np

import pyts_core as pt
from bench.competitions import Series, monthly_m3
from bench.timing import duration, markdown

TIMED_SERIES = 30
LEVELS = [80, 95]


def ours(series: Series) -> np.ndarray:
    fit = pt.auto_arima(series.train, series.period)
    return fit.forecast(len(series.test), level=LEVELS).median


def statsforecast(series: Series) -> np.ndarray:
    from statsforecast.models import AutoARIMA

    model = AutoARIMA(season_length=series.period)
    return model.forecast(series.train, len(series.test), level=LEVELS)["mean"]


def measure(forecast: Callable[[Series], np.ndarray], sample: list[Series]) -> tuple[float, float]:
    """Return the mean seconds and the mean MASE of one pass, after a call that warms up."""
    forecast(sample[0])
    start = time.perf_counter()
    forecasts = [forecast(series) for series in sample]
    seconds = time.perf_counter() - start
    errors = [
        pt.accuracy(series.test, point, train=series.train, period=series.period).mase
        for series, point in zip(sample, forecasts, strict=True)
    ]
    return seconds / len(sample), float(np.mean(errors))


def run(skip: set[str]) -> str:
    warnings.simplefilter("ignore")
    monthly = monthly_m3()
    sample = monthly[:: len(monthly) // TIMED_SERIES][:TIMED_SERIES]
    rows = [[f"{TIMED_SERIES} monthly series", "Search and forecast, each", "Ratio", "MASE"]]
    own_seconds, mase = measure(ours, sample)
    rows.append(["pyts_core", duration(own_seconds), "", f"{mase:.3f}"])
    if "statsforecast" not in skip:
        seconds, mase = measure(statsforecast, sample)
        ratio = f"{seconds / own_seconds:.0f}x"
        rows.append(["statsforecast", duration(seconds), ratio, f"{mase:.3f}"])
    return markdown(rows)
