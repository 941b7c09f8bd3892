"""The estimated effects over time."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pyts_core._effects.term import Term
from pyts_core._estimator.problem import Problem
from pyts_core._fit.coefficients import Coefficients
from pyts_core._interrupts import symmetric_eigen
from pyts_core._types import Floats, Labelled, frozen

_STEP = 1e-4  # in standard errors


@dataclass(frozen=True, eq=False)
class EffectPath:
    """One estimated effect, on the model's scale, from `ArimaFit.effect`.

    Attributes
    ----------
    name : str
    gain, gain_stderr : float
        ``omega(1) / delta(1)``: the final level of a step, the total of a pulse, the final slope of
        a ramp, or the response to a lasting unit rise of an input. For an innovation, its size;
        for a seasonal pattern, 0.
    path, stderr : array or pandas series
        The effect at each time of `y`, and its standard error by the delta method.

    Examples
    --------
    >>> pt.arima(pt.datasets.nile(), effects=[pt.Step(28)]).effect("step_28").path[27:29].round()
    array([   0., -248.])
    """

    name: str
    gain: float
    gain_stderr: float
    path: Labelled = field(repr=False)
    stderr: Labelled = field(repr=False)

    def plot(self, *, level: float = 95, ax: Any = None) -> Any:
        """Draw the path and its band; see `pyts_core.plot.effect`."""
        from pyts_core import plot

        return plot.effect(self, level=level, ax=ax)


def _delta_method(
    fit: Coefficients, names: list[str], function: Callable[[Floats], Floats]
) -> Floats:
    """Return the standard errors of a function of all coefficients that depends on these only."""
    found, free = fit._estimate, fit._free
    chosen = [free.index(name) for name in names if name in free]
    places = [fit._frame.names.index(free[i]) for i in chosen]
    variances, directions = symmetric_eigen(found.covariance[np.ix_(chosen, chosen)])
    total = np.zeros_like(function(found.values))
    for direction in (directions * np.sqrt(np.maximum(variances, 0))).T:
        step = np.zeros(len(found.values))
        step[places] = _STEP * direction * found.units[chosen]
        change = function(found.values + step) - function(found.values - step)
        total = np.hypot(total, change / (2 * _STEP))
    return total


def effect_path(fit: Coefficients, problem: Problem, term: Term) -> EffectPath:
    """Evaluate one term of a fit."""
    names = term.omega_names + term.delta_names
    first = problem.names.index(names[0])

    def path_and_gain(values: Floats) -> Floats:
        own, model = values[first : first + len(names)], problem.model(values)
        out = np.zeros(len(problem.target) + 1)
        term.add_path(out[:-1], 0, own, model, term.inputs, None)
        numerator, denominator = term.polynomials(own, model)
        out[-1] = own[0] if term.kind == "innovation" else math.fsum(numerator) / denominator.sum()
        return out

    if term.kind == "innovation":
        relevant = [*names, *problem.names[: problem.specification.width]]
    values = frozen(path_and_gain(fit._estimate.values))
    errors = frozen(
        _delta_method(fit, relevant if term.kind == "innovation" else names, path_and_gain)
    )
    like = problem.series.like
    return EffectPath(
        term.name, float(values[-1]), float(errors[-1]), like(values[:-1]), like(errors[:-1])
    )
