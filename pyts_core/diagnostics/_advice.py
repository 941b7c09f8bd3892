"""What a failed test means, and what to try."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pyts_core._inputs import Series, label_at
from pyts_core._results import HypothesisTest
from pyts_core.diagnostics._correlation import ResidualAcf
from pyts_core.diagnostics._distribution import VarianceChange

_OUTLYING = 3.5  # standard deviations
_LOW_LAGS = 5


class Evidence(NamedTuple):
    """What the advice can point to."""

    residuals: Series
    acf: ResidualAcf
    periods: Sequence[int]

    def place(self, position: int) -> str:
        """Name a position by its label if it has one."""
        if self.residuals.timeline is None:
            return f"position {position}"
        return label_at(self.residuals, position)


def _on_correlation(evidence: Evidence) -> str:
    acf = evidence.acf
    worst = sorted(acf.outside, key=lambda lag: -abs(acf.acf[lag]))[:4]
    if not worst:
        return "The residuals are correlated, though no lag stands out. Try another AR or MA term."
    if any(worst[0] % period == 0 for period in evidence.periods):
        remedy = "another seasonal AR or MA term"
    elif worst[0] <= _LOW_LAGS:
        remedy = f"raising p or q (to {worst[0]} or more)" if worst[0] > 1 else "raising p or q"
    else:
        remedy = f"a term at lag {worst[0]}, or a seasonal part with that period"
    lags = ", ".join(map(str, worst))
    noun = "lags" if len(worst) > 1 else "lag"
    return f"The residuals are correlated, most at {noun} {lags}. Try {remedy}."


def _on_shape(evidence: Evidence) -> str:
    values = evidence.residuals.values / np.nanmax(np.abs(evidence.residuals.values))
    sizes = np.abs(values - np.nanmean(values)) / np.nanstd(values)
    largest = int(np.nanargmax(sizes))
    remedy = "Try a Box-Cox transform"
    if sizes[largest] > _OUTLYING:
        remedy = (
            f"Try detect_outliers: {evidence.place(largest)} is {sizes[largest]:.1f} standard "
            "deviations out"
        )
    return (
        f"The residuals are not normal. {remedy}. Point forecasts hold; for intervals use "
        "method='bootstrap'."
    )


def advise(test: HypothesisTest, evidence: Evidence) -> str:
    """Return a few sentences on a test that rejects."""
    if test.name in ("Ljung-Box", "Box-Pierce"):
        return _on_correlation(evidence)
    if test.name == "Cumulative periodogram" and test.estimate:
        return (
            "The variance is uneven over frequency; the strongest cycle lasts "
            f"{1 / test.estimate:.3g} steps. Try more terms, or a seasonal part for it."
        )
    if test.name == "Zero mean":
        return "The residuals do not average zero. Try constant=True, or another difference."
    if isinstance(test, VarianceChange):
        return (
            f"The variance changes by a factor of {test.estimate:.2g} near "
            f"{evidence.place(test.position)}. Try a Box-Cox transform, or fit from there on."
        )
    if test.name.startswith("Add "):
        term = test.name.removeprefix("Add ")
        return f"The model fits better with {term} added. Try that larger model."
    return _on_shape(evidence)
