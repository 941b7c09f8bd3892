"""Models for ``StatsForecast(models=[...])``. They need no import of statsforecast."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from typing import Any, ClassVar, Self

import numpy as np

from pyts_core._errors import InputError
from pyts_core._inputs import flag, one_or_many, percentages, text
from pyts_core._storage._internal import storable
from pyts_core._types import Data, Floats
from pyts_core.compat._one_step import one_step_law
from pyts_core.estimation import ArimaFit, arima
from pyts_core.forecasting._internal import Distribution, distribution_of
from pyts_core.selection import auto_arima

Levels = Sequence[float] | None


def _regressors(X: Data) -> Data:
    is_empty = 0 in getattr(X, "shape", ()) or (isinstance(X, list) and not X)
    return None if is_empty else X


def _columns(law: Distribution, level: Levels, centre: str, prefix: str) -> dict[str, Floats]:
    """Name the point forecast and the limits as statsforecast does, in its order."""
    levels = sorted(one_or_many(level)) if percentages(level, "level") else []  # 80.0 stays "80.0"
    lower = {f"{prefix}lo-{each}": law.quantile(0.5 - each / 200) for each in reversed(levels)}
    upper = {f"{prefix}hi-{each}": law.quantile(0.5 + each / 200) for each in levels}
    return {centre: np.array(law.median()), **lower, **upper}


class _Model:
    """The interface that statsforecast calls. Its "mean" is our median, as in its own ARIMA."""

    uses_exog = True
    prediction_intervals = None
    alias: str
    model_: ArimaFit
    _stored_attributes: ClassVar[tuple[str, ...]]  # those that the constructor sets

    def _to_stored(self) -> dict[str, Any]:
        settings = {name: getattr(self, name) for name in self._stored_attributes}
        return settings | {"fit": getattr(self, "model_", None)}

    def _restore(self, data: dict[str, Any]) -> None:
        vars(self).update({name: data[name] for name in self._stored_attributes})
        if data["fit"] is not None:
            self.model_ = data["fit"]

    def _estimate(self, y: Data, x: Data) -> ArimaFit:
        raise NotImplementedError

    def __repr__(self) -> str:
        return self.alias

    @property
    def _fitted(self) -> ArimaFit:
        if not hasattr(self, "model_"):
            raise InputError(f"{self.alias} has not been fitted: call fit first.")
        return self.model_

    def new(self) -> Self:
        """Return a copy."""
        return copy.copy(self)

    def fit(self, y: Data, X: Data = None) -> Self:
        """Estimate the model, which is then ``model_``."""
        self.model_ = self._estimate(y, _regressors(X))
        return self

    def predict(self, h: int, X: Data = None, level: Levels = None) -> dict[str, Floats]:
        """Forecast from the fitted model."""
        return self._results(self._fitted, h, X, level, False)

    def predict_in_sample(self, level: Levels = None) -> dict[str, Floats]:
        """Return the one-step forecasts within the data."""
        return _columns(one_step_law(self._fitted), level, "fitted", "fitted-")

    def forecast(
        self,
        y: Data,
        h: int,
        X: Data = None,
        X_future: Data = None,
        level: Levels = None,
        fitted: bool = False,
    ) -> dict[str, Floats]:
        """Fit and forecast, keeping nothing."""
        return self._results(self._estimate(y, _regressors(X)), h, X_future, level, fitted)

    def forward(
        self,
        y: Data,
        h: int,
        X: Data = None,
        X_future: Data = None,
        level: Levels = None,
        fitted: bool = False,
    ) -> dict[str, Floats]:
        """Forecast another series with the fitted coefficients."""
        return self._results(self._fitted.apply(y, _regressors(X)), h, X_future, level, fitted)

    @staticmethod
    def _results(fit: ArimaFit, h: int, X: Data, level: Levels, fitted: bool) -> dict[str, Floats]:
        forecast = fit.forecast(h, _regressors(X), level=None)
        results = _columns(distribution_of(forecast), level, "mean", "")
        if flag(fitted, "fitted"):
            results |= _columns(one_step_law(fit), level, "fitted", "fitted-")
        return results


@storable("pyts_core.compat")
class ARIMA(_Model):
    """A model of given orders, for statsforecast.

    Parameters
    ----------
    order, season_length, seasonal_order
        (p, d, q), the period, and (P, D, Q).
    alias : str, default "ARIMA"
        The name of its columns.
    **options
        Those of `pyts_core.arima`.

    Examples
    --------
    >>> list(pt.compat.ARIMA((0, 1, 1)).forecast(pt.datasets.nile(), 2, level=[90]))
    ['mean', 'lo-90', 'hi-90']
    """

    _stored_attributes = ("order", "season_length", "seasonal_order", "alias", "options")

    def __init__(
        self,
        order: Sequence[int] = (0, 0, 0),
        season_length: int = 1,
        seasonal_order: Sequence[int] = (0, 0, 0),
        *,
        alias: str = "ARIMA",
        **options: Any,
    ) -> None:
        self.order, self.season_length, self.seasonal_order = order, season_length, seasonal_order
        self.alias, self.options = text(alias, "alias"), options

    def _estimate(self, y: Data, x: Data) -> ArimaFit:
        return arima(
            y,
            self.order,
            (*one_or_many(self.seasonal_order), self.season_length),
            x=x,
            **self.options,
        )


@storable("pyts_core.compat")
class AutoARIMA(_Model):
    """An automatically chosen model, for statsforecast.

    Parameters
    ----------
    season_length : int, default 1
    alias : str, default "AutoARIMA"
    **options
        Those of `pyts_core.auto_arima`.

    Examples
    --------
    >>> pt.compat.AutoARIMA(12, boxcox=0).fit(pt.datasets.airline()).predict(1)["mean"].round()
    array([450.])
    """

    _stored_attributes = ("season_length", "alias", "options")

    def __init__(self, season_length: int = 1, *, alias: str = "AutoARIMA", **options: Any) -> None:
        self.season_length, self.alias, self.options = season_length, text(alias, "alias"), options

    def _estimate(self, y: Data, x: Data) -> ArimaFit:
        return auto_arima(y, self.season_length, x=x, **self.options)
