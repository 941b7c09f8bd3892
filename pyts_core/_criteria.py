"""Information criteria."""

from __future__ import annotations

import math
from collections.abc import Callable

#: What each criterion charges for one of k parameters, given n observations.
PRICES: dict[str, Callable[[int, int], float]] = {
    "aic": lambda k, n: 2,
    "aicc": lambda k, n: 2 * n / (n - k - 1) if n > k + 1 else math.inf,
    "bic": lambda k, n: math.log(n),
    "hqic": lambda k, n: 2 * math.log(math.log(n)) if n > 2 else math.inf,
}


def criterion(name: str, loglik: float, parameters: int, nobs: int) -> float:
    """Return the criterion of a model whose `parameters` include the variance."""
    return -2 * loglik + parameters * PRICES[name](parameters, nobs)
