"""What is doubtful about an estimate, in words."""

from __future__ import annotations

from pyts_core._errors import BoundaryWarning, ConvergenceWarning, PytsWarning, warn
from pyts_core.estimation._estimate import Estimate
from pyts_core.estimation._problem import Problem

_BOUNDARY_HINTS = {
    "ar": "the series may need another difference",
    "sar": "the series may need a seasonal difference",
    "ma": "the series may be over-differenced, or the model too large",
    "sma": "the seasonal pattern may be fixed",
}


def boundary_factors(problem: Problem, found: Estimate) -> tuple[str, ...]:
    """Name the estimated polynomials that have a root on the unit circle or inside it."""
    return tuple(
        name
        for bit, (name, places, _) in enumerate(problem.specification.factors)
        if found.boundary >> bit & 1 and not all(n in problem.fixed for n in problem.names[places])
    )


def list_doubts(problem: Problem, found: Estimate) -> list[tuple[str, type[PytsWarning]]]:
    """Return a sentence and a warning class for each doubt."""
    doubts: list[tuple[str, type[PytsWarning]]] = []
    boundary = boundary_factors(problem, found)
    for name in boundary:
        hint = _BOUNDARY_HINTS[name.partition("_")[0]]
        where = "on or inside" if problem.fixed and "ma" in name else "on"
        text = (
            f"The {name} estimate is on the boundary, with a root {where} the unit circle: {hint}. "
            "Its standard errors are only a rough guide."
        )
        doubts.append((text, BoundaryWarning))
    if not found.converged:
        text = (
            f"The optimiser did not converge in {found.iterations} iterations. "
            "Try a smaller model, other starting values or a larger maxiter."
        )
        doubts.append((text, ConvergenceWarning))
    elif not found.identified and not boundary:
        text = (
            "The likelihood is flat in some direction, so the coefficients are not identified and "
            "their standard errors are unreliable. Try a smaller model."
        )
        doubts.append((text, ConvergenceWarning))
    return doubts


def warn_of_doubts(problem: Problem, found: Estimate) -> None:
    """Issue a warning for each doubt."""
    if found.boundary or not (found.converged and found.identified):
        for text, category in list_doubts(problem, found):
            warn(text, category)
