"""Estimation of regressions with seasonal ARIMA errors."""

from pyts_core._effects import Innovation, Pulse, Ramp, Step, Transfer
from pyts_core._fit import ArimaFit, EffectPath, Interpolation, Iteration
from pyts_core.estimation._arima import arima
from pyts_core.forecasting._internal import Evaluation

__all__ = [
    "ArimaFit",
    "EffectPath",
    "Evaluation",
    "Innovation",
    "Interpolation",
    "Iteration",
    "Pulse",
    "Ramp",
    "Step",
    "Transfer",
    "arima",
]
