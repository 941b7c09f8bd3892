"""Outside influences on a series, as the user describes them."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import Any

from pyts_core._errors import InputError
from pyts_core._inputs import limits
from pyts_core._inputs.arguments import real_number, text, whole_number
from pyts_core._types import Data


def _check_name(name: object) -> None:
    if name is not None:
        text(name, "name")


def _check_dynamics(effect: Any) -> None:
    decay = int(effect.decay) if isinstance(effect.decay, bool) else effect.decay
    effect.__dict__.update(
        lags=whole_number(effect.lags, "lags", 0, limits.SEARCH_ORDER),
        delay=whole_number(effect.delay, "delay", 0, limits.PERIOD),
        decay=whole_number(decay, "decay", 0, limits.SEARCH_ORDER),
    )
    _check_name(effect.name)


@dataclass(frozen=True)
class Intervention:
    """What `Step`, `Pulse` and `Ramp` have in common."""

    at: Any
    lags: int = 0
    delay: int = 0
    _: KW_ONLY
    decay: int = False
    rate: float | None = None
    name: str | None = None

    def __post_init__(self) -> None:
        _check_dynamics(self)
        if self.rate is not None:
            self.__dict__["rate"] = real_number(self.rate, "rate", above=-1, below=1)
            if self.decay:
                raise InputError("Give decay to estimate the rate, or rate to fix it, not both.")


class Step(Intervention):
    """An input that is 0 before a time and 1 from then on, for ``effects=``.

    Its effect is ``(omega0 + omega1 B + ...) / (1 - delta1 B - ...) B^delay`` times the input. A
    single omega has the effect's own name, such as ``step_135``; otherwise the coefficients are
    ``step_135_omega0``, ``step_135_delta1`` and so on.

    Parameters
    ----------
    at : label or int
        A label of the index of `y`, or a position from 0 if `y` has none.
    lags : int, default 0
        The degree of the numerator.
    delay : int, default 0
        The number of steps before anything is felt.
    decay : bool or int, default False
        The degree of the denominator. True makes the effect build up or die away geometrically.
    rate : float, optional
        A known delta1, in place of an estimated one.
    name : str, optional

    Examples
    --------
    >>> fit = pt.arima(pt.datasets.nile(as_series=True), effects=[pt.Step("1899")])
    >>> round(fit.params["step_1899"], 1)
    -247.8
    """


class Pulse(Intervention):
    """An input that is 1 at one time and 0 at all others. The parameters are those of `Step`.

    Examples
    --------
    >>> list(pt.arima(pt.datasets.nile(), effects=[pt.Pulse(42, decay=True)]).params)
    ['mean', 'decaying_pulse_42', 'decaying_pulse_42_delta1']
    """


class Ramp(Intervention):
    """An input that is 1 at one time, and rises by 1 a step. The parameters are those of `Step`.

    Examples
    --------
    >>> round(pt.arima(pt.datasets.nile(), effects=[pt.Ramp(20)]).params["ramp_20"], 1)
    -2.8
    """


@dataclass(frozen=True)
class Innovation:
    """An innovational outlier: an extra shock, which the series carries on as it does any other.

    Parameters
    ----------
    at, name
        As in `Step`.

    Examples
    --------
    >>> list(pt.arima(pt.datasets.nile(), (1, 0, 0), effects=[pt.Innovation(42)]).params)
    ['ar1', 'mean', 'innovation_42']
    """

    at: Any
    _: KW_ONLY
    name: str | None = None

    def __post_init__(self) -> None:
        _check_name(self.name)


@dataclass(frozen=True, eq=False)
class Transfer:
    """An observed input that acts through ``omega(B) / delta(B) B^delay``, for ``effects=``.

    Forecasts take its future in their argument `x`, under its name.

    Parameters
    ----------
    x : array_like
        The input at the times of `y`, with no missing values.
    delay, lags, decay : int, default 0
        Box and Jenkins' b, s and r: as in `Step`.
    rest : float, optional
        The value at which the input rested before the data begin; by default its mean. For an input
        that wanders or trends, its first value is nearer the truth.
    name : str, optional
        By default that of `x`, or else ``input1``, ``input2``, ...

    Examples
    --------
    >>> x = pt.datasets.sales_indicator()
    >>> lead = pt.Transfer(x, delay=3, decay=1, rest=x[0], name="lead")
    >>> fit = pt.arima(pt.datasets.sales(), (0, 1, 1), effects=[lead], constant=True)
    >>> round(fit.params["lead"], 1), round(fit.params["lead_delta1"], 2)
    (4.7, 0.73)
    """

    x: Data
    _: KW_ONLY
    delay: int = 0
    lags: int = 0
    decay: int = 0
    rest: float | None = None
    name: str | None = None

    def __post_init__(self) -> None:
        _check_dynamics(self)
        self.__dict__["rest"] = None if self.rest is None else real_number(self.rest, "rest")

    def __repr__(self) -> str:
        return (
            f"Transfer(..., delay={self.delay}, lags={self.lags}, "
            f"decay={self.decay}, name={self.name!r})"
        )


@dataclass(frozen=True)
class Dummies:
    """A fixed value for each season, for ``effects=``. It continues into forecasts by itself.

    The values add up to zero, so the last has no coefficient; the others are ``season12_1``,
    ``season12_2``, ... On a dated series season 1 is January, the first quarter, Monday or
    midnight. Otherwise it is the first observation's.

    Parameters
    ----------
    period : int
    name : str, optional

    Examples
    --------
    >>> months = pt.seasonality.Dummies(12)
    >>> fit = pt.arima(pt.datasets.airline(), (0, 1, 1), effects=months, boxcox=0, constant=True)
    >>> round(fit.params["season12_7"], 2)
    0.22
    """

    period: int
    _: KW_ONLY
    name: str | None = None

    def __post_init__(self) -> None:
        self.__dict__["period"] = whole_number(self.period, "period", 2, limits.REGRESSORS)
        _check_name(self.name)


@dataclass(frozen=True)
class Fourier:
    """A smooth fixed seasonal pattern, for ``effects=``. It continues into forecasts by itself.

    Harmonic j has the coefficients ``fourier12_cos{j}`` and ``fourier12_sin{j}`` of the cosine and
    sine of ``2 pi j t / period``, where t is 0 in the first season, as `Dummies` defines it.

    Parameters
    ----------
    period : float
        At least 2. It need not be whole: a year has 52.18 weeks.
    harmonics : int, default 1
        Up to half the period.
    name : str, optional

    Examples
    --------
    >>> cycle = pt.seasonality.Fourier(10.9)
    >>> list(pt.arima(pt.datasets.sunspots(), (2, 0, 0), effects=cycle).params)[3:]
    ['fourier10.9_cos1', 'fourier10.9_sin1']
    """

    period: float
    harmonics: int = 1
    _: KW_ONLY
    name: str | None = None

    def __post_init__(self) -> None:
        period = real_number(self.period, "period", above=2 - 1e-15, below=limits.LENGTH)
        most = min(int(period), limits.REGRESSORS) // 2
        self.__dict__.update(
            period=int(period) if period.is_integer() else period,
            harmonics=whole_number(self.harmonics, "harmonics", 1, most),
        )
        _check_name(self.name)


Effect = Step | Pulse | Ramp | Innovation | Transfer | Dummies | Fourier
