"""Sample inverse autocorrelations."""

from __future__ import annotations

import math

import numpy as np

from pyts_core._inputs import choice, limits, read_rows, whole_number
from pyts_core._native import core
from pyts_core._types import Data, Floats
from pyts_core.correlation._sums import autocorrelations, lagged_sums, read_nlags


def default_order(length: int, nlags: int) -> int:
    """Return the order of the long autoregression: it has to grow, but slowly beside n."""
    return min(max(nlags, round(1.6 * length ** (1 / 3))), length - 1)


def by_autoregression(correlations: Floats, nlags: int) -> Floats:
    """Return the autocovariances of the moving average with each row's Yule-Walker coefficients."""
    _, ar = core.levinson(correlations)
    weights = np.hstack([np.ones((len(correlations), 1)), -ar])
    return np.array([lagged_sums(row, row, nlags) for row in weights])


def parzen(u: Floats) -> Floats:
    """Return Parzen's weight of a lag that is this share of the cut-off."""
    return np.where(u <= 0.5, 1 - 6 * u**2 * (1 - u), 2 * (1 - u) ** 3)


def _by_spectrum(correlations: Floats, nlags: int) -> Floats:
    """Return the Fourier coefficients of the reciprocal of Parzen's estimate of the spectrum."""
    from scipy import fft

    order = correlations.shape[1] - 1
    window = parzen(np.arange(order + 1) / (order + 1))
    size = fft.next_fast_len(16 * max(order, nlags, 64), real=True)
    density = 2 * fft.rfft(correlations * window, size).real - 1
    # The estimate is positive, unless gaps have cost the correlations their definiteness.
    floor = np.maximum(-density.min(axis=1, keepdims=True), 1e-14)
    return np.array(fft.irfft(1 / np.maximum(density, floor), size)[:, : nlags + 1], np.float64)


def iacf(
    y: Data, nlags: int | None = None, method: str = "ar", *, order: int | None = None
) -> Floats:
    """Return the sample inverse autocorrelations at lags 0 to `nlags`.

    They belong to the reciprocal of the spectrum. So they cut off after lag p for an AR(p), and die
    out slowly for an over-differenced series.

    Parameters
    ----------
    y, nlags
        As in `acovf`.
    method : {"ar", "spectrum"}, default "ar"
        Estimate the spectrum by a long Yule-Walker autoregression, or by Parzen's window.
    order : int, optional
        The order of the autoregression, by default the larger of `nlags` and 1.6 n^(1/3); or the
        last lag of the window, by default the larger of 2 `nlags` and 3 sqrt(n).

    Examples
    --------
    >>> y = pt.Process(ar=[0.5]).simulate(100_000, seed=0)
    >>> abs(pt.iacf(y, 2) - [1, -0.4, 0]).round(1)
    array([0., 0., 0.])
    """
    by_ar = choice(method, "method", ("ar", "spectrum")) == "ar"
    rows = read_rows(y)
    length = rows.values.shape[1]
    nlags = read_nlags(nlags, length, limits.PARTIAL_LAGS)
    if order is not None:
        order = whole_number(order, "order", 1, min(length - 1, limits.PARTIAL_LAGS))
    elif by_ar:
        order = default_order(length, nlags)
    else:
        order = min(max(2 * nlags, round(3 * math.sqrt(length))), length - 1)
    correlations = autocorrelations(rows, order).values
    values = by_autoregression(correlations, nlags) if by_ar else _by_spectrum(correlations, nlags)
    return rows.like(values / values[:, :1])
