import numpy as np
import pytest

import pyts_core as pt

Y = pt.datasets.nile()
T = np.arange(100.0)
NOISE = np.random.default_rng(0).standard_normal((3, 100))
HOLED = np.where(T == 40, np.nan, Y)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"order": (1, 1)}, r"order must be \(p, d, q\)"),
        ({"order": "011"}, "order must be"),
        ({"order": (1.5, 0, 0)}, "p in order must be a whole number"),
        ({"order": (0, -1, 0)}, "d in order"),
        ({"order": (0, 0, 10**9)}, "q in order must be a whole number from 0 to 1,000"),
        ({"order": (0, 0, 10**5000)}, "q in order"),
        ({"order": (150, 0, 150)}, "300 free coefficients; the limit is 200"),
        ({"seasonal": (0, 1, 1)}, r"seasonal must be \(P, D, Q, s\)"),
        ({"seasonal": 12}, "seasonal must be"),
        ({"seasonal": (0, 1, 1, 1)}, "s in seasonal must be a whole number from 2"),
        ({"seasonal": (0, 1, 1, 10**9)}, "s in seasonal"),
        ({"seasonal": (9, 0, 0, 10**5)}, "reach back"),
        ({"seasonal": [(1, 0, 0, 4), (0, 0, 1, 4)]}, "repeats a period"),
        ({"seasonal": (0, 1, 0, 100)}, "it has 100 and needs at least 101"),
        ({"seasonal": (0, 1, 1, 60)}, "it has 100 and needs at least 121"),
        ({"order": (50, 0, 50)}, "too few observations"),
        ({"order": (60, 0, 0), "method": "css"}, "too few observations for method='css'"),
        ({"order": (0, 2, 0), "constant": True}, "polynomial trend"),
        ({"constant": "yes"}, "constant must be True or False"),
        ({"method": "mle"}, "method must be one of 'ml', 'css', 'uls'"),
        ({"maxiter": -1}, "maxiter"),
        ({"boxcox": np.nan}, "boxcox must be"),
        ({"boxcox": 500}, "overflows"),
        ({"fixed": [0.5]}, "fixed must be a dict"),
        ({"fixed": {"ar1": 0}}, "fixed names 'ar1'.*It has mean"),
        ({"fixed": {"mean": np.inf}}, r"fixed\['mean'\] must be a finite"),
        ({"order": (1, 0, 0), "fixed": {"ar1": 1}}, "fixed puts a root of the ar"),
        ({"order": (2, 0, 0), "fixed": {"ar1": 2.5}}, "fixed puts a root of the ar"),
        ({"order": (1, 0, 0), "start": {"ar1": 1.5}}, "start puts a root"),
        ({"x": NOISE}, "x has 3 rows, but needs 100"),
        ({"x": {"mean": T}}, "column named 'mean'"),
        ({"x": np.where(T == 7, np.inf, T)}, "'x1'.*infinite at position 7"),
        ({"x": {"one": np.ones(100)}}, "'one'.*collinear with 'mean'"),
        ({"x": {"one": np.ones(100)}, "order": (0, 1, 0)}, "'one'.*zero after differencing"),
        ({"x": {"t": 0.1 * T}, "order": (0, 1, 0), "constant": True}, "'t'.*with 'drift' after"),
        (
            {"x": {"a": NOISE[0], "b": NOISE[1], "c": NOISE[2], "d": NOISE[0] - 3 * NOISE[2]}},
            "'d'.*collinear with 'a', 'c'. Drop",
        ),
        ({"y": HOLED, "x": {"pulse": T == 40}}, "'pulse'.*zero wherever y is observed"),
        (
            {"y": HOLED, "x": {"q1": T % 4 == 1}, "seasonal": (0, 1, 0, 4)},
            "'q1'.*zero after differencing",
        ),
        ({"y": Y - 456, "boxcox": 0}, "must be positive.*is 0 at position 42"),
        ({"y": [1.0]}, "too few observations"),
    ],
)
def test_input_errors_name_the_argument_and_the_cause(options, message):
    with pytest.raises(pt.InputError, match=message):
        pt.arima(**{"y": Y, **options})


@pytest.mark.parametrize(
    "options",
    [
        {"y": np.full(30, 0.1)},
        {"y": np.zeros(30), "constant": False},
        {"y": 0.1 * T + 1e6, "order": (0, 2, 1)},
        {"y": np.where(T == 50, np.nan, T % 4), "seasonal": (0, 1, 1, 4)},
        {"y": Y, "x": 3 * Y - 7, "order": (1, 0, 0)},
    ],
)
def test_an_exact_fit_has_no_estimate(options):
    with pytest.raises(pt.FitError, match="no variation"):
        pt.arima(**options)


def test_a_gap_in_x_is_a_gap_in_y():
    with pytest.warns(pt.DataWarning, match="position 40"):
        fit = pt.arima(Y, (1, 0, 0), x=np.where(T == 40, np.nan, T))
    assert fit.params == pt.arima(HOLED, (1, 0, 0), x=T).params


@pytest.mark.parametrize("unit", [1e-300, 1e300])
def test_units_whose_squares_are_out_of_range(unit):
    with pytest.warns(pt.DataWarning, match="sigma2 and cov"):
        fit = pt.arima(Y * unit, (1, 0, 0))
    plain = pt.arima(Y, (1, 0, 0))
    assert fit.stderr["mean"] / unit == pytest.approx(plain.stderr["mean"], rel=1e-4)
    assert fit.forecast(2).lower[95] / unit == pytest.approx(plain.forecast(2).lower[95], rel=1e-5)
    assert fit.diagnose().failed == plain.diagnose().failed
