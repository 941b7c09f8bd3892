"""The time step is the panel's."""

import numpy as np
import pandas as pd
import pytest

import pyts_core as pt
from pyts_core._fit import fitted_model
from pyts_core._inputs import read_period
from tests.panel.frames import WALK, frame_of, times_of

BUSINESS = pd.bdate_range("2024-01-01", periods=22)
MONTHS = pd.date_range("2020-01-01", periods=38, freq="MS")


def as_dict(frame):
    groups = frame.sort_values("ds").groupby("unique_id")
    return {key: rows.set_index("ds")["y"] for key, rows in groups}


@pytest.mark.parametrize("form", [pd.DataFrame, as_dict])
@pytest.mark.parametrize("length", [1, 2, 3])
@pytest.mark.parametrize(
    "times",
    [
        BUSINESS,
        MONTHS,
        pd.date_range("2020-01-31", periods=16, freq="ME"),
        pd.date_range("2024-03-30", periods=30, freq="h", tz="Europe/Madrid", unit="s"),
        pd.period_range("2020Q1", periods=12, freq="Q"),
        pd.timedelta_range("0s", periods=12, freq="15min"),
        pd.Index(np.arange(0, 120, 10)),
        pd.Index(MONTHS.year * 100 + MONTHS.month, dtype="int64"),
        pd.Index(2000 + np.arange(14) / 4),
    ],
)
def test_a_short_series_continues_as_the_long_one_does(times, length, form):
    frame = frame_of({"long": times[:-2], "short": times[-2 - length : -2]})
    found = pt.forecast_many(form(frame), 2).to_frame()
    assert found["ds"].dtype == times.dtype
    assert times_of(found, "short") == times_of(found, "long") == list(times[-2:])


def test_a_short_series_gets_the_period_of_the_panel():
    frame = frame_of({"long": BUSINESS[:20], "short": BUSINESS[15:20]})
    fit = pt.fit_many(frame, **WALK)["short"]
    assert read_period(None, fitted_model(fit).past.read()) == 5


def test_series_that_span_no_weekend_show_it_together():
    frame = frame_of({"a": BUSINESS[:5], "b": BUSINESS[5:10], "c": BUSINESS[9:10]})
    found = pt.forecast_many(frame, 1).to_frame()
    assert list(found["ds"]) == list(BUSINESS[[5, 10, 10]])


def test_series_of_different_steps_keep_them():
    hours, days = (pd.date_range("2024-01-01", periods=80, freq=each) for each in "hD")
    times = {"hours": hours, "business": BUSINESS[:20], "few": BUSINESS[17:20]}
    times |= {"months": MONTHS[:4], "weeks": days[::7][:3], "days": days[:13]}
    found = pt.forecast_many(frame_of(times), 1, **WALK).to_frame().set_index("unique_id")["ds"]
    assert found.to_dict() == {
        "hours": hours[-1] + pd.Timedelta(hours=1),
        "business": BUSINESS[20],
        "few": BUSINESS[20],
        "months": MONTHS[4],
        "weeks": days[21],
        "days": days[13],
    }


def test_a_faulty_series_is_no_guide():
    frame = frame_of({"holed": BUSINESS.delete(8), "long": BUSINESS[:10], "new": BUSINESS[4:5]})
    with pytest.warns(pt.DataWarning, match="1 of 3"):
        found = pt.forecast_many(frame, 1).to_frame()
    assert times_of(found, "new") == [BUSINESS[5]]


def test_without_any_step_the_future_has_no_dates():
    out = pt.forecast_many(frame_of({"a": MONTHS[:1], "b": MONTHS[:1]}), 2)
    assert out.to_frame()["ds"].dtype == MONTHS.dtype
    assert out.to_frame()["ds"].isna().all()
    assert "no step" in out.warnings["a"][0]


@pytest.mark.parametrize("spelling", ["%Y-%m-%d", "%d/%m/%Y", "%b %Y"])
@pytest.mark.parametrize("dtype", [object, "string", "category"])
def test_text_is_read_as_dates(spelling, dtype):
    text = MONTHS.strftime(spelling)
    frame = frame_of({"a": text[:36], "b": text[33:36]}).astype({"ds": dtype})
    found = pt.forecast_many(frame, 2, **WALK).to_frame()
    assert list(found["ds"]) == [*MONTHS[36:]] * 2


@pytest.mark.parametrize("stray", ["Total", "2024-02-30"])
def test_a_stray_label_fails_only_its_series(stray):
    text = MONTHS.strftime("%Y-%m-%d")
    with pytest.warns(pt.DataWarning):
        out = pt.forecast_many(frame_of({"a": text, "b": [*text, stray]}), 2, **WALK)
    assert list(out.errors) == ["b"]
    assert "not a date" in out.errors["b"]


def test_text_that_is_not_dates_is_refused():
    with pytest.raises(pt.InputError, match="column 'ds'"):
        pt.forecast_many(frame_of({"a": ["one", "two", "three"]}), 2)
