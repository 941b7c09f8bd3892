"""A problem's data in the form that the native estimator takes."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from pyts_core._effects.cycles import CycleTerm
from pyts_core._effects.term import SUMS, Term
from pyts_core._errors import InputError
from pyts_core._estimator.problem import Problem
from pyts_core._inputs.orders import degrees
from pyts_core._inputs.series import first_observed
from pyts_core._native import core
from pyts_core._types import Floats, Orders

NativeEffect = tuple[Floats, int, float, int, bool, float]


class NativeData(NamedTuple):
    """The arguments of the native call, and each regression column's name and divisor."""

    arguments: tuple[Floats, Floats | None, bool, tuple[NativeEffect, ...], tuple[int, ...]]
    columns: list[tuple[str, float]]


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


def _plain_regression(problem: Problem) -> tuple[Floats, Floats | None, list[str]]:
    """Return the series less its fixed constant and regressors, the free regressors, and names.

    Seasonal effects count as regressors.
    """
    specification, fixed, regressors = problem.specification, problem.fixed, problem.regressors
    names = [*specification.names[specification.width :], *(regressors.names if regressors else ())]
    x = regressors.values if regressors else None
    for term in (each for each in problem.terms if isinstance(each, CycleTerm)):
        rows = [term.column(j, 0, len(problem.target)) for j in range(term.lags + 1)]
        x, names = np.vstack(rows if x is None else [x, *rows]), names + term.omega_names
    if not fixed or not any(name in fixed for name in names):
        return problem.target, x, names
    if x is not None:
        x = x[[name not in fixed for name in names[len(names) - len(x) :]]]
    with np.errstate(over="ignore", invalid="ignore"):
        y = problem.noise(
            np.array([fixed.get(n, 0.0) if n in names else 0.0 for n in problem.names])
        )
    if np.isfinite(y).sum() < len(y) - problem.missing:
        raise InputError("fixed has a regression coefficient so large that its effect overflows.")
    return y, x, [name for name in names if name not in fixed]


def _differenced_input(term: Term, orders: Orders, length: int) -> Floats:
    """Difference a term's input from its own start, and drop the zeros in which that ends."""
    values: Floats
    used_up, sums = degrees(orders)[1], SUMS.get(term.kind, 0)
    if term.inputs is None:
        ends = sums <= sum(d for _, d, _, _ in orders)
        values = np.eye(1, used_up + 1 if ends else max(length - term.position, 1))[0]
    else:
        values = term.inputs - term.rest
    for _ in range(sums):
        values = np.cumsum(values)
    for period in (s for _, d, _, s in orders for _ in range(d)):
        values[period:] = values[period:] - values[:-period]
    if term.rate:
        values = np.pad(values, (0, min(int(-45 / math.log(abs(term.rate))) + 1, length)))
        core.divide(np.array([1, -term.rate]), values, 0)
    return values


def _native_effects(problem: Problem, first: int) -> list[tuple[NativeEffect, tuple[str, float]]]:
    specification, decay = problem.specification, -1
    columns: list[tuple[NativeEffect, tuple[str, float]]] = []
    for term in problem.terms:
        if isinstance(term, CycleTerm):
            continue
        innovation = term.kind == "innovation"
        if innovation and term.position < first + specification.used_up:
            raise InputError(f"The effect {term.name!r} falls before the first shock that y shows.")
        values = _differenced_input(term, specification.orders, len(problem.target))
        size = 1.0 if innovation else core.scan(values)[0] or 1.0
        values /= size
        level = 0.0 if specification.used_up else term.rest / size
        decay += bool(term.decay)
        for lag, name in enumerate(term.omega_names):
            start, held = (
                term.position + term.delay + lag - first,
                problem.fixed.get(name, math.nan),
            )
            effect = (values, start, level, decay if term.decay else -1, innovation, held * size)
            columns.append((effect, (name, size)))
    return columns


def native_data(problem: Problem, method: str = "ml") -> NativeData:
    """Prepare the data from the first time that the method can use."""
    specification, y = problem.specification, problem.target
    if len(problem.names) == specification.width and not problem.missing and method != "css":
        return NativeData((y, None, False, (), ()), [])  # the rest would be a tenth of a small fit
    y, x, names = _plain_regression(problem)
    first = _first_complete_run(problem) if method == "css" else first_observed(y)
    if first:
        y, x = y[first:], None if x is None else np.ascontiguousarray(x[:, first:])
    constant = specification.constant in names
    columns = [(name, 1.0) for name in names]
    if constant:  # the estimator's constant is the mean of the differenced series
        columns[0] = (names[0], specification.constant_gain)
    if not problem.terms or not (found := _native_effects(problem, first)):
        return NativeData((y, x, constant, (), ()), columns)
    effects, labels = zip(*found, strict=True)
    decays = tuple(term.decay for term in problem.terms if term.decay)
    return NativeData((y, x, constant, effects, decays), [*columns, *labels])
