"""Plots for checking a model."""

from __future__ import annotations

from typing import Any

import numpy as np

from pyts_core._inputs.arguments import check_class
from pyts_core._inputs.series import read_series
from pyts_core._types import Data, Floats
from pyts_core.diagnostics import CumulativePeriodogram, Cusum, Diagnosis, diagnose
from pyts_core.diagnostics._correlation import portmanteau_terms
from pyts_core.diagnostics._residuals import read_residuals
from pyts_core.estimation import ArimaFit
from pyts_core.plot._canvas import (
    ALARM,
    DATA,
    GUIDE,
    MODEL,
    axes_for,
    draw_series,
    draw_stems,
    series_times,
    tidy_time_axis,
)
from pyts_core.process import Process

_MOST_QUANTILES = 4000


def _draw_ljung_box(ax: Any, report: Diagnosis) -> None:
    from scipy.special import chdtrc

    nlags = len(report.acf.acf) - 1
    statistics = np.cumsum(portmanteau_terms(read_residuals(report.residuals, 3), nlags))
    lags = np.arange(report.estimated + 1, nlags + 1)
    ax.plot(lags, chdtrc(lags - report.estimated, statistics[lags - 1]), ".", color=DATA)
    ax.axhline(report.alpha, color=ALARM, linewidth=0.8, linestyle="--")
    ax.xaxis.get_major_locator().set_params(integer=True)
    ax.set(title="Ljung-Box p-values", xlabel="lags", xlim=(0, nlags + 1), ylim=(-0.03, 1.03))


def _draw_shape(quantile_ax: Any, histogram_ax: Any, values: Floats) -> None:
    from scipy.special import ndtri

    count, values = len(values), values / np.abs(values).max()  # so that the squares stay in range
    values = (values - values.mean()) / values.std()
    # Of a long series keep both tails whole, and thin the middle.
    ranks = np.unique(np.geomspace(1, count / 2 + 1, min(_MOST_QUANTILES, 20 * count)).astype(int))
    ranks = np.union1d(ranks - 1, count - ranks)
    normal = ndtri((ranks + 0.5) / count)
    quantile_ax.plot(normal, normal, color=MODEL, linewidth=1)
    quantile_ax.plot(normal, np.sort(values)[ranks], ".", color=DATA, markersize=4)
    quantile_ax.set(title="Normal Q-Q", xlabel="normal quantile", ylabel="standardised")
    histogram_ax.hist(
        values, bins=min(int(2 * count**0.4), 80), density=True, color=DATA, alpha=0.6
    )
    z = np.linspace(-4, 4, 200)
    histogram_ax.plot(z, np.exp(-z * z / 2) / np.sqrt(2 * np.pi), color=MODEL)
    histogram_ax.set(title="Histogram", xlabel="standardised residual")


def _draw_periodogram(ax: Any, report: Diagnosis) -> None:
    check = report.checks.get("Cumulative periodogram")
    if check and isinstance(test := check.test, CumulativePeriodogram):
        ends, diagonal = [0, test.freqs[-1]], np.array([0, 1])
        limits = diagonal - test.limit, diagonal + test.limit
        ax.fill_between(ends, *limits, color=MODEL, alpha=0.15, linewidth=0)
        ax.step([0, *test.freqs], [0, *test.cumulative], where="post", color=DATA, linewidth=1)
    ax.set(title="Cumulative periodogram", xlabel="frequency", xlim=(0, 0.5), ylim=(0, 1))


def residuals(result: Data, *, ax: Any = None) -> Any:
    """Draw the residuals, their ACF, Ljung-Box p-values, cumulative periodogram, Q-Q and histogram.

    Parameters
    ----------
    result : ArimaFit, Diagnosis or array_like
        Pass ``fit.diagnose(nlags)`` to choose the lags.
    ax : sequence of 6 axes, optional

    Examples
    --------
    >>> len(pt.plot.residuals(pt.arima(pt.datasets.nile(), (0, 1, 1))))
    6
    """
    if isinstance(result, ArimaFit):
        result = result.diagnose(overfit=False)
    report = result if isinstance(result, Diagnosis) else diagnose(result)
    series, axes = read_series(report.residuals), axes_for(ax, "ABC;DEF", (12, 6.5))
    draw_series(axes[0], series, "Residuals")
    axes[0].axhline(0, color=GUIDE, linewidth=0.8)
    lags = np.arange(1, len(report.acf.acf))
    draw_stems(axes[1], lags, report.acf.acf[1:], report.acf.band[1:], "ACF")
    _draw_ljung_box(axes[2], report)
    _draw_shape(axes[3], axes[4], series.values[~np.isnan(series.values)])
    _draw_periodogram(axes[5], report)
    return axes


def roots(model: Process | ArimaFit, *, ax: Any = None) -> Any:
    """Draw the inverse AR and MA roots. Those of a stationary, invertible model are in the circle.

    Parameters
    ----------
    model : Process or ArimaFit
    ax : axes, optional

    Examples
    --------
    >>> pt.plot.roots(pt.Process(ar=[1.2, -0.5], ma=[0.4])).get_title()
    'Inverse roots'
    """
    check_class(model, "model", Process, ArimaFit)
    process = model.process if isinstance(model, ArimaFit) else model
    ax, circle = axes_for(ax, "A", (4.5, 4.5)), np.exp(2j * np.pi * np.linspace(0, 1, 361))
    ax.plot(circle.real, circle.imag, color=GUIDE, linewidth=1)
    ax.axhline(0, color=GUIDE, linewidth=0.5)
    ax.axvline(0, color=GUIDE, linewidth=0.5)
    for found, marker, colour, label in (
        (1 / process.ar_roots, "x", ALARM, "AR"),
        (1 / process.ma_roots, "o", MODEL, "MA"),
    ):
        ax.plot(found.real, found.imag, marker, color=colour, fillstyle="none", label=label)
    ax.set(title="Inverse roots", xlabel="real", ylabel="imaginary", aspect="equal")
    ax.legend(frameon=False, loc="upper right", borderaxespad=0)
    return ax


def cusum(result: Cusum, *, ax: Any = None) -> Any:
    """Draw the two cumulative sums, their threshold and the alarm.

    Parameters
    ----------
    result : Cusum
    ax : axes, optional

    Examples
    --------
    >>> pt.plot.cusum(pt.diagnostics.cusum([0, 0, 3, 3, 3], sigma2=1.0)).get_title()
    'CUSUM of one-step errors'
    """
    check_class(result, "result", Cusum)
    ax, times = axes_for(ax, "A", (8, 3.5)), series_times(read_series(result.upper))
    ax.axhspan(-result.threshold, result.threshold, color=MODEL, alpha=0.15, linewidth=0)
    ax.plot(times, np.asarray(result.upper), color=DATA, label="rise")
    ax.plot(times, np.asarray(result.lower), color=MODEL, label="fall")
    if result.alarm is not None:
        ax.axvline(times[result.alarm], color=ALARM, linestyle="--", label="alarm")
    tidy_time_axis(ax, times)
    ax.set(title="CUSUM of one-step errors", ylabel="standard deviations")
    ax.legend(frameon=False)
    return ax
