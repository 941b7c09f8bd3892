"""The part of a fit that describes its estimates."""

from __future__ import annotations

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pyts_core._criteria import criterion
from pyts_core._estimator.caveats import boundary_factors
from pyts_core._estimator.estimate import Estimate
from pyts_core._estimator.problem import Problem
from pyts_core._gaussian import normal_reach
from pyts_core._inputs.arguments import percentage
from pyts_core._types import Floats, Immutable, frozen
from pyts_core.process._model import Model
from pyts_core.process._process import Process, process_of


class Iteration(NamedTuple):
    """One row of `ArimaFit.history`.

    Attributes
    ----------
    params : dict
        The ARMA coefficients, and those of any decays.
    objective : float
        The log-likelihood. For least squares, ``-n / 2 (1 + log(2 pi S / n))`` with S the sum.
    damping : float
        Marquardt's constant for the step that led here; 0 for a full step.

    Examples
    --------
    >>> fit = pt.arima(pt.datasets.nile(), order=(0, 1, 1), start={"ma1": 0}, history=True)
    >>> fit.history[0].params, round(fit.history[-1].objective, 2)
    ({'ma1': 0.0}, -632.55)
    """

    params: dict[str, float]
    objective: float
    damping: float


class Coefficients(Immutable):
    """Estimates, their uncertainty and the criteria that follow from the likelihood."""

    _frame: Problem  # as it was posed: appended values are not in it, and a compact one has no data
    _estimate: Estimate
    _method: str

    @property
    def _model(self) -> Model:
        return self._frame.model(self._estimate.values)

    @property
    def _free(self) -> list[str]:
        return [name for name in self._frame.names if name not in self._frame.fixed]

    @property
    def order(self) -> tuple[int, int, int]:
        """(p, d, q)."""
        return self._frame.specification.orders[0][:3]

    @property
    def seasonal(self) -> tuple[tuple[int, int, int, int], ...]:
        """A (P, D, Q, s) for each seasonal period; empty if there is none."""
        return self._frame.specification.orders[1:]

    @property
    def method(self) -> str:
        """How the coefficients were estimated: "ml", "css" or "uls"."""
        return self._method

    @property
    def boxcox(self) -> float | None:
        """The Box-Cox lambda, or None if the series is not transformed."""
        return None if self._frame.scale is None else self._frame.scale.power

    @property
    def boxcox_stderr(self) -> float | None:
        """Its standard error under ``boxcox="ml"``. The other errors take lambda as known."""
        return self._estimate.power_stderr

    @property
    def _parameter_count(self) -> int:
        return len(self._free) + 1 + (self.boxcox_stderr is not None)

    @property
    def params(self) -> dict[str, float]:
        """All coefficients by name, fixed ones included."""
        problem = self._frame
        params = dict(zip(problem.names, self._estimate.values.tolist(), strict=True))
        if problem.scale and problem.specification.constant == "mean":
            params["mean"] += problem.scale.offset
        return params

    @property
    def fixed(self) -> dict[str, float]:
        """The coefficients that were held fixed."""
        return dict(self._frame.fixed)

    @cached_property
    def cov(self) -> Floats:
        """The inverse of the observed information, in the order of `params`; 0 where fixed."""
        problem = self._frame
        free = np.array([name not in problem.fixed for name in problem.names], dtype=bool)
        covariance = np.zeros((len(free), len(free)))
        units = self._estimate.units
        with np.errstate(over="ignore"):
            covariance[np.ix_(free, free)] = self._estimate.covariance * units * units[:, None]
        return frozen(covariance)

    @property
    def stderr(self) -> dict[str, float]:
        """Standard errors by name; 0 for a fixed coefficient."""
        found, stderr = self._estimate, dict.fromkeys(self._frame.names, 0.0)
        for j, name in enumerate(self._free if self._frame.fixed else self._frame.names):
            stderr[name] = math.sqrt(found.covariance.item(j, j)) * found.units.item(j)
        return stderr

    @property
    def tvalues(self) -> dict[str, float]:
        """Each estimated coefficient over its standard error."""
        params, stderr = self.params, self.stderr
        return {
            name: params[name] / stderr[name]
            if stderr[name]
            else math.copysign(math.inf, params[name])
            for name in self._free
        }

    @property
    def pvalues(self) -> dict[str, float]:
        """Two-sided normal p-values of `tvalues`."""
        return {name: math.erfc(abs(t) / math.sqrt(2)) for name, t in self.tvalues.items()}

    def conf_int(self, level: float = 95) -> dict[str, tuple[float, float]]:
        """Return normal confidence intervals of the estimated coefficients.

        Parameters
        ----------
        level : float, default 95
            In percent.

        Examples
        --------
        >>> np.round(pt.arima(pt.datasets.nile(), order=(0, 1, 1)).conf_int()["ma1"], 2)
        array([-0.96, -0.51])
        """
        reach = normal_reach(percentage(level, "level"))
        params, stderr = self.params, self.stderr
        return {
            n: (params[n] - reach * stderr[n], params[n] + reach * stderr[n]) for n in self._free
        }

    @property
    def nobs(self) -> int:
        """The number of observations after differencing, not counting missing ones."""
        return self._estimate.nobs

    @property
    def sigma2_ml(self) -> float:
        """The sum of squared residuals over `nobs`."""
        return self._estimate.deviation * self._estimate.deviation

    @property
    def sigma2(self) -> float:
        """The same over `nobs` less the number of estimated coefficients. Forecasts use it."""
        return self._deviation * self._deviation

    @property
    def _fitted_nobs(self) -> int:
        return self._estimate.fitted_nobs or self.nobs

    @property
    def _spare(self) -> int:
        return max(self._fitted_nobs - len(self._free), 1)

    @property
    def _deviation(self) -> float:
        return self._estimate.deviation * math.sqrt(self._fitted_nobs / self._spare)

    @property
    def loglik(self) -> float:
        """The exact log-likelihood of the differenced series, after any Box-Cox transform."""
        return self._estimate.loglik

    def _criterion(self, name: str) -> float:
        return criterion(name, self.loglik, self._parameter_count, self.nobs)

    @property
    def aic(self) -> float:
        """``-2 loglik + 2 k``, where k counts what was estimated, the variance included."""
        return self._criterion("aic")

    @property
    def aicc(self) -> float:
        """``-2 loglik + 2 k nobs / (nobs - k - 1)``; infinite if `nobs` is at most k + 1."""
        return self._criterion("aicc")

    @property
    def bic(self) -> float:
        """``-2 loglik + k log(nobs)``."""
        return self._criterion("bic")

    @property
    def hqic(self) -> float:
        """``-2 loglik + 2 k log(log(nobs))``; infinite below 3 observations."""
        return self._criterion("hqic")

    @property
    def converged(self) -> bool:
        """Whether, by the measured gradient and Hessian, no step would add 0.001 to `loglik`."""
        return self._estimate.converged

    @property
    def identified(self) -> bool:
        """Whether the likelihood curves down in every direction."""
        return self._estimate.identified

    @property
    def boundary(self) -> tuple[str, ...]:
        """The estimated polynomials ("ar", "ma", "sar", "sma") with a root on the unit circle."""
        return boundary_factors(self._frame, self._estimate)

    @property
    def iterations(self) -> int:
        """The number of steps on the way to the estimate."""
        return self._estimate.iterations

    @property
    def history(self) -> tuple[Iteration, ...] | None:
        """The start and each step on the way to the estimate, if ``history=True`` was given."""
        if self._estimate.history is None:
            return None
        return tuple(
            Iteration(
                dict(zip(self._frame.nonlinear_names, coefficients, strict=True)), value, damping
            )
            for value, damping, *coefficients in self._estimate.history.tolist()
        )

    @cached_property
    def process(self) -> Process:
        """The fitted noise model with its constant and `sigma2`, without the regressors."""
        specification = self._frame.specification
        constant = self.params[specification.constant] if specification.constant else 0.0
        return process_of(self._model, constant * specification.constant_gain, self.sigma2)
