"""A fit from stored data, every part of which is checked before C sees it."""

from __future__ import annotations

from typing import Any

import numpy as np

from pyts_core._criteria import PRICES
from pyts_core._effects.cycles import CycleTerm, cycle_term
from pyts_core._effects.descriptions import Dummies, Fourier, Step
from pyts_core._effects.reading import check_terms
from pyts_core._effects.term import SUMS, Carry, Term
from pyts_core._estimator.estimate import METHODS, Estimate
from pyts_core._estimator.problem import Problem, pose
from pyts_core._estimator.specification import specification_of
from pyts_core._fit.arima_fit import ArimaFit
from pyts_core._fit.candidates import Record, Search
from pyts_core._fit.data import Frontier
from pyts_core._fit.writing import FORMAT
from pyts_core._inputs import limits
from pyts_core._inputs.arguments import choice, flag, real_number, whole_number
from pyts_core._inputs.orders import degrees, read_orders
from pyts_core._inputs.regressors import Regressors
from pyts_core._inputs.series import Series
from pyts_core._native import core
from pyts_core._storage.checks import demand, reading, stored_array, stored_number
from pyts_core._storage.index import read_stored_timeline
from pyts_core._types import Floats, Orders, frozen
from pyts_core.process._model import Model, State
from pyts_core.process._polynomials import Factor
from pyts_core.transform._scale import Scale

_LONGEST = 2**40


def _orders(stored: Any) -> Orders:
    orders = read_orders(stored[0][:3], stored[1:])
    demand([list(part) for part in orders] == stored, "its orders are malformed")
    return orders


