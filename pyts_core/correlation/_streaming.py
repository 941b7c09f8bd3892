"""Autocovariances of a series that arrives in chunks."""

from __future__ import annotations

import numpy as np

from pyts_core._errors import InputError
from pyts_core._inputs import limits
from pyts_core._inputs.arguments import whole_number
from pyts_core._inputs.arrays import as_vector, count_missing
from pyts_core._types import Data, Floats
from pyts_core.correlation._sums import Covariances, lagged_sums

_PIECE = 1 << 18


def _pair_sums(past: Floats, new: Floats, nlags: int) -> Floats:
    """Sum x y, x, y and 1 over the pairs (x, y) at each lag whose later value y is new."""
    earlier = np.concatenate([past, new])
    seen = ~np.isnan(earlier)
    earlier[~seen] = 0
    later = earlier.copy()
    later[: len(past)] = 0
    products = lagged_sums(earlier, later, nlags)
    if seen.all():  # the other three are sums over ranges
        lags, total = np.arange(nlags + 1), np.concatenate([[0], np.cumsum(earlier)])
        first = np.minimum(np.maximum(len(past), lags), len(earlier))
        behind = total[np.maximum(len(earlier) - lags, 0)] - total[np.maximum(len(past) - lags, 0)]
        return np.array([products, behind, total[-1] - total[first], len(earlier) - first])
    ones = seen.astype(np.float64)
    new_ones = np.concatenate([np.zeros(len(past)), ones[len(past) :]])
    behind, ahead = lagged_sums(earlier, new_ones, nlags), lagged_sums(ones, later, nlags)
    return np.array([products, behind, ahead, lagged_sums(ones, new_ones, nlags).round()])


class StreamingAcovf:
    """Accumulates autocovariances chunk by chunk, in memory that does not grow with the series.

    The result equals `acovf` of the whole series, missing values included, however it is cut.

    Parameters
    ----------
    nlags : int
        The last lag.

    Examples
    --------
    >>> stream = pt.correlation.StreamingAcovf(2)
    >>> for chunk in ([1, 2, 3], [4]):
    ...     stream.update(chunk)
    >>> stream.acovf()
    array([ 1.25  ,  0.3125, -0.375 ])
    """

    def __init__(self, nlags: int) -> None:
        self._nlags = whole_number(nlags, "nlags", 0, limits.LAGS)
        self._origin: float | None = None  # values are summed as distances from the first
        self._past: Floats = np.empty(0)
        self._sums: Floats = np.zeros((4, self._nlags + 1))
        self._length = 0

    def __repr__(self) -> str:
        return f"<StreamingAcovf of {self._nlags} lags, after {self._length:,} values>"

    def update(self, chunk: Data) -> None:
        """Add the next values. A memory-mapped array of any size is read a piece at a time.

        If it raises, nothing has been added.
        """
        if not isinstance(chunk, np.ndarray) or chunk.ndim == 0:
            chunk = as_vector(chunk, "chunk")
        origin, past, sums = self._origin, self._past, self._sums
        step = max(_PIECE, self._nlags)
        for first in range(0, len(chunk), step):
            name = f"chunk[{first}:]" if first else "chunk"
            values = as_vector(chunk[first : first + step], name)
            if count_missing(values, name) < len(values) and origin is None:
                origin = float(values[np.isnan(values).argmin()])
            with np.errstate(over="ignore", invalid="ignore"):
                values = values - (origin or 0.0)
                sums = sums + _pair_sums(past, values, self._nlags)
            past = np.concatenate([past, values])[max(len(past) + len(values) - self._nlags, 0) :]
        if not np.isfinite(sums).all():
            raise InputError("chunk is so large that its squares overflow. Rescale the series.")
        self._origin, self._past, self._sums = origin, past.copy(), sums
        self._length += len(chunk)

    def acovf(self) -> Floats:
        """Return the autocovariances of the values so far, at lags 0 to `nlags`."""
        products, behind, ahead, pairs = self._sums
        if self._length <= self._nlags or not pairs[0]:
            raise InputError(
                f"nlags is {self._nlags}, but only {int(pairs[0])} observations have been added."
            )
        mean = ahead[0] / pairs[0]
        sums = products - mean * (behind + ahead) + pairs * mean**2
        return np.asarray(
            Covariances(sums[None], pairs[None], np.ones((1, 2))).scaled("The series")[0]
        )

    def acf(self) -> Floats:
        """Return the autocorrelations of the values so far."""
        values = self.acovf()
        if values[0] <= 0:
            raise InputError("The series is constant so far, so it has no correlations.")
        return np.clip(values / float(values[0]), -1, 1)
