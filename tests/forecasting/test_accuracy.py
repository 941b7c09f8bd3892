import numpy as np
import pytest

import pyts_core as pt


@pytest.mark.parametrize("unit", [1, 1e-250, 1e250])
def test_by_hand(unit):
    actual, predicted = np.array([10, np.nan, 20, -40]), np.array([12, 5, 20, -30])
    result = pt.accuracy(
        actual * unit, predicted * unit, train=unit * np.array([1, 9, 3, 5]), period=2
    )
    sizes = np.array([result.me, result.mae, result.rmse]) / unit
    assert sizes == pytest.approx([-4, 4, np.sqrt(104 / 3)])
    assert (result.mape, result.mase, result.nobs) == pytest.approx((15, 4 / 3, 3))
    assert result.smape == pytest.approx(200 * (2 / 22 + 10 / 70) / 3)


def test_zero_denominators():
    assert pt.accuracy([0, 1], [0, 1]).smape == 0
    assert pt.accuracy([0, 1], [0, 1]).mase is None
    with pytest.warns(pt.DataWarning, match="mape is infinite"):
        assert pt.accuracy([0, 1], [1, 1]).mape == np.inf
    with pytest.warns(pt.DataWarning, match="mase is infinite"):
        pt.accuracy([2, 1], [1, 1], train=[3, 3])


def test_bad_input():
    y = pt.datasets.airline(as_series=True)
    with pytest.raises(pt.InputError, match="actual has 2 values and predicted has 1"):
        pt.accuracy([1, 2], [1])
    with pytest.raises(pt.InputError, match="different times at position 0"):
        pt.accuracy(y[:12], y[1:13])
    with pytest.raises(pt.InputError, match="no two observations 12 apart"):
        pt.accuracy([1], [1], train=[1, 2], period=12)