def _cycle(stored: dict[str, Any]) -> CycleTerm:
    period, name, count = stored["period"], stored["name"], stored["lags"] + 1
    is_dummies = stored["kind"] == "dummies"
    effect = (
        Dummies(period, name=name) if is_dummies else Fourier(period, (count + 1) // 2, name=name)
    )
    term = cycle_term(effect, whole_number(stored["position"], "position", -_LONGEST, _LONGEST))
    demand(name and term.lags + 1 == count, "a seasonal effect is malformed")
    return term


def _term(stored: dict[str, Any], rows: Any) -> Term:
    kind = choice(stored["kind"], "an effect's kind", [*SUMS, "transfer", "dummies", "fourier"])
    if kind in ("dummies", "fourier"):
        return _cycle(stored)
    options = {key: stored[key] for key in ("lags", "delay", "decay", "rate", "name")}
    step = Step(0, **options)
    plain = not (step.lags or step.delay or step.decay or step.rate)
    demand(step.name and (plain or kind != "innovation"), "an effect is malformed")
    demand(step.rate is None or kind != "transfer", "a transfer has a rate")
    inputs = frozen(next(rows)) if kind == "transfer" else None
    demand(inputs is None or not np.isnan(inputs).any(), "an input has gaps")
    position, rest = (
        whole_number(stored["position"], "position", -limits.PATH_VALUES, _LONGEST),
        real_number(stored["rest"], "rest"),
    )
    return Term(
        kind, str(step.name), position, step.lags, step.delay, step.decay, step.rate, rest, inputs
    )


def _problem(stored: dict[str, Any]) -> Problem:
    model, data, named = stored["model"], stored["data"], stored["model"]["regressors"]
    names = tuple(named["names"]) if named else ()
    demand(all(isinstance(name, str) for name in names), "a regressor's name is not text")
    count = len(names) + sum(effect["kind"] == "transfer" for effect in model["effects"])
    y = np.empty(0) if data is None else stored_array(data["y"], (-1,), "y", gaps=True)
    inputs = (
        np.empty((count, 0))
        if data is None
        else stored_array(data["inputs"], (count, len(y)), "inputs", gaps=True)
    )
    regressors = (
        Regressors(inputs[: len(names)], names, flag(named["named"], "named")) if names else None
    )
    rows = iter(inputs[len(names) :])
    check_terms(terms := tuple(_term(effect, rows) for effect in model["effects"]))
    timeline = None if stored["index"] is None else read_stored_timeline(stored["index"])
    demand(
        not timeline or data is None or (timeline.start, len(timeline.labels)) == (0, len(y)),
        "its index and y differ in length",
    )
    specification = specification_of(_orders(model["orders"]), flag(model["constant"], "constant"))
    series = Series(y, int(np.isnan(y).sum()), timeline)
    problem = pose(specification, series, regressors, None, model["fixed"], terms)
    demand(data is None or len(y) - problem.missing > specification.used_up, "y is too short")
    if model["boxcox"] is None:
        return problem
    anchor = real_number(model["boxcox"]["anchor"], "anchor", above=0)
    scale = Scale(real_number(model["boxcox"]["lambda"], "lambda"), anchor)
    return problem._replace(scale=scale, target=scale.forward(problem.target))


def _coefficients(stored: dict[str, Any], problem: Problem, on_boundary: bool) -> Floats:
    demand(stored.keys() == set(problem.names), f"its coefficients are not {list(problem.names)}")
    values = np.array([real_number(stored[name], name) for name in problem.names])
    demand(
        all(stored[name] == value for name, value in problem.fixed.items()), "a fixed value differs"
    )
    factors = problem.model(values).ar_factors()
    factors += [Factor(tuple(-own[t.lags + 1 :]), 1) for t, own in problem.own_coefficients(values)]
    # Rounding can carry a repeated root on the boundary this far inside.
    ratio = 0.99 if on_boundary else 1.0
    shrunk = [tuple(c * ratio**lag for lag, c in enumerate(f.terms, 1)) for f in factors]
    demand(
        all(Factor(terms, 1).roots_are_outside(margin=0) for terms in shrunk),
        "its coefficients are not stationary",
    )
    return values


def _estimate(stored: dict[str, Any], problem: Problem) -> Estimate:
    free, history, power_stderr = (
        len(problem.names) - len(problem.fixed),
        stored["history"],
        stored["lambda_stderr"],
    )
    covariance = stored_array(stored["covariance"], (free, free), "covariance")
    demand((covariance.diagonal() >= 0).all(), "a variance is negative")
    demand(power_stderr is None or problem.scale, "it has an error for lambda, but no lambda")
    boundary = whole_number(stored["boundary"], "boundary", 0, 2**32)
    return Estimate(
        _coefficients(stored["coefficients"], problem, boundary > 0),
        covariance,
        stored_array(stored["units"], (free,), "units"),
        stored_number(stored["loglik"], "loglik"),
        real_number(stored["deviation"], "deviation", above=0),
        whole_number(stored["nobs"], "nobs", 1, _LONGEST),
        whole_number(stored["iterations"], "iterations", 0, _LONGEST),
        flag(stored["converged"], "converged"),
        flag(stored["identified"], "identified"),
        boundary,
        None
        if history is None
        else stored_array(history, (-1, 2 + len(problem.nonlinear_names)), "history"),
        None if power_stderr is None else stored_number(power_stderr, "lambda_stderr"),
        whole_number(stored["fitted_nobs"], "fitted_nobs", 0, _LONGEST),
        flag(stored["stand_in"], "stand_in"),
    )


def _is_state_of(model: Model, state: State) -> bool:
    """Tell whether no error is smaller than a shock, with or without the values in between."""
    steps = sum(degrees(model.orders)) + 2
    means, variances = core.forecast(*model, state, steps)
    if not (np.isfinite(means).all() and (variances > 0.999).all()):
        return False
    one_step = np.empty((2, 4 * steps + 100))
    try:
        core.innovations(*model, np.zeros(one_step.shape[1]), state, one_step)
    except core.NotComputable:
        return False
    return not (one_step[1] <= 0.999).any()  # NaN is the first sight of a season


def _frontier(stored: dict[str, Any], problem: Problem, values: Floats) -> Frontier:
    model, timeline = problem.model(values), problem.series.timeline
    length = whole_number(stored["length"], "length", 1, _LONGEST)
    demand(
        not timeline or (timeline.start, len(timeline.labels)) == (length - 1, 1),
        "its index ends elsewhere",
    )
    state = State(
        stored_array(stored["state"], (-1,), "state"),
        whole_number(stored["excess"], "excess", 0, limits.DEGREE),
    )
    demand(_is_state_of(model, state), "its state is not one of this model")
    carries = []
    for (term, own), carry in zip(problem.own_coefficients(values), stored["carries"], strict=True):
        order = len(term.polynomials(own, model)[1]) - 1
        memory = term.delay + term.lags if term.kind == "transfer" else 0
        outputs = stored_array(carry["outputs"], (order,), "outputs")
        carries.append(Carry(outputs, stored_array(carry["inputs"], (memory,), "inputs")))
    return Frontier(length, state, tuple(carries))


def _search(stored: dict[str, Any], problem: Problem) -> Search:
    records: list[Record] = []
    held = {}
    for each in stored["candidates"]:
        constant, dropped = flag(each["constant"], "constant"), each["dropped"]
        demand(dropped is None or isinstance(dropped, str), "a reason is not text")
        held[constant] = dict.fromkeys(map(str, each["held"]), 0.0)
        figures = (
            stored_number(each["criterion"], "criterion"),
            stored_number(each["loglik"], "loglik"),
        )
        coefficients = stored_array(each["coefficients"], (-1,), "coefficients").tolist()
        records.append((_orders(each["orders"]), constant, *figures, coefficients, dropped or None))
    demand(
        len(problem.target) and any(r[5] is None for r in records),
        "its search has no usable candidate",
    )
    name = choice(stored["criterion"], "criterion", PRICES)
    return Search(problem, held, records, name, flag(stored["complete"], "complete"))


def read_fit(stored: dict[str, Any]) -> ArimaFit:
    """Rebuild a fit."""
    with reading(stored, "arima", FORMAT):
        problem = _problem(stored)
        found = _estimate(stored["estimate"], problem)
        search = None if stored["search"] is None else _search(stored["search"], problem)
        fit = ArimaFit(problem, found, choice(stored["method"], "method", METHODS), search)
        if stored["data"] is None:
            fit.__dict__["_frontier"] = _frontier(stored["frontier"], problem, found.values)
        else:
            observed = len(problem.target) - problem.missing
            demand(
                0 <= observed - found.nobs <= problem.specification.used_up, "nobs and y disagree"
            )
        return fit


def read_search(stored: dict[str, Any]) -> Search:
    """Rebuild a search that was stored alone."""
    return _search(stored["search"], _problem(stored))
