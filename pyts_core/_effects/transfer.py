"""An observed input that acts through a transfer function."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Self

import numpy as np

from pyts_core._effects.dynamic import DynamicTerm, check_dynamics, divided_after
from pyts_core._effects.effect import BoundEffect, Effect
from pyts_core._effects.term import Component, FilterInput, Memory, Times, TransferFunction
from pyts_core._errors import InputError
from pyts_core._inputs import Series, Timeline, check_alignment, complete_vector, real_number, text
from pyts_core._storage._internal import demand, storable
from pyts_core._types import Data, Floats, Orders
from pyts_core.process._internal import Model


@storable("pyts_core")
@dataclass(frozen=True, eq=False)
class Transfer(Effect):
    """An observed input that acts through ``omega(B) / delta(B) B^delay``, for ``effects=``.

    Forecasts take its future in their argument `x`, under its name.

    Parameters
    ----------
    x : array_like
        The input at the times of `y`, with no missing values.
    delay, lags, decay : int, default 0
        Box and Jenkins' b, s and r: as in `Step`.
    rest : float, optional
        The value at which the input rested before the data begin; by default its mean. For an input
        that wanders or trends, its first value is nearer the truth.
    name : str, optional
        By default that of `x`, or else ``input1``, ``input2``, ...

    Examples
    --------
    >>> x = pt.datasets.sales_indicator()
    >>> lead = pt.Transfer(x, delay=3, decay=1, rest=x[0], name="lead")
    >>> fit = pt.arima(pt.datasets.sales(), (0, 1, 1), effects=[lead], constant=True)
    >>> round(fit.params["lead"], 1), round(fit.params["lead_delta1"], 2)
    (4.7, 0.73)
    """

    x: Data
    _: KW_ONLY
    delay: int = 0
    lags: int = 0
    decay: int = 0
    rest: float | None = None
    name: str | None = None

    _kind = "transfer"

    def __post_init__(self) -> None:
        check_dynamics(self)
        self.__dict__["rest"] = None if self.rest is None else real_number(self.rest, "rest")

    def __repr__(self) -> str:
        return (
            f"Transfer(..., delay={self.delay}, lags={self.lags}, "
            f"decay={self.decay}, name={self.name!r})"
        )

    def _default_name(self, earlier_inputs: int) -> str:
        own = getattr(self.x, "name", None)
        return own if isinstance(own, str) and own else f"input{earlier_inputs + 1}"

    def _bind(self, series: Series, earlier_inputs: int) -> BoundEffect:
        name = self.name or self._default_name(earlier_inputs)
        check_alignment(self.x, series.timeline, "y")
        values = complete_vector(self.x, f"The input {name!r}")
        if len(values) != len(series.values):
            raise InputError(
                f"The input {name!r} has {len(values)} values and y has {len(series.values)}. "
                "Give later values to forecast."
            )
        mean = float(values[0] + np.sum((values - values[0]) / len(values)))  # cannot overflow
        rest = mean if self.rest is None else self.rest
        term = TransferTerm(name, self.lags, self.delay, self.decay, rest=rest)
        term.check_felt_within(len(values))
        return BoundEffect(term, values[None])

    @classmethod
    def _term_from_stored(cls, stored: dict[str, Any]) -> TransferTerm:
        demand(stored["rate"] is None, "a transfer has a rate")
        demand(stored["position"] == 0, "a transfer has a position")
        effect = cls(None, lags=stored["lags"], delay=stored["delay"], decay=stored["decay"])
        name, rest = text(stored["name"], "name"), real_number(stored["rest"], "rest")
        return TransferTerm(name, effect.lags, effect.delay, effect.decay, rest=rest)


@dataclass(frozen=True, kw_only=True, eq=False)
class TransferTerm(DynamicTerm):
    """The response to one input, which stood at `rest` before the data."""

    rest: float

    @property
    def component(self) -> Component:
        return "outside"

    @property
    def input_names(self) -> Sequence[str]:
        return (self.name,)

    def moved(self, shift: int) -> Self:
        return self

    def decay_source(self, inputs: Floats) -> Hashable:
        return inputs.tobytes() or self.name, self.delay  # a compact fit has no inputs

    def as_effect(self, timeline: Timeline | None, inputs: Floats) -> Any:
        return Transfer(
            inputs[0],
            delay=self.delay,
            lags=self.lags,
            decay=self.decay,
            rest=self.rest,
            name=self.name,
        )

    def to_stored(self) -> dict[str, Any]:
        return self._stored(Transfer._kind, position=0, rest=self.rest)

    def transfer_functions(self, own: Floats, model: Model) -> dict[str, TransferFunction]:
        response = super().transfer_functions(own, model)[self.name]
        return {self.name: response._replace(rest=self.rest)}

    def filter_input(self, orders: Orders, length: int, inputs: Floats) -> FilterInput:
        values = self._differenced(inputs[0] - self.rest, orders, length)
        return FilterInput(values, self.delay, self.rest, False)

    def memory_lengths(self, own: Floats, model: Model) -> tuple[int, int]:
        return self.decay, self.longest_lag

    def add_path(
        self,
        out: Floats,
        times: Times,
        own: Floats,
        model: Model,
        inputs: Floats,
        memory: Memory | None,
    ) -> Memory:
        numerator, denominator = self.polynomials(own, model)
        if memory is None:
            level = self.rest * numerator.sum() / denominator.sum() if self.rest else 0.0
            memory = Memory(np.full(self.decay, level), np.full(self.longest_lag, self.rest))
        seen = np.concatenate([memory.inputs, inputs[0]])
        drive = np.convolve(seen[: len(seen) - self.delay], numerator, "valid")
        path, outputs = divided_after(memory.outputs, drive, denominator)
        out += path
        return Memory(outputs, seen[len(seen) - self.longest_lag :].copy())
