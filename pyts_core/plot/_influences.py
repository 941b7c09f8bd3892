"""Plots of outside influences."""

from __future__ import annotations

from typing import Any

import numpy as np

from pyts_core._inputs.arguments import check_class
from pyts_core._inputs.series import read_series
from pyts_core.estimation import EffectPath
from pyts_core.plot._canvas import (
    ALARM,
    GUIDE,
    axes_for,
    draw_band,
    draw_series,
    draw_stems,
    series_times,
)
from pyts_core.selection import Outliers
from pyts_core.transfer import Prewhitened


def effect(result: EffectPath, *, level: float = 95, ax: Any = None) -> Any:
    """Draw an estimated effect over time, in its confidence band.

    Examples
    --------
    >>> fit = pt.arima(pt.datasets.nile(), effects=pt.Step(28, name="dam"))
    >>> pt.plot.effect(fit.effect("dam")).get_title()
    'dam: gain -247.8 ± 28'
    """
    check_class(result, "result", EffectPath)
    ax, series = axes_for(ax, "A", (8, 3.5)), read_series(result.path)
    draw_band(ax, series, result.stderr, level)
    draw_series(ax, series, f"{result.name}: gain {result.gain:.4g} ± {result.gain_stderr:.2g}")
    return ax


def outliers(result: Outliers, *, ax: Any = None) -> Any:
    """Draw a series with its outliers marked, and the cleaned series.

    Examples
    --------
    >>> found = pt.detect_outliers(pt.arima(pt.datasets.nile()), ("AO", "LS"))
    >>> [text.get_text() for text in pt.plot.outliers(found).texts]
    ['LS']
    """
    check_class(result, "result", Outliers)
    ax, series = axes_for(ax, "A", (9, 4)), result.fit._problem.series
    times = series_times(series)
    ax.plot(times, np.asarray(result.cleaned), color=GUIDE, linewidth=1, label="cleaned")
    draw_series(ax, series, "Outliers")
    for each in result.outliers:
        place = times[each.position], series.values[each.position]
        ax.plot(*place, "o", color=ALARM, fillstyle="none")
        ax.annotate(each.kind, place, xytext=(6, 0), textcoords="offset points", color=ALARM)
    ax.legend(frameon=False)
    return ax


def prewhitened(result: Prewhitened, *, ax: Any = None) -> Any:
    """Draw prewhitened cross-correlations in their band.

    Examples
    --------
    >>> found = pt.transfer.prewhiten(pt.datasets.sales_indicator(), pt.datasets.sales())
    >>> pt.plot.prewhitened(found).get_xlabel()
    'steps by which x leads y'
    """
    check_class(result, "result", Prewhitened)
    ax, band = axes_for(ax, "A", (7, 3.5)), np.full(len(result.lags), result.band)
    draw_stems(ax, result.lags, result.correlations, band, "Prewhitened cross-correlations")
    ax.set_xlabel("steps by which x leads y")
    return ax
