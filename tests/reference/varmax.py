"""Writes varmax.json: simulated series, and the maxima that statsmodels' VARMAX finds for them."""

import json
import warnings
from pathlib import Path

import numpy as np
from statsmodels.tsa.statespace.varmax import VARMAX

from tests.vector.test_process import random_process

warnings.simplefilter("ignore")
cases = []
for seed, (k, p, q) in enumerate([(2, 1, 1), (2, 0, 1), (3, 1, 1), (2, 2, 0), (2, 2, 1)] * 4):
    Y = random_process(seed, k, p, q).simulate(120, seed=seed).round(2)
    model = VARMAX(Y, order=(p, q), tolerance=0)
    fit = model.fit(disp=False)
    ar = fit.coefficient_matrices_var if p else np.zeros((0, k, k))
    figures = {
        "Y": Y,
        "order": (p, 0, q),
        "ar": ar,
        "ma": fit.coefficient_matrices_vma if q else [],
        "mean": np.linalg.solve(np.eye(k) - ar.sum(axis=0), fit.params[:k]),
        "sigma": fit.filter_results.state_cov[:, :, 0],
        "loglik": fit.llf,
    }
    cases.append({name: np.asarray(value).tolist() for name, value in figures.items()})
Path(__file__).with_suffix(".json").write_text(json.dumps(cases, separators=(",", ":")) + "\n")
