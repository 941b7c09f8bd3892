"""The result of a filter or a smoother."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pyts_core._inputs import Table
from pyts_core._storage._internal import storable
from pyts_core._types import Floats, Labelled, frozen
from pyts_core.statespace._system import FilterOutput


@storable("pyts_core.statespace")
@dataclass(frozen=True, eq=False, repr=False)
class Estimates:
    """Conditional means and covariances at each time, from the methods of `StateSpace`.

    Where the data do not yet determine an entry of a diffuse start, its mean is NaN and its
    standard error infinite.

    Attributes
    ----------
    mean, stderr : array or pandas frame
        A row for each time, and a column for each state or output.
    cov : ndarray
        A covariance matrix for each time.
    loglik : float
        As `StateSpace.loglik` gives it.

    Examples
    --------
    >>> pt.statespace.StateSpace(1, 1, state_cov=1, observation_cov=2).smooth([1, 2, 4])
    <Estimates of 1 at 3 times, loglik -4.1...>
    """

    mean: Labelled
    stderr: Labelled
    cov: Floats
    loglik: float

    def __repr__(self) -> str:
        times, count, _ = self.cov.shape
        return f"<Estimates of {count} at {times:,} times, loglik {self.loglik:.6g}>"


def estimates_of(table: Table, found: FilterOutput) -> Estimates:
    """Label the estimates with the times and names of `table`."""
    means, covariances, loglik = found.means, found.covariances, found.loglik
    errors = frozen(np.sqrt(covariances.diagonal(0, 1, 2)))
    return Estimates(table.like(frozen(means)), table.like(errors), frozen(covariances), loglik)
