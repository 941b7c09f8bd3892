"""What may be wrong with a vector fit."""

from __future__ import annotations

from collections.abc import Iterator

from pyts_core._errors import BoundaryWarning, ConvergenceWarning, PytsWarning
from pyts_core.vector._estimate import Estimate

_FACTORS = ("AR", "MA", "seasonal AR", "seasonal MA")


def caveats(found: Estimate) -> Iterator[tuple[str, type[PytsWarning]]]:
    """Yield each caveat with its class of warning."""
    if not found.converged:
        yield "The optimiser stopped short. Raise maxiter, or lower the orders.", ConvergenceWarning
    if not found.identified:
        message = (
            "The model is not identified, or barely: other coefficients fit about as well, as "
            "when AR and MA terms cancel. Lower the orders, or hold terms at zero."
        )
        yield message, ConvergenceWarning
    for name, radius in zip(_FACTORS, found.model.largest_roots(), strict=True):
        if radius > 0.9995:
            fault = "more differences" if name.endswith("AR") else "fewer differences"
            message = f"The {name} factor has an inverse root of modulus {radius:.4f}"
            yield f"{message}: a combination of the series may need {fault}.", BoundaryWarning
