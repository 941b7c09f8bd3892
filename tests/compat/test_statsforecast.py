import copy
import inspect
import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import pyts_core as pt
from pyts_core.compat import ARIMA, AutoARIMA

pytestmark = pytest.mark.filterwarnings("ignore")  # the host has deprecations of its own
AIR, NILE = pt.datasets.airline(), pt.datasets.nile()
X = np.random.default_rng(0).normal(size=(103, 2))
DATES = pd.date_range("1949", periods=144, freq="MS")
PANEL = pd.DataFrame({"unique_id": ["a"] * 144 + ["b"] * 144, "ds": [*DATES] * 2})
PANEL["y"] = [*AIR, *np.full(144, 7.0)]


def theirs(name):
    from statsforecast import models

    return getattr(models, name)


def intervals(**settings):
    from statsforecast.utils import ConformalIntervals

    return ConformalIntervals(**settings)


@pytest.mark.parametrize("kind", [ARIMA, AutoARIMA])
def test_every_argument_of_the_host_is_taken(kind):
    parameters = inspect.signature(theirs(kind.__name__)).parameters
    model = kind(**{name: each.default for name, each in parameters.items()})
    assert_array_equal(model.forecast(NILE, 2)["mean"], kind().forecast(NILE, 2)["mean"])


@pytest.mark.parametrize(
    "options",
    [
        {"order": (1, 0, 0), "include_drift": True},
        {"order": (1, 0, 0), "include_mean": False},
        {"order": (1, 0, 0), "include_constant": False, "include_drift": True},
        {"order": (0, 1, 1), "include_constant": True},
        {"order": (1, 2, 0), "include_drift": True},
        {"order": (1, 1, 0), "method": "ML"},
        {"order": (2, 0, 0), "fixed": {"ar1": np.nan, "ar2": 0.0, "intercept": 900.0}},
        {"order": (1, 0, 0), "fixed": np.array([0.3, np.nan, 5.0, np.nan])},
        {"order": (0, 1, 1), "include_drift": True, "fixed": {"drift": -2.0, "ex_2": 4.0}},
    ],
    ids=str,
)
def test_arguments_mean_what_they_do_in_the_host(options):
    own, other = (
        kind(**copy.deepcopy(options)).fit(NILE, X[:100]) for kind in (ARIMA, theirs("ARIMA"))
    )
    assert set(own.model_["coef"]) == set(other.model_["coef"])
    assert own.model_["arma"] == tuple(other.model_["arma"])
    assert_allclose(own.predict(3, X[100:])["mean"], other.predict(3, X[100:])["mean"], rtol=0.02)


@pytest.mark.parametrize(
    ("options", "own"),
    [
        ({"ic": "bic", "approximation": True, "truncate": 50, "nmodels": 9}, {"criterion": "bic"}),
        ({"stationary": True}, {"d": 0, "D": 0}),
        ({"seasonal": False, "D": 1}, {"period": 1}),
        ({"allowdrift": False, "d": 0}, {"d": 0, "constant": False}),
        ({"allowmean": False, "d": 0}, {"d": 0}),
        ({"allowmean": False, "stationary": True}, {"d": 0, "D": 0, "constant": False}),
    ],
    ids=str,
)
def test_the_search_is_translated(options, own):
    found = AutoARIMA(12, max_order=2, **options).fit(AIR).model_
    assert found.params == pt.auto_arima(AIR, max_order=2, **{"period": 12} | own).params


def test_conditional_least_squares():
    found = ARIMA((1, 1, 0), method="CSS").fit(NILE).model_
    assert found.params == pt.arima(NILE, (1, 1, 0), method="css").params


def test_bias_adjustment_method_and_trace(capsys):
    model = AutoARIMA(blambda=0, biasadj=True, method="CSS", trace=True).fit(NILE)
    assert (model.model_.method, model.model_.boxcox) == ("css", 0)
    assert_array_equal(model.predict(2)["mean"], model.model_.forecast(2).mean)
    assert "aicc" in capsys.readouterr().out


WRONG = [
    *((kind, {"distribution": "t"}) for kind in (ARIMA, AutoARIMA)),
    *((kind, {"prediction_intervals": 3}) for kind in (ARIMA, AutoARIMA)),
    *((kind, {name: "?"}) for kind in (ARIMA, AutoARIMA) for name in ("boxcox", "blambda")),
    *((kind, {name: "?"}) for kind in (ARIMA, AutoARIMA) for name in ("method", "effects", "x")),
    *((AutoARIMA, {name: -1}) for name in ("max_p", "d", "ic", "start_p", "season_length")),
    *((AutoARIMA, {name: "ch"}) for name in ("test", "seasonal_test", "outliers", "maxp", "trace")),
    (AutoARIMA, {"test_kwargs": {"alpha": 0.1}}),
    (AutoARIMA, {"constant": True, "d": 2}),
    (ARIMA, {"order": (1, 0)}),
    (ARIMA, {"seasonal_order": (0, 1, 1)}),
    (ARIMA, {"fixed": {"ma1": 0.2}}),
    (ARIMA, {"fixed": {"intercept": 2}, "order": (0, 1, 0)}),
    (ARIMA, {"fixed": {"ar1": 1.5}, "order": (1, 0, 0)}),
    (ARIMA, {"constant": True, "include_mean": False}),
]


@pytest.mark.parametrize(("kind", "options"), WRONG, ids=str)
def test_wrong_arguments_are_refused_at_once(kind, options):
    with pytest.raises(pt.InputError, match=next(iter(options))):
        kind(**options)


def test_a_fixed_column_of_a_frame_works_with_a_warning():
    with pytest.warns(pt.DataWarning, match="ex_1"):
        model = ARIMA(fixed={"price": 2.0})
    assert model.fit(NILE, pd.DataFrame({"price": X[:100, 0]})).model_.params["price"] == 2


