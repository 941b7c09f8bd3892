"""A starting point that agrees with the fixed coefficients."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np

from pyts_core._errors import InputError
from pyts_core._types import Floats
from pyts_core.estimation._specification import Specification
from pyts_core.process._polynomials import Factor


def _pull_roots_outside(terms: Floats, free: list[int]) -> None:
    """Choose the free terms of a factor to make its smallest root as large as they can."""
    from scipy.optimize import minimize

    def largest_inverse_root(values: Floats) -> float:
        terms[free] = values
        return float(np.abs(Factor(tuple(terms), 1).own_inverse_roots()).max(initial=0))

    simplex = np.vstack([np.zeros(len(free)), 0.3 * np.eye(len(free))])
    options = {"initial_simplex": simplex, "maxfev": 2000}
    terms[free] = minimize(
        largest_inverse_root, simplex[0], method="Nelder-Mead", options=options
    ).x  # type: ignore[call-overload]


def allowed_start(
    specification: Specification,
    fixed: Mapping[str, float],
    start: Mapping[str, float],
    method: str,
) -> tuple[Floats, Floats]:
    """Return the ARMA coefficients that are fixed (NaN if free), and a stationary start."""
    names = specification.names[: specification.width]
    held = np.array([fixed.get(name, math.nan) for name in names])
    origin = np.array([fixed.get(name, start.get(name, 0.0)) for name in names])
    for kind, places, _ in specification.factors:
        sign, free = -1 if "ar" in kind else 1, np.flatnonzero(np.isnan(held[places])).tolist()
        terms = sign * origin[places]
        if (sign > 0 and (method == "ml" or not free)) or Factor(
            tuple(terms), 1
        ).roots_are_outside():
            continue
        started = any(name in start and name not in fixed for name in names[places])
        if free and not started and np.abs(terms).max() < 1e100:
            _pull_roots_outside(terms, free)
        if not Factor(tuple(terms), 1).roots_are_outside():
            fault = "stationary; express unit roots as differences" if sign < 0 else "invertible"
            raise InputError(
                f"{'start' if started else 'fixed'} puts a root of the {kind} polynomial on or "
                f"inside the unit circle. It must be {fault}."
            )
        origin[places] = sign * terms
    return held, origin
