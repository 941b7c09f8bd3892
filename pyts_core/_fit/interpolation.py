"""Missing values given all the observed ones, before and after.

Fill a gap with anything and give it a pulse: the pulse's generalised least-squares coefficient is
the error of the filling, and its variance that of the smoothed value.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pyts_core._errors import InputError
from pyts_core._estimator import NativeData, NativeEffect, regression_under
from pyts_core._filters import filled_by_lines
from pyts_core._inputs import degrees, first_observed
from pyts_core._native import core
from pyts_core._storage._internal import storable
from pyts_core._types import Floats, Labelled
from pyts_core.process._internal import Model, computable

#: Gaps are estimated this many at a time, while the filter steps over the others.
_GAPS_AT_ONCE = 24
_AGREEMENT = 1e-9


@storable("pyts_core.estimation")
@dataclass(frozen=True, eq=False)
class Interpolation:
    """A series with its gaps filled, from `ArimaFit.interpolate`.

    Attributes
    ----------
    values : array or pandas series
        The data, with each missing value replaced by its conditional median.
    stderr : array or pandas series
        Its standard error on the model's scale; 0 where the value was observed.

    Examples
    --------
    >>> walk = pt.arima([0, 2, None, 6, 8], (0, 1, 0)).interpolate()
    >>> walk.values.round(6)
    array([0., 2., 4., 6., 8.])
    """

    values: Labelled
    stderr: Labelled


def _within(model: Model, noise: Floats, gaps: Floats, filling: Floats) -> Floats:
    """Return the means and the deviations over sigma of these gaps, given this stretch."""
    filled = noise.copy()
    filled[gaps.astype(int)] = filling
    first, delta = first_observed(filled), model.polynomials()[1]
    size = float(np.abs(delta).max())
    pulses = tuple(NativeEffect(delta / size, first=int(gap) - first) for gap in gaps)
    with computable():
        found = regression_under(model, NativeData(filled[first:], effects=pulses))
    deviations = np.sqrt(found.covariance.diagonal()) * (found.units / found.sigma) / size
    return np.array([filling - found.values[len(model.coefficients) :] / size, deviations])


def _smooth_some(
    model: Model, noise: Floats, gaps: Floats, filling: Floats, sigma: float
) -> Floats:
    """Widen the stretch around the gaps until more of the series changes nothing."""
    margin, previous = 32 + 4 * sum(degrees(model.orders)), None
    while True:
        start, stop = max(int(gaps[0]) - margin, 0), int(gaps[-1]) + margin
        whole = start == 0 and stop >= len(noise)
        try:
            found = _within(model, noise[start:stop], gaps - start, filling)
        except (core.Collinear, core.NoVariation) as failure:
            if whole and isinstance(failure, core.NoVariation):
                return np.array([filling, np.zeros(len(gaps))])
            if whole:
                raise InputError(
                    f"y does not determine its value at position {int(gaps[failure.args[0]])}: "
                    "that season is never observed."
                ) from None
            found = None
        if found is not None:
            change = np.inf if previous is None else np.abs(found - previous) / [[sigma], [1]]
            if whole or np.max(change) < _AGREEMENT:
                return found
        margin, previous = 3 * margin, found


def smooth_gaps(model: Model, noise: Floats, sigma: float) -> tuple[Floats, Floats]:
    """Return the noise with its gaps filled, and their standard errors."""
    values, errors = noise.copy(), np.zeros(len(noise))
    gaps = np.flatnonzero(np.isnan(noise))
    filling = filled_by_lines(noise)[gaps]
    for first in range(0, len(gaps), _GAPS_AT_ONCE):
        some = slice(first, first + _GAPS_AT_ONCE)
        found = _smooth_some(model, noise, gaps[some].astype(np.float64), filling[some], sigma)
        values[gaps[some]], errors[gaps[some]] = found[0], found[1] * sigma
    return values, errors
