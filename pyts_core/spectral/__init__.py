"""Spectra, from data and from models.

Frequencies are in cycles per observation, ``k / n`` from 0 to 1/2. A density is two-sided: its
integral from -1/2 to 1/2 is the variance, so white noise has the constant density sigma2.
"""

from pyts_core.spectral._cross import CrossSpectrum, cross_spectrum, varma_cross_spectrum
from pyts_core.spectral._parametric import ar_spectrum, arma_spectrum
from pyts_core.spectral._sample import periodogram, smoothed_spectrum
from pyts_core.spectral._spectrum import Spectrum

__all__ = [
    "CrossSpectrum",
    "Spectrum",
    "ar_spectrum",
    "arma_spectrum",
    "cross_spectrum",
    "periodogram",
    "smoothed_spectrum",
    "varma_cross_spectrum",
]
