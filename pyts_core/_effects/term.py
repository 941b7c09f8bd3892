"""An effect tied to the times of a series, and its path for given coefficients."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pyts_core._effects.descriptions import (
    Effect,
    Innovation,
    Pulse,
    Ramp,
    Step,
    Transfer,
)
from pyts_core._inputs.series import Series
from pyts_core._native import core
from pyts_core._types import Floats
from pyts_core.process._model import Model

#: How many times a pulse is summed to give each input.
SUMS = {"pulse": 0, "innovation": 0, "step": 1, "ramp": 2}


class Carry(NamedTuple):
    """What a term's future needs of its past: its last outputs, and a transfer's last inputs."""

    outputs: Floats
    inputs: Floats


class Term(NamedTuple):
    """One effect of a fit."""

    kind: str
    name: str
    position: int = 0
    lags: int = 0
    delay: int = 0
    decay: int = 0
    rate: float | None = None
    rest: float = 0.0  # a transfer's input before the data
    inputs: Floats | None = None  # and over them
    period: float = 0  # of a seasonal effect

    @property
    def omega_names(self) -> list[str]:
        """The names of the numerator's coefficients."""
        return [f"{self.name}_omega{j}" for j in range(self.lags + 1)] if self.lags else [self.name]

    @property
    def delta_names(self) -> list[str]:
        """The names of the denominator's."""
        return [f"{self.name}_delta{j}" for j in range(1, self.decay + 1)]

    def moved(self, shift: int) -> Term:
        """Return the term for a series that begins `shift` steps later."""
        return self._replace(position=self.position - shift)

    def as_effect(self, series: Series) -> Effect:
        """Return the term as the user would write it."""
        if self.kind == "transfer":
            return Transfer(
                self.inputs,
                delay=self.delay,
                lags=self.lags,
                decay=self.decay,
                rest=self.rest,
                name=self.name,
            )
        at = series.timeline.label(self.position) if series.timeline else self.position
        if self.kind == "innovation":
            return Innovation(at, name=self.name)
        kind: type[Step | Pulse | Ramp] = (
            Step if self.kind == "step" else Pulse if self.kind == "pulse" else Ramp
        )
        return kind(at, self.lags, self.delay, decay=self.decay, rate=self.rate, name=self.name)

    def polynomials(self, own: Floats, model: Model) -> tuple[Floats, Floats]:
        """Return the numerator, without the delay, and the denominator, for its coefficients."""
        if self.kind == "innovation":
            phi, delta, theta = model.polynomials()
            return own[0] * theta, np.convolve(phi, delta)
        deltas = own[self.lags + 1 :] if self.rate is None else [self.rate]
        return own[: self.lags + 1], np.concatenate([[1], np.negative(deltas)])

    def _drive(self, numerator: Floats, first: int, count: int) -> Floats:
        """Apply the numerator to an intervention's input, from `first`, once it has begun."""
        if not SUMS[self.kind]:
            drive, place = np.zeros(count), first - self.position - self.delay
            drive[: max(len(numerator) - place, 0)] = numerator[place : place + count]
            return drive
        elapsed = np.arange(first - len(numerator) + 1, first + count) - self.position - self.delay
        shape = elapsed >= 0 if self.kind == "step" else np.maximum(elapsed + 1, 0)
        return np.convolve(shape.astype(np.float64), numerator, "valid")

    def add_path(
        self,
        out: Floats,
        first: int,
        own: Floats,
        model: Model,
        inputs: Floats | None,
        carry: Carry | None,
    ) -> Carry:
        """Add the effect at the times from `first` on to `out`. At time 0 there is no `carry`."""
        numerator, denominator = self.polynomials(own, model)
        order, memory = len(denominator) - 1, self.delay + self.lags if inputs is not None else 0
        if carry is None:
            level = self.rest * numerator.sum() / denominator.sum() if self.rest else 0.0
            carry = Carry(np.full(order, level), np.full(memory, self.rest))
            if order and self.position < 0:  # it began before this series did
                carry = self.add_path(
                    np.zeros(-self.position), self.position, own, model, None, carry
                )
        if inputs is None:
            start = min(max(self.position + self.delay - first, 0), len(out))
            ends = self.kind == "pulse" and not order
            stop = min(start + self.lags + 1, len(out)) if ends else len(out)
            if start == stop:
                return carry
            drive, seen = self._drive(numerator, first + start, stop - start), carry.inputs
        else:
            start, stop, seen = 0, len(out), np.concatenate([carry.inputs, inputs])
            drive = np.convolve(seen[: len(seen) - self.delay], numerator, "valid")
        path = np.concatenate([carry.outputs, drive])
        core.divide(denominator, path, order)
        out[start:stop] += path[order:]
        return Carry(path[len(path) - order :].copy(), seen[len(seen) - memory :].copy())
