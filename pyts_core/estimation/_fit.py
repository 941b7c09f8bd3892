"""A fitted model."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from pyts_core._errors import InputError
from pyts_core._inputs import limits
from pyts_core._inputs.arguments import choice, flag, generator, percentages, whole_number
from pyts_core._inputs.regressors import read_future_regressors
from pyts_core._types import Data, Floats, Labelled, Seed, frozen
from pyts_core.diagnostics._monitoring import Monitoring, box_tiao, cusum
from pyts_core.diagnostics._report import Diagnosis, build_report
from pyts_core.estimation._coefficients import Coefficients
from pyts_core.estimation._estimate import Estimate
from pyts_core.estimation._overfitting import overfits
from pyts_core.estimation._power import sum_of_logs
from pyts_core.estimation._problem import Problem, read_continuation
from pyts_core.estimation._summary import Summary, summary_page, title
from pyts_core.forecasting._distribution import LocationScale
from pyts_core.forecasting._forecast import Forecast
from pyts_core.forecasting._origin import METHODS, Origin, read_paths
from pyts_core.process._process import process_of


class ArimaFit(Coefficients):
    """A fitted regression with ARIMA errors, as `arima` returns it.

    It is immutable, and computes residuals and forecasts when they are first asked for.

    Attributes
    ----------
    search : pyts_core.selection.Search or None
        The candidates that `auto_arima` compared; None for any other fit.

    Examples
    --------
    >>> fit = pt.arima(pt.datasets.nile(), order=(0, 1, 1))
    >>> round(fit.params["ma1"], 3), round(fit.stderr["ma1"], 3), fit.nobs
    (-0.733, 0.114, 99)
    """

    search: Any

    def __init__(
        self, problem: Problem, estimate: Estimate, method: str, search: Any = None
    ) -> None:
        self.__dict__.update(_problem=problem, _estimate=estimate, _method=method, search=search)

    def __repr__(self) -> str:
        numbers = [f"{name}={value:.4g}" for name, value in self.params.items()]
        return f"<ArimaFit {title(self)}: {', '.join([*numbers, f'aicc={self.aicc:.2f}'])}>"

    def summary(self) -> str:
        """Return the fitted equation, the table of estimates, the criteria and any doubts.

        Examples
        --------
        >>> pt.arima(pt.datasets.nile(), order=(0, 1, 1)).summary()
        ARIMA(0,1,1)
        99 observations after differencing, exact maximum likelihood
        <BLANKLINE>
        (1 - B) y[t] = (1 - 0.7329 B) a[t]
        ...
        """
        return Summary(summary_page(self).text())

    def _repr_html_(self) -> str:
        return summary_page(self).html()

    def plot(self, ax: Any = None) -> Any:
        """Draw the residual panel; see `pyts_core.plot.residuals`."""
        from pyts_core import plot

        return plot.residuals(self, ax=ax)

    def diagnose(
        self, nlags: int | None = None, *, alpha: float = 0.05, overfit: bool = True
    ) -> Diagnosis:
        """Check the model, and say in words what failed and what to try.

        Parameters
        ----------
        nlags : int, optional
            For the autocorrelations: by default 10 or two periods, within a fifth of the data.
        alpha : float, default 0.05
            The level of each test.
        overfit : bool, default True
            Also refit with each next AR and MA term. These likelihood-ratio tests share `alpha`.

        Returns
        -------
        Diagnosis

        Examples
        --------
        >>> pt.arima(pt.datasets.sunspots(), (1, 0, 0)).diagnose().checks["Add ar2"].passed
        False
        """
        problem = self._problem
        free = [name not in problem.fixed for name in problem.names[: problem.specification.width]]
        larger = overfits(problem, self._estimate, self.method) if flag(overfit, "overfit") else []
        heading = f"Checks of {title(self)}"
        return build_report(
            self.residuals, process_of(self._model, 0.0, 1.0), nlags, alpha, free, larger, heading
        )

    def monitor(
        self, y_new: Data, x: Data = None, *, allowance: float = 0.5, threshold: float = 5.0
    ) -> Monitoring:
        """Check whether the model, unchanged, still describes the values that followed its data.

        Parameters
        ----------
        y_new : array_like
            Those values.
        x : array_like, frame or dict, optional
            Their regressors.
        allowance, threshold : float
            As in `pyts_core.diagnostics.cusum`.

        Returns
        -------
        Monitoring

        Examples
        --------
        >>> y = pt.datasets.airline()
        >>> pt.arima(y[:132], (0, 1, 1), (0, 1, 1, 12), boxcox=0).monitor(y[132:]).test.df
        12
        """
        problem, values = self._problem, self._estimate.values
        series, target, regressors = read_continuation(problem, y_new, x)
        noise = target - problem.regression(values, len(problem.target), regressors)
        found = self._model.one_step(np.concatenate([problem.noise(values), noise]))
        predictions, variances = (each[-len(noise) :] for each in found)
        errors = series.like(frozen((noise - predictions) / np.sqrt(variances)))
        in_deviations = errors / self._deviation
        test = box_tiao(in_deviations, 1.0, df=self._spare)
        sums = cusum(in_deviations, 1.0, allowance=allowance, threshold=threshold)
        return Monitoring(errors, test, sums)

    @cached_property
    def _one_step(self) -> tuple[Floats, Floats]:
        """The one-step forecasts of the noise, and the residuals."""
        noise = self._problem.noise(self._estimate.values)
        predictions, variances = self._model.one_step(noise)
        residuals = noise - predictions
        residuals /= np.sqrt(variances, out=variances)
        return predictions, frozen(residuals)

    @property
    def residuals(self) -> Labelled:
        """The one-step errors scaled to constant variance, on the model's scale.

        They are as long as `y`, with NaN where it is missing and where differencing uses it up.
        """
        return self._problem.series.like(self._one_step[1])

    @cached_property
    def _fitted(self) -> Floats:
        problem = self._problem
        values = self._one_step[0] + problem.past_regression(self._estimate.values)
        return frozen(values if problem.scale is None else problem.scale.backward(values))

    @property
    def fitted(self) -> Labelled:
        """The one-step forecasts of `y`, also at its gaps; NaN where the past does not give one."""
        return self._problem.series.like(self._fitted)

    @cached_property
    def log_jacobian(self) -> float:
        """What turns `loglik` into that of the untransformed series: 0 without Box-Cox.

        It is ``(lambda - 1) sum(log y)`` over the `nobs` values that have a residual.
        """
        if self.boxcox is None:
            return 0.0
        return (self.boxcox - 1) * sum_of_logs(self._problem)

    @cached_property
    def _origin(self) -> Origin:
        model = self._model
        return Origin(
            model, model.end_state(self._problem.noise(self._estimate.values)), self._deviation
        )

    def _moments(self, horizon: int, x: Data) -> tuple[Floats, Floats, Any]:
        """Return the means and standard errors on the model's scale, and the future labels."""
        problem = self._problem
        timeline = problem.series.timeline
        labels = timeline.future(horizon) if timeline else None
        future = read_future_regressors(x, problem.regressors, horizon, labels)
        means, deviations = self._origin.moments(horizon)
        with np.errstate(over="ignore", invalid="ignore"):
            means += problem.regression(self._estimate.values, len(problem.target), future)
        if not np.isfinite(means).all():
            raise InputError("x or h is so large that the forecast overflows.")
        return means, deviations, labels

    def _errors(self, horizon: int, paths: int, seed: Seed, method: str) -> Floats:
        residuals = self._one_step[1] if method == "bootstrap" else None
        return self._origin.errors(horizon, paths, generator(seed), residuals)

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
            The regressors at those `h` times, matched by name where they have names.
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
        means, deviations, labels = self._moments(horizon, x)
        errors = None
        if bootstrap:
            errors = self._errors(horizon, paths, seed, method)
            errors.sort(axis=1)
        distribution = LocationScale(means, deviations, self._problem.scale, errors)
        return Forecast(distribution, levels, labels, self._problem.series)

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
        means = self._moments(horizon, x)[0]
        values = np.add(self._errors(horizon, paths, seed, method).T, means, order="C")
        return values if self._problem.scale is None else self._problem.scale.backward(values)
