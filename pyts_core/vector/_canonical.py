"""Box and Tiao's canonical analysis."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pyts_core._errors import InputError
from pyts_core._inputs import limits, read_table, whole_number
from pyts_core._interrupts import least_squares
from pyts_core._storage._internal import storable
from pyts_core._text import Page, Readable, number
from pyts_core._types import Data, Floats, frozen
from pyts_core.vector._sample import complete, covariances, standardised


@storable("pyts_core.vector")
@dataclass(frozen=True, eq=False, repr=False)
class Canonical(Readable):
    """Combinations of the series, from the least to the most predictable.

    Attributes
    ----------
    eigenvalues : ndarray
        The share of each combination's variance that the past predicts. Near 0 it is white noise,
        and near 1 a common trend.
    weights : ndarray
        A row for each combination: ``Y @ weights.T`` has uncorrelated columns of variance 1.
    names : tuple of str

    Examples
    --------
    >>> pt.vector.VectorProcess(ar=[[0.9, 0], [0, 0]]).canonical().eigenvalues.round(2)
    array([0.  , 0.81])
    """

    eigenvalues: Floats
    weights: Floats
    names: tuple[str, ...]

    def _page(self) -> Page:
        pairs = zip(self.eigenvalues, self.weights, strict=True)
        rows = [[f"{value:.4f}", *map(number, row)] for value, row in pairs]
        return Page("", [["predictable", *self.names], *rows])


def decompose(
    total: Floats, unexplained: Floats, units: Floats, names: tuple[str, ...]
) -> Canonical:
    """Solve ``(total - unexplained) m = lambda total m``, for series divided by `units`."""
    whitener = np.linalg.inv(np.linalg.cholesky(total))
    shares, directions = np.linalg.eigh(whitener @ (total - unexplained) @ whitener.T)
    weights = directions.T @ whitener
    largest = weights[np.arange(len(weights)), np.abs(weights).argmax(axis=1)]
    weights *= np.sign(largest)[:, None]
    return Canonical(frozen(shares.clip(0, 1)), frozen(weights / units), names)


def canonical_analysis(Y: Data, nlags: int = 1) -> Canonical:
    """Order the combinations of series by how well their last `nlags` values predict them.

    The predictor is the autoregression that matches the sample covariances (Yule-Walker).

    Parameters
    ----------
    Y : array_like or frame
        A column for each series, without gaps.
    nlags : int, default 1

    Examples
    --------
    >>> Y = pt.vector.VectorProcess(ar=[[0.9, 0], [0.5, 0]]).simulate(5000, seed=0)
    >>> pt.vector.canonical_analysis(Y).eigenvalues.round(1)
    array([0. , 0.8])
    """
    table = read_table(Y)
    n, k = table.values.shape
    nlags = whole_number(nlags, "nlags", 1, limits.STATE // k)
    if n - nlags <= k * (nlags + 1):
        raise InputError(f"Y has {n} rows, too few for {k} series and nlags = {nlags}.")
    values, _, units = standardised(complete(table), table.names)
    gamma = covariances(values, nlags)
    lags = range(nlags)
    past = np.block([[gamma[j - i] if j >= i else gamma[i - j].T for j in lags] for i in lags])
    cross = np.hstack(list(gamma[1:]))
    explained = cross @ least_squares(past, cross.T)
    return decompose(gamma[0], gamma[0] - explained, units, table.names)
