import numpy as np
import pytest
from scipy import stats

import pyts_core as pt
from tests.cases import with_gaps

AIRLINE = {"order": (0, 1, 1), "seasonal": (0, 1, 1, 12)}


def test_white_noise_gives_the_classical_estimate():
    y = pt.datasets.nile()
    assert pt.arima(y, boxcox="ml").boxcox == pytest.approx(stats.boxcox(y)[1], abs=1e-4)


@pytest.mark.parametrize("gaps", ["none", "early"])
def test_lambda_maximises_the_likelihood_of_the_data(gaps):
    y = with_gaps(pt.datasets.airline(), gaps)
    fit = pt.arima(y, **AIRLINE, boxcox="ml")
    same, *others = (pt.arima(y, **AIRLINE, boxcox=fit.boxcox + step) for step in (0, -0.01, 0.01))
    assert all(fit.loglik + fit.log_jacobian > each.loglik + each.log_jacobian for each in others)
    assert fit.aic == pytest.approx(same.aic + 2)
    assert pt.arima(y * 1e-9, **AIRLINE, boxcox="ml").boxcox == pytest.approx(fit.boxcox, abs=1e-4)
    assert "Box-Cox lambda" in fit.summary()


@pytest.mark.simulation
def test_the_interval_for_lambda_covers():
    random, covered = np.random.default_rng(0), []
    for _ in range(300):
        z = pt.Process([0.6], mean=10, sigma2=3).simulate(200, seed=random)
        fit = pt.arima(pt.transform.inverse_boxcox(z, 0.4), (1, 0, 0), boxcox="ml")
        covered.append(abs(fit.boxcox - 0.4) < 1.645 * fit.boxcox_stderr)
    assert np.mean(covered) == pytest.approx(0.9, abs=0.05)


def test_auto_is_safe():
    assert pt.arima(pt.datasets.airline(), **AIRLINE, boxcox="auto").boxcox == 0
    assert pt.arima([3, 1, 4, 1, 5], boxcox="auto").boxcox == 1
    assert 0 < pt.arima(pt.datasets.sunspots() + 1, (2, 0, 0), boxcox="auto").boxcox < 1
    with pytest.warns(pt.DataWarning, match="untransformed"):
        assert pt.arima(pt.datasets.sunspots(), boxcox="auto").boxcox is None


@pytest.mark.parametrize(
    ("options", "message"),
    [({"boxcox": "log"}, "'auto', 'ml'"), ({"boxcox": "ml", "method": "css"}, "needs method='ml'")],
)
def test_bad_input(options, message):
    with pytest.raises(pt.InputError, match=message):
        pt.arima(pt.datasets.nile(), **options)
