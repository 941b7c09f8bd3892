"""A model's arrays, and the native filter on them. csrc/statespace/kalman.h has the equations."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from pyts_core._errors import InputError
from pyts_core._gaussian import gaussian_loglik
from pyts_core._inputs import check_size
from pyts_core._native import core
from pyts_core._types import Floats
from pyts_core.statespace._matrices import is_diagonal, joined, transposed, unit_products
from pyts_core.statespace._start import Start

#: In the order of pyts_given in csrc/statespace/kalman.h.
GIVEN = ("past", "present", "all")


class FilterOutput(NamedTuple):
    """The law of a view of the state at each time, and the terms of the likelihood."""

    means: Floats
    covariances: Floats
    squares: float
    log_determinant: float
    nobs: int

    @property
    def loglik(self) -> float:
        """The log-likelihood."""
        return gaussian_loglik(1.0, math.sqrt(self.squares), self.log_determinant, self.nobs)


def _flat(matrices: Floats) -> Floats:
    return np.ascontiguousarray(matrices).reshape(len(matrices), -1)


class System(NamedTuple):
    """Every array has a leading axis of time, which is 1 long or as long as the data."""

    transition: Floats
    observation: Floats
    state_cov: Floats
    observation_cov: Floats
    cross_cov: Floats
    drive: Floats  # what inputs and the intercept add to the next state
    start: Start

    @property
    def has_independent_noise(self) -> bool:
        """Whether the noise of each output is independent of all other noise."""
        return is_diagonal(self.observation_cov) and not self.cross_cov.any()

    def _noise_regression(self) -> tuple[Floats, Floats]:
        """Regress the state's noise on the observation's. Return the weights and what is left."""
        if not self.cross_cov.any():
            return self.cross_cov[:1], self.state_cov
        units = unit_products(self.observation_cov)
        weights = self.cross_cov @ (
            np.linalg.pinv(self.observation_cov / units, 1e-14, True) / units
        )
        residual_cov = self.state_cov - weights @ transposed(self.cross_cov)
        return weights, np.where(
            np.abs(residual_cov) > 1e-14 * unit_products(self.state_cov), residual_cov, 0.0
        )

    def with_noise_in_state(self) -> System:
        """Return the same model with the state (x, v), and no other noise in y."""
        _, outputs, size = self.observation.shape
        weights, residual_cov = self._noise_regression()
        noise, start = self.observation_cov, self.start
        corner, edge = np.zeros((1, outputs, outputs)), np.zeros((1, outputs, size))
        next_noise = np.roll(noise, -1, axis=0)
        return System(
            transition=joined([[self.transition, weights], [edge, corner]]),
            observation=joined([[self.observation, np.eye(outputs)[None]]]),
            state_cov=joined([[residual_cov, transposed(edge)], [edge, next_noise]]),
            observation_cov=corner,
            cross_cov=np.zeros((1, size + outputs, outputs)),
            drive=np.pad(self.drive, ((0, 0), (0, outputs))),
            start=Start(
                np.pad(start.mean, (0, outputs)),
                np.block([[start.covariance, edge[0].T], [edge[0], noise[0]]]),
                np.pad(start.diffuse, ((0, outputs), (0, 0))),
            ),
        )

    def _diffuse_variance(self) -> Floats:
        """Return a variance along the diffuse directions, far below what the first outputs leave.

        Under a flat prior it changes no result. Without it the filter of a non-invertible model
        would stay on the unstable solution of Riccati's equation, and its errors would grow.
        """
        rows, diffuse = self.observation[0], self.start.diffuse
        noisy = self.observation_cov.diagonal(0, 1, 2).all()  # then it is invertible
        if noisy or len(self.transition) > 1 or len(self.observation) > 1 or not diffuse.size:
            return np.zeros_like(self.start.covariance)
        variances = (self.observation_cov[0] + rows @ self.state_cov[0] @ rows.T).diagonal()
        rows = rows[variances > 0] / np.sqrt(variances[variances > 0, None])
        information, scale = np.zeros((2, diffuse.shape[1]))
        for _ in range(len(diffuse)):
            information += ((rows @ diffuse) ** 2).sum(axis=0)
            scale += ((np.abs(rows) @ np.abs(diffuse)) ** 2).sum(axis=0)
            rows = rows @ self.transition[0]
        informed = information > 1e-20 * scale.max()
        return np.asarray(
            1e-6 * diffuse[:, informed] / information[informed] @ diffuse[:, informed].T
        )

    def run(
        self, y: Floats, view: Floats | None = None, given: str = "past", first: int = 0
    ) -> FilterOutput:
        """Filter y, and estimate ``view x`` from time `first` on. The noise must be independent."""
        (_, outputs, size), start = self.observation.shape, self.start
        view = np.zeros((1, 0, size)) if view is None else view
        count, width = view.shape[1], size + start.diffuse.shape[1]
        kept_for_smoother = (count + outputs) * width if given == "all" else 0
        check_size(
            (len(y) - first) * (count * count + kept_for_smoother), "Estimating these states for y"
        )
        with np.errstate(all="ignore"):
            covariance = start.covariance + self._diffuse_variance()
        variances = self.observation_cov.diagonal(0, 1, 2)
        varying = self.transition, self.drive, self.state_cov, self.observation, variances
        arrays = (*varying, np.c_[start.diffuse, start.mean], covariance)
        try:
            found = core.kalman(
                tuple(map(_flat, arrays)), _flat(y), _flat(view), GIVEN.index(given), first
            )
        except core.NotComputable as failure:
            raise InputError(
                f"The filter fails by position {failure.args[0]} of y. Either its numbers "
                "overflow, or the model has no noise there and y differs from its prediction."
            ) from None
        return FilterOutput(*found)
