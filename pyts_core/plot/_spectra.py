"""Plots of spectra."""

from __future__ import annotations

from typing import Any

import numpy as np

from pyts_core._inputs.arguments import check_class
from pyts_core.plot._canvas import ALARM, DATA, MODEL, axes_for
from pyts_core.spectral import CrossSpectrum, Spectrum

_FREQUENCY = "cycles per observation"


def spectrum(result: Spectrum, *, level: float | None = 95, ax: Any = None) -> Any:
    """Draw a spectral density on a log scale, in its confidence band unless `level` is None.

    Examples
    --------
    >>> pt.plot.spectrum(pt.spectral.ar_spectrum(pt.datasets.sunspots())).get_title()
    'AR(9)'
    """
    check_class(result, "result", Spectrum)
    ax, shown = axes_for(ax, "A", (7, 3.5)), (result.density > 0) & (result.density < np.inf)
    ax.plot(result.freqs[shown], result.density[shown], color=DATA, linewidth=1)
    if level is not None:
        band = (limit[shown] for limit in result.conf_int(level))
        ax.fill_between(result.freqs[shown], *band, color=MODEL, alpha=0.2, linewidth=0)
    ax.set(title=result.method, xlabel=_FREQUENCY, yscale="log" if shown.any() else "linear")
    return ax


def cross_spectrum(result: CrossSpectrum, *, level: float | None = 95, ax: Any = None) -> Any:
    """Draw coherence, with the limit for unrelated series, and gain and phase, on three axes.

    Examples
    --------
    >>> x, y = np.diff(pt.datasets.sales_indicator()), np.diff(pt.datasets.sales())
    >>> [ax.get_title() for ax in pt.plot.cross_spectrum(pt.spectral.cross_spectrum(x, y))]
    ['Coherence', 'Gain', 'Phase']
    """
    check_class(result, "result", CrossSpectrum)
    axes = axes_for(ax, "A;B;C", (7, 7))
    for each, name in zip(axes, ("coherence", "gain", "phase"), strict=True):
        each.plot(result.freqs, getattr(result, name), "." if name == "phase" else "-", color=DATA)
        each.set_title(name.title())
    if level is not None:
        axes[0].axhline(result.coherence_limit(level), color=ALARM, linewidth=0.8, linestyle="--")
    axes[0].set_ylim(0, 1.02)
    axes[2].set(xlabel=_FREQUENCY, ylabel="radians", ylim=(-3.3, 3.3))
    return axes
