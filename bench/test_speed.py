"""pyts_core alone, for comparing commits: pytest bench --benchmark-autosave."""

import pytest

from bench.cases import fits

pytestmark = pytest.mark.filterwarnings("ignore::pyts_core.BoundaryWarning")
CASES = fits()


@pytest.mark.parametrize("name", CASES)
def test_fit(benchmark, name):
    assert benchmark(CASES[name].fit).converged


@pytest.mark.parametrize("method", ["normal", "bootstrap"])
def test_forecast(benchmark, method):
    assert len(benchmark(CASES["airline"].fit().forecast, 24, method=method, seed=0)) == 24
