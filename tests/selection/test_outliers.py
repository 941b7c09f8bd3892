import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pyts_core as pt
from pyts_core._fit import fitted_model
from pyts_core.selection._outlier_scan import Scanner
from tests.cases import fit_at, with_gaps

AR1, T, ALL = pt.Process([0.7]), np.arange(200), ("AO", "IO", "LS", "TC")
SHAPES = {"AO": 0.0, "IO": 0.7, "LS": 1.0}


def found_in(y, order=(1, 0, 0), **options):
    with warnings.catch_warnings(action="ignore", category=pt.BoundaryWarning):
        return [
            (o.position, o.kind) for o in pt.detect_outliers(pt.arima(y, order), **options).outliers
        ]


@pytest.mark.parametrize(("kind", "kinds"), [("AO", ALL[:2]), ("IO", ALL[:2]), ("LS", ALL[:3])])
@pytest.mark.simulation
def test_planted_outliers_are_found_with_their_kind(kind, kinds):
    random, right = np.random.default_rng(0), []
    for _ in range(200):
        at = int(random.integers(10, 190))
        y = AR1.simulate(200, seed=random) + 7 * (at <= T) * SHAPES[kind] ** np.maximum(T - at, 0)
        right.append((at, kind) in found_in(y, kinds=kinds))
    assert np.mean(right) >= 0.9


@pytest.mark.parametrize("kinds", [ALL[:2], ALL])
@pytest.mark.slow
@pytest.mark.simulation
def test_false_alarms(kinds):
    random = np.random.default_rng(0)
    rate = np.mean(
        [bool(found_in(AR1.simulate(200, seed=random), kinds=kinds)) for _ in range(800)]
    )
    assert 0.025 < rate <= 0.1


@pytest.mark.parametrize("order", [(0, 0, 0), (1, 0, 0), (1, 0, 1), (0, 1, 1), (1, 1, 1)])
def test_the_nile_fell_in_1899(order):
    assert (28, "LS") in found_in(pt.datasets.nile(), order, kinds=ALL)


@pytest.mark.parametrize("kind", ALL)
def test_the_scan_gives_the_least_squares_statistic(kind):
    process = pt.Process([0.5], [0.3], mean=1)
    effect = {
        "AO": pt.Pulse(90),
        "IO": pt.Innovation(90),
        "LS": pt.Step(90),
        "TC": pt.Pulse(90, rate=0.7),
    }[kind]
    y = process.simulate(200, seed=0)
    y += (
        10
        * (
            path := fit_at(process, y, effects=effect)
            .effect(fit_at(process, y, effects=effect).effects[0].name)
            .path
        )
        / path[90]
    )
    plain, joint = fit_at(process, y), fit_at(process, y, effects=effect)
    scanner = Scanner(
        fitted_model(plain).model,
        plain.residuals / np.sqrt(joint.sigma2_ml),
        np.ones(200),
        [kind],
        0.7,
        True,
    )
    assert scanner.strongest([kind]) == (
        90,
        kind,
        pytest.approx(list(joint.tvalues.values())[-1], rel=2e-3),
    )


@pytest.mark.parametrize("gaps", ["none", "scattered"])
def test_several_in_a_seasonal_series_under_boxcox(gaps):
    clean = pt.datasets.airline(as_series=True)
    y = clean.copy()
    y[:] = with_gaps(clean.to_numpy(), gaps)
    y.iloc[[5, 70, 143]] = clean.iloc[[5, 70, 143]] * [1.5, 0.6, 1.4]
    found = pt.detect_outliers(pt.arima(y, (0, 1, 1), (0, 1, 1, 12), boxcox=0), ALL)
    assert {(5, "AO"), (70, "AO"), (143, "AO")} <= {(o.position, o.kind) for o in found.outliers}
    assert_allclose(found.cleaned.iloc[[5, 70]], clean.iloc[[5, 70]], rtol=0.12)
    again = pt.arima(y, (0, 1, 1), (0, 1, 1, 12), boxcox=0, effects=found.effects)
    assert again.params == pytest.approx(found.fit.params, abs=1e-4)
    assert found.plot().has_data()


def test_auto_arima_looks_past_outliers():
    y = AR1.simulate(300, seed=1)
    y[[50, 120, 200]] += [25, -20, 30]
    fit = pt.auto_arima(y, outliers=True, criterion="bic")
    assert fit.order == (1, 0, 0)
    assert {50, 120, 200} <= {effect.at for effect in fit.effects}
    assert fit.search.forecast(2).stderr[0] < 1.2


def test_limits_and_bad_input():
    fit = pt.arima(np.random.default_rng(0).standard_cauchy(300))
    with pytest.warns(pt.DataWarning, match="max_outliers = 3"):
        assert len(pt.detect_outliers(fit, max_outliers=3).outliers) == 3
    assert repr(pt.detect_outliers(fit, critical=1e9)) == "No outliers."
    with pytest.raises(pt.InputError, match="Each of kinds must be one of"):
        pt.detect_outliers(fit, "XO")
    with pytest.raises(pt.InputError, match="fit must be"):
        pt.detect_outliers([1, 2, 3])
