"""Vector models beside statsmodels."""

import warnings
from collections.abc import Callable

import numpy as np

import pyts_core as pt
from bench.timing import duration, fastest, markdown

AR = [[0.6, 0.2, 0], [0, 0.5, 0.1], [0.1, 0, 0.4]]
MA = [[0.4, 0, 0.1], [0.2, 0.3, 0], [0, -0.2, 0.5]]


def row(task: str, ours: Callable[[], float], theirs: Callable[[], float]) -> list[str]:
    (own, own_loglik), (peer, peer_loglik) = fastest(ours), fastest(theirs)
    gap = f"{own_loglik - peer_loglik:+.4f}"
    return [task, duration(own), duration(peer), f"{peer / own:.1f}x", gap]


def run(skip: set[str]) -> str:
    if "statsmodels" in skip:
        return ""
    from statsmodels.tsa.api import VAR, VARMAX

    warnings.simplefilter("ignore")
    Y = pt.vector.VectorProcess(AR, MA, sigma=0.7 * np.eye(3) + 0.3).simulate(500, seed=0)
    long = pt.vector.VectorProcess(0.5 * np.eye(10) + 0.03).simulate(80_000, seed=0)
    rows = [
        ["Fit", "pyts_core", "statsmodels", "Ratio", "Our log-likelihood less theirs"],
        row(
            "VARMA(1,1), 500 x 3",
            lambda: pt.varma(Y, (1, 0, 1)).loglik,
            lambda: VARMAX(Y, order=(1, 1)).fit(disp=False).llf,
        ),
        row(
            "VAR(50) by least squares, 80,000 x 10",
            lambda: pt.varma(long, (50, 0, 0), method="ls").loglik,
            lambda: VAR(long).fit(50).llf,
        ),
    ]
    return markdown(rows)
