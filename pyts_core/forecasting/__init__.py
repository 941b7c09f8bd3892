"""Forecasts, their distributions and their accuracy."""

from pyts_core.forecasting._accuracy import Accuracy, accuracy
from pyts_core.forecasting._forecast import Forecast

__all__ = ["Accuracy", "Forecast", "accuracy"]
