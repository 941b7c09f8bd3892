"""The models that a search may visit."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from pyts_core._types import Orders

#: One candidate: p, q, P, Q, and whether it has a constant.
Shape = tuple[int, int, int, int, bool]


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
        (p, q, P, Q, _), (d, D, period, _, _, _) = shape, self
        return ((p, d, q, 1), (P, D, Q, period)) if P or D or Q else ((p, d, q, 1),)

    def everything(self) -> Iterator[Shape]:
        """Yield every candidate, smaller ones first."""
        for total in range(min(self.max_order, sum(self.highest)) + 1):
            for p, q, P in product(*(range(min(most, total) + 1) for most in self.highest[:3])):
                if 0 <= (Q := total - p - q - P) <= self.highest[3]:
                    yield from ((p, q, P, Q, each) for each in self.constants)
