"""The law of the first state."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from pyts_core._errors import InputError
from pyts_core._inputs import finite_array
from pyts_core._interrupts import eigenvalues
from pyts_core._types import Data, Floats, frozen
from pyts_core.statespace._matrices import read_covariance, read_matrix, read_vector

_NEAR_ONE = 1 - 1e-9
_MOST_REPEATS = 6


class Start(NamedTuple):
    """``x[0] = mean + diffuse d + e``, where d has a flat prior and e this covariance."""

    mean: Floats
    covariance: Floats
    diffuse: Floats


def stationary_covariance(transition: Floats, noise: Floats) -> Floats:
    """Sum ``T^j Q T^j'``, doubling the number of terms each time. T must be stable."""
    total, power = noise, transition
    with np.errstate(all="ignore"):
        for _ in range(60):
            added = power @ total @ power.T
            total, power = total + added, power @ power
            if (
                np.isfinite(total).all()
                and (np.abs(added.diagonal()) <= 1e-17 * np.abs(total.diagonal())).all()
            ):
                return np.asarray((total + total.T) / 2)
    raise InputError(
        "The model has no stationary law in double precision. Give it a diffuse start."
    )


def _is_nonstationary(roots: Any) -> Any:
    """Mark the roots of modulus 1 or more.

    Rounding scatters a root that is repeated r times by eps^(1/r), but keeps the mean.
    """
    distances = np.abs(roots[:, None] - roots)
    nearest = np.argsort(distances, axis=1)[:, :_MOST_REPEATS]
    counts = np.arange(1, nearest.shape[1] + 1)
    centres = np.cumsum(roots[nearest], axis=1) / counts
    close = np.take_along_axis(distances, nearest, axis=1) <= 20 * 1e-16 ** (1 / counts)
    return np.asarray((close & (np.abs(centres) > _NEAR_ONE)).any(axis=1))


def default_start(transition: Floats, noise: Floats, intercept: Floats) -> Start:
    """Start the stable modes in their stationary law, and the others diffuse."""
    from scipy.linalg import schur

    roots, size = eigenvalues(transition), len(transition)
    nonstationary = _is_nonstationary(roots)
    basis, count = np.eye(size), int(nonstationary.sum())
    if 0 < count < size:
        try:
            _, basis, count = schur(
                transition,
                sort=lambda re, im: nonstationary[np.abs(roots - complex(re, im)).argmin()],
            )
        except np.linalg.LinAlgError:
            raise InputError(
                "transition has stable and unit roots too close to tell apart. Give diffuse and "
                "initial_cov."
            ) from None
    stable = basis[:, count:]
    own = stable.T @ transition @ stable
    mean = np.linalg.solve(np.eye(size - count) - own, stable.T @ intercept)
    covariance = stable @ stationary_covariance(own, stable.T @ noise @ stable) @ stable.T
    return Start(frozen(stable @ mean), frozen(covariance), frozen(basis[:, :count].copy()))


def _read_diffuse(diffuse: Data, size: int) -> Floats:
    array = finite_array(False if diffuse is None else diffuse, "diffuse")
    if array.ndim == 2 and array.shape[1] <= size:
        return np.asarray(read_matrix(array, "diffuse", size, None)[0])
    if array.shape not in ((), (size,)) or not np.isin(array, (0, 1)).all():
        raise InputError(
            f"diffuse must be True, False, a flag for each of the {size} states, or a matrix with "
            f"up to {size} directions as its columns."
        )
    return frozen(np.eye(size)[:, np.broadcast_to(array == 1, size)])


def read_start(mean: Data, covariance: Data, diffuse: Data, size: int) -> Start:
    """Read a start that the user gave."""
    means = read_vector(mean, "initial_mean", size)
    covariances = read_covariance(covariance, "initial_cov", size)
    if len(means) > 1 or len(covariances) > 1:
        raise InputError("initial_mean and initial_cov are for one time, so they cannot vary.")
    return Start(means[0], covariances[0], _read_diffuse(diffuse, size))
