"""Plots of spectra."""

from __future__ import annotations

from typing import Any

from pyts_core._inputs import check_class
from pyts_core.spectral import CrossSpectrum, Spectrum


def spectrum(result: Spectrum, *, level: float | None = 95, ax: Any = None) -> Any:
    """Draw a spectral density on a log scale, in its confidence band unless `level` is None.

    Examples
    --------
    >>> pt.plot.spectrum(pt.spectral.ar_spectrum(pt.datasets.sunspots())).get_title()
    'AR(9)'
    """
    check_class(result, "result", Spectrum)
    return result.plot(level=level, ax=ax)


def cross_spectrum(result: CrossSpectrum, *, level: float | None = 95, ax: Any = None) -> Any:
    """Draw coherence, with the limit for unrelated series, and gain and phase, on three axes.

    Examples
    --------
    >>> x, y = np.diff(pt.datasets.sales_indicator()), np.diff(pt.datasets.sales())
    >>> [ax.get_title() for ax in pt.plot.cross_spectrum(pt.spectral.cross_spectrum(x, y))]
    ['Coherence', 'Gain', 'Phase']
    """
    check_class(result, "result", CrossSpectrum)
    return result.plot(level=level, ax=ax)
