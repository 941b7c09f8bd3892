"""The one way into the native estimator."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from pyts_core._errors import FitError, InputError
from pyts_core._estimator.collinearity import explain_collinearity
from pyts_core._estimator.exact import exact_fit
from pyts_core._estimator.native_data import native_data
from pyts_core._estimator.problem import Problem
from pyts_core._estimator.starts import allowed_start
from pyts_core._gaussian import gaussian_loglik
from pyts_core._inputs import limits
from pyts_core._inputs.orders import describe
from pyts_core._native import core
from pyts_core._types import Floats

#: In the order of pyts_method in csrc/likelihood.h.
METHODS = ("ml", "css", "uls")


class Estimate(NamedTuple):
    """The numbers of a fit."""

    values: Floats  # one for each of the problem's names
    covariance: Floats  # of the free ones, each over its unit
    units: Floats
    loglik: float
    deviation: float  # the root of sigma2_ml
    nobs: int
    iterations: int
    converged: bool
    identified: bool
    boundary: int  # a bit for each of the specification's factors, then for each decay
    history: Floats | None
    power_stderr: float | None = None  # of the Box-Cox lambda, if it was estimated
    fitted_nobs: int = 0  # how many values gave the deviation, if they are not these `nobs`
    stand_in: bool = False  # auto_arima's fallback, which may fit without error


def _check_size(problem: Problem) -> None:
    specification = problem.specification
    observed = len(problem.target) - problem.missing
    free = len(problem.names) - len(problem.fixed)
    if free > limits.FREE_COEFFICIENTS:
        free_arma = sum(n not in problem.fixed for n in problem.names[: specification.width])
        if free_arma > limits.FREE_COEFFICIENTS:
            raise InputError(
                f"order and seasonal have {free_arma} free coefficients; the limit is "
                f"{limits.FREE_COEFFICIENTS}. Lower the orders, or fix some at 0."
            )
    # A seasonal coefficient needs two differenced values a period apart.
    span = specification.longest_period
    if problem.fixed:
        periods = (
            period
            for _, places, period in specification.factors
            if not set(problem.names[places]) <= set(problem.fixed)
        )
        span = max(periods, default=0)
    needed = specification.used_up + free + 1
    if observed >= needed and len(problem.target) <= specification.used_up + span:
        needed = specification.used_up + span + 1
    if observed < needed:
        raise InputError(
            f"y has too few observations for {describe(specification.orders)} with {free} "
            f"coefficients: it has {observed} and needs at least {needed}. Use a smaller model."
        )


def _exact_estimate(problem: Problem) -> Estimate:
    values, deviation, nobs = exact_fit(problem)
    free = len(problem.names) - len(problem.fixed)
    loglik = gaussian_loglik(deviation, deviation * math.sqrt(nobs), 0.0, nobs)
    return Estimate(
        values,
        np.zeros((free, free)),
        np.ones(free),
        loglik,
        deviation,
        nobs,
        0,
        True,
        True,
        0,
        None,
    )


def _in_order(problem: Problem, found: Estimate, columns: list[tuple[str, float]]) -> Estimate:
    """Put the native results, which have the linear coefficients last, in the problem's order."""
    nonlinear, fixed = problem.nonlinear_names, problem.fixed
    values, units = found.values, found.units
    for back, (_, divisor) in enumerate(reversed(columns), 1):
        values[-back] /= divisor
        units[-back] /= divisor
    if not fixed and not problem.terms:
        return found
    linear = [name for name, _ in columns]
    known = dict(zip(nonlinear + linear, values, strict=True)) | dict(fixed)
    rows = {name: i for i, name in enumerate([n for n in nonlinear if n not in fixed] + linear)}
    free = np.array([rows[name] for name in problem.names if name not in fixed], dtype=int)
    return found._replace(
        values=np.array([known[name] for name in problem.names]),
        covariance=found.covariance[np.ix_(free, free)],
        units=units[free],
    )


def _with_exact_likelihood(problem: Problem, found: Estimate) -> Estimate:
    model = problem.model(found.values)
    norm, log_determinant, nobs = model.likelihood_terms(problem.noise(found.values))
    deviation = norm / math.sqrt(nobs)
    loglik = gaussian_loglik(deviation, norm, log_determinant, nobs)
    return found._replace(loglik=loglik, deviation=deviation, nobs=nobs)


def _check_range(problem: Problem, found: Estimate) -> None:
    if not 0 < found.deviation < math.inf:
        raise InputError("y is at the very end of the range of double precision. Rescale it.")
    if (problem.regressors or problem.terms) and not np.isfinite(
        [*found.values, *found.units]
    ).all():
        raise InputError("x is so small beside y that its coefficients overflow. Rescale x.")


def estimate(
    problem: Problem,
    method: str = "ml",
    start: Mapping[str, float] | None = None,
    maxiter: int = limits.USUAL_ITERATIONS,
    history: bool = False,
    allow_exact: bool = False,
) -> Estimate:
    """Estimate the free coefficients. Without a `start`, search from several.

    With `allow_exact`, data that need no ARMA terms and leave no error get a tiny variance.
    """
    specification = problem.specification
    if not allow_exact:
        _check_size(problem)
    data = native_data(problem, method)
    y, x, constant, effects, decays = data.arguments
    fixed, origin = specification.all_free, specification.zeros
    if problem.fixed or start or problem.terms:
        fixed, origin = allowed_start(problem, start or {}, method)
    try:
        options = (METHODS.index(method), fixed, origin, start is not None, maxiter, history)
        found = Estimate(*core.fit(specification.orders, y, x, constant, effects, decays, *options))
    except core.Collinear as failure:
        raise explain_collinearity(problem, data.columns[: failure.args[0] + 1]) from None
    except core.NoVariation:
        if allow_exact and not specification.width:
            return _exact_estimate(problem)
        raise FitError(
            "y has no variation left once it is differenced and the constant and regressors are "
            "taken out, so the likelihood has no maximum. It is constant or fits them exactly."
        ) from None
    except core.NotComputable:
        raise FitError(
            "The likelihood cannot be evaluated in double precision: roots are too close to the "
            "unit circle, or coefficients too large. Check fixed and start, or difference y."
        ) from None
    found = _in_order(problem, found, data.columns) if data.columns or problem.fixed else found
    _check_range(problem, found)
    return found if method == "ml" else _with_exact_likelihood(problem, found)
