import tracemalloc
from functools import partial

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import pyts_core as pt
from pyts_core.correlation import StreamingAcovf
from tests.cases import ORDINARY, gaps_at, reference, sample_series, with_gaps

R = reference("sample")
FUNCTIONS = [
    pt.acovf,
    pt.acf,
    *(partial(pt.pacf, method=method) for method in ("yw", "ols", "burg")),
    *(partial(pt.iacf, method=method) for method in ("ar", "spectrum")),
    partial(pt.correlation.band, method="bartlett"),
]


def by_definition(y, nlags):
    z = y - np.nanmean(y)
    products = [z[: len(z) - k] * z[k:] for k in range(nlags + 1)]
    return np.array([np.nansum(p) / (np.isfinite(p).sum() + k) for k, p in enumerate(products)])


@pytest.mark.parametrize("name", sample_series())
def test_agrees_with_r(name, simd):
    y, expected = sample_series()[name][0], R[name]
    holes = gaps_at(y, [2, 19, 20, 76])
    assert_allclose(pt.acovf(y, 15), expected["acovf"], rtol=1e-9)
    ours = [pt.acf(y, 15), pt.acf(holes, 15), pt.pacf(y, 15)[1:], pt.pacf(holes, 15)[1:]]
    ours.append(pt.pacf(y, 15, "burg")[1:])
    for values, key in zip(ours, ["acf", "acf_gaps", "pacf", "pacf_gaps", "burg"], strict=True):
        assert_allclose(values, expected[key], atol=1e-9)


def test_ccf_agrees_with_r():
    x, y = np.diff(pt.datasets.sales_indicator()), np.diff(pt.datasets.sales())
    assert_allclose(pt.ccf(x, y, 6), R["ccf"], atol=1e-10)
    assert_allclose(pt.ccf(gaps_at(x, [8, 59]), gaps_at(y, [29]), 6), R["ccf_gaps"], atol=1e-10)
    assert_allclose(pt.ccf([x, y], [y, x], 6), [R["ccf"], R["ccf"][::-1]], atol=1e-10)


@pytest.mark.parametrize("gaps", ["none", "scattered"])
@pytest.mark.parametrize("n", [63, 64, 65, 1023, 1025, 3000])
def test_direct_and_fft_sums_follow_the_definition(n, gaps, simd):
    y = with_gaps(ORDINARY["arma21"].simulate(n, seed=0), gaps)
    for nlags in {min(lags, n - 9) for lags in (0, 7, 8, 31, 32, 64, 200, 1500)}:
        assert_allclose(pt.acovf(y, nlags), by_definition(y, nlags), atol=1e-12)
        assert_allclose(pt.ccf(y, y.copy(), nlags)[nlags:], pt.acf(y, nlags), atol=1e-12)


@pytest.mark.parametrize("nlags", [5, 900])
def test_a_large_mean_or_any_unit_costs_no_digits(nlags):
    y = np.round(1000 * ORDINARY["ar1"].simulate(5000, seed=0))
    assert_allclose(pt.acf(y + 1e12, nlags), pt.acf(y, nlags), atol=1e-8)
    for unit in (1e-300, 1e300):
        assert_allclose(pt.acf(y * unit, nlags), pt.acf(y, nlags), atol=1e-13)


def test_the_input_is_not_copied():
    y = np.random.default_rng(0).standard_normal(1_000_000)
    pt.acovf(y[:100], 10)
    tracemalloc.start()
    pt.acovf(y, 100)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < y.nbytes / 100


@pytest.mark.parametrize("gaps", ["none", "scattered"])
def test_least_squares_pacf_is_the_last_coefficient_of_each_regression(gaps):
    y = with_gaps(pt.datasets.sunspots(), gaps)
    for k, value in enumerate(pt.pacf(y, 9, "ols")[1:], 1):
        table = np.lib.stride_tricks.sliding_window_view(y, k + 1)
        table = table[np.isfinite(table).all(axis=1)]
        design = np.column_stack([table[:, :-1], np.ones(len(table))])
        assert value == pytest.approx(np.linalg.lstsq(design, table[:, -1], rcond=None)[0][0])