@pytest.mark.parametrize("method", ["conformal_distribution", "conformal_error"])
@pytest.mark.parametrize("steps", [1, 3])
def test_conformal_intervals_are_the_hosts(method, steps):
    settings = {"order": (0, 1, 0), "fixed": {"ex_1": 9.0, "ex_2": -4.0}}
    settings["prediction_intervals"] = intervals(n_windows=6, h=steps, method=method)
    arguments = NILE, 3, X[:100], X[100:], [95, 80]
    expected = theirs("ARIMA")(**settings).forecast(*arguments)
    model = pickle.loads(pickle.dumps(ARIMA(**settings).fit(NILE, X[:100])))
    late = ARIMA((0, 1, 0), fixed=settings["fixed"]).fit(NILE, X[:100])
    late.prediction_intervals = model.prediction_intervals
    results = [model.forecast(*arguments), model.forward(*arguments)]
    for found in results + [each.predict(3, X[100:], [95, 80]) for each in (model, late)]:
        assert list(found) == list(expected)
        assert_allclose(list(found.values()), list(expected.values()), rtol=1e-6)


@pytest.mark.parametrize("conformal", [False, True])
def test_inside_mstl(conformal):
    windows = intervals(n_windows=3, h=2) if conformal else None
    own, other = (
        theirs("MSTL")(12, kind((0, 1, 0)), prediction_intervals=windows).fit(AIR)
        for kind in (ARIMA, theirs("ARIMA"))
    )
    expected = other.predict(2, level=[80])
    calls = own.forecast(AIR, 2, level=[80], fitted=True), own.forward(AIR, 2, level=[80])
    for found in (own.predict(2, level=[80]), *calls):
        assert_allclose([found[key] for key in expected], list(expected.values()), rtol=1e-4)


@pytest.mark.parametrize(
    ("options", "y", "expected"),
    [
        ({"order": (0, 1, 1)}, np.zeros(40), [0, 0]),
        ({"order": (2, 0, 1), "blambda": "auto"}, np.full(40, 3.0), [3, 3]),
        ({"order": (1, 0, 0), "include_drift": True}, np.arange(20.0), [20, 21]),
        ({"order": (1, 1, 1), "include_drift": True, "method": "CSS"}, np.arange(9.0), [9, 10]),
        ({"season_length": 4, "seasonal_order": (0, 1, 1)}, [1, 5, 2, 7] * 6, [1, 5]),
        ({"season_length": 4, "seasonal_order": (0, 1, 1)}, [1, 5, 2, 7, 2, 4], [2, 7]),
        ({"order": (2, 1, 2)}, [1.0, 4.0], [4, 4]),
        ({"order": (1, 0, 0)}, [4.0], [4, 4]),
    ],
    ids=str,
)
def test_flat_and_short_series_get_a_simpler_model(options, y, expected):
    with pytest.warns(pt.FallbackWarning):
        model = pickle.loads(pickle.dumps(ARIMA(**options).fit(y)))
    assert_allclose(model.predict(2, level=[80])["mean"], expected, atol=1e-9)
    assert np.isfinite(model.simulate(2, 3, error_distribution="t")).all()


def test_an_idle_regressor_is_held_and_bad_data_are_still_refused():
    x = np.column_stack([np.zeros(100), X[:100, 0]])
    with pytest.warns(pt.FallbackWarning, match="x1 held"):
        found = ARIMA((1, 0, 0)).fit(NILE, x).model_
    assert_allclose(found.loglik, pt.arima(NILE, (1, 0, 0), x=X[:100, 0]).loglik)
    for y in ([1.0], [1, 2, np.inf, 4]):
        with pytest.raises(pt.InputError):
            ARIMA((0, 1, 1)).fit(y)


@pytest.mark.parametrize("law", ["normal", "bootstrap", "t", "laplace", "skew-normal", "ged"])
def test_paths_have_the_moments_of_the_forecast(law):
    model = ARIMA((1, 1, 1)).fit(NILE, X[:100])
    arguments = {"X_future": X[100:], "seed": np.int64(1), "error_distribution": law}
    paths, forecast = model.simulate(3, 20_000, **arguments), model.model_.forecast(3, X[100:])
    assert_allclose(paths.mean(axis=0), forecast.mean, atol=5)
    assert_allclose(paths.std(axis=0), forecast.stderr, rtol=0.03)
    assert_array_equal(paths, model.simulate(3, 20_000, NILE, X[:100], **arguments))


def test_the_shape_of_the_errors_is_used_and_checked():
    from scipy.stats import skew

    model, law = ARIMA().fit(NILE), {"error_distribution": "skew-normal", "seed": 0}
    assert skew(model.simulate(1, 5000, error_params={"skewness": -9}, **law)) < -0.8
    with pytest.raises(pt.InputError, match="skewness"):
        model.simulate(1, 5, error_params={"df": 4}, **law)


def test_the_host_simulates_saves_and_describes(tmp_path):
    from statsforecast import StatsForecast
    from statsforecast.arima import arima_string

    host = StatsForecast([ARIMA((0, 1, 1), 12, (0, 1, 1)), AutoARIMA(max_order=1)], "MS")
    assert host.simulate(df=PANEL, h=2, n_paths=3, seed=0).notna().all(axis=None)
    host.fit(PANEL, prediction_intervals=intervals(h=2)).save(tmp_path / "host")
    opened = StatsForecast.load(tmp_path / "host")
    pd.testing.assert_frame_equal(opened.predict(2, level=[80]), host.predict(2, level=[80]))
    assert arima_string(opened.fitted_[0, 0].model_).strip() == "ARIMA(0,1,1)(0,1,1)[12]"
