"""What is doubtful about an estimate, in words."""

from __future__ import annotations

from collections.abc import Collection

from pyts_core._errors import BoundaryWarning, ConvergenceWarning, DataWarning, PytsWarning, warn
from pyts_core._estimator.design import Design
from pyts_core._estimator.fitting import Estimate
from pyts_core._estimator.starts import polynomials_of

_SMALLEST_SIGMA, _LARGEST_SIGMA = 1e-153, 1e153
_BOUNDARY_HINTS = {
    "ar": "the series may need another difference",
    "sar": "the series may need a seasonal difference",
    "ma": "the series may be over-differenced, or the model too large",
    "delta": "the effect may not die away; try a step for a pulse, or a ramp for a step",
    "sma": "the seasonal pattern may be fixed",
}


def boundary_factors(design: Design, found: Estimate) -> tuple[str, ...]:
    """Name the estimated polynomials that have a root on the unit circle or inside it."""
    names = design.nonlinear_names
    return tuple(
        name
        for bit, (name, places, _) in enumerate(polynomials_of(design))
        if found.boundary >> bit & 1 and not all(each in design.fixed for each in names[places])
    )


def list_caveats(
    design: Design, found: Estimate, expected: Collection[str] = ()
) -> list[tuple[str, type[PytsWarning]]]:
    """Return a sentence and a warning class for each caveat."""
    caveats: list[tuple[str, type[PytsWarning]]] = []
    boundary = boundary_factors(design, found)
    for name in (name for name in boundary if name not in expected):
        hint = _BOUNDARY_HINTS["delta" if name.endswith("_delta") else name.partition("_")[0]]
        where = "on or inside" if design.fixed and "ma" in name else "on"
        text = (
            f"The {name} estimate is on the boundary, with a root {where} the unit circle: {hint}. "
            "Its standard errors are only a rough guide."
        )
        caveats.append((text, BoundaryWarning))
    if not found.converged:
        text = (
            f"The optimiser did not converge in {found.iterations} iterations. "
            "Try a smaller model, other starting values or a larger maxiter."
        )
        caveats.append((text, ConvergenceWarning))
    elif not found.identified and not boundary:
        text = (
            "The likelihood is flat in some direction, so the coefficients are not identified and "
            "their standard errors are unreliable. Try a smaller model."
        )
        caveats.append((text, ConvergenceWarning))
    if not _SMALLEST_SIGMA < found.sigma < _LARGEST_SIGMA:
        text = (
            f"y has innovations of size {found.sigma:.1e}, so sigma2 and cov leave the range "
            "of double precision. Coefficients, standard errors and forecasts are not affected."
        )
        caveats.append((text, DataWarning))
    return caveats


def warn_of_caveats(design: Design, found: Estimate, expected: Collection[str] = ()) -> None:
    """Issue a warning for each caveat, except boundaries of the `expected` polynomials."""
    in_range = _SMALLEST_SIGMA < found.sigma < _LARGEST_SIGMA
    if found.boundary or not (found.converged and found.identified and in_range):
        for text, category in list_caveats(design, found, expected):
            warn(text, category)
