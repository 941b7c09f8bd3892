"""`python -m tests.stored.make_answered LABEL` pickles every case, beside what it answers.

Run it with the release that is to be recorded. A released file is never rewritten.
"""

import json
import lzma
import pickle
import sys
import warnings
from importlib.metadata import version
from pathlib import Path

import pyts_core as pt
from tests import public
from tests.stored.answers import answers
from tests.stored.cases import cases

#: A pickle may hold their objects, which they do not promise to read in other versions.
LIBRARIES = ("numpy", "pandas", "narwhals", "sktime")


def _pickled(result, protocol):
    return pickle.dumps(result, protocol).decode("latin-1")


def record(name, result):
    """Pickle a result before and after its cached properties are read."""
    pickles = {"fresh": _pickled(result, 4), "fresh, protocol 2": _pickled(result, 2)}
    if "stream" in name:  # asking changes it
        return {"pickles": pickles, "answers": answers(result)}
    found = answers(result)
    return {"pickles": pickles | {"used": _pickled(result, 5)}, "answers": found}


if __name__ == "__main__":
    warnings.simplefilter("ignore", pt.PytsWarning)
    stored = {
        "versions": {name: version(name) for name in LIBRARIES},
        "cases": {name: record(name, result) for name, result in cases().items()},
    }
    file = Path(__file__).with_name(f"answered-{sys.argv[1]}.json.xz")
    with lzma.open(file, "xt") as text:  # refuses to replace a file
        json.dump(stored, text)
    named = {name: value for name, value in public.exports() if callable(value)}
    with file.with_name(f"names-{sys.argv[1]}.pickle").open("xb") as binary:
        pickle.dump(named, binary, 4)
