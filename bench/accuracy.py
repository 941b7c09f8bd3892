"""auto_arima's forecasts of M3, M1 and Tourism, beside the stored results of R's auto.arima.

The rules of auto_arima were tuned on M3. M1 and Tourism are only for judging them.
"""

import csv
import os
import sys
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np

import pyts_core as pt
from bench.competitions import COMPETITIONS, Scores, Series, load, score
from bench.timing import markdown

HEADING = ["Series", "MASE: R", "auto_arima", "averaged"]
HEADING += ["95% coverage: R", "auto_arima", "averaged"]


class Comparison(NamedTuple):
    r: Scores
    best: Scores
    averaged: Scores


def find_reference(competition: str) -> Path | None:
    """Look for R's results in bench/reference, and then among the test data."""
    folders = [Path(__file__).parent]
    if test_data := os.environ.get("PYTS_CORE_TEST_DATA"):
        folders.append(Path(test_data))
    for folder in folders:
        file = folder / "reference" / f"{competition.lower()}_auto_arima_r.csv"
        if file.exists():
            return file
    return None


def read_reference(file: Path) -> dict[str, Scores]:
    with file.open() as lines:
        return {
            row["id"]: Scores(float(row["mase"]), float(row["smape"]), float(row["cover95"]))
            for row in csv.DictReader(lines)
        }


def score_forecast(series: Series, forecast: pt.Forecast) -> Scores:
    return score(series, forecast.median, forecast.lower[95], forecast.upper[95])


def compare(series: Series, r: Scores) -> Comparison:
    fit = pt.auto_arima(series.train, series.period)
    horizon = len(series.test)
    best = score_forecast(series, fit.forecast(horizon))
    averaged = score_forecast(series, fit.search.forecast(horizon))
    return Comparison(r, best, averaged)


def mean_row(label: str, comparisons: list[Comparison]) -> list[str]:
    means = [Scores(*method) for method in np.mean(comparisons, axis=0)]
    errors = [f"{mean.mase:.3f}" for mean in means]
    coverages = [f"{mean.cover95:.1%}" for mean in means]
    return [f"{label} ({len(comparisons):,})", *errors, *coverages]


def competition_rows(competition: str, reference: dict[str, Scores]) -> list[list[str]]:
    groups: dict[str, list[Comparison]] = {}
    everything = []
    for series in load(competition):
        comparison = compare(series, reference[series.name])
        groups.setdefault(series.group, []).append(comparison)
        everything.append(comparison)
    groups["all"] = everything
    return [mean_row(f"{competition}, {group}", members) for group, members in groups.items()]


def run(skip: set[str]) -> str:
    warnings.simplefilter("ignore")
    rows = [HEADING]
    for competition in COMPETITIONS:
        if file := find_reference(competition):
            rows += competition_rows(competition, read_reference(file))
        else:
            command = f"python -m bench.reference.auto_arima {competition}"
            print(f"{competition} is left out: R's results need `{command}`.", file=sys.stderr)
    return markdown(rows)
