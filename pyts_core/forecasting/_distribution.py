"""The distribution of each future value."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from pyts_core._types import Floats
from pyts_core.transform._scale import Scale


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

    def _on_data_scale(self, values: Floats) -> Floats:
        return values if self.scale is None else self.scale.backward(values)

    def median(self) -> Floats:
        return self._on_data_scale(self.centres)

    def mean(self) -> Floats:
        if self.scale is None:
            return self.centres
        return self.scale.backward_mean(self.centres, self.deviations)

    def stderr(self) -> Floats:
        return self.deviations

    def quantile(self, probability: float) -> Floats:
        if self.sorted_errors is None:
            from scipy.special import ndtri

            errors = float(ndtri(probability)) * self.deviations
        else:  # linear between order statistics, as numpy.quantile is
            place = probability * (self.sorted_errors.shape[1] - 1)
            below, above = (self.sorted_errors[:, int(f(place))] for f in (np.floor, np.ceil))
            errors = below + (place % 1) * (above - below)
        return self._on_data_scale(self.centres + errors)
