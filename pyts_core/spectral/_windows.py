"""Smoothing windows. Each is weights on the lags: the transform of its weights on frequencies."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from pyts_core._errors import InputError
from pyts_core._inputs import choice, one_or_many, whole_number
from pyts_core._interrupts import irfft, rfft
from pyts_core._types import Floats
from pyts_core.correlation._internal import parzen

#: The weight of a lag, by its share of the cut-off.
_LAG_WINDOWS: dict[str, Callable[[Floats], Floats]] = {
    "bartlett": lambda u: 1 - u,
    "tukey": lambda u: (1 + np.cos(np.pi * u)) / 2,
    "parzen": parzen,
}
#: The weight of the two outermost ordinates of a moving average.
_AVERAGES = {"daniell": 1.0, "modified daniell": 0.5}


class Window(NamedTuple):
    """`weights` for the lags around a circle, on which the covariances of n values are taken."""

    name: str
    weights: Floats
    n: int

    @property
    def df(self) -> float:
        """The equivalent degrees of freedom."""
        return 2 * self.n / float(self.weights @ self.weights)

    def smooth(self, products: Any) -> Any:
        """Smooth products of Fourier transforms on the window's circle, onto the grid k / n."""
        n, size = self.n, len(self.weights)
        if size == n:  # the mean is gone, so frequency 0 takes the value of its neighbours
            products = np.append(products[1].real, products[1:])
        weighted = irfft(products, size) * self.weights
        if size > n:
            nlags = size - n + 1  # lags from here on have no weight
            wrapped = np.pad(weighted[:nlags], (0, n - nlags))
            wrapped[n - nlags + 1 :] += weighted[size - nlags + 1 :]
            weighted = wrapped
        return rfft(weighted, n)


def _lag_window(name: str, nlags: Any, n: int) -> Window:
    from scipy import fft

    nlags = min(round(2 * math.sqrt(n)), n - 1) if nlags is None else nlags
    nlags = whole_number(nlags, f"nlags (for {n:,} values)", 2, n - 1)
    size = min(fft.next_fast_len(n + nlags, real=True), 2 * n - 1)
    lags = np.minimum(np.arange(size), size - np.arange(size))
    weights = _LAG_WINDOWS[name](np.minimum(lags / nlags, 1))
    return Window(f"{name.title()} window of {nlags} lags", weights, n)


def _moving_averages(name: str, spans: Any, n: int) -> Window:
    spans = max(int(math.sqrt(n) / 4) * 2 + 1, 3) if spans is None else spans
    label = f"Each of spans (for {n:,} values)"
    spans = [whole_number(span, label, 3, n - 1) for span in one_or_many(spans)]
    if not 0 < len(spans) <= 10 or not all(span % 2 for span in spans):
        raise InputError(f"spans must be from 1 to 10 odd numbers, not {spans[:12]}.")
    distance, weights = np.minimum(np.arange(n), n - np.arange(n)), np.ones(n)
    for span in spans:
        kernel = np.where(distance < span // 2, 1.0, 0.0)
        kernel[distance == span // 2] = _AVERAGES[name]
        weights *= rfft(kernel / kernel.sum(), n).real[distance]
    title = name.capitalize().replace("daniell", "Daniell")
    return Window(f"{title} window of {' and '.join(map(str, spans))}", weights, n)


def read_window(window: str | None, nlags: Any, spans: Any, n: int) -> Window:
    """Read a window for n values. By default it is Parzen's, or with spans Daniell's."""
    default = "parzen" if spans is None else "daniell"
    name = choice(default if window is None else window, "window", [*_LAG_WINDOWS, *_AVERAGES])
    if name in _AVERAGES:
        if nlags is not None:
            raise InputError(f"The width of window={name!r} is set by spans alone.")
        return _moving_averages(name, spans, n)
    if spans is not None:
        raise InputError(f"The width of window={name!r} is set by nlags alone.")
    return _lag_window(name, nlags, n)
