"""What a release offered or stored keeps working."""

import pickle
from pathlib import Path

import pytest

from tests import public
from tests.hostile.spoiling import find_nan

HERE = Path(__file__).parent


def test_the_public_signatures_are_the_recorded_ones():
    """A line of public.txt may gain optional arguments at its end. Any other change is a break."""
    assert list(public.lines()) == (HERE / "public.txt").read_text().splitlines()


@pytest.mark.parametrize("file", sorted(HERE.glob("stored/results-*.pickle")), ids=lambda f: f.stem)
@pytest.mark.filterwarnings("ignore::pyts_core.PytsWarning")
def test_pickled_results_open_whole(file):
    for name, (result, shown) in pickle.loads(file.read_bytes()).items():
        assert (type(result).__name__, repr(result)) == (name, shown)
        assert not list(find_nan(result))


@pytest.mark.parametrize("file", sorted(HERE.glob("stored/names-*.pickle")), ids=lambda f: f.stem)
def test_pickled_functions_and_classes_are_still_found(file):
    """A job or a pipeline may hold one. If it moves, its old module goes into `OLD_NAMES`."""
    present = dict(public.exports())
    for name, value in pickle.loads(file.read_bytes()).items():
        assert value is present[name]
