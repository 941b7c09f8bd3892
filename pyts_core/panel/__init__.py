"""Many series at once: on threads, on an executor, or lazily on Dask."""

from pyts_core.panel._many import fit_many, forecast_many
from pyts_core.panel._results import PanelFit, PanelForecast

__all__ = ["PanelFit", "PanelForecast", "fit_many", "forecast_many"]
