"""Scores candidates by exact likelihood on data that are prepared once, and walks among them."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from pyts_core._native import core
from pyts_core.estimation._criteria import criterion
from pyts_core.estimation._native_data import native_data
from pyts_core.estimation._problem import Problem
from pyts_core.estimation._starts import allowed_start
from pyts_core.selection._space import Shape, Space

_FACTOR_NAMES = ("an AR", "an MA", "a seasonal AR", "a seasonal MA")


class Score(NamedTuple):
    """What is known of a candidate."""

    criterion: float  # infinite if it could not be computed
    loglik: float
    coefficients: list[float]
    dropped: str | None


def _why_dropped(shape: Shape, moduli: list[float], nobs: int) -> str | None:
    """Apply the root rule.

    Each factor is judged in its own variable. A seasonal MA root on the circle is a fixed seasonal
    pattern, which forecasts well on M3; any other root within 1% of the circle forecasts badly.
    Long series can tell a nearer root from the circle.
    """
    names = [name for name, order in zip(_FACTOR_NAMES, shape, strict=False) if order]
    for name, modulus in zip(names, moduli, strict=True):
        if modulus > max(0.99, 1 - 10 / nobs) and name != _FACTOR_NAMES[-1]:
            return f"{name} inverse root has modulus {modulus:.3f}"
    return None


class Scoreboard:
    """The candidates scored so far. `problems` has the plainest model for each constant."""

    def __init__(
        self, space: Space, problems: Mapping[bool, Problem], name: str, nobs: int, deadline: float
    ) -> None:
        self.space, self.problems, self.name = space, problems, name
        self.nobs, self.deadline = nobs, deadline
        self.scores: dict[Shape, Score] = {}
        self.best: Shape | None = None
        self.out_of_time = False
        p, q, P, Q = space.highest
        largest = space.orders(Shape(p, q, P, Q, False))
        self._scorers = {
            c: core.Scorer(largest, *native_data(problems[c]).arguments) for c in space.constants
        }

    def parameter_count(self, shape: Shape) -> int:
        """Count what the candidate estimates, the variance included."""
        problem = self.problems[shape.constant]
        return sum(shape[:4]) + len(problem.names) - len(problem.fixed) + 1

    def _start(self, shape: Shape, origin: Shape | None) -> list[float]:
        """Take the origin's coefficients, cut or padded with zeros factor by factor."""
        if origin is None:
            problem = self.problems[shape.constant]
            decays = allowed_start(problem, {}, "ml")[1].tolist() if problem.terms else []
            return [0.0] * sum(shape[:4]) + decays
        start, rest = [], self.scores[origin].coefficients
        for had, has in zip(origin[:4], shape[:4], strict=True):
            start += (rest[:had] + [0.0] * has)[:has]
            rest = rest[had:]
        return start + rest

    def _score(self, shape: Shape, start: list[float]) -> Score:
        count = self.parameter_count(shape)
        if any(shape[:4]) and count + 2 > self.nobs:
            return Score(math.inf, -math.inf, [], "there are too few observations")
        loglik, coefficients, moduli = self._scorers[shape.constant].score(
            self.space.orders(shape), start
        )
        if not math.isfinite(loglik):
            return Score(math.inf, -math.inf, [], "its likelihood could not be evaluated")
        value = criterion(self.name, loglik, count, self.nobs)
        return Score(value, loglik, coefficients, _why_dropped(shape, moduli, self.nobs))

    def visit(self, shape: Shape, origin: Shape | None = None) -> bool:
        """Score a candidate if it is new and allowed, and tell whether it is now the best."""
        if shape in self.scores or not self.space.holds(shape):
            return False
        if self.best is not None and time.monotonic() > self.deadline:
            self.out_of_time = True
            return False
        score = self.scores[shape] = self._score(shape, self._start(shape, origin))
        if score.dropped or (self.best and score.criterion >= self.scores[self.best].criterion):
            return False
        self.best = shape
        return True

    def confirm(self, shape: Shape, loglik: float, coefficients: list[float]) -> bool:
        """Record a candidate's converged estimates, and tell whether it may still be chosen."""
        rough = self.scores[shape]
        dropped = self._score(shape, coefficients).dropped if loglik > rough.loglik + 1e-4 else None
        value = criterion(self.name, loglik, self.parameter_count(shape), self.nobs)
        self.scores[shape] = Score(value, loglik, coefficients, dropped)
        return not dropped

    def walk(self) -> None:
        """Search stepwise: move to the first neighbour that is better, until none is."""
        for shape in self.space.openings(self.nobs):
            self.visit(shape)
        while (here := self.best) and any(self.visit(s, here) for s in self.space.neighbours(here)):
            pass

    def _best_nested(self, shapes: Iterable[Shape]) -> Shape | None:
        kept = [s for s in shapes if s in self.scores and not self.scores[s].dropped]
        return max(kept, key=lambda shape: self.scores[shape].loglik, default=None)

    def exhaust(self) -> None:
        """Score every remaining candidate, each from the best of those that it contains."""
        for shape in self.space.everything():
            if self.out_of_time:
                return
            smaller = (shape._replace(**{f: n - 1}) for f, n in zip("pqPQ", shape, strict=False))  # type: ignore[arg-type]
            self.visit(shape, self._best_nested(smaller))

    def simplest_within(self, margin: float) -> Shape:
        """Return the candidate with the fewest parameters within `margin` of the best criterion."""
        kept = {shape: score.criterion for shape, score in self.scores.items() if not score.dropped}
        lowest = min(kept.values())
        near = (shape for shape, value in kept.items() if value <= lowest + margin)
        return min(near, key=lambda shape: (self.parameter_count(shape), kept[shape]))
