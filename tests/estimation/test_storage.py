import copy
import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import pyts_core as pt
from tests.cases import quiet_arima
from tests.estimation.test_updating import RICH, inputs

FILES = sorted(Path(__file__).parents[1].glob("stored/format-*.json"))
STORED = json.loads(FILES[-1].read_text())["fits"]
LEAD = pt.datasets.sales_indicator()[144:]


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_every_released_format_opens(file):
    stored, pickled = (
        json.loads(file.read_text()),
        pickle.loads(file.with_suffix(".pickle").read_bytes()),
    )
    for name, expected in stored["upper"].items():
        for fit in (pt.ArimaFit.from_dict(stored["fits"][name]), pickled[name]):
            assert_allclose(
                fit.forecast(6, LEAD if name != "searched" else None).upper[95], expected
            )
    assert pickled["process"] == pickled["full"].process
    assert_allclose(pickled["forecast"].quantile(0.975), stored["upper"]["searched"])
    assert pickled["searched"].search.forecast(1).median == pytest.approx(815, abs=10)


@pytest.mark.parametrize("fit", [RICH, RICH.append([300, None], inputs(90, 92)), RICH.compact()])
def test_a_round_trip_changes_nothing(fit):
    text = json.dumps(fit.to_dict(), allow_nan=False, sort_keys=True)
    for twin in (
        pt.ArimaFit.from_dict(json.loads(text)),
        pickle.loads(pickle.dumps(fit)),
        copy.deepcopy(fit),
    ):
        assert twin.to_dict() == fit.to_dict()
        assert twin.summary() == fit.summary()
        assert_array_equal(twin.cov, fit.cov)
        assert_allclose(*(each.forecast(3, inputs(0, 3)).mean for each in (twin, fit)), rtol=1e-12)


@pytest.mark.parametrize("y", [[5.0], [2.0] * 30, [1, 3, 2]])
def test_stand_in_models_are_stored_too(y):
    with pytest.warns(pt.FallbackWarning):
        fit = pt.auto_arima(y)
    twin = pt.ArimaFit.from_dict(json.loads(json.dumps(fit.to_dict(), allow_nan=False)))
    assert_array_equal(twin.forecast(2).upper[95], fit.forecast(2).upper[95])


def test_a_compact_fit_of_a_million_points_is_small():
    y = pt.Process([0.5], [0.3], seasonal=[pt.Seasonal(12, [0.3])], mean=4).simulate(
        10**6 + 5, seed=0
    )
    fit = pt.arima(y[:-5], (1, 0, 1), (1, 0, 0, 12))
    stored = pickle.dumps(fit.compact())
    assert max(len(stored), len(json.dumps(fit.compact().to_dict()))) < 10_000
    assert_allclose(
        pickle.loads(stored).append(y[-5:]).forecast(3).median, fit.apply(y).forecast(3).median
    )


def test_newer_and_foreign_data_are_refused():
    with pytest.raises(pt.InputError, match=r"format 99.*Upgrade"):
        pt.ArimaFit.from_dict(STORED["full"] | {"format": 99})
    with pytest.raises(pt.InputError, match="must be what to_dict returned"):
        pt.ArimaFit.from_dict([1, 2])
    with pytest.raises(pt.InputError, match="damaged: 'model' is missing"):
        pt.ArimaFit.from_dict({"format": 1, "kind": "arima"})


@pytest.mark.parametrize("method", ["ml", "uls"])
@pytest.mark.parametrize("p", [2, 3, 4])
def test_a_fit_with_a_repeated_root_on_the_circle_opens_again(p, method):
    for seed in range(10):
        y = pt.Process(d=2).simulate(12, seed=seed) * 1e-6 + np.arange(12.0) ** (p - 1)
        fit = quiet_arima(y, (p, 0, 0), method=method, constant=False)
        assert pickle.loads(pickle.dumps(fit)).params == fit.params
