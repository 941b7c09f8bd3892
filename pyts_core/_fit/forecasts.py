"""The part of a fit that looks ahead."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from pyts_core._errors import InputError
from pyts_core._fit.data import Frontier, frontier_of
from pyts_core._fit.future import Forecasted, read_future
from pyts_core._fit.in_sample import InSample
from pyts_core._inputs import limits
from pyts_core._inputs.arguments import choice, generator, percentages, whole_number
from pyts_core._inputs.series import Series
from pyts_core._interrupts import interruptibly
from pyts_core._types import Data, Floats, Seed
from pyts_core.forecasting._distribution import Distribution, LocationScale
from pyts_core.forecasting._forecast import Forecast, Past
from pyts_core.forecasting._origin import METHODS, Origin, read_paths


class Moments(NamedTuple):
    """Future means and standard errors on the model's scale, their labels, and uncertain inputs."""

    means: Floats
    deviations: Floats
    labels: Any
    forecasted: list[Forecasted]


class Forecasts(InSample):
    """Forecasts and sample paths."""

    @cached_property
    def _frontier(self) -> Frontier:
        return frontier_of(self._problem, self._estimate.values)

    @property
    def _origin(self) -> Origin:
        return Origin(self._model, self._frontier.state, self._deviation)

    def _past(self) -> Series | None:
        return self._problem.series if len(self._frame.target) else None

    def _as_forecast(
        self, distribution: Distribution, levels: tuple[float, ...], labels: Any
    ) -> Forecast:
        timeline = self._frame.series.timeline
        past = Past(self._frontier.length, timeline.name if timeline else None, self._past)
        return Forecast(distribution, levels, labels, past)

    def _moments(self, horizon: int, x: Data) -> Moments:
        problem, values = self._frame, self._estimate.values
        length, _, carries = self._frontier
        timeline = problem.series.timeline
        labels = timeline.future(horizon, length) if timeline else None
        inputs, forecasted = read_future(problem, values, x, horizon, labels, length)
        means, deviations = self._origin.moments(horizon)
        with np.errstate(over="ignore", invalid="ignore"):
            means += problem.regression(values, length, horizon, inputs, carries)[0]
        if not np.isfinite(means).all():
            raise InputError("x or h is so large that the forecast overflows.")
        for each in forecasted:
            deviations = np.hypot(deviations, each.deviations(horizon))
        return Moments(means, deviations, labels, forecasted)

    def _errors(
        self,
        horizon: int,
        paths: int,
        seed: Seed,
        method: str,
        forecasted: Sequence[Forecasted] = (),
    ) -> Floats:
        random, residuals = generator(seed), self._one_step[1] if method == "bootstrap" else None
        errors = self._origin.errors(horizon, paths, random, residuals)
        for each in forecasted:
            errors += each.respond(each.fit._errors(horizon, paths, random, method).T).T
        return errors

    def forecast(
        self,
        h: int,
        x: Data = None,
        *,
        level: float | Sequence[float] | None = (80, 95),
        method: str = "normal",
        paths: int = 5000,
        seed: Seed = None,
    ) -> Forecast:
        """Forecast from the end of the data, exactly for their finite length and their gaps.

        Parameters
        ----------
        h : int
            The number of steps.
        x : array_like, frame or dict, optional
            The regressors and transfer inputs at those `h` times, matched by name where they have
            names. In a dict, an input may be its own `ArimaFit`, whose uncertainty then enters the
            intervals; and one delayed by `h` or more may be left out.
        level : float or sequence of float, default (80, 95)
            Levels of the prediction intervals, in percent.
        method : {"normal", "bootstrap"}, default "normal"
            Take intervals and quantiles from the normal law, or from paths driven by resampled
            residuals. The point forecasts and standard errors are the same.
        paths : int, default 5000
            The number of bootstrap paths.
        seed : int or numpy.random.Generator, optional
            The source of the bootstrap's draws.

        Returns
        -------
        Forecast

        Examples
        --------
        >>> fit = pt.arima(pt.datasets.airline(), (0, 1, 1), (0, 1, 1, 12), boxcox=0)
        >>> fit.forecast(12).median[[0, 11]].round(2)
        array([450.42, 477.24])
        """
        horizon = whole_number(h, "h", 1, limits.HORIZON)
        levels = percentages(level, "level")
        bootstrap = choice(method, "method", METHODS) == "bootstrap"
        paths = read_paths(paths, horizon if bootstrap else 1)
        means, deviations, labels, forecasted = self._moments(horizon, x)
        errors = None
        if bootstrap:
            errors = self._errors(horizon, paths, seed, method, forecasted)
            interruptibly(100 * errors.size, errors.sort, axis=1)
        distribution = LocationScale(means, deviations, self._frame.scale, errors)
        return self._as_forecast(distribution, levels, labels)

    def simulate(
        self,
        h: int,
        paths: int = 1000,
        *,
        x: Data = None,
        method: str = "normal",
        seed: Seed = None,
    ) -> Floats:
        """Simulate futures from the end of the data, with Box-Cox undone.

        Parameters
        ----------
        h, paths, x, method, seed
            As in `forecast`.

        Returns
        -------
        numpy.ndarray
            Of shape ``(paths, h)``.

        Examples
        --------
        >>> pt.arima(pt.datasets.nile(), order=(0, 1, 1)).simulate(5, paths=100, seed=0).shape
        (100, 5)
        """
        horizon = whole_number(h, "h", 1, limits.HORIZON)
        method, paths = choice(method, "method", METHODS), read_paths(paths, horizon)
        means, _, _, forecasted = self._moments(horizon, x)
        values = np.add(self._errors(horizon, paths, seed, method, forecasted).T, means, order="C")
        return values if self._frame.scale is None else self._frame.scale.backward(values)
