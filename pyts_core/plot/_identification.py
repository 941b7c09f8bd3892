"""Plots for choosing a model."""

from __future__ import annotations

from typing import Any

import numpy as np

from pyts_core import correlation, transform
from pyts_core._inputs.arguments import check_class
from pyts_core._inputs.period import read_period
from pyts_core._inputs.series import read_series
from pyts_core._types import Data
from pyts_core.correlation._sums import read_nlags
from pyts_core.plot._canvas import ALARM, DATA, MODEL, axes_for, draw_series, draw_stems
from pyts_core.process import Process


def correlogram(
    y: Data,
    nlags: int | None = None,
    *,
    process: Process | None = None,
    level: float = 95,
    ax: Any = None,
) -> Any:
    """Draw a series above its ACF, PACF and inverse ACF.

    The ACF has Bartlett's band, and the other two that of white noise.

    Parameters
    ----------
    y : array_like
        The series, already differenced.
    nlags : int, optional
        By default 10 log10(n), or three periods of a dated series within a third of its length.
    process : Process, optional
        A model whose theoretical values are marked on top.
    level : float, default 95
        That of the bands, in percent.
    ax : sequence of 4 axes, optional

    Examples
    --------
    >>> axes = pt.plot.correlogram(pt.datasets.sunspots(), process=pt.Process(ar=[1.39, -0.69]))
    >>> [each.get_title() for each in axes[1:]]
    ['ACF', 'PACF', 'Inverse ACF']
    """
    series = read_series(y)
    values, length = series.values, len(series.values)
    if nlags is None:
        nlags = max(read_nlags(None, length), min(3 * read_period(None, series), length // 3))
    nlags = read_nlags(nlags, length)
    white, bartlett = (
        correlation.band(values, nlags, m, level=level) for m in ("white", "bartlett")
    )
    if process is not None:
        check_class(process, "process", Process)
    axes, lags = axes_for(ax, "AAA;BCD", (11, 6)), np.arange(1, nlags + 1)
    draw_series(axes[0], series, str((series.timeline and series.timeline.name) or "Series"))
    panels = [("ACF", "acf", bartlett), ("PACF", "pacf", white), ("Inverse ACF", "iacf", white)]
    for own, (title, name, band) in zip(axes[1:], panels, strict=True):
        draw_stems(own, lags, getattr(correlation, name)(values, nlags)[1:], band[1:], title)
        if process is not None and (name != "iacf" or process.is_invertible):
            own.plot(lags, getattr(process, name)(nlags)[1:], ".", color=ALARM, label="model")
    reach = max(abs(limit) for own in axes[1:] for limit in own.get_ylim())
    for own in axes[1:]:
        own.set_ylim(-reach, reach)
    if process is not None:
        axes[1].legend(frameon=False)
    return axes


def range_mean(y: Data, period: int | None = None, *, shift: float = 0.0, ax: Any = None) -> Any:
    """Draw each group's standard deviation against its mean, with the fitted power law.

    Parameters
    ----------
    y, period, shift
        As in `pyts_core.transform.range_mean`.
    ax : axes, optional

    Examples
    --------
    >>> pt.plot.range_mean(pt.datasets.airline(), 12).get_title()
    'lambda = -0.31 ± 0.06, R² = 0.98'
    """
    found = transform.range_mean(y, period, shift=shift)
    ax = axes_for(ax, "A", (5.5, 4))
    levels = np.linspace(found.means.min(), found.means.max())
    logs = np.log(found.spreads).mean() + (1 - found.lam) * (
        np.log(levels) - np.log(found.means).mean()
    )
    ax.plot(levels, np.exp(logs), color=MODEL)
    ax.plot(found.means, found.spreads, "o", color=DATA)
    title = f"lambda = {found.lam:.2f} ± {found.stderr:.2f}, R² = {found.r_squared:.2f}"
    ax.set(title=title, xlabel="mean of a group", ylabel="standard deviation")
    return ax
