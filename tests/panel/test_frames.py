"""Long frames keep their library and their types."""

import datetime
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose

import pyts_core as pt
from tests.panel.frames import WALK, frame_of

DAYS = pd.date_range("2024-01-01", periods=32, unit="us")
FRAME = frame_of({0: DAYS[:30], 1: DAYS[:30]})
IDS = [
    pd.Series(DAYS[:2]).dt.as_unit("ns"),
    pd.Series(DAYS[:2].tz_localize("Asia/Tokyo")),
    pd.Series([datetime.date(2020, 1, 1), datetime.date(2020, 1, 2)]),
    pd.Series(pd.Categorical(["z", "a"], categories=["z", "unused", "a"], ordered=True)),
    pd.Series([2**60, 2**60 + 1], dtype="Int64"),
    pd.Series([1, 2], dtype="uint8"),
    pd.Series(["a", "b"], dtype="string"),
    pd.Series([("a", 1), ("a", 2)]),
    pd.Series([1, "a"]),
    pd.Series(pd.period_range("2020", periods=2, freq="Y")),
]


def with_ids(ids):
    return FRAME.assign(unique_id=ids.iloc[FRAME["unique_id"]].set_axis(FRAME.index))


@pytest.mark.parametrize("ids", IDS, ids=lambda ids: str(ids.dtype))
def test_ids_keep_their_type(ids):
    out = pickle.loads(pickle.dumps(pt.forecast_many(with_ids(ids), 1, **WALK)))
    assert [(each, type(each)) for each in out.ids] == [(each, type(each)) for each in ids.tolist()]
    pd.testing.assert_series_equal(out.to_frame()["unique_id"], ids, check_names=False)
    assert list(pt.fit_many(with_ids(ids), **WALK)) == ids.tolist()


@pytest.mark.parametrize("keys", ["unique_id", "ds", ["ds", "unique_id"], "y"])
def test_the_index_does_not_matter(keys):
    found = pt.forecast_many(FRAME.set_index(keys, drop=False), 2, **WALK).to_frame()
    pd.testing.assert_frame_equal(found, pt.forecast_many(FRAME, 2, **WALK).to_frame())


@pytest.mark.parametrize(
    "dtype", ["M8[s]", "timestamp[ms][pyarrow]", "date32[pyarrow]", "int16", "Int32", "float32"]
)
def test_pandas_times_keep_their_type(dtype):
    times = DAYS if dtype[0] in "Mtd" else pd.RangeIndex(32)
    frame = frame_of({"a": times[:30], "b": times[29:30]}).astype({"ds": dtype})
    found = pt.forecast_many(frame, 2).to_frame()["ds"]
    expected = pd.Series([*times[30:]] * 2, name="ds").astype(dtype)
    pd.testing.assert_series_equal(found, expected)


def test_times_that_outgrow_their_type_get_a_wider_one():
    frame = frame_of({"a": np.arange(100, 128, dtype=np.int8)})
    for source in (frame, pl.from_pandas(frame)):
        assert list(pt.forecast_many(source, 2, **WALK).to_frame()["ds"]) == [128, 129]


@pytest.mark.parametrize("lazy", [False, True])
@pytest.mark.parametrize(
    ("ids", "times"),
    [
        (pl.col("unique_id").cast(pl.Date), pl.Date),
        (pl.col("unique_id").cast(pl.UInt8), pl.Datetime("ms", "Asia/Tokyo")),
        (pl.col("unique_id").cast(pl.String).cast(pl.Enum(["1", "0"])), pl.Datetime("ns")),
        (pl.col("unique_id").cast(pl.String).cast(pl.Categorical), pl.Date),
    ],
)
def test_polars_types_are_kept(ids, times, lazy):
    whole = pl.from_pandas(frame_of({0: DAYS, 1: DAYS[29:]})).sort("ds")
    whole = whole.with_columns(ids, pl.col("ds").cast(times))
    past, expected = whole[:-4], whole[-4:].sort("unique_id", "ds").drop("y")
    out = pt.forecast_many(past.lazy() if lazy else past, 2)
    assert out.ids == expected["unique_id"].to_list()[::2]
    assert out.to_frame().schema["ds"] == times
    assert out.to_frame().select("unique_id", "ds").equals(expected)


@pytest.mark.parametrize(
    ("ids", "times"),
    [
        (pa.large_string(), pa.date32()),
        (pa.dictionary(pa.int8(), pa.string()), pa.timestamp("s", "Asia/Tokyo")),
    ],
)
def test_pyarrow_types_are_kept(ids, times):
    table = pa.Table.from_pandas(frame_of({"a": DAYS[:30], "b": DAYS[:30]}), preserve_index=False)
    table = table.cast(pa.schema({"unique_id": ids, "ds": times, "y": pa.float64()}))
    found = pickle.loads(pickle.dumps(pt.forecast_many(table, 2, **WALK))).to_frame()
    assert found.schema.types[:2] == [ids, times]
    assert found["unique_id"].to_pylist() == ["a", "a", "b", "b"]
    assert found["ds"].to_pylist()[:2] == pa.array(DAYS[30:]).cast(times).to_pylist()


def test_a_lazy_library_gets_its_own_frame_back():
    duckdb = pytest.importorskip("duckdb")
    found = pt.forecast_many(duckdb.from_df(FRAME), 2, **WALK).to_frame()
    assert isinstance(found, duckdb.DuckDBPyRelation)
    assert list(found.df()["ds"]) == [*DAYS[30:]] * 2


@pytest.mark.parametrize("convert", [pd.DataFrame, pl.from_pandas, pa.Table.from_pandas])
@pytest.mark.parametrize("rows", [0, 60])
def test_a_result_without_rows_keeps_its_types(convert, rows, recwarn):
    source = convert(FRAME.assign(y=np.nan)[:rows])
    found = pt.forecast_many(source, 2).to_frame()
    assert len(found) == 0
    assert np.asarray(found["ds"]).dtype == DAYS.dtype


@pytest.mark.parametrize("convert", [pd.DataFrame, pl.from_pandas, pa.Table.from_pandas])
@pytest.mark.parametrize("kinds", [pd.Categorical([1, 2, 3]), pd.array(["u", "v", "w"], object)])
def test_categories_and_text_become_dummies(kinds, convert):
    if convert is pl.from_pandas and kinds.dtype == "category":
        kinds = kinds.rename_categories(str)  # polars has no categories of numbers
    whole = frame_of({"a": DAYS, "b": DAYS})
    place = whole["ds"].dt.day_of_year.to_numpy() % 3
    whole = whole.assign(kind=kinds[place], y=whole["y"] + np.array([10, 50, 10])[place])
    past, future = (convert(whole[(whole["ds"] < DAYS[30]) == each]) for each in (True, False))
    out = pt.forecast_many(past, 2, x="kind", future=future, order=(0, 0, 0))
    assert_allclose(out.median, [[50.5, 10.5]] * 2, atol=0.5)


@pytest.mark.parametrize("column", ["y", "price"])
def test_text_among_numbers_fails_only_its_series(column):
    frame = FRAME.assign(price=np.cos(np.arange(60))).astype({column: object})
    frame.loc[45, column] = "n/a"
    with pytest.warns(pt.DataWarning):
        fits = pt.fit_many(frame, x="price", **WALK)
    assert (list(fits), list(fits.errors)) == ([0], [1])


def test_a_missing_time_fails_only_its_series():
    frame = FRAME.assign(ds=FRAME["ds"].mask(FRAME.index == 45))
    with pytest.warns(pt.DataWarning, match="'ds' is missing"):
        assert list(pt.fit_many(frame, **WALK)) == [0]
