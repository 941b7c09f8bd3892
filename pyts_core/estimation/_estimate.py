"""The one way into the native estimator."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from pyts_core._errors import FitError, InputError
from pyts_core._inputs import limits
from pyts_core._inputs.orders import degrees, describe
from pyts_core._inputs.series import first_observed
from pyts_core._native import core
from pyts_core._types import Floats
from pyts_core.estimation._collinearity import explain_collinearity
from pyts_core.estimation._exact import exact_fit
from pyts_core.estimation._problem import Problem
from pyts_core.estimation._starts import allowed_start
from pyts_core.process._model import Model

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
    boundary: int  # a bit for each of the specification's factors
    history: Floats | None
    power_stderr: float | None = None  # of the Box-Cox lambda, if it was estimated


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


def _first_complete_run(problem: Problem) -> int:
    """Find the values that conditional least squares can take as given."""
    length = max(sum(degrees(problem.specification.orders)[:2]), 1)
    gaps = np.concatenate([[0], np.cumsum(np.isnan(problem.target))])
    complete = np.flatnonzero(gaps[length:] == gaps[:-length])
    free = len(problem.names) - len(problem.fixed)
    if not len(complete) or (~np.isnan(problem.target[complete[0] + length :])).sum() <= free:
        raise InputError(
            f"y has too few observations for method='css', which takes {length} in a row as given "
            f"and needs more than {free} after them. Use method='ml'."
        )
    return int(complete[0])


def _free_regression(problem: Problem) -> tuple[Floats, Floats | None, bool]:
    """Return the series less its fixed regression terms, the free regressors, and the constant."""
    specification, fixed = problem.specification, problem.fixed
    x = problem.regressors.values if problem.regressors else None
    if not fixed or not any(name in fixed for name in problem.names[specification.width :]):
        return problem.target, x, specification.constant is not None
    if problem.regressors:
        x = problem.regressors.values[[name not in fixed for name in problem.regressors.names]]
    with np.errstate(over="ignore", invalid="ignore"):
        y = problem.noise(np.array([fixed.get(name, 0.0) for name in problem.names]))
    if np.isfinite(y).sum() < len(y) - problem.missing:
        raise InputError("fixed has a regression coefficient so large that its effect overflows.")
    return y, x, specification.constant is not None and specification.constant not in fixed


def native_data(problem: Problem, method: str = "ml") -> tuple[Floats, Floats | None, bool]:
    """Return the same from the first time that the method can use."""
    y, x, with_constant = _free_regression(problem)
    first = _first_complete_run(problem) if method == "css" else first_observed(y)
    if first:
        y, x = y[first:], None if x is None else np.ascontiguousarray(x[:, first:])
    return y, x, with_constant


def _exact_estimate(problem: Problem) -> Estimate:
    values, deviation, nobs = exact_fit(problem)
    free = len(problem.names) - len(problem.fixed)
    loglik = _gaussian_loglik(nobs, deviation, 0.0)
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


def _gaussian_loglik(nobs: int, deviation: float, log_determinant: float) -> float:
    return -nobs * (math.log(2 * math.pi * math.e) / 2 + math.log(deviation)) - log_determinant / 2


def _complete(problem: Problem, found: Estimate, with_constant: bool) -> Estimate:
    """Turn the differenced mean into a drift, and put the fixed regression terms back."""
    specification, values = problem.specification, found.values
    width = specification.width
    if with_constant and specification.constant_gain > 1:
        place = width - sum(name in problem.fixed for name in problem.names[:width])
        values[width] /= specification.constant_gain
        found.units[place] /= specification.constant_gain
    if len(values) == len(problem.names):
        return found
    free = iter(values[width:])
    rest = [problem.fixed[n] if n in problem.fixed else next(free) for n in problem.names[width:]]
    return found._replace(values=np.concatenate([values[:width], rest]))


def _with_exact_likelihood(problem: Problem, found: Estimate) -> Estimate:
    model = Model(problem.specification.orders, found.values[: problem.specification.width])
    norm, log_determinant, nobs = model.likelihood_terms(problem.noise(found.values))
    deviation = norm / math.sqrt(nobs)
    loglik = _gaussian_loglik(nobs, deviation, log_determinant)
    return found._replace(loglik=loglik, deviation=deviation, nobs=nobs)


def _check_range(problem: Problem, found: Estimate) -> None:
    if not 0 < found.deviation < math.inf:
        raise InputError("y is at the very end of the range of double precision. Rescale it.")
    if problem.regressors and not np.isfinite([*found.values, *found.units]).all():
        raise InputError("x is so small beside y that its coefficients overflow. Rescale x.")


def estimate(
    problem: Problem,
    method: str = "ml",
    start: Mapping[str, float] | None = None,
    maxiter: int = 500,
    history: bool = False,
    allow_exact: bool = False,
) -> Estimate:
    """Estimate the free coefficients. Without a `start`, search from several.

    With `allow_exact`, data that need no ARMA terms and leave no error get a tiny variance.
    """
    specification = problem.specification
    if not allow_exact:
        _check_size(problem)
    y, x, with_constant = native_data(problem, method)
    fixed, origin = specification.all_free, specification.zeros
    if problem.fixed or start:
        fixed, origin = allowed_start(specification, problem.fixed, start or {}, method)
    try:
        options = (METHODS.index(method), fixed, origin, start is not None, maxiter, history)
        found = Estimate(*core.fit(specification.orders, y, x, with_constant, *options))
    except core.Collinear as failure:
        raise explain_collinearity(problem, failure.args[0] - with_constant) from None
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
    found = _complete(problem, found, with_constant)
    _check_range(problem, found)
    return found if method == "ml" else _with_exact_likelihood(problem, found)
