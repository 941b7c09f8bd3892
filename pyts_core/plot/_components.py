"""The plot of a decomposition."""

from __future__ import annotations

from typing import Any

from pyts_core._inputs import check_class
from pyts_core.seasonality import Decomposition


def components(result: Decomposition, *, level: float = 95, ax: Any = None) -> Any:
    """Draw the adjusted series, then trend, seasonal and irregular in their bands, on four axes.

    Examples
    --------
    >>> fit = pt.arima(pt.datasets.airline(), (0, 1, 1), (0, 1, 1, 12), boxcox=0)
    >>> len(pt.plot.components(pt.seasonality.decompose(fit)))
    4
    """
    check_class(result, "result", Decomposition)
    return result.plot(level=level, ax=ax)
