"""A fixed seasonal pattern tied to the times of a series."""

from __future__ import annotations

import numpy as np

from pyts_core._effects.descriptions import Dummies, Effect, Fourier
from pyts_core._effects.term import Carry, Term
from pyts_core._inputs.series import Series
from pyts_core._types import Floats
from pyts_core.process._model import Model


class CycleTerm(Term):
    """It has ``lags + 1`` coefficients, and the series begins `position` steps into a cycle."""

    @property
    def omega_names(self) -> list[str]:
        """The names of its coefficients."""
        if self.kind == "dummies":
            return [f"{self.name}_{j + 1}" for j in range(self.lags + 1)]
        return [
            f"{self.name}_{'sin' if j % 2 else 'cos'}{j // 2 + 1}" for j in range(self.lags + 1)
        ]

    def moved(self, shift: int) -> Term:
        """Return the term for a series that begins `shift` steps later."""
        return self._replace(position=self.position + shift)

    def as_effect(self, series: Series) -> Effect:
        """Return the term as the user would write it."""
        if self.kind == "dummies":
            return Dummies(int(self.period), name=self.name)
        return Fourier(self.period, self.lags // 2 + 1, name=self.name)

    def polynomials(self, own: Floats, model: Model) -> tuple[Floats, Floats]:
        """It has no dynamics, and no gain: a whole cycle adds up to zero."""
        return np.zeros(1), np.ones(1)

    def column(self, j: int, first: int, count: int) -> Floats:
        """Return the regressor of coefficient j. With a whole period it repeats exactly."""
        times = np.arange(first + self.position, first + self.position + count)
        if self.kind == "dummies":
            return np.asarray(
                1.0 * (times % self.period == j) - (times % self.period == self.lags + 1)
            )
        angles = 2 * np.pi / self.period * (times * (j // 2 + 1.0) % self.period)
        return np.asarray(np.sin(angles) if j % 2 else np.cos(angles))

    def add_path(
        self,
        out: Floats,
        first: int,
        own: Floats,
        model: Model,
        inputs: Floats | None,
        carry: Carry | None,
    ) -> Carry:
        """Add the pattern at the times from `first` on to `out`."""
        count = min(len(out), int(self.period)) if self.period % 1 == 0 else len(out)
        pattern = np.zeros(count)
        for j in np.flatnonzero(own).tolist():
            pattern += own[j] * self.column(j, first, count)
        out += np.resize(pattern, len(out))
        return Carry(np.empty(0), np.empty(0))


def cycle_term(effect: Dummies | Fourier, position: int) -> CycleTerm:
    """Return the term of a series that begins `position` steps into a cycle."""
    if isinstance(effect, Dummies):
        kind, stem, count = "dummies", "season", effect.period - 1
    else:  # the sine at frequency 1/2 is zero
        kind, stem = "fourier", "fourier"
        count = 2 * effect.harmonics - (2 * effect.harmonics == effect.period)
    name = effect.name or f"{stem}{effect.period:g}"
    return CycleTerm(kind, name, position, count - 1, period=effect.period)
