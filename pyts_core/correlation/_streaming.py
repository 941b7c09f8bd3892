"""Autocovariances of a series that arrives in chunks."""

from __future__ import annotations

from typing import Any

import numpy as np

from pyts_core._errors import InputError
from pyts_core._inputs import as_vector, count_missing, first_observed, limits, whole_number
from pyts_core._storage._internal import checked_array, set_fields, storable
from pyts_core._types import Data, Floats
from pyts_core.correlation._sums import Covariances, lagged_sums

_PIECE = 1 << 18


def _range_sums(values: Floats, start: int, nlags: int) -> tuple[Floats, Floats, Floats]:
    """Sum x, y and 1 over the pairs (x, y) at each lag whose y is from `start` on; none is NaN."""
    lags, end = np.arange(nlags + 1), len(values)
    totals = np.concatenate([[0], np.cumsum(values)])
    first_later = np.minimum(np.maximum(start, lags), end)
    earlier_sums = totals[np.maximum(end - lags, 0)] - totals[np.maximum(start - lags, 0)]
    later_sums = totals[end] - totals[first_later]
    return earlier_sums, later_sums, end - first_later


def _pair_sums(past: Floats, new: Floats, nlags: int) -> Floats:
    """Sum x y, x, y and 1 over the pairs (x, y) at each lag whose later value y is new."""
    earlier = np.concatenate([past, new])
    observed = ~np.isnan(earlier)
    earlier[~observed] = 0
    later = earlier.copy()
    later[: len(past)] = 0
    products = lagged_sums(earlier, later, nlags)
    if observed.all():
        return np.array([products, *_range_sums(earlier, len(past), nlags)])
    is_earlier = observed.astype(np.float64)
    is_later = is_earlier.copy()
    is_later[: len(past)] = 0
    earlier_sums = lagged_sums(earlier, is_later, nlags)
    later_sums = lagged_sums(is_earlier, later, nlags)
    pairs = lagged_sums(is_earlier, is_later, nlags).round()
    return np.array([products, earlier_sums, later_sums, pairs])


@storable("pyts_core.correlation")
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

    _nlags: int
    _origin: float | None  # values are summed as distances from the first
    _past: Floats  # the last `nlags` of those distances
    _sums: Floats  # as `_pair_sums` returns them
    _length: int

    def __init__(self, nlags: int) -> None:
        self._nlags = whole_number(nlags, "nlags", 0, limits.LAGS)
        self._origin = None
        self._past = np.empty(0)
        self._sums = np.zeros((4, self._nlags + 1))
        self._length = 0

    def _restore(self, data: dict[str, Any]) -> None:
        set_fields(self, data)
        checked_array(self._sums, (4, self._nlags + 1), "the sums")
        checked_array(self._past, (min(self._nlags, self._length),), "the past")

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
                origin = float(values[first_observed(values)])
            with np.errstate(over="ignore", invalid="ignore"):
                values = values - (origin or 0.0)
                sums = sums + _pair_sums(past, values, self._nlags)
            past = np.concatenate([past, values])
            past = past[max(len(past) - self._nlags, 0) :]
        if not np.isfinite(sums).all():
            raise InputError("chunk is so large that its squares overflow. Rescale the series.")
        self._origin, self._past, self._sums = origin, past.copy(), sums
        self._length += len(chunk)

    def acovf(self) -> Floats:
        """Return the autocovariances of the values so far, at lags 0 to `nlags`."""
        products, earlier_sums, later_sums, pairs = self._sums
        if self._length <= self._nlags or not pairs[0]:
            raise InputError(
                f"nlags is {self._nlags}, but only {int(pairs[0])} observations have been added."
            )
        mean = later_sums[0] / pairs[0]
        sums = products - mean * (earlier_sums + later_sums) + pairs * mean**2
        one_series = Covariances(sums[None], pairs[None], scales=np.ones((1, 2)))
        return np.asarray(one_series.scaled("The series")[0])

    def acf(self) -> Floats:
        """Return the autocorrelations of the values so far."""
        values = self.acovf()
        if values[0] <= 0:
            raise InputError("The series is constant so far, so it has no correlations.")
        return np.clip(values / float(values[0]), -1, 1)
