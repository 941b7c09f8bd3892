"""The orders of a vector model, and the names of its coefficients."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from pyts_core._errors import InputError
from pyts_core._inputs import limits
from pyts_core._inputs.arguments import is_sequence, show, whole_number
from pyts_core._inputs.orders import read_orders
from pyts_core._types import Floats

KINDS = ("ar", "ma", "sar", "sma")


class Layout(NamedTuple):
    """The orders. Coefficients are laid out as the matrices of each of `KINDS`, then the mean."""

    k: int
    period: int
    p: int
    q: int
    P: int
    Q: int
    d: tuple[int, ...]
    D: tuple[int, ...]

    @property
    def native(self) -> tuple[int, ...]:
        """What the native layer takes."""
        return self[:6]

    @property
    def matrix_count(self) -> int:
        """The number of coefficient matrices."""
        return sum(self[2:6])

    @property
    def degrees(self) -> tuple[int, int]:
        """The longest AR and MA lags."""
        return self.p + self.P * self.period, self.q + self.Q * self.period

    @property
    def state_size(self) -> int:
        """The number of entries in the filter's state."""
        return self.k * max(*self.degrees, 1)

    @property
    def reaches(self) -> list[int]:
        """How many values each series loses to its differences."""
        return [sum(self.lags(j)) for j in range(self.k)]

    def lags(self, column: int) -> list[int]:
        """Return the lag of each difference of a series."""
        return [1] * self.d[column] + [self.period] * self.D[column]

    def differences(self) -> Floats:
        """Return each series' differencing polynomial, from B^0 up."""
        table = np.zeros((self.k, max(self.reaches) + 1))
        table[:, 0] = 1
        for column, row in enumerate(table):
            for lag in self.lags(column):
                row[lag:] -= row[:-lag].copy()
        return table

    def terms(self) -> list[tuple[str, int]]:
        """Return the kind of each matrix, and its number within the kind from 1."""
        return [(kind, j + 1) for kind, n in zip(KINDS, self[2:6], strict=True) for j in range(n)]

    def matrices(self, values: Any) -> Any:
        """Return a view of the matrices among coefficients, or in a mask laid out like them."""
        return values[: -self.k].reshape(-1, self.k, self.k)

    def factors(self, values: Floats) -> list[Floats]:
        """Return views of the matrices of each kind."""
        return np.split(self.matrices(values), np.cumsum(self[2:5]))

    def names(self, series: Sequence[str]) -> list[str]:
        """Name every coefficient: ``ar1[a,b]`` is the weight of b in the equation of a."""
        cells = [f"[{row},{column}]" for row in series for column in series]
        matrices = [f"{kind}{j}{cell}" for kind, j in self.terms() for cell in cells]
        return matrices + [f"mean[{name}]" for name in series]

    def describe(self) -> str:
        """Return a label such as ``VARIMA(1,1,0)``."""
        d, D = (each[0] if len(set(each)) == 1 else list(each) for each in (self.d, self.D))
        seasonal = f"({self.P},{D},{self.Q})[{self.period}]" * (self.period > 1)
        return f"VARIMA({self.p},{d},{self.q}){seasonal}".replace(" ", "")

    def checked(self) -> Layout:
        """Refuse a model that is too large."""
        if self.state_size > limits.STATE:
            raise InputError(
                f"The number of series times the longest lag is {self.state_size:,}; "
                f"the limit is {limits.STATE:,}. Lower the orders."
            )
        return self


def read_differences(value: Any, name: str, k: int) -> tuple[int, ...]:
    """Read one number of differences for all series, or one for each."""
    several = is_sequence(value)
    if several and len(value) != k:
        raise InputError(
            f"{name} must be one number, or one for each of {k} series: {show(value)}."
        )
    counts = value if several else [value] * k
    return tuple(whole_number(count, name, 0, limits.DIFFERENCES) for count in counts)


def read_layout(order: Any, seasonal: Any, k: int) -> Layout:
    """Read (p, d, q) and (P, D, Q, s), where d and D may differ between series."""
    if seasonal is None or (is_sequence(seasonal) and not len(seasonal)):
        seasonal = (0, 0, 0, 0)
    parts, counts = [], []
    for part, name, letters in ((order, "order", "pdq"), (seasonal, "seasonal", "PDQs")):
        if not is_sequence(part) or len(part) != len(letters):
            raise InputError(f"{name} must be ({', '.join(letters)}), not {show(part)}.")
        counts.append(read_differences(part[1], f"{letters[1]} in {name}", k))
        parts.append((part[0], max(counts[-1]), *part[2:]))
    (p, _, q, _), (P, _, Q, period), *_ = *read_orders(*parts), (0, 0, 0, 1)
    return Layout(k, period, p, q, P, Q, counts[0], counts[1]).checked()
