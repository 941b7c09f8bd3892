"""Estimation of regressions with seasonal ARIMA errors."""

from pyts_core.estimation._arima import arima
from pyts_core.estimation._coefficients import Iteration
from pyts_core.estimation._fit import ArimaFit

__all__ = ["ArimaFit", "Iteration", "arima"]
