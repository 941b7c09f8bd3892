"""A difference equation in the canonical form of MacGregor.

For ``left(B) y = right(B) u`` the state's block j holds what the past adds to the equation j steps
on. Read as the coefficients of a polynomial s(B), it makes the future of y, without further u,
``s(B) / left(B)``. So multiplying both sides by a polynomial multiplies the state by it too.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pyts_core._errors import InputError
from pyts_core._inputs import limits
from pyts_core._types import Floats
from pyts_core.statespace._model import StateSpace, single_source
from pyts_core.statespace._start import Start, stationary_covariance


def padded(polynomial: Floats, length: int) -> Floats:
    """Cut a polynomial with array coefficients to a length, or fill it with zeros."""
    filling = np.zeros((max(length - len(polynomial), 0), *polynomial.shape[1:]))
    return np.concatenate([polynomial[:length], filling])


def multiplier(polynomial: Floats, blocks: int, count: int) -> Floats:
    """Return the matrix that multiplies `count` coefficients by the polynomial, on their left."""
    k = polynomial.shape[1]
    matrix = np.zeros((blocks, k, count, k))
    for j in range(count):
        matrix[j:, :, j] = padded(polynomial, blocks - j)
    return matrix.reshape(blocks * k, count * k)


def companion(left: Floats, blocks: int) -> Floats:
    """Return the transition matrix of a polynomial ``(degree + 1, k, k)`` that starts with I."""
    k = left.shape[1]
    if blocks * k > limits.STATE:
        raise InputError(f"model needs {blocks * k:,} states; the limit is {limits.STATE:,}.")
    transition = np.eye(blocks * k, k=k)
    transition[:, :k] = -padded(left[1:], blocks).reshape(-1, k)
    return transition


def entry(left: Floats, right: Floats, blocks: int) -> Floats:
    """Return how u enters the next state, given that it enters y through ``right[0]``."""
    gains = padded(right[1:], blocks) - padded(left[1:], blocks) @ right[0]
    return np.asarray(gains.reshape(-1, right.shape[2]))


class Equation(NamedTuple):
    """``ar(B) (differences(B) y - mean) = ma(B) a``. `differences` has a row for each series."""

    ar: Floats
    differences: Floats
    ma: Floats
    sigma: Floats
    mean: Floats

    @property
    def left(self) -> Floats:
        """The product of `ar` and the differences."""
        total = np.zeros((len(self.ar) + self.differences.shape[1] - 1, *self.sigma.shape))
        for lag, weights in enumerate(self.differences.T):
            total[lag : lag + len(self.ar)] += self.ar * weights
        return total

    @property
    def blocks(self) -> int:
        """The number of blocks in the state."""
        return max(len(self.ar) + self.differences.shape[1] - 2, len(self.ma) - 1, 1)

    def start(self) -> Start:
        """Return the stationary law of the differenced series' state, and a free past of y."""
        blocks, k = self.blocks, len(self.sigma)
        own = max(len(self.ar), len(self.ma), 2) - 1
        gain = entry(self.ar, self.ma, own)
        covariance = stationary_covariance(companion(self.ar, own), gain @ self.sigma @ gain.T)
        mean = np.cumsum(-padded(self.ar[1:], blocks)[::-1], axis=0)[::-1] @ self.mean
        mean[0] = self.mean
        degrees = [np.flatnonzero(row)[-1] for row in self.differences]
        free = (np.arange(max(degrees))[:, None] < degrees).ravel()
        diffuse = multiplier(self.ar, blocks, max(degrees))[:, free]
        return Start(mean.ravel(), np.pad(covariance, (0, (blocks - own) * k)), diffuse)

    def model(self, stationary: bool = True) -> StateSpace:
        """Return the innovations form. Unless `ar` is stationary, it finds its own start."""
        left, blocks, k = self.left, self.blocks, len(self.sigma)
        transition, start = companion(left, blocks), self.start() if stationary else None
        return StateSpace(
            transition,
            np.eye(k, blocks * k),
            **single_source(entry(left, self.ma, blocks), self.sigma),
            state_intercept=np.pad(self.ar.sum(axis=0) @ self.mean, (0, (blocks - 1) * k)),
            initial_mean=start.mean if start else None,
            initial_cov=start.covariance if start else None,
            diffuse=start.diffuse if start else None,
        )


def scalar_equation(
    ar: Floats, differences: Floats, ma: Floats, sigma2: float, mean: float = 0
) -> Equation:
    """Return the equation of one series."""
    sigma = np.full((1, 1), sigma2)
    return Equation(
        ar[:, None, None], differences[None], ma[:, None, None], sigma, np.full(1, mean)
    )
