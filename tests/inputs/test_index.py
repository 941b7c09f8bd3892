import pandas as pd
import pytest

import pyts_core as pt

Y = pt.datasets.nile()[:40]
FREQUENCIES = [
    "D",
    "B",
    "W-TUE",
    "2W",
    "MS",
    "ME",
    "BME",
    "SMS",
    "QS-FEB",
    "QE",
    "YS",
    "YE",
    "h",
    "30min",
]


def without_freq(index):
    return pd.DatetimeIndex(list(index), name=index.name)


REGULAR = {
    **{
        f: without_freq(pd.date_range("2021-03-02", periods=43, freq=f, name="t"))
        for f in FREQUENCIES
    },
    **{
        f"{f} over a clock change": without_freq(
            pd.date_range(start, periods=43, freq=f, tz="Europe/Madrid")
        )
        for f, start in [
            ("D", "2021-03-02"),
            ("D", "2021-02-16"),
            ("h", "2021-10-30"),
            ("MS", "2021"),
        ]
    },
    "mid-month": without_freq(
        pd.date_range("2020-01-15", periods=43, freq=pd.DateOffset(months=1))
    ),
    "holidays": pd.bdate_range("2021-12-01", periods=43, freq="C", holidays=["2021-12-24"]),
    "periods": pd.period_range("2000Q1", periods=43, freq="Q"),
    "every other month": pd.period_range("2000-01", periods=86, freq="M")[::2],
    "years": pd.Index(list(range(1871, 1914))),
    "decades": pd.RangeIndex(1500, 1930, 10),
    "decimal years": pd.Index([1949 + t / 4 for t in range(43)]),
    "durations": pd.to_timedelta([5 * t for t in range(43)], unit="s"),
}


@pytest.mark.parametrize("index", REGULAR.values(), ids=REGULAR)
def test_the_index_continues(index):
    fit = pt.arima(pd.Series(Y, index[:40], name="flow"), (0, 1, 1))
    forecast = fit.forecast(3)
    for series in (forecast.median, forecast.upper[95], forecast.quantile(0.2)):
        assert list(series.index) == list(index[40:])
        assert (series.name, series.index.name) == ("flow", index.name)
    assert fit.fitted.index.equals(index[:40])


@pytest.mark.parametrize("name", sorted(REGULAR.keys() - {"holidays"}))
@pytest.mark.parametrize("place", [1, 17])
def test_a_skipped_period_is_named(name, place):
    index = REGULAR[name][:41].delete(place)
    with pytest.raises(pt.InputError, match=f"skips periods at position {place}: .*Insert NaN"):
        pt.arima(pd.Series(Y, index))


@pytest.mark.parametrize("name", ["MS", "periods", "years"])
def test_disorder_and_repeats_are_named(name):
    index = REGULAR[name]
    with pytest.raises(pt.InputError, match=r"not sorted at position 8: .*sort_index"):
        pt.arima(pd.Series(Y, index[[*range(7), 8, 7, *range(9, 40)]]))
    with pytest.raises(pt.InputError, match="repeats a label at position 7"):
        pt.arima(pd.Series(Y, index[[*range(7), *range(6, 39)]]))
    with pytest.raises(pt.InputError, match="not sorted at position 1"):
        pt.arima(pd.Series(Y, index[:40][::-1]))


def test_other_indexes():
    dates = pt.arima(pd.Series(Y, REGULAR["MS"][:40].date)).forecast(3).median
    assert list(dates.index) == list(REGULAR["MS"][40:])
    words = pt.arima(pd.Series(Y, [f"row {t}" for t in range(40)])).forecast(2).median
    assert list(words.index) == [40, 41]
    two = pt.arima(pd.Series(Y[:2], REGULAR["ME"][:2])).forecast(1).median
    assert two.index[0] == REGULAR["ME"][2]
    with pytest.raises(pt.InputError, match="no label at position 1"):
        pt.arima(pd.Series(Y[:3], pd.to_datetime(["2020", None, "2022"])))
