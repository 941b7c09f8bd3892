"""Damaged stored fits end in a clear error, or in a fit that works."""

import json
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pyts_core as pt
from tests.estimation.test_storage import LEAD, STORED
from tests.hostile.spoiling import spoil

VECTOR = json.loads((Path(__file__).parents[1] / "stored/varma-format-1.json").read_text())["fit"]
TEXTS = {name: json.dumps(each) for name, each in (STORED | {"vector": VECTOR}).items()}
NUMBERS = [-1, 0, 2, 10**6, 10**30, -0.5, 1e300, 1e-300, float("nan")]
JUNK = [None, True, *NUMBERS, "", "inf", [], [1, 2], [[1]], {}, "delete"]


def open_and_use(name, stored):
    if name == "vector":
        fit = pt.VarmaFit.from_dict(stored)
        return fit.summary(), fit.forecast(3), fit.portmanteau()
    fit, x = pt.ArimaFit.from_dict(stored), None if name == "searched" else LEAD
    return fit.summary(), repr(fit.search), fit.append(np.full(6, 400.0), x).forecast(6, x)


def check_damage(name, junk, data):
    node = stored = json.loads(TEXTS[name])
    while True:
        key = data.draw(st.sampled_from(list(node) if isinstance(node, dict) else range(len(node))))
        is_leaf = not (isinstance(node[key], dict | list) and node[key])
        if is_leaf or data.draw(st.integers(0, 5)) == 5:
            break
        node = node[key]
    node.pop(key) if junk == "delete" else node.__setitem__(key, junk)
    spoil(partial(open_and_use, name, stored))


@pytest.mark.parametrize("examples", [300, pytest.param(6000, marks=pytest.mark.slow)])
def test_damage(examples):
    draws = given(st.sampled_from(sorted(TEXTS)), st.sampled_from(JUNK), st.data())
    settings(max_examples=examples)(draws(check_damage))()


@pytest.mark.parametrize("junk", [-1, 0.3, 2, 1e6, -1e300])
def test_damage_anywhere_in_a_compact_state(junk):
    for place in range(len(STORED["compact"]["frontier"]["state"])):
        stored = json.loads(TEXTS["compact"])
        stored["frontier"]["state"][place] = junk
        spoil(partial(open_and_use, "compact", stored))
