"""The Box-Cox scale on which a model works, and the way back from it."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from pyts_core._errors import InputError
from pyts_core._types import Floats

_QUADRATURE_NODES = 64
#: Below this, lambda log(y) is lost in rounding, and the transform is the logarithm.
_NEGLIGIBLE_POWER = 1e-20


def check_positive(values: Floats, name: str) -> None:
    """Refuse data that Box-Cox cannot transform."""
    if (values <= 0).any():
        at = int((values <= 0).argmax())
        raise InputError(
            f"{name} must be positive for a Box-Cox transform, but is {values[at]:g} at position "
            f"{at}. Add a constant to {name}, or leave it untransformed."
        )


class Scale(NamedTuple):
    """The map ``y -> (y^power - anchor^power) / power``, or ``log(y / anchor)`` at power 0.

    With anchor 1 it is Box and Cox's. That subtracts 1 from numbers that may be 1e-20, and so
    destroys them; an anchor among the data shifts the result by `offset` and keeps every digit.
    """

    power: float
    anchor: float = 1.0

    @property
    def offset(self) -> float:
        """What must be added to reach the transform with anchor 1."""
        return float(Scale(self.power).forward(np.array([self.anchor]))[0])

    @property
    def _unit(self) -> np.float64:
        return np.float64(self.anchor) ** self.power

    def forward(self, values: Floats, name: str = "y") -> Floats:
        """Transform positive values."""
        check_positive(values, name)
        with np.errstate(all="ignore"):
            result: Floats = np.log(values / self.anchor)
            if abs(self.power) > _NEGLIGIBLE_POWER:
                result *= self.power
                np.expm1(result, out=result)
                result *= self._unit / self.power
            if np.isinf(result).any() or not 0 < self._unit < math.inf:
                raise InputError(
                    f"{name} overflows under a Box-Cox lambda of {self.power:g}. "
                    f"Rescale {name}, or use a lambda nearer 0."
                )
        return result

    def backward(self, values: Floats) -> Floats:
        """Undo the transform. Values beyond its range give the limit there: 0 or infinity."""
        with np.errstate(over="ignore", divide="ignore"):
            if abs(self.power) > _NEGLIGIBLE_POWER:
                values = np.log1p(np.maximum(values * (self.power / self._unit), -1)) / self.power
            result: Floats = self.anchor * np.exp(values)
        return result

    def backward_mean(self, means: Floats, deviations: Floats) -> Floats:
        """Return the mean on the data's scale of a normal variable on this one.

        It is exact for the logarithm, and by Gauss-Hermite quadrature for a positive power. For a
        negative power no mean exists, because the far tail maps to infinity; the second-order
        expansion about the median is used instead.
        """
        result: Floats
        with np.errstate(over="ignore", divide="ignore"):
            if abs(self.power) <= _NEGLIGIBLE_POWER:
                result = self.backward(means + deviations**2 / 2)
            elif self.power < 0:
                relative = deviations / (self._unit + self.power * means)
                result = self.backward(means) * (1 + (1 - self.power) * relative**2 / 2)
            else:
                nodes, weights = np.polynomial.hermite_e.hermegauss(_QUADRATURE_NODES)
                result = np.zeros_like(means)
                for node, weight in zip(nodes, weights / weights.sum(), strict=True):
                    result += weight * self.backward(means + node * deviations)
        return result
