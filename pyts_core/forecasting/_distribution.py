"""The distribution of each future value."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from pyts_core._types import Floats
from pyts_core.transform._scale import Scale

_BISECTIONS = 45


def _on_data_scale(scale: Scale | None, values: Floats) -> Floats:
    return values if scale is None else scale.backward(values)


class Distribution(Protocol):
    """What a `Forecast` needs to know. Each array has one entry for each step."""

    def median(self) -> Floats:
        """Return the point forecast."""

    def mean(self) -> Floats:
        """Return the expectation."""

    def stderr(self) -> Floats:
        """Return the standard deviation on the model's scale."""

    def quantile(self, probability: float) -> Floats:
        """Return the value below which this share of outcomes falls."""


@dataclass(frozen=True)
class LocationScale:
    """A centre plus an error on the model's scale: normal, or one of the `sorted_errors`."""

    centres: Floats
    deviations: Floats
    scale: Scale | None
    sorted_errors: Floats | None = None

    def median(self) -> Floats:
        return _on_data_scale(self.scale, self.centres)

    def mean(self) -> Floats:
        if self.scale is None:
            return self.centres
        return self.scale.backward_mean(self.centres, self.deviations)

    def stderr(self) -> Floats:
        return self.deviations

    @np.errstate(over="ignore")  # Forecast warns of it
    def quantile(self, probability: float) -> Floats:
        if self.sorted_errors is None:
            from scipy.special import ndtri

            errors = float(ndtri(probability)) * self.deviations
        else:  # linear between order statistics, as numpy.quantile is
            place = probability * (self.sorted_errors.shape[1] - 1)
            below, above = (self.sorted_errors[:, int(f(place))] for f in (np.floor, np.ceil))
            errors = below + (place % 1) * (above - below)
        return _on_data_scale(self.scale, self.centres + errors)


@dataclass(frozen=True)
class Mixture:
    """Normal laws on the model's scale, a row each, mixed by `weights`."""

    weights: Floats
    centres: Floats
    deviations: Floats
    scale: Scale | None

    def median(self) -> Floats:
        return _on_data_scale(self.scale, self.weights @ self.centres)

    def mean(self) -> Floats:
        parts = zip(self.centres, self.deviations, strict=True)
        means = np.array([LocationScale(*part, self.scale).mean() for part in parts])
        return np.asarray(self.weights @ means)

    def stderr(self) -> Floats:
        unit = self.deviations[0]
        spreads = np.hypot(self.deviations, self.centres - self.weights @ self.centres) / unit
        return np.asarray(unit * np.sqrt(self.weights @ spreads**2))

    def quantile(self, probability: float) -> Floats:
        """Bisect between the lowest and the highest of the components' own quantiles."""
        from scipy.special import ndtr, ndtri

        own = self.centres + float(ndtri(probability)) * self.deviations
        low, high = own.min(axis=0), own.max(axis=0)
        for _ in range(_BISECTIONS):
            middle = low / 2 + high / 2
            below = self.weights @ ndtr((middle - self.centres) / self.deviations) < probability
            low, high = np.where(below, middle, low), np.where(below, high, middle)
        return _on_data_scale(self.scale, low / 2 + high / 2)
