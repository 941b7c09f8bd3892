"""Large calls into numpy and scipy, made so that Ctrl-C is answered at once.

LAPACK, the FFT and the random generators release the GIL but never look for a signal. So a large
call is handed to a helper thread while the caller waits: still one thread at work. After an
interrupt the helper finishes that one call, and its result is dropped.
"""

from __future__ import annotations

import contextvars
import math
import threading
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

import numpy as np

from pyts_core._types import Floats

#: Operations that take about a tenth of a second.
_LONG = 3e8

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def interruptibly(
    work: float,
    function: Callable[_Arguments, _Result],
    *args: _Arguments.args,
    **kwargs: _Arguments.kwargs,
) -> _Result:
    """Call a function that takes about `work` operations."""
    if work < _LONG or threading.current_thread() is not threading.main_thread():
        return function(*args, **kwargs)
    from concurrent.futures import Future

    outcome: Future[_Result] = Future()
    context = contextvars.copy_context()  # it holds numpy's errstate

    def run() -> None:
        try:
            outcome.set_result(context.run(function, *args, **kwargs))
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return outcome.result()


def eigenvalues(matrix: Floats) -> Any:
    """Return the eigenvalues of a general matrix."""
    return interruptibly(20 * len(matrix) ** 3, np.linalg.eigvals, matrix)


def symmetric_eigen(matrix: Floats) -> tuple[Floats, Floats]:
    """Return the rising eigenvalues of a symmetric matrix, and its eigenvectors in columns."""
    values, vectors = interruptibly(10 * len(matrix) ** 3, np.linalg.eigh, matrix)
    return np.asarray(values, dtype=np.float64), np.asarray(vectors, dtype=np.float64)


def symmetric_inverse(matrix: Floats) -> Floats:
    """Return the pseudo-inverse of a symmetric matrix."""
    found = interruptibly(10 * len(matrix) ** 3, lambda: np.linalg.pinv(matrix, hermitian=True))
    return np.asarray(found, dtype=np.float64)


def least_squares(design: Floats, targets: Floats, rcond: float | None = None) -> Floats:
    """Return the shortest weights among those that fit best."""
    work = 4 * design.size * (20 + design.shape[1])
    found = interruptibly(work, lambda: np.linalg.lstsq(design, targets, rcond)[0])
    return np.asarray(found, dtype=np.float64)


def triangle_of(rows: Floats) -> Floats:
    """Return R of the QR factorisation, of each matrix in a stack.

    numpy keeps the GIL through this one unless there are over 500 columns. So tall matrices go in
    blocks of rows, whose stacked triangles have the same R.
    """
    length, width = rows.shape[-2:]
    work = rows.size * (20 + width)
    block = max(int(length * _LONG / max(work, 1)), 4 * width)
    if length <= block:
        return np.asarray(interruptibly(work, np.linalg.qr, rows, "r"), dtype=np.float64)
    triangles = [triangle_of(rows[..., at : at + block, :]) for at in range(0, length, block)]
    return triangle_of(np.concatenate(triangles, axis=-2))


def rfft(values: Floats, size: int) -> Any:
    """Return the Fourier transform of real values on a circle of this size."""
    from scipy import fft

    return interruptibly(500 * size, fft.rfft, values, size)


def irfft(values: Any, size: int) -> Floats:
    """Undo `rfft`."""
    from scipy import fft

    return np.asarray(interruptibly(500 * size, fft.irfft, values, size), dtype=np.float64)


def normal_draws(random: np.random.Generator, *shape: int) -> Floats:
    """Return standard normal values."""
    return interruptibly(50 * math.prod(shape), lambda: random.standard_normal(shape))


def drawn_from(pool: Floats, random: np.random.Generator, *shape: int) -> Floats:
    """Return rows of the pool, drawn with replacement."""
    work = 50 * math.prod(shape) * pool[0].size
    return interruptibly(work, lambda: pool.take(random.integers(len(pool), size=shape), axis=0))
