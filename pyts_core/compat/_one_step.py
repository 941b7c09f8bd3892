"""The law of each one-step forecast within the data."""

from __future__ import annotations

from pyts_core._fit import fitted_model
from pyts_core.estimation import ArimaFit
from pyts_core.forecasting._internal import LocationScale


def one_step_law(fit: ArimaFit) -> LocationScale:
    """Return it for every time; NaN where the past does not give a forecast."""
    return fitted_model(fit).one_step_distribution()
