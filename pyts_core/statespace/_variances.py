"""Maximum likelihood for the variances of a regression with random-walk coefficients."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from pyts_core._errors import FitError, InputError
from pyts_core._interrupts import triangle_of
from pyts_core._types import Floats
from pyts_core.statespace._start import Start
from pyts_core.statespace._system import System


def _check_sizes(columns: Floats, labels: list[str]) -> Floats:
    sizes = np.abs(columns).max(axis=0)
    for label, size in zip(labels, sizes, strict=True):
        if size and not 1e-60 < size < 1e60:
            raise InputError(f"{label} is of order {size:.0e}. Rescale it.")
    return np.where(sizes > 0, sizes, 1.0)


class RandomWalkRegression(NamedTuple):
    """The data. `units` is a natural size for each variance, the error's last."""

    y: Floats
    design: Floats
    units: Floats

    @classmethod
    def of(
        cls, y: Floats, design: Floats, names: tuple[str, ...], free: int
    ) -> RandomWalkRegression:
        """Check that the coefficients and `free` variances can be estimated."""
        usable = ~np.isnan(y) & ~np.isnan(design).any(axis=1)
        if usable.sum() <= len(names) + free:
            raise InputError(
                f"y has {usable.sum()} usable observations, too few for {len(names)} coefficients "
                f"and {free} variances."
            )
        labels = [*(f"x (column {name!r})" for name in names), "y"]
        columns = np.c_[design, y][usable]
        sizes = _check_sizes(columns, labels)
        pivots = np.abs(triangle_of(columns / sizes).diagonal()) / math.sqrt(usable.sum())
        if (pivots[:-1] < 1e-9).any():
            raise InputError(
                f"{labels[(pivots < 1e-9).argmax()]} is zero, or collinear with the terms before "
                "it. Drop it."
            )
        if pivots[-1] < 1e-14 and free:
            raise FitError("y has no variation left once the constant and x are taken out.")
        units = (pivots[-1] * sizes[-1]) ** 2 / np.append(np.mean(columns[:, :-1] ** 2, axis=0), 1)
        rows = np.nan_to_num(design)[:, None]
        rows = rows[:1] if (rows == rows[0]).all() else rows
        return cls(np.where(usable, y, np.nan)[:, None], rows, units)

    def system(self, variances: Floats) -> System:
        """Return the model with these variances."""
        size = len(variances) - 1
        return System(
            transition=np.eye(size)[None],
            observation=self.design,
            state_cov=np.diag(variances[:-1])[None],
            observation_cov=variances[-1].reshape(1, 1, 1),
            cross_cov=np.zeros((1, size, 1)),
            drive=np.zeros((1, size)),
            start=Start(np.zeros(size), np.zeros((size, size)), diffuse=np.eye(size)),
        )

    def _negative_loglik(self, variances: Floats) -> float:
        try:
            return -self.system(variances).run(self.y).loglik
        except InputError:  # no noise is left at some time
            return 1e100

    def _starts(self, held: Floats) -> list[Floats]:
        """Return slow, moderate and quick change, each at its best overall scale."""
        starts = []
        for ratio in (10 / len(self.y) ** 2, 1e-2, 10.0):
            shape = self.units * np.append(np.full(len(held) - 1, ratio), 1)
            found = self.system(shape).run(self.y)
            starts.append(shape * found.squares / found.nobs)
        return starts

    def estimate(self, held: Floats) -> tuple[Floats, bool]:
        """Maximise over the variances that are NaN in `held`, and say whether that converged.

        Each deviation is a multiple of sinh(u), which is like exp(u) over many orders of magnitude
        and yet reaches zero.
        """
        from scipy.optimize import minimize

        free = np.isnan(held)
        if not free.any():
            return held, True
        starts = self._starts(held)
        smallest_scale = np.min(starts, axis=0)[free] / 10

        def variances(point: Floats) -> Floats:
            values = held.copy()
            values[free] = smallest_scale * np.sinh(np.clip(point, -50, 50)) ** 2
            return values

        options: Any = {"gtol": 1e-5 * math.sqrt(len(self.y) / 100), "maxiter": 200}

        def objective(point: Floats) -> float:
            return self._negative_loglik(variances(point))

        points = (np.arcsinh(np.sqrt(start[free] / smallest_scale)) for start in starts)
        runs = [
            minimize(objective, x, method="BFGS", jac="3-point", options=options) for x in points
        ]
        best = min(runs, key=lambda run: run.fun)
        found = variances(best.x)
        for place in np.flatnonzero(free):  # a maximum on the edge is reached only in the limit
            without = np.where(np.arange(len(found)) == place, 0.0, found)
            if self._negative_loglik(without) < best.fun + 1e-7:
                found = without
        return found, bool(np.abs(best.jac).max() < 0.01)
