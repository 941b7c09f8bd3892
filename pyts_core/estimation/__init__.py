"""Estimation of regressions with seasonal ARIMA errors."""

from pyts_core.estimation._arima import arima
from pyts_core.estimation._coefficients import Iteration
from pyts_core.estimation._effect_paths import EffectPath
from pyts_core.estimation._effects import Innovation, Pulse, Ramp, Step, Transfer
from pyts_core.estimation._evaluation import Evaluation
from pyts_core.estimation._fit import ArimaFit
from pyts_core.estimation._interpolation import Interpolation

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
