"""Plots for choosing a model."""

from __future__ import annotations

from typing import Any

from pyts_core import correlation, transform
from pyts_core._drawing import CorrelationPanel, draw_correlogram, draw_range_mean
from pyts_core._inputs import check_class, read_period, read_series
from pyts_core._types import Data, Floats
from pyts_core.correlation._internal import read_nlags
from pyts_core.process import Process


def _theoretical(
    process: Process | None, nlags: int
) -> tuple[Floats | None, Floats | None, Floats | None]:
    """Return a model's ACF, PACF and inverse ACF, each None if it has none."""
    if process is None:
        return None, None, None
    check_class(process, "process", Process)
    iacf = process.iacf(nlags) if process.is_invertible else None
    return process.acf(nlags), process.pacf(nlags), iacf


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
    white = correlation.band(values, nlags, "white", level=level)
    bartlett = correlation.band(values, nlags, "bartlett", level=level)
    model_acf, model_pacf, model_iacf = _theoretical(process, nlags)
    panels = [
        CorrelationPanel("ACF", correlation.acf(values, nlags), bartlett, model_acf),
        CorrelationPanel("PACF", correlation.pacf(values, nlags), white, model_pacf),
        CorrelationPanel("Inverse ACF", correlation.iacf(values, nlags), white, model_iacf),
    ]
    return draw_correlogram(series, panels, ax)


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
    title = f"lambda = {found.lam:.2f} ± {found.stderr:.2f}, R² = {found.r_squared:.2f}"
    return draw_range_mean(found.means, found.spreads, 1 - found.lam, title, ax)
