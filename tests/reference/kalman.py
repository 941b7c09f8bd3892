"""Writes kalman.json: python -m tests.reference.kalman, from the root, with statsmodels."""

import json
from pathlib import Path

import numpy as np
from statsmodels.tsa.api import UnobservedComponents

import pyts_core as pt

y = pt.datasets.nile()
y[[1, 20, 21, 22, 70]] = np.nan
model = UnobservedComponents(y, "local linear trend", autoregressive=1, use_exact_diffuse=True)
found = model.smooth([9000, 1400, 3, 4000, 0.5])
results = {
    "loglik": found.llf,
    "filtered": found.filtered_state.T[3::8].tolist(),
    "filtered_cov": found.filtered_state_cov.T[3::8].tolist(),
    "smoothed": found.smoothed_state.T[::8].tolist(),
    "smoothed_cov": found.smoothed_state_cov.T[::8].tolist(),
    "forecast": found.get_forecast(5).predicted_mean.tolist(),
    "forecast_stderr": found.get_forecast(5).se_mean.tolist(),
}
Path(__file__).with_suffix(".json").write_text(json.dumps(results) + "\n")
