"""Checks of a model's matrices. Each comes back with a leading axis of time, 1 if constant."""

from __future__ import annotations

import numpy as np

from pyts_core._errors import InputError
from pyts_core._inputs import finite_array
from pyts_core._types import Data, Floats, frozen


def read_matrix(values: Data, name: str, rows: int | None, columns: int | None) -> Floats:
    """Read a matrix, or one for each time. None stands for any size, or as `values` for zeros."""
    if values is None:
        return frozen(np.zeros((1, rows or 0, columns or 0)))
    given = array = finite_array(values, name)
    if array.ndim < 2:
        is_row = rows in (1, None) and columns in (None, array.size)
        array = array.reshape((1, -1) if is_row else (-1, 1))
    array = array[None] if array.ndim == 2 else array
    wanted = (rows, columns)
    fits = array.ndim == 3 and all(
        n in (None, m) for n, m in zip(wanted, array.shape[1:], strict=True)
    )
    if not fits or not len(array):
        shape = ", ".join("any" if n is None else str(n) for n in wanted)
        raise InputError(
            f"{name} must have shape ({shape}), or (times, {shape}) if it varies, "
            f"not {given.shape}."
        )
    return frozen(array.copy())


def read_vector(values: Data, name: str, size: int) -> Floats:
    """Read a number, a vector, or a vector for each time."""
    array = finite_array(0.0 if values is None else values, name)
    if array.ndim == 0 or array.shape == (size,):
        return frozen(np.full((1, size), array))
    if array.ndim == 2 and array.shape[1] == size and len(array):
        return frozen(array.copy())
    raise InputError(
        f"{name} must have shape ({size},), or (times, {size}) if it varies, not {array.shape}."
    )


def is_diagonal(matrices: Floats) -> bool:
    """Tell whether everything off the diagonals is zero."""
    return bool(np.count_nonzero(matrices) == np.count_nonzero(matrices.diagonal(0, 1, 2)))


def unit_products(covariances: Floats) -> Floats:
    """Return what divides covariances into correlations."""
    units = np.sqrt(np.abs(covariances.diagonal(0, 1, 2)))
    units[units == 0] = 1
    return np.asarray(units[:, :, None] * units[:, None])


def is_covariance(matrices: Floats) -> bool:
    """Tell whether the matrices are symmetric and positive semi-definite, up to rounding."""
    if (matrices.diagonal(0, 1, 2) < 0).any():
        return False
    if is_diagonal(matrices):
        return True
    with np.errstate(over="ignore"):
        standard = (matrices / unit_products(matrices)).clip(-2, 2)
    return (
        np.allclose(standard, transposed(standard)) and np.linalg.eigvalsh(standard).min() > -1e-7
    )


def transposed(matrices: Floats) -> Floats:
    """Transpose each matrix."""
    return matrices.swapaxes(-1, -2)


def read_covariance(values: Data, name: str, size: int) -> Floats:
    """Read a common variance, a vector of variances, a matrix, or a matrix for each time."""
    array = finite_array(0.0 if values is None else values, name)
    if array.ndim == 0 or array.shape == (size,):
        array = np.eye(size) * array
    matrices = read_matrix(array, name, size, size)
    if not is_covariance(matrices):
        raise InputError(f"{name} must be symmetric and positive semi-definite.")
    return frozen((matrices + transposed(matrices)) / 2)


def joined(blocks: list[list[Floats]]) -> Floats:
    """Join blocks into one matrix for each time that all the varying ones cover."""
    count = min((len(each) for row in blocks for each in row if len(each) > 1), default=1)
    return np.block(
        [[np.broadcast_to(m[:count], (count, *m.shape[1:])) for m in row] for row in blocks]
    )
