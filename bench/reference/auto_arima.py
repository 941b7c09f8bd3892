"""Store the scores of R's auto.arima on a competition: python -m bench.reference.auto_arima M1.

It needs Rscript and the forecast package, and takes seconds for each monthly series. The stored
files are from forecast 8.20 under R 4.2.2.
"""

import argparse
import csv
import subprocess
from pathlib import Path

import numpy as np

from bench.competitions import COMPETITIONS, Series, load, score

FOLDER = Path(__file__).parent
ORDER_COLUMNS = ["p", "d", "q", "P", "D", "Q", "constant"]
COLUMNS = ["id", "period", *ORDER_COLUMNS, "loglik", "aicc", "mase", "smape", "cover95"]


def ask_r(competition: list[Series]) -> list[str]:
    """Return a line for each series, as auto_arima.R describes it."""
    lines = []
    for series in competition:
        numbers = [series.period, len(series.test), *series.train.tolist()]
        lines.append(" ".join(map(str, numbers)) + "\n")
    command = ["Rscript", FOLDER / "auto_arima.R"]
    return subprocess.check_output(command, input="".join(lines), text=True).splitlines()


def scored_row(series: Series, answer: str) -> list[object]:
    numbers = np.array(answer.split(), dtype=float)
    orders, rest = np.split(numbers, [len(ORDER_COLUMNS)])
    loglik, aicc, *forecasts = rest
    point, lower, upper = np.reshape(forecasts, (3, len(series.test)))
    figures = [loglik, aicc, *score(series, point, lower, upper)]
    rounded = [round(figure, 5) for figure in figures]
    return [series.name, series.period, *orders.astype(int), *rounded]


def store(name: str, competition: list[Series], answers: list[str]) -> None:
    pairs = zip(competition, answers, strict=True)
    rows = [scored_row(series, answer) for series, answer in pairs]
    with (FOLDER / f"{name.lower()}_auto_arima_r.csv").open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([COLUMNS, *rows])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("competition", choices=COMPETITIONS)
    name = parser.parse_args().competition
    competition = load(name)
    store(name, competition, ask_r(competition))


if __name__ == "__main__":
    main()
