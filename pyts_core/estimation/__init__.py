"""Estimation of regressions with seasonal ARIMA errors."""

from pyts_core._effects.descriptions import Innovation, Pulse, Ramp, Step, Transfer
from pyts_core._fit.arima_fit import ArimaFit
from pyts_core._fit.coefficients import Iteration
from pyts_core._fit.effect_paths import EffectPath
from pyts_core._fit.interpolation import Interpolation
from pyts_core.estimation._arima import arima
from pyts_core.forecasting._evaluation import Evaluation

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
