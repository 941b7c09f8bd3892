"""The law of each one-step forecast within the data."""

from __future__ import annotations

import numpy as np

from pyts_core.estimation import ArimaFit
from pyts_core.forecasting._distribution import LocationScale


def one_step_law(fit: ArimaFit) -> LocationScale:
    """Return it for every time; NaN where the past does not give a forecast."""
    problem = fit._problem
    regression = problem.past_regression(fit._estimate.values)[0]
    predictions, variances = fit._model.one_step(problem.target - regression)
    return LocationScale(
        predictions + regression, np.sqrt(variances) * fit._deviation, problem.scale
    )
