"""The models that a search may visit, and its moves between them."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from pyts_core._types import Orders


class Shape(NamedTuple):
    """One candidate."""

    p: int
    q: int
    P: int
    Q: int
    constant: bool


#: Hyndman and Khandakar's moves in (p, q, P, Q), in the order in which they are tried.
_STEPS = ((-1, 0), (0, -1), (1, 0), (0, 1), (-1, -1), (-1, 1), (1, -1), (1, 1))
_MOVES = (*((0, 0, *step) for step in _STEPS), *((*step, 0, 0) for step in _STEPS))
_OPENINGS = ((0, 0, 0, 0), (1, 1, 1, 1), (1, 0, 1, 0), (0, 1, 0, 1))
#: These get a long series out of local optima; on a short one they only find ways to overfit.
_WIDE_OPENINGS = ((2, 2, 0, 1), (4, 0, 1, 0))
_LONG = 60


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
        regular, seasonal = (shape.p, self.d, shape.q, 1), (shape.P, self.D, shape.Q, self.period)
        return (regular, seasonal) if any(seasonal[:3]) else (regular,)

    def holds(self, shape: Shape) -> bool:
        """Tell whether a candidate is within the bounds."""
        p, q, P, Q, _ = shape
        most_p, most_q, most_P, most_Q = self.highest
        within = 0 <= p <= most_p and 0 <= q <= most_q and 0 <= P <= most_P and 0 <= Q <= most_Q
        return within and p + q + P + Q <= self.max_order

    def openings(self, nobs: int) -> Iterator[Shape]:
        """Yield the first candidates, beginning with the one that can always be fitted."""
        for orders in _OPENINGS + _WIDE_OPENINGS * (nobs >= _LONG):
            p, q, P, Q = map(min, orders, self.highest)
            yield Shape(p, q, P, Q, self.constants[0])
        yield Shape(0, 0, 0, 0, self.constants[-1])

    def neighbours(self, shape: Shape) -> Iterator[Shape]:
        """Yield what one move reaches, within the bounds or not."""
        for p, q, P, Q in _MOVES:
            yield Shape(shape.p + p, shape.q + q, shape.P + P, shape.Q + Q, shape.constant)
        for constant in self.constants:
            yield shape._replace(constant=constant)

    def everything(self) -> Iterator[Shape]:
        """Yield every candidate, smaller ones first."""
        for total in range(min(self.max_order, sum(self.highest)) + 1):
            for p, q, P in product(*(range(min(most, total) + 1) for most in self.highest[:3])):
                shapes = (Shape(p, q, P, total - p - q - P, each) for each in self.constants)
                yield from filter(self.holds, shapes)
