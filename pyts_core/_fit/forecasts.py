"""The part of a fit that looks ahead."""

from __future__ import annotations

from collections.abc import Sequence

from pyts_core._fit.in_sample import InSample
from pyts_core._inputs import choice, generator, percentages
from pyts_core._types import Data, Floats, Seed
from pyts_core.forecasting import Forecast
from pyts_core.forecasting._internal import METHODS, read_horizon, read_paths


class Forecasts(InSample):
    """Forecasts and sample paths."""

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
        fitted = self._fitted
        if choice(method, "method", METHODS) == "normal":
            read_paths(paths, 1)
            return fitted.forecast(h, x, level)
        horizon, levels = read_horizon(h), percentages(level, "level")
        paths, random = read_paths(paths, horizon), generator(seed)
        return fitted.as_forecast(fitted.predict_by_bootstrap(horizon, x, paths, random), levels)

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
        return self._fitted.simulate(h, paths, x, method, seed)
