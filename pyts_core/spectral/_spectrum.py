"""An estimated or theoretical spectrum."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pyts_core._drawing import draw_spectrum
from pyts_core._errors import InputError
from pyts_core._gaussian import normal_critical_value
from pyts_core._inputs import limits, percentage, whole_number
from pyts_core._interrupts import irfft, least_squares, rfft
from pyts_core._storage._internal import storable
from pyts_core._types import Floats, frozen
from pyts_core.process import Process
from pyts_core.process._internal import Factor

#: The most psi weights to which `Spectrum.to_process` fits AR coefficients.
_FITTED_WEIGHTS = 20_000


def grid(n: int) -> Floats:
    """Return the Fourier frequencies of n values, from 0 to 1/2."""
    return frozen(np.arange(n // 2 + 1) / n)


def read_grid_size(n: int) -> int:
    """Check the `n` of a model's spectrum."""
    return whole_number(n, "n", 2, limits.LAGS)


def _psi_weights(density: Floats, n: int) -> tuple[Floats, float]:
    """Factor the density as ``sigma2 |psi|^2``: log psi is the causal half of its logarithm."""
    cepstrum = irfft(np.log(density), n)
    causal = np.append(0, cepstrum[1 : (n + 1) // 2])
    return np.asarray(irfft(np.exp(rfft(causal, n)), n)[: n // 2]), math.exp(cepstrum[0])


def _limit_factors(tail: float, df: float, halved: Any) -> Floats:
    """Return df over the chi-squared value with this upper tail; df is `halved` where marked."""
    from scipy.special import chdtri

    half = df / 2
    return np.where(halved, half / chdtri(half, tail), df / chdtri(df, tail))


@storable("pyts_core.spectral")
@dataclass(frozen=True, eq=False, repr=False)
class Spectrum:
    """A spectral density on the grid ``k / n``.

    Attributes
    ----------
    method : str
    freqs, density : ndarray
    df, bandwidth : float or None
        For estimates from windows: the equivalent degrees of freedom, and ``df / (2 n)``, the width
        of the plain average that has the same variance.
    process : Process or None
        For models: the one whose spectrum this is.

    Examples
    --------
    >>> pt.spectral.smoothed_spectrum(pt.datasets.sunspots(), nlags=60)
    <Spectrum: Parzen window of 60 lags, df 19.1, bandwidth 0.0309, peak at 0.09385>
    """

    method: str
    freqs: Floats
    density: Floats
    df: float | None
    bandwidth: float | None
    process: Process | None
    _length: int = field(kw_only=True)
    _log_stderr: Floats | float = field(kw_only=True, default=0.0)

    def __repr__(self) -> str:
        width = "" if self.df is None else f", df {self.df:.3g}, bandwidth {self.bandwidth:.3g}"
        return f"<Spectrum: {self.method}{width}, peak at {self.peak:.4g}>"

    @property
    def peak(self) -> float:
        """The frequency with the highest density."""
        return float(self.freqs[self.density.argmax()])

    @property
    def variance(self) -> float:
        """The integral of the density from -1/2 to 1/2, by the trapezoid rule."""
        twice = self.density[1 : (self._length + 1) // 2] / self._length
        return float((self.density / self._length).sum() + twice.sum())

    def conf_int(self, level: float = 95) -> tuple[Floats, Floats]:
        """Return the lower and upper confidence limits at each frequency.

        For windows they are from the chi-squared law, whose `df` halves within half a bandwidth of
        0 and 1/2. For fitted models they are normal on the log scale.

        Examples
        --------
        >>> found = pt.spectral.smoothed_spectrum(pt.datasets.sunspots(), nlags=60)
        >>> (np.array(found.conf_int())[:, 28] / found.density[28]).round(2)
        array([0.58, 2.13])
        """
        level = percentage(level, "level")
        with np.errstate(over="ignore", invalid="ignore"):
            if self.df is None or self.bandwidth is None:
                factor = np.exp(np.minimum(normal_critical_value(level) * self._log_stderr, 700))
                return self.density / factor, self.density * factor
            at_end = np.minimum(self.freqs, 0.5 - self.freqs) < 0.499 * self.bandwidth
            lower = self.density * _limit_factors(0.5 - level / 200, self.df, at_end)
            upper = self.density * _limit_factors(0.5 + level / 200, self.df, at_end)
        return lower, upper

    def to_process(self, p: int, q: int = 0) -> Process:
        """Return the ARMA(p, q) process that is nearest to this spectrum.

        Kolmogorov's factorisation gives sigma2 and the psi weights. The AR coefficients are fitted
        to the weights past lag q by least squares, and the first q give the MA ones. A process
        comes back from its own spectrum if its weights die out within half the grid's n.

        Examples
        --------
        >>> print(pt.spectral.arma_spectrum(pt.Process(ar=[0.5], ma=[0.3])).to_process(1, 1))
        (1 - 0.5 B) y[t] = (1 + 0.3 B) a[t],  sigma2 = 1
        """
        from scipy.linalg import toeplitz

        most = min(self._length // 6, limits.SEARCH_ORDER * 8)
        p, q = whole_number(p, "p", 0, most), whole_number(q, "q", 0, most)
        if not (self.density > 0).all() or np.isinf(self.density).any():
            raise InputError(
                "This needs a density that is positive and finite at every frequency. Smooth it "
                "if it is a periodogram, and leave out pseudo if it is a model's."
            )
        psi, sigma2 = _psi_weights(self.density, self._length)
        lagged = toeplitz(psi[:_FITTED_WEIGHTS], np.zeros(p + 1))  # [k, j] is psi[k - j]
        terms = least_squares(lagged[q + 1 :, 1:], -lagged[q + 1 :, 0])
        ar = Factor(tuple(terms), 1).reflected().expanded()
        return Process(-ar[1:], np.convolve(ar, psi[: q + 1])[1 : q + 1], sigma2=sigma2)

    def plot(self, *, level: float | None = 95, ax: Any = None) -> Any:
        """Draw the density in its band; see `pyts_core.plot.spectrum`."""
        band = None if level is None else self.conf_int(level)
        return draw_spectrum(self.freqs, self.density, band, self.method, ax)
