"""A fit as strict JSON data. docs/storage.md describes the format; _reading.py reads it."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from pyts_core._estimator.estimate import Estimate
from pyts_core._estimator.problem import Problem
from pyts_core._fit.arima_fit import ArimaFit
from pyts_core._fit.candidates import Search
from pyts_core._fit.data import Frontier, without_data
from pyts_core._storage.index import write_timeline
from pyts_core._types import Floats

FORMAT = 1


def _number(value: float | None) -> float | str | None:
    return value if value is None or math.isfinite(value) else str(value)


def _numbers(values: Floats) -> list[Any]:
    """Write NaN as null, and an infinity as text."""
    if np.isfinite(values).all():
        return list(values.tolist())
    if values.ndim > 1:
        return [_numbers(row) for row in values]
    return [None if value != value else _number(value) for value in values.tolist()]


def _model(problem: Problem) -> dict[str, Any]:
    regressors = problem.regressors
    return {
        "orders": [list(part) for part in problem.specification.orders],
        "constant": problem.specification.constant is not None,
        "boxcox": problem.scale and {"lambda": problem.scale.power, "anchor": problem.scale.anchor},
        "regressors": regressors and {"names": list(regressors.names), "named": regressors.named},
        "effects": [
            {
                "kind": t.kind,
                "name": t.name,
                "position": t.position,
                "lags": t.lags,
                "delay": t.delay,
            }
            | {"decay": t.decay, "rate": t.rate, "rest": t.rest}
            | ({"period": t.period} if t.period else {})
            for t in problem.terms
        ],
        "fixed": dict(problem.fixed),
    }


def _estimate(names: tuple[str, ...], found: Estimate) -> dict[str, Any]:
    return {
        "coefficients": dict(zip(names, found.values.tolist(), strict=True)),
        "covariance": _numbers(found.covariance),
        "units": _numbers(found.units),
        "loglik": _number(found.loglik),
        "deviation": found.deviation,
        "nobs": found.nobs,
        "fitted_nobs": found.fitted_nobs,
        "stand_in": found.stand_in,
        "iterations": found.iterations,
        "converged": found.converged,
        "identified": found.identified,
        "boundary": found.boundary,
        "lambda_stderr": _number(found.power_stderr),
        "history": None if found.history is None else _numbers(found.history),
    }


def _data(problem: Problem) -> dict[str, Any]:
    rows = [*(problem.regressors.values if problem.regressors else ())]
    rows += [term.inputs for term in problem.terms if term.inputs is not None]
    return {"y": _numbers(problem.series.values), "inputs": [_numbers(row) for row in rows]}


def _frontier(frontier: Frontier) -> dict[str, Any]:
    return {
        "length": frontier.length,
        "state": _numbers(frontier.state.values),
        "excess": frontier.state.excess,
        "carries": [
            {"outputs": _numbers(c.outputs), "inputs": _numbers(c.inputs)} for c in frontier.carries
        ],
    }


def _search(search: Search) -> dict[str, Any]:
    return {
        "criterion": search.criterion,
        "complete": search.complete,
        "candidates": [
            {
                "orders": [list(part) for part in orders],
                "constant": constant,
                "held": list(search._held[constant]),
            }
            | {"criterion": _number(value), "loglik": _number(loglik)}
            | {"coefficients": list(coefficients), "dropped": dropped}
            for orders, constant, value, loglik, coefficients, dropped in search._records
        ],
    }


def write_fit(fit: ArimaFit) -> dict[str, Any]:
    """Store the data if the fit has them, and otherwise the state at their end."""
    compact = not len(fit._frame.target)
    problem = without_data(fit._frame, fit._frontier.length) if compact else fit._problem
    timeline = problem.series.timeline
    return {
        "format": FORMAT,
        "kind": "arima",
        "method": fit.method,
        "model": _model(problem),
        "estimate": _estimate(problem.names, fit._estimate),
        "index": timeline and write_timeline(timeline),
        "data": None if compact else _data(problem),
        "frontier": _frontier(fit._frontier) if compact else None,
        "search": None if fit.search is None else _search(fit.search),
    }


def write_search(search: Search) -> dict[str, Any]:
    """Store a search alone, as the same parts of a fit."""
    problem, timeline = search._data, search._data.series.timeline
    index = timeline and write_timeline(timeline)
    parts = {"model": _model(problem), "index": index, "data": _data(problem)}
    return parts | {"search": _search(search)}
