"""The differences of an automatic model.

The rules were chosen for forecast accuracy and coverage on M3. They start from `nsdiffs` and
`ndiffs`, take a first difference in case of doubt, and a second only on strong evidence.
"""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from pyts_core._errors import InputError
from pyts_core._native import core
from pyts_core._types import Floats
from pyts_core.transform._internal import (
    count_differences,
    count_seasonal_differences,
    dickey_fuller,
    differenced,
    is_constant,
    observed,
)

#: Fewer values than this after differencing are too few to compare models on.
FEWEST_VALUES = 6


def _is_exact(values: Floats) -> bool:
    seen = observed(values)
    return len(seen) > 1 and is_constant(seen, 1.0)


def _seasonal(values: Floats, period: int, max_D: int) -> int:
    if period == 1 or not max_D or len(values) < period + 3:
        return 0
    seen = np.flatnonzero(~np.isnan(values))
    if len(seen) < len(values) and np.bincount(seen % period, minlength=period).min() < 2:
        return 0
    changes = differenced(values, [period])
    if _is_exact(changes):  # a noiseless season, unless it is only a line
        return int(not _is_exact(differenced(values, [1])))
    if len(seen) - period < FEWEST_VALUES:
        return 0
    return count_seasonal_differences(values, period, max_D)


def _regular(values: Floats, max_d: int) -> int:
    if not max_d or _is_exact(values) or len(observed(values)) < 3:
        return 0
    changes = differenced(values, [1])
    if _is_exact(changes):
        return 1
    if count_differences(values, 1):
        return 1 + count_differences(changes, max_d - 1, alpha=0.01)
    with suppress(InputError):  # too short to test, or an exact recursion
        return int(dickey_fuller(values, 1, False).pvalue > 0.05)
    return 0


def choose_differences(
    values: Floats, period: int, d: int | None, D: int | None, max_d: int = 2, max_D: int = 1
) -> tuple[int, int]:
    """Fill in whichever of d and D is None."""
    values = values / (core.scan(values)[0] or 1)
    D = _seasonal(values, period, max_D) if D is None else D
    if d is None:
        d = _regular(differenced(values, [period] * D), max_d)
    return d, D
