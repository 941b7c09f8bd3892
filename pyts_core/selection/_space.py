"""The models that a search may visit."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from pyts_core._types import Orders


class Shape(NamedTuple):
    """One candidate: its orders, and whether it has a constant."""

    p: int
    q: int
    P: int
    Q: int
    constant: bool

    @property
    def arma_count(self) -> int:
        """The number of its AR and MA coefficients."""
        return self.p + self.q + self.P + self.Q

    def nested(self) -> list[Shape]:
        """Return the shapes with one coefficient fewer. An order may be -1."""
        return [self._replace(**{name: getattr(self, name) - 1}) for name in ("p", "q", "P", "Q")]


class Space(NamedTuple):
    """The differences, and the bounds on everything else."""

    d: int
    D: int
    period: int
    highest: tuple[int, ...]  # p, q, P, Q
    max_order: int
    constants: tuple[bool, ...]  # the preferred choice first

    def orders(self, shape: Shape) -> Orders:
        """Return a candidate's orders."""
        regular = (shape.p, self.d, shape.q, 1)
        if shape.P or self.D or shape.Q:
            return regular, (shape.P, self.D, shape.Q, self.period)
        return (regular,)

    def everything(self) -> Iterator[Shape]:
        """Yield every candidate, smaller ones first."""
        *highest, highest_Q = self.highest
        for total in range(min(self.max_order, sum(self.highest)) + 1):
            for p, q, P in product(*(range(min(most, total) + 1) for most in highest)):
                Q = total - p - q - P
                if 0 <= Q <= highest_Q:
                    yield from (Shape(p, q, P, Q, constant) for constant in self.constants)
