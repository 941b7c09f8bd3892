"""The parts of the state that inputs reach and outputs reveal."""

from __future__ import annotations

import numpy as np

from pyts_core._errors import InputError
from pyts_core._inputs.arguments import check_size
from pyts_core._types import Floats

_ROUNDING = 1e-10


def powers_times(transition: Floats, columns: Floats, count: int, what: str) -> Floats:
    """Return ``transition^j columns`` for each j below `count`."""
    check_size(count * columns.size, what)
    blocks = np.empty((count, *columns.shape))
    blocks[:1], done, power = columns, 1, transition
    with np.errstate(over="ignore", invalid="ignore"):
        while done < count:
            blocks[done : 2 * done] = power @ blocks[: min(done, count - done)]
            done, power = 2 * done, power @ power
    if not np.isfinite(blocks).all():
        raise InputError(f"{what} overflows, because transition is explosive.")
    return blocks


def _new_directions(basis: Floats, columns: Floats, scale: float) -> Floats:
    for _ in range(2):  # once is not enough where most of a column cancels
        columns = columns - basis @ (basis.T @ columns)
    directions, sizes, _ = np.linalg.svd(columns, full_matrices=False)
    return np.asarray(directions[:, sizes > _ROUNDING * scale])


def reached(transition: Floats, columns: Floats) -> Floats:
    """Return an orthonormal basis of the span of all ``transition^j columns``.

    The rank of those powers side by side cannot be trusted past a few states, so each block is
    made orthogonal to the earlier ones before the next is formed.
    """
    sizes = np.abs(columns).max(axis=0, initial=0)
    basis = block = _new_directions(columns[:, :0], columns[:, sizes > 0] / sizes[sizes > 0], 1.0)
    transition = transition / (np.abs(transition).max(initial=0) or 1)
    while block.size and basis.shape[1] < len(transition):
        block = _new_directions(basis, transition @ block, 1.0)
        basis = np.hstack([basis, block])
    return basis
