import re

import numpy as np
import pytest

import pyts_core as pt
from pyts_core.diagnostics import check_roots, diagnose

NOISE = np.random.default_rng(3).standard_normal(300)


def words(report):
    return " ".join(repr(report).split())


@pytest.mark.parametrize(
    ("fit", "advice"),
    [
        (pt.arima(NOISE), "No test rejects at the 5% level"),
        (pt.arima(pt.datasets.sunspots(), (1, 0, 0)), "fits better with ar2 added"),
        (
            pt.arima(pt.datasets.airline(), (0, 1, 1), (0, 1, 0, 12), boxcox=0),
            "lags 12, .*seasonal AR or MA",
        ),
        (pt.arima(NOISE + 1, constant=False), "Try constant=True"),
        (
            pt.arima(NOISE * np.repeat([1, 3], 150)),
            "variance changes by a factor of .* near position 15",
        ),
        (pt.arima(NOISE + 9 * (np.arange(300) == 77)), "detect_outliers: position 77"),
        (pt.arima(NOISE + np.sin(np.arange(300) * np.pi / 10)), "cycle lasts 20 steps"),
        (pt.arima(NOISE.cumsum(), (1, 0, 0)), "try raising d"),
    ],
)
def test_the_report_says_what_to_try(fit, advice):
    assert re.search(advice, words(fit.diagnose()))


def test_degrees_of_freedom_count_estimated_arma_coefficients_only():
    fit = pt.arima(
        pt.datasets.sunspots(), (3, 0, 0), x=np.arange(309), fixed={"ar3": 0}, method="css"
    )
    report = fit.diagnose(12)
    assert report.checks["Ljung-Box"].test.df == 10
    assert {"Add ar4", "Add ma1"} < report.checks.keys()


def test_overfitting_is_a_likelihood_ratio():
    small, large = (pt.arima(pt.datasets.nile(), (p, 1, 1)) for p in (0, 1))
    test = small.diagnose().checks["Add ar1"].test
    assert test.statistic == pytest.approx(2 * (large.loglik - small.loglik))
    assert test.estimate == pytest.approx(large.params["ar1"], abs=1e-4)


def test_short_and_long_series_get_the_tests_that_apply():
    assert "Kurtosis" not in diagnose(NOISE[:9]).checks
    assert "Shapiro-Wilk" not in diagnose(np.tile(NOISE, 20)).checks


def test_roots():
    assert check_roots(pt.Process([0.5], [0.4])) == ()
    assert "lowering both p and q" in check_roots(pt.Process([0.5], [-0.45]))[0]
    assert "lowering D" in check_roots(pt.Process(seasonal=[pt.Seasonal(12, ma=[-0.99])]))[0]
    assert "cycle of 6 steps" in check_roots(pt.Process([0.99, -0.98]))[0]


def test_notebooks_get_escaped_html():
    fit = pt.arima(pt.datasets.nile(), x={"<b>": np.arange(100)})
    for result in (fit, fit.forecast(1, [100]), fit.diagnose()):
        assert "<table>" in result._repr_html_()
        assert "<b>" not in result._repr_html_()
