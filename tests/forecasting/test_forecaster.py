"""A fit and an average of fits keep the same contract."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pyts_core as pt
from pyts_core._fit import fitted_model
from pyts_core._fit.reading import read_fit
from pyts_core.forecasting._average import Average

Y = pt.datasets.nile(as_series=True)
PAST, LATER = Y[:80], Y[80:]


def members(boxcox):
    """The last has no mean, and so another anchor under Box-Cox."""
    options = [{"order": (0, 1, 1)}, {"order": (2, 0, 0)}]
    options.append({"order": (1, 0, 0), "constant": False, "fixed": {"ar1": 0.99}})
    return [pt.arima(PAST, boxcox=boxcox, **each) for each in options]


def average(fits):
    return Average(tuple(map(fitted_model, fits)), np.array([0.5, 0.3, 0.2]))


@pytest.fixture(params=["fit", "average", "average of logs"])
def forecaster(request):
    fits = members(0 if "logs" in request.param else None)
    return fitted_model(fits[0]) if request.param == "fit" else average(fits)


def test_an_average_of_logs_is_the_geometric_mean():
    fits = members(0)
    logs = [np.log(fit.forecast(5).median) for fit in fits]
    expected = np.exp(np.average(logs, axis=0, weights=[0.5, 0.3, 0.2]))
    assert_allclose(average(fits).forecast(5, None, 95).median, expected)


@pytest.mark.simulation
def test_paths_follow_the_predictive_distribution(forecaster):
    paths, forecast = (
        forecaster.simulate(4, 40_000, None, "normal", 0),
        forecaster.forecast(4, None, 80),
    )
    for probability in (0.1, 0.5, 0.9):
        below = (paths < forecast.quantile(probability).to_numpy()).mean(axis=0)
        assert_allclose(below, probability, atol=0.01)  # four standard errors


def test_an_evaluation_is_appending_and_forecasting(forecaster):
    rolled = forecaster.evaluate(LATER, 3, None, 5)
    for row, count in enumerate((5, 10, 15), 1):
        forecast = forecaster.append(LATER[:count], None).forecast(3, None, None)
        assert forecast.median.index.equals(LATER.index[count:][:3])
        assert_allclose(rolled.forecasts[row], forecast.median)


def test_an_average_is_stored_whole():
    model = average(members(0)).append(LATER, None)
    stored = json.loads(json.dumps(model.to_dict(), allow_nan=False))
    again = Average.from_dict(stored, read_fit)
    assert_allclose(again.forecast(3, None, 95).to_frame(), model.forecast(3, None, 95).to_frame())
    with pytest.raises(pt.InputError, match="weights are not shares"):
        Average.from_dict(stored | {"weights": [1, 1, 1]}, read_fit)
