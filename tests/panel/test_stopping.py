"""What stops a panel, and what does not."""

import multiprocessing
import signal
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import pyts_core as pt
from pyts_core._interrupts import stopped_by

NILE = pt.datasets.nile()
#: A fit that takes hours, if left alone.
ENDLESS = {"order": (5, 1, 5), "seasonal": (1, 1, 1, 20_000)}
LONG = np.random.default_rng(0).standard_normal(300_000)


class Unreadable:
    def __init__(self, error):
        self.error = error

    def __array__(self, *_, **__):
        raise self.error


class Store(dict):
    def __getitem__(self, key):
        if key == "lost":
            raise OSError("the file is gone")
        return super().__getitem__(key)


@pytest.mark.parametrize("threads", [1, 2])
def test_an_error_of_any_class_fails_only_its_series(threads):
    panel = Store(odd=Unreadable(ZeroDivisionError("no luck")), lost=None, nile=NILE)
    with pytest.warns(pt.DataWarning, match="2 of 3"):
        out = pt.forecast_many(panel, 2, order=(0, 1, 1), threads=threads)
    assert out.errors == {"odd": "ZeroDivisionError: no luck", "lost": "OSError: the file is gone"}
    assert np.isfinite(out.median[2]).all()


def test_a_number_among_series_fails_alone():
    with pytest.warns(pt.DataWarning):
        assert list(pt.fit_many([np.nan, NILE], order=(0, 1, 1))) == [1]


@pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning")
def test_a_series_that_cannot_be_sent_fails_alone():
    panel = [NILE] * 40 + [threading.Lock()] + [NILE] * 7
    pool = ProcessPoolExecutor(1, multiprocessing.get_context("fork"))
    with pool, pytest.warns(pt.DataWarning, match="pickle"):
        assert list(pt.fit_many(panel, order=(0, 1, 1), executor=pool).errors) == [40]
    with pytest.raises(RuntimeError, match="shutdown"):
        pt.fit_many([NILE], executor=pool)


@pytest.mark.parametrize("threads", [1, 2])
def test_an_interrupt_is_no_error_of_a_series(threads):
    with pytest.raises(KeyboardInterrupt):
        pt.fit_many([NILE, Unreadable(KeyboardInterrupt())], threads=threads)


def test_no_thread_outlives_a_call():
    before = set(threading.enumerate())
    pt.forecast_many([NILE] * 8, 2, threads=2, progress=True)
    assert set(threading.enumerate()) <= before


def check_that_a_stop_is_heard():
    stop = threading.Event()
    stop.set()
    with stopped_by(stop), pytest.raises(KeyboardInterrupt):
        pt.arima(NILE, (0, 1, 1))


def test_a_stop_reaches_only_its_own_work():
    check_that_a_stop_is_heard()
    assert pt.arima(NILE, (0, 1, 1)).nobs == 99


@pytest.fixture
def _interrupt_soon():
    check_that_a_stop_is_heard()  # or the test would not end
    handler = signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.3)
    yield
    signal.setitimer(signal.ITIMER_REAL, 0)
    signal.signal(signal.SIGALRM, handler)


@pytest.mark.usefixtures("_interrupt_soon")
def test_an_interrupt_stops_threads_in_mid_fit():
    before = set(threading.enumerate())
    with pytest.raises(KeyboardInterrupt):
        pt.fit_many([LONG] * 4, threads=2, **ENDLESS)
    assert set(threading.enumerate()) <= before


@pytest.mark.usefixtures("_interrupt_soon")
def test_an_interrupt_frees_the_threads_of_an_executor():
    with ThreadPoolExecutor(1) as pool:
        with pytest.raises(KeyboardInterrupt):
            pt.fit_many([LONG] * 2, executor=pool, **ENDLESS)
        assert pool.submit(pt.arima, NILE, (0, 1, 1)).result().nobs == 99