@pytest.mark.parametrize("gaps", ["none", "scattered"])
@pytest.mark.parametrize("name", ["ar3", "arma13", "overlapping"])
def test_estimates_approach_the_theoretical_values(name, gaps):
    process = ORDINARY[name]
    y = with_gaps(process.simulate(100_000, seed=0), gaps)
    for method in ("yw", "ols", "burg"):
        assert_allclose(pt.pacf(y, 4, method), process.pacf(4), atol=0.04)
    if gaps == "none":
        for method in ("ar", "spectrum"):
            assert_allclose(pt.iacf(y, 6, method), process.iacf(6), atol=0.03)


@pytest.mark.parametrize("method", ["yw", "burg"])
@pytest.mark.parametrize("gaps", ["none", "one"])
@pytest.mark.parametrize("cycle", [2, 4, 12, 37.3])
def test_pacf_of_a_sinusoid_stays_within_bounds(cycle, gaps, method):
    y = with_gaps(np.cos(2 * np.pi * np.arange(600) / cycle), gaps)
    assert (np.abs(pt.pacf(y, 100, method)) <= 1).all()


@pytest.mark.parametrize("function", FUNCTIONS)
def test_many_series_at_once(function):
    rows = np.random.default_rng(0).standard_normal((3, 80))
    rows[1, 9] = np.nan
    expected = [function(row, 5) for row in rows]
    columns = dict(zip("abc", rows, strict=True))
    for many in (rows, rows.tolist(), pd.DataFrame(columns), pl.DataFrame(columns)):
        assert_allclose(function(many, 5), expected)
    assert_allclose(function(rows[0][:, None], 5), expected[0])
    assert function(rows[0], 0).shape == (1,)


@pytest.mark.parametrize("function", [*FUNCTIONS[1:], lambda y, k: pt.ccf(y, y, k)])
@pytest.mark.parametrize("nlags", [3, 900])
def test_a_constant_series_is_refused(function, nlags):
    with pytest.raises(pt.InputError, match="is constant"):
        function(np.full(2000, 0.1), nlags)
    with pytest.raises(pt.InputError, match=r"\(series 1\) is constant"):
        function([np.arange(9), np.full(9, 0.7)], 3)


def test_bad_input():
    assert not pt.acovf([2, 2, 2], 1).any()
    with pytest.raises(pt.InputError, match=r"nlags \(for 5 values\) must be .* 0 to 4"):
        pt.acf([1, 2, 3, 4, 6], 5)
    with pytest.raises(pt.InputError, match=r"y \(series 1\) is infinite at position 0"):
        pt.acf([[1, 2], [np.inf, 1]], 1)
    with pytest.raises(pt.InputError, match="they must be the same"):
        pt.ccf([1, 2, 3], [1, 2])
    with pytest.raises(pt.InputError, match="variance overflows"):
        pt.acovf([1e300, -1e300], 1)
    with pytest.warns(pt.DataWarning, match="no observed pair at lag 1"):
        assert pt.acf([1, None, 3, None, 2], 2)[1] == 0
    with pytest.raises(pt.InputError, match="too few complete stretches"):
        pt.pacf([1, None, 3, None, 2], 1, "burg")


@given(
    st.lists(st.one_of(st.integers(-50, 50), st.none()), min_size=30, max_size=60),
    st.lists(st.integers(0, 60), max_size=6),
    st.integers(0, 8),
)
def test_streaming_equals_the_whole_however_it_is_cut(values, cuts, nlags):
    y = np.array([*values, *range(10)], dtype=float) + 1e9
    stream = StreamingAcovf(nlags)
    for chunk in np.split(y, sorted(cuts)):
        stream.update(chunk)
    assert_allclose(stream.acovf(), by_definition(y - 1e9, nlags), atol=1e-9)


@pytest.mark.parametrize("nlags", [20, 1000])
def test_streaming_a_memory_map(tmp_path, nlags):
    mapped = np.memmap(tmp_path / "y", np.float32, "w+", shape=700_000)
    mapped[:] = ORDINARY["ar1"].simulate(len(mapped), seed=0)
    stream = StreamingAcovf(nlags)
    stream.update(mapped)
    with pytest.raises(pt.InputError, match="infinite"):
        stream.update([1, np.inf])
    assert_allclose(stream.acf(), pt.acf(mapped, nlags), atol=1e-11)
