"""The cumulative periodogram."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np

from pyts_core._inputs import percentage
from pyts_core._interrupts import rfft
from pyts_core._results import HypothesisTest
from pyts_core._storage._internal import storable
from pyts_core._types import Data, Floats, frozen
from pyts_core.diagnostics._residuals import read_residuals


@storable("pyts_core.diagnostics")
@dataclass(frozen=True, repr=False, eq=False)
class CumulativePeriodogram(HypothesisTest):
    """The `HypothesisTest` of `cumulative_periodogram`, with its curve.

    Its `estimate` is the frequency with the largest ordinate.

    Attributes
    ----------
    freqs, cumulative : numpy.ndarray
        In cycles per observation, and the share of the variance up to each.
    limit : float
        Under white noise the curve stays this near the diagonal, at the given level.

    Examples
    --------
    >>> round(1 / pt.diagnostics.cumulative_periodogram(pt.datasets.sunspots()).estimate)
    11
    """

    freqs: Floats = field(kw_only=True)
    cumulative: Floats = field(kw_only=True)
    limit: float = field(kw_only=True)


def cumulative_periodogram(residuals: Data, *, level: float = 95) -> CumulativePeriodogram:
    """Test for white noise by how evenly the variance is spread over frequency.

    It finds leftover cycles that the autocorrelations dilute. Under white noise the cumulated
    shares are ordered uniform values, which Kolmogorov and Smirnov's test judges (Bartlett). For
    residuals of a fitted model it is conservative.

    Parameters
    ----------
    residuals : array_like
        Gaps count as values at the mean, so that cycles keep their frequency.
    level : float, default 95
        That of the `limit`, in percent.

    Examples
    --------
    >>> pt.diagnostics.cumulative_periodogram(pt.datasets.sunspots()).pvalue < 0.001
    True
    """
    from scipy.special import kolmogi, kolmogorov

    level, values = percentage(level, "level"), read_residuals(residuals, 8)
    observed = ~np.isnan(values)
    count = (len(values) - 1) // 2
    all_ordinates = np.abs(rfft(np.nan_to_num(values - np.nanmean(values)), len(values)))[1:] ** 2
    ordinates = all_ordinates[:count].copy()
    if ordinates.sum() < 1e-20 * all_ordinates.sum():  # everything is at frequency 1/2
        ordinates[-1] = all_ordinates[-1]
    cumulative = np.cumsum(ordinates) / ordinates.sum()
    steps = np.arange(count) / (count - 1)
    distance = max((steps[1:] - cumulative[:-1]).max(), (cumulative[:-1] - steps[:-1]).max())
    # The low-lag autocorrelations drive the distance, and have variance pairs / observed^2.
    pairs = np.sum(observed[1:] & observed[:-1])
    variance_inflation = (pairs + 1) * len(values) / float(observed.sum()) ** 2
    root = math.sqrt((count - 1) / max(variance_inflation, 1))
    scale = root + 0.12 + 0.11 / root  # Stephens' correction
    return CumulativePeriodogram(
        "Cumulative periodogram",
        float(distance),
        float(kolmogorov(distance * scale)),
        estimate=float(all_ordinates.argmax() + 1) / len(values),
        freqs=frozen(np.arange(1, count + 1) / len(values)),
        cumulative=frozen(cumulative),
        limit=float(kolmogi(1 - level / 100)) / scale,
    )
