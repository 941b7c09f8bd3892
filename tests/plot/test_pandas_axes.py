import warnings
from functools import partial

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from numpy.testing import assert_allclose

import pyts_core as pt

# The deprecations are those that pandas' own plots meet.
pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning", "ignore::DeprecationWarning")
VALUES = pt.datasets.nile()[:60]
FREQUENCIES = ("YS", "QE", "QS-FEB", "MS", "ME", "2MS", "W-WED", "B", "D", "3D", "h", "15min", "s")
INDEXES = {
    **{each: pd.date_range("2021-03-01", periods=60, freq=each) for each in FREQUENCIES},
    **{f"{each} periods": pd.period_range("2001", periods=60, freq=each) for each in "MQ"},
    "hours in a zone": pd.date_range("2021-03-13", periods=60, freq="h", tz="America/New_York"),
    "days in a zone": pd.date_range("2021-03-01", periods=60, tz="Asia/Tokyo"),
    "mornings": pd.date_range("2021-03-01 09:30", periods=60, tz="Asia/Tokyo"),
    "durations": pd.timedelta_range("1h", periods=60, freq="h"),
    "years": pd.RangeIndex(1900, 1960),
    "text": pd.Index([f"lot {each}" for each in range(60)]),
    "text dates": pd.date_range("2021", periods=60, freq="MS").strftime("%Y-%m"),
}
QUICK = ("ME", "B", "hours in a zone", "mornings", "text dates")
CASES = [pytest.param(each, marks=() if each in QUICK else pytest.mark.slow) for each in INDEXES]


def places(line):
    return np.asarray(line.get_xydata()[:, 0])


def fan(y, **options):
    return pt.arima(y[:-6], (0, 1, 1)).forecast(6).plot(**options)


@pytest.mark.parametrize("order", ["pandas first", "plain dates first", "pandas last"])
@pytest.mark.parametrize("name", CASES)
def test_the_fan_lies_on_pandas_own_line(name, order):
    y = pd.Series(VALUES, INDEXES[name])
    if order == "pandas last":
        ax = fan(y)
        with warnings.catch_warnings(action="ignore"):  # as after any plot of matplotlib's dates
            data, median, whole = y.plot(ax=ax).lines
    else:
        whole, data, median = fan(y, ax=y.plot(x_compat=order == "plain dates first")).lines
    assert_allclose([*places(data), *places(median)], places(whole), rtol=1e-12)


def ticks(ax):
    ax.figure.canvas.draw()
    return {each.get_position()[0]: each.get_text().strip() for each in ax.get_xticklabels()}


def test_the_forecast_comes_into_view_under_pandas_ticks():
    y = pt.datasets.airline(as_series=True)
    ax = pt.arima(y, (0, 1, 1)).forecast(24).plot(ax=y.plot())
    assert ax.get_xlim()[1] == pd.Period("1962-12").ordinal
    assert ticks(ax)[pd.Period("1961-01").ordinal] == "1961"


def test_ticks_show_the_clock_of_the_zone():
    y = pd.Series(VALUES, pd.date_range("2021-03-01", periods=60, freq="h", tz="Asia/Tokyo"))
    ax = fan(y)
    assert ticks(ax)[places(ax.lines[0])[24]] in ("02", "Mar-02")


def test_days_on_an_axis_of_months_keep_apart():
    months = pd.Series(VALUES, INDEXES["MS"])
    days = pd.Series(VALUES, pd.date_range("2022-04-01", periods=60))
    found = places(fan(days, ax=months.plot().twinx()).lines[0])
    assert_allclose(found[[0, 15, 30]] - pd.Period("2022-04").ordinal, [0, 0.5, 1])


def test_the_fan_stands_over_bars():
    y = pd.Series(VALUES, INDEXES["MS"])
    ax = fan(y, ax=y.plot.bar())
    centres = [bar.get_center()[0] for bar in ax.patches]
    assert_allclose(places(ax.lines[-1]), centres[-6:])


def test_other_plots_over_time_follow_the_axis_too():
    y = pd.Series(VALUES, INDEXES["MS"])
    fit = pt.arima(y, effects=pt.Step(y.index[28], name="dam"))
    sums = partial(pt.plot.cusum, pt.diagnostics.cusum(y, 1e6))
    for plot in (fit.effect("dam").plot, pt.detect_outliers(fit).plot, sums):
        ax = plot(ax=y.plot(ax=pyplot.subplots()[1]))
        assert_allclose(places(ax.lines[1]), places(ax.lines[0]))
