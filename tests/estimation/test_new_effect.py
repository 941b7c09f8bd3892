"""One class is all that a new kind of effect needs. It is checked against the same column in x."""

import json
import pickle
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import pyts_core as pt
from pyts_core._effects import ColumnEffect


@dataclass(frozen=True)
class Weekdays(ColumnEffect):
    """How many more than four of one day of the week each month has."""

    weekday: int
    name: str | None = None

    _kind = "weekdays"
    _component = "calendar"

    def _suffixes(self):
        return [""]

    def _columns(self, times, origin):
        yield surplus(times.labels, self.weekday)


def surplus(months, weekday):
    return np.asarray((weekday - months.day_of_week) % 7 < months.days_in_month - 28, dtype=float)


MONTHS = pd.date_range("2000-01-01", periods=156, freq="MS")
X = pd.DataFrame({"weekdays": surplus(MONTHS, 5)}, index=MONTHS)
Y = 3 * X.weekdays + pt.Process(ar=[0.6], mean=20).simulate(len(MONTHS), seed=0)
PAST, LATER, AHEAD = slice(120), slice(120, 144), slice(144, None)


@pytest.fixture(scope="module")
def fits():
    own = pt.arima(Y[PAST], (1, 0, 0), effects=Weekdays(5))
    return own, pt.arima(Y[PAST], (1, 0, 0), x=X[PAST])


def assert_same_forecast(own, plain, x):
    pd.testing.assert_frame_equal(
        own.forecast(len(x)).to_frame(), plain.forecast(len(x), x).to_frame()
    )


def test_it_is_estimated_reported_and_forecast(fits):
    own, plain = fits
    assert own.params == pytest.approx(plain.params)
    assert own.effects == (Weekdays(5, "weekdays"),)
    assert "weekdays[t]" in own.summary()
    path = own.effect("weekdays")
    assert_allclose(path.path, plain.params["weekdays"] * X.weekdays[PAST])
    assert_allclose(path.stderr, plain.stderr["weekdays"] * X.weekdays[PAST], atol=1e-9)
    assert_allclose(own.without_effects() + path.path, Y[PAST])
    assert_same_forecast(own, plain, X[LATER])


@pytest.mark.parametrize(
    "kept",
    [
        lambda fit: fit,
        lambda fit: fit.compact(),
        lambda fit: pickle.loads(pickle.dumps(fit)),
        lambda fit: pt.ArimaFit.from_dict(json.loads(json.dumps(fit.compact().to_dict()))),
    ],
)
def test_it_is_stored_and_appended_to(fits, kept):
    own, plain = fits
    assert_same_forecast(kept(own).append(Y[LATER]), plain.append(Y[LATER], X[LATER]), X[AHEAD])


def test_it_is_applied_evaluated_and_refitted(fits):
    own, plain = fits
    other = slice(7, 144)
    assert_same_forecast(own.apply(Y[other]), plain.apply(Y[other], X[other]), X[AHEAD])
    for refit in (False, True):
        assert_allclose(
            own.evaluate(Y[LATER], 3, step=6, refit=refit).forecasts,
            plain.evaluate(Y[LATER], 3, X[LATER], step=6, refit=refit).forecasts,
        )


def test_it_goes_through_searches_and_panels():
    own = pt.auto_arima(Y[PAST], effects=Weekdays(5), outliers=True)
    plain = pt.auto_arima(Y[PAST], x=X[PAST], outliers=True)
    assert_same_forecast(own.search, plain.search, X[LATER])
    panel = pt.forecast_many([Y[PAST]], 24, effects=Weekdays(5), outliers=True)
    assert_allclose(panel.median[0], plain.forecast(24, X[LATER]).median)


def test_it_has_a_state_space_form(fits):
    own, plain = map(pt.statespace.from_model, fits)
    assert own.inputs == plain.inputs
    assert_allclose(own.observation_input, plain.observation_input)
