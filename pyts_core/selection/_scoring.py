"""The candidates of a search and their scores. The walk among them is in csrc/stepwise.c."""

from __future__ import annotations

import time
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from pyts_core._criteria import PRICES, criterion
from pyts_core._estimator.native_data import native_data
from pyts_core._estimator.problem import Problem
from pyts_core._estimator.starts import allowed_start
from pyts_core._fit.candidates import Record
from pyts_core._native import core
from pyts_core.selection._space import Shape, Space

#: By pyts_verdict.
_REASONS = (
    "",
    "an AR inverse root has modulus {:.3f}",
    "an MA inverse root has modulus {:.3f}",
    "a seasonal AR inverse root has modulus {:.3f}",
    "several seasonal MA roots are on the circle",
    "there are too few observations",
    "its likelihood could not be evaluated",
)


#: The criterion (infinite if there is none), log-likelihood, coefficients, verdict and its modulus.
Score = tuple[float, float, list[float], int, float]


class Records(Sequence[Record]):
    """The candidates as `Search` lists them. Most searches are never looked at, so this is lazy."""

    def __init__(self, space: Space, scores: Mapping[Shape, Score]) -> None:
        self._space, self._items = space, list(scores.items())

    def __len__(self) -> int:
        return len(self._items)

    def __getitem__(self, index: Any) -> Any:
        shape, (*figures, verdict, modulus) = self._items[index]
        reason = _REASONS[verdict].format(modulus) if verdict else None
        return self._space.orders(shape), shape[4], *figures, reason


class Scoreboard:
    """The candidates scored so far. `problems` has the plainest model for each constant."""

    def __init__(
        self, space: Space, problems: Mapping[bool, Problem], name: str, nobs: int, deadline: float
    ) -> None:
        self.space, self.name, self.nobs = space, name, nobs
        self.scores: dict[Shape, Score] = {}
        self._plain_counts = {c: len(p.names) - len(p.fixed) + 1 for c, p in problems.items()}
        p, q, P, Q = space.highest
        largest = space.orders((p, q, P, Q, False))
        data = {constant: native_data(problems[constant]).arguments for constant in space.constants}
        choices = [(c, core.Prepared(largest, *data[c]), self._plain_counts[c]) for c in data]
        counts = range(max(self._plain_counts.values()) + space.max_order + 1)
        penalties = np.array([count * PRICES[name](count, nobs) for count in counts], dtype=float)
        problem, decays = problems[space.constants[0]], data[space.constants[0]][-1]
        start = allowed_start(problem, {}, "ml")[1] if decays else np.empty(0)
        seconds = deadline - time.monotonic()
        self._board = core.Board(space, choices, penalties, decays, start, nobs, seconds)

    @property
    def out_of_time(self) -> bool:
        """Whether the deadline kept a candidate from being scored."""
        return self._board.out_of_time

    def parameter_count(self, shape: Shape) -> int:
        """Count what the candidate estimates, the variance included."""
        return sum(shape[:4]) + self._plain_counts[shape[4]]

    def confirm(self, shape: Shape, loglik: float, coefficients: list[float]) -> bool:
        """Record a candidate's converged estimates, and tell whether it may still be chosen."""
        verdict, modulus = 0, 0.0
        if loglik > self.scores[shape][1] + 1e-4:
            verdict, modulus = self._board.judge(shape, np.array(coefficients, dtype=float))[1][3:]
        value = criterion(self.name, loglik, self.parameter_count(shape), self.nobs)
        self.scores[shape] = value, loglik, coefficients, verdict, modulus
        return not verdict

    def walk(self) -> None:
        """Search stepwise: move to the first neighbour that is better, until none is."""
        self.scores.update(self._board.walk())

    def _best_nested(self, shapes: Iterable[Any]) -> Shape | None:
        kept: list[Shape] = [s for s in shapes if s in self.scores and not self.scores[s][3]]
        return max(kept, key=lambda shape: self.scores[shape][1], default=None)

    def exhaust(self) -> None:
        """Score every remaining candidate, each from the best of those that it contains."""
        for shape in self.space.everything():
            if self.out_of_time:
                return
            smaller = ((*shape[:j], shape[j] - 1, *shape[j + 1 :]) for j in range(4))
            self.scores.update(self._board.visit(shape, self._best_nested(smaller)))

    def simplest_within(self, margin: float) -> Shape:
        """Return the candidate with the fewest parameters within `margin` of the best criterion."""
        kept = [(score[0], shape) for shape, score in self.scores.items() if not score[3]]
        highest = min(kept)[0] + margin
        return min([(self.parameter_count(s), value, s) for value, s in kept if value <= highest])[
            2
        ]
