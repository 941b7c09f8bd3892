import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from numpy.testing import assert_allclose

import pyts_core as pt

Y = pt.datasets.airline(as_series=True)
FIT = pt.arima(Y[:-12], (0, 1, 1), (0, 1, 1, 12), boxcox=0)
PLOTS = {
    "correlogram": (4, lambda **ax: pt.plot.correlogram(FIT.residuals, process=FIT.process, **ax)),
    "range_mean": (1, lambda **ax: pt.plot.range_mean(Y, **ax)),
    "residuals": (6, FIT.plot),
    "roots": (1, lambda **ax: pt.plot.roots(FIT, **ax)),
    "forecast": (1, FIT.forecast(1).plot),
    "cusum": (1, FIT.monitor(Y[-12:]).plot),
}


@pytest.mark.parametrize(("count", "plot"), PLOTS.values(), ids=PLOTS)
def test_plots_take_and_return_axes(count, plot, monkeypatch):
    monkeypatch.setattr(pyplot, "show", pytest.fail)
    figure, axes = pyplot.subplots(1, count)
    assert list(np.ravel(plot(ax=axes))) == figure.axes
    assert pyplot.get_fignums() == [figure.number]
    assert all(each.has_data() for each in figure.axes)
    np.ravel(plot())[0].figure.canvas.draw()
    with pytest.raises(pt.InputError, match=f"ax must be {count}"):
        plot(ax=pyplot.subplots(1, count + 1)[1])


def test_the_correlogram_draws_the_correlations():
    axes = pt.plot.correlogram(Y, 10)
    for ax, function in zip(axes[1:], (pt.acf, pt.pacf, pt.iacf), strict=True):
        assert_allclose(
            [stem[1, 1] for stem in ax.collections[1].get_segments()], function(Y, 10)[1:]
        )


@pytest.mark.parametrize(
    "index",
    [
        Y.index,
        pd.date_range("2020", periods=144, freq="h", tz="Asia/Tokyo"),
        pd.RangeIndex(1900, 2044),
        pd.Index([f"week {t}" for t in range(144)]),
    ],
)
def test_the_fan_continues_the_time_axis(index):
    y = Y.set_axis(index)
    forecast = pt.arima(y[:-12], (0, 1, 1)).forecast(12)
    data, median, actual = forecast.plot(y[-12:], history=30).lines
    assert len(data.get_xdata()) == 30
    steps = np.diff(np.concatenate([data.get_xdata(), median.get_xdata()])).astype(float)
    assert_allclose(steps, steps.mean(), rtol=0.1)
    assert_allclose([median.get_ydata(), actual.get_ydata()], [forecast.median, y[-12:]])
