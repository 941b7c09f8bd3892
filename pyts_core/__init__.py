"""Fast, exact Box-Jenkins time-series modelling.

Examples
--------
>>> import pyts_core as pt
>>> fit = pt.arima(pt.datasets.airline(), order=(0, 1, 1), seasonal=(0, 1, 1, 12), boxcox=0)
>>> fit.forecast(3).median.round()
array([450., 426., 479.])
"""

from pyts_core import datasets
from pyts_core._errors import (
    BoundaryWarning,
    ConvergenceWarning,
    DataWarning,
    FitError,
    InputError,
    PytsWarning,
)
from pyts_core.estimation import ArimaFit, arima
from pyts_core.forecasting import Forecast, accuracy
from pyts_core.process import Process, Seasonal

__version__ = "0.1.0"

__all__ = [
    "ArimaFit",
    "BoundaryWarning",
    "ConvergenceWarning",
    "DataWarning",
    "FitError",
    "Forecast",
    "InputError",
    "Process",
    "PytsWarning",
    "Seasonal",
    "accuracy",
    "arima",
    "datasets",
]
