"""The forecast fan."""

from __future__ import annotations

from typing import Any

from pyts_core._inputs import check_class
from pyts_core._types import Data
from pyts_core.forecasting import Forecast


def forecast(
    result: Forecast, actual: Data = None, *, history: int | None = None, ax: Any = None
) -> Any:
    """Draw the end of the data, the median forecast and a band for each level.

    Parameters
    ----------
    result : Forecast
    actual : array_like, optional
        What then happened, from the first step on.
    history : int, optional
        How many past values to show; by default five horizons, and at least 100.
    ax : axes, optional

    Examples
    --------
    >>> y = pt.datasets.nile(as_series=True)
    >>> ax = pt.plot.forecast(pt.arima(y[:-10], (0, 1, 1)).forecast(10), y[-10:])
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['data', '95%', '80%', 'forecast', 'actual']
    """
    check_class(result, "result", Forecast)
    return result.plot(actual, history=history, ax=ax)
