"""The bare loops, for libraries that want arrays in and out, and the way to the C interface.

A model here is its expanded coefficients, ``phi(B) = 1 - ar[0] B - ...`` and
``theta(B) = 1 + ma[0] B + ...``. Each function that returns an array also takes ``out=``, a
writable float64 array of the result's shape, into which it is copied.
The C interface writes in place.
"""

from __future__ import annotations

import math
import os
from typing import Any

import numpy as np

from pyts_core._errors import InputError
from pyts_core._filters import filtered
from pyts_core._gaussian import gaussian_loglik
from pyts_core._inputs import (
    as_floats,
    check_orders,
    complete_vector,
    first_observed,
    limits,
    read_series,
    real_number,
    whole_number,
)
from pyts_core._native import core
from pyts_core._types import Data, Floats, Orders

__all__ = ["autocovariances", "get_include", "loglik", "pi", "psi", "residuals", "simulate"]

_C_API = core.api_capsule()


def get_include() -> str:
    """Return the folder of ``pyts_core.h``, for the include path of a C or Cython extension.

    Examples
    --------
    >>> import os
    >>> os.listdir(pt.get_include())
    ['pyts_core.h']
    """
    return os.path.join(os.path.dirname(__file__), "include")


def _model(ar: Data, ma: Data, d: int = 0) -> tuple[Orders, Floats]:
    ar, ma = complete_vector(ar, "ar"), complete_vector(ma, "ma")
    orders = ((len(ar), whole_number(d, "d", 0, limits.DIFFERENCES), len(ma), 1),)
    check_orders(orders)
    return orders, np.concatenate([ar, ma])


def _deliver(values: Floats, out: Any) -> Floats:
    if not np.isfinite(values).all():
        raise InputError("The result overflows: the data are too large, or ar or ma is explosive.")
    if out is None:
        return values
    fits = isinstance(out, np.ndarray) and out.shape == values.shape and out.dtype == np.float64
    if not (fits and out.flags.writeable):
        raise InputError(f"out must be a writable float64 array of shape {values.shape}.")
    out[...] = values
    return np.asarray(out)


def autocovariances(y: Data, nlags: int, *, out: Floats | None = None) -> Floats:
    """Return the sample autocovariances of one series, as `pyts_core.acovf` does, by direct sums.

    Examples
    --------
    >>> pt.kernels.autocovariances([1, 2, 3, 4], 1)
    array([1.25  , 0.3125])
    """
    row = read_series(y).values[None]
    nlags = whole_number(nlags, "nlags", 0, min(row.size - 1, limits.LAGS))
    sums, pairs, scales = core.centred_lagged_sums(row, row, nlags)
    scale = scales[0, 0]
    with np.errstate(over="ignore"):
        return _deliver(sums[0] / (pairs[0] + np.arange(nlags + 1)) / scale / scale, out)


def psi(ar: Data, ma: Data, n: int, *, d: int = 0, out: Floats | None = None) -> Floats:
    """Return the first `n` coefficients of ``theta(B) / (phi(B) (1 - B)^d)``.

    Examples
    --------
    >>> pt.kernels.psi([0.5], [], 3)
    array([1.  , 0.5 , 0.25])
    """
    count = whole_number(n, "n", 1, limits.LAGS)
    return _deliver(core.process_weights(*_model(ar, ma, d), False, count), out)


def pi(ar: Data, ma: Data, n: int, *, d: int = 0, out: Floats | None = None) -> Floats:
    """Return the first `n` coefficients of the reciprocal of `psi`.

    Examples
    --------
    >>> pt.kernels.pi([], [0.5], 3)
    array([ 1.  , -0.5 ,  0.25])
    """
    count = whole_number(n, "n", 1, limits.LAGS)
    return _deliver(core.process_weights(*_model(ar, ma, d), True, count), out)


def residuals(ar: Data, ma: Data, y: Data, *, out: Floats | None = None) -> Floats:
    """Return ``phi(B) / theta(B) y``, with zeros before the start: the conditional residuals.

    Examples
    --------
    >>> pt.kernels.residuals([0.5], [], [2, 2, 1])
    array([2., 1., 0.])
    """
    ar, ma = complete_vector(ar, "ar"), complete_vector(ma, "ma")
    return _deliver(filtered(np.append(1, -ar), np.append(1, ma), complete_vector(y, "y")), out)


def simulate(ar: Data, ma: Data, innovations: Data, *, out: Floats | None = None) -> Floats:
    """Return ``theta(B) / phi(B)`` times the innovations, from zeros: one path, or one in each row.

    Examples
    --------
    >>> pt.kernels.simulate([0.5], [], [2, 1, 0])
    array([2., 2., 1.])
    """
    ar, ma = complete_vector(ar, "ar"), complete_vector(ma, "ma")
    shocks = as_floats(innovations, "innovations")
    if shocks.ndim not in (1, 2) or not np.isfinite(shocks).all():
        raise InputError("innovations must be finite, and one path or a path in each row.")
    return _deliver(filtered(np.append(1, ma), np.append(1, -ar), shocks), out)


def loglik(ar: Data, ma: Data, y: Data, sigma2: float = 1.0, *, d: int = 0) -> float:
    """Return the exact log-likelihood of a series, gaps allowed, whose differences have mean 0.

    Examples
    --------
    >>> round(pt.kernels.loglik([0.5], [], [0.3, None, -0.2, 0.6]), 4)
    -3.3212
    """
    orders, coefficients = _model(ar, ma, d)
    series = read_series(y)
    sigma2 = real_number(sigma2, "sigma2", above=0)
    if len(series.values) - series.missing <= d:
        raise InputError(f"y needs more than d = {d} observations.")
    try:
        values = series.values[first_observed(series.values) :]
        norm, log_determinant, count = core.likelihood_terms(orders, coefficients, values)
    except core.NotComputable:
        raise InputError("ar is not stationary, or ma is too large for double precision.") from None
    return gaussian_loglik(math.sqrt(sigma2), norm, log_determinant, count)
