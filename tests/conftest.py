import os
import sys
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import HealthCheck, settings

from pyts_core._native import core

settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


os.environ["MPLBACKEND"] = "agg"


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    if "matplotlib.pyplot" in sys.modules:
        sys.modules["matplotlib.pyplot"].close("all")


@pytest.fixture(params=core.available_simd())
def simd(request):
    """Run the test once on each instruction set that this processor has."""
    before = core.current_simd()
    core.limit_simd(request.param)
    yield request.param
    core.limit_simd(before)


@pytest.fixture(scope="session")
def shared():
    """Read a CSV file of the test data, which licences keep out of the project."""
    folder = os.environ.get("PYTS_CORE_TEST_DATA")
    if not folder:
        pytest.skip("PYTS_CORE_TEST_DATA does not name the folder of the test data")

    def read(name, kind="data"):
        return pd.read_csv(Path(folder, kind, f"{name}.csv"))

    return read
