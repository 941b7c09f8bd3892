"""The plot of a decomposition."""

from __future__ import annotations

from typing import Any

from pyts_core._inputs.arguments import check_class
from pyts_core._inputs.series import read_series
from pyts_core.plot._canvas import axes_for, draw_band, draw_series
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
    axes = axes_for(ax, "A;B;C;D", (8, 8))
    draw_series(axes[0], read_series(result.adjusted), "Seasonally adjusted")
    for each, name in zip(axes[1:], ("trend", "seasonal", "irregular"), strict=True):
        series = read_series(getattr(result, name))
        draw_band(each, series, result.stderr[name], level)
        draw_series(each, series, name.title())
    return axes
