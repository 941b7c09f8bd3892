"""The end of a fit's data, and the values that were appended to them."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from pyts_core._estimator.problem import Carries, Problem
from pyts_core._fit.future import Continuation
from pyts_core._inputs.series import Series
from pyts_core._types import Floats, frozen
from pyts_core.process._model import State


class Frontier(NamedTuple):
    """All that forecasting and appending need of the past."""

    length: int
    state: State
    carries: Carries


class Later(NamedTuple):
    """A stretch of appended values. The stretches are joined only if the whole series is needed."""

    stretch: Continuation
    before: Any  # the Later before it, or None


def frontier_of(problem: Problem, estimates: Floats) -> Frontier:
    """Filter all the data."""
    carries = problem.past_regression(estimates)[1] if problem.terms else ()
    state = problem.model(estimates).end_state(problem.noise(estimates))
    return Frontier(len(problem.target), state, carries)


def joined(problem: Problem, later: Later | None) -> Problem:
    """Return the problem with the appended values as part of its data."""
    stretches: list[Continuation] = []
    while later is not None:
        stretches.append(later.stretch)
        later = later.before
    if not stretches:
        return problem
    values, target, inputs = (
        np.concatenate(each[::-1], axis=-1) for each in zip(*stretches, strict=True)
    )
    rows, regressors, timeline = iter(inputs), problem.regressors, problem.series.timeline
    if regressors:
        columns = [np.concatenate([old, next(rows)]) for old in regressors.values]
        regressors = regressors._replace(values=np.array(columns))
    terms = tuple(
        term
        if term.inputs is None
        else term._replace(inputs=frozen(np.concatenate([term.inputs, next(rows)])))
        for term in problem.terms
    )
    if timeline:
        timeline = replace(timeline, labels=timeline.labels.append(timeline.future(len(values))))
    missing = int(np.isnan(values).sum())
    return problem._replace(
        series=Series(
            np.concatenate([problem.series.values, values]),
            problem.series.missing + missing,
            timeline,
        ),
        regressors=regressors,
        target=np.concatenate([problem.target, target]),
        missing=problem.missing + missing,
        terms=terms,
    )


def without_data(problem: Problem, length: int) -> Problem:
    """Return what is left of a problem in a compact fit: its model, and the last label."""
    none, regressors, timeline = np.empty(0), problem.regressors, problem.series.timeline
    if timeline:
        at_end = length == timeline.start + len(timeline.labels)
        last = timeline.labels[[-1]] if at_end else timeline.future(1, length - 1)
        timeline = replace(timeline, labels=last, start=length - 1)
    return problem._replace(
        series=Series(none, 0, timeline),
        regressors=regressors and regressors._replace(values=np.empty((len(regressors.names), 0))),
        target=none,
        missing=0,
        terms=tuple(
            term if term.inputs is None else term._replace(inputs=none) for term in problem.terms
        ),
    )
