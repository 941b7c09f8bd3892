"""The normal law: a log-likelihood from its terms, and the reach of an interval."""

from __future__ import annotations

import math

_HALF_LOG_TWO_PI = math.log(2 * math.pi) / 2


def gaussian_loglik(deviation: float, norm: float, log_determinant: float, count: int) -> float:
    """Return that of `count` values w of covariance ``deviation^2 V``, with norm^2 = w inv(V) w."""
    size = norm / deviation
    return -count * (_HALF_LOG_TWO_PI + math.log(deviation)) - (log_determinant + size * size) / 2


def normal_reach(level: float) -> float:
    """Return how many standard errors a central interval of `level` percent reaches each way."""
    from scipy.special import ndtri

    return float(ndtri(0.5 + level / 200))
