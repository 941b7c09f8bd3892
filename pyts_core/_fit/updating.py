"""The part of a fit that takes new data."""

from __future__ import annotations

import math
from contextlib import suppress
from functools import partial
from typing import Any, Self

import numpy as np

from pyts_core._errors import InputError
from pyts_core._estimator.caveats import warn_of_doubts
from pyts_core._estimator.estimate import Estimate, estimate
from pyts_core._estimator.power import estimate_with_power
from pyts_core._estimator.problem import Carries, Problem, pose
from pyts_core._fit.data import Frontier, Later, without_data
from pyts_core._fit.forecasts import Forecasts
from pyts_core._fit.future import Continuation, read_continuation, read_inputs, target_of
from pyts_core._gaussian import gaussian_loglik
from pyts_core._inputs import limits
from pyts_core._inputs.arguments import flag, whole_number
from pyts_core._inputs.index import labelled
from pyts_core._inputs.series import read_series
from pyts_core._native import core
from pyts_core._types import Data, Floats, Labelled, frozen
from pyts_core.forecasting._accuracy import naive_error
from pyts_core.forecasting._evaluation import Evaluation, ahead_of_origins, evaluation_of
from pyts_core.process._model import State, computable


class Updating(Forecasts):
    """Appending, applying, refitting, compacting and evaluating."""

    def _derived(
        self, frame: Problem, found: Estimate, later: Later | None = None, **known: Any
    ) -> Self:
        fit = object.__new__(type(self))
        fit.__dict__.update(
            known, _frame=frame, _estimate=found, _method=self._method, _later=later, search=None
        )
        return fit

    def _rescored(self, loglik: float, nobs: int) -> Estimate:
        found = self._estimate
        return found._replace(loglik=loglik, nobs=nobs, fitted_nobs=found.fitted_nobs or found.nobs)

    def _advance(self, stretch: Continuation) -> tuple[Floats, Carries]:
        """Return the noise in later values, and where that leaves the effects."""
        frame, (length, _, carries) = self._frame, self._frontier
        if len(frame.names) == frame.specification.width:
            return stretch.target, carries
        values, count = self._estimate.values, len(stretch.target)
        if frame.specification.constant == "mean" and frame.names == frame.specification.names:
            return stretch.target - values[-1], carries
        regression, carries = frame.regression(values, length, count, stretch.inputs, carries)
        return np.subtract(stretch.target, regression, out=regression), carries

    def _with_later_labels(self, values: Floats) -> Labelled:
        timeline = self._frame.series.timeline
        if timeline is None:
            return values
        return labelled(values, timeline.future(len(values), self._frontier.length), timeline.name)

    def _append(self, stretch: Continuation) -> Self:
        frame, found, (length, state, _) = self._frame, self._estimate, self._frontier
        noise, carries = self._advance(stretch)
        orders, coefficients = frame.specification.orders, found.values[: frame.specification.width]
        try:
            moved, norm, log_determinant, count = core.innovations(
                orders, coefficients, noise, state
            )
        except core.NotComputable:
            raise InputError(
                "y_new cannot be filtered in double precision under this fit."
            ) from None
        if not norm < math.inf:
            raise InputError("y_new or x is so large that its errors overflow.")
        loglik = found.loglik + gaussian_loglik(found.deviation, norm, log_determinant, count)
        later = Later(stretch, self._later) if len(frame.target) else None
        frontier = Frontier(length + len(noise), State(*moved), carries)
        return self._derived(
            frame, self._rescored(loglik, found.nobs + count), later, _frontier=frontier
        )

    def append(self, y_new: Data, x: Data = None) -> Self:
        """Return the fit moved on by later values, in time that does not depend on the history.

        The coefficients, their errors and `sigma2` stay as they are. `loglik` and `nobs` cover all
        the data, with the variance held at `sigma2_ml`.

        Parameters
        ----------
        y_new : float or array_like
            The values that follow. They may be missing.
        x : array_like, frame or dict, optional
            Their regressors and transfer inputs.

        Examples
        --------
        >>> y = pt.datasets.nile()
        >>> pt.arima(y[:90], (0, 1, 1)).append(y[90:]).nobs
        99
        """
        return self._append(read_continuation(self._frame, self._frontier.length, y_new, x))

    def apply(self, y_other: Data, x: Data = None) -> Self:
        """Return the same coefficients and variance on another series.

        Effects keep their dates if both series have indexes of the same kind. Otherwise they keep
        their positions.

        Parameters
        ----------
        y_other : array_like
        x : array_like, frame or dict, optional
            Its regressors and transfer inputs.

        Examples
        --------
        >>> fit = pt.arima(pt.datasets.nile(), (0, 1, 1))
        >>> fit.apply([900, 1000, 950]).forecast(1).median.round()
        array([951.])
        """
        frame, series = self._frame, read_series(y_other, "y_other", copy=True)
        labels = series.timeline.labels if series.timeline else None
        inputs = read_inputs(frame, x, len(series.values), labels, gaps=True)
        rows, regressors, own = iter(inputs), frame.regressors, frame.series.timeline
        if regressors:
            regressors = regressors._replace(
                values=np.array([next(rows) for _ in regressors.names])
            )
        shift = own.steps_to(series.timeline) if own and series.timeline else 0
        terms = tuple(
            t.moved(shift) if t.inputs is None else t._replace(inputs=frozen(next(rows)))
            for t in frame.terms
        )
        target = target_of(frame, series.values, inputs, "y_other")
        if (missing := int(np.isnan(target).sum())) == len(target):
            raise InputError("x is missing wherever y_other is observed.")
        problem = frame._replace(
            series=series, regressors=regressors, target=target, missing=missing, terms=terms
        )
        norm, log_determinant, nobs = self._model.likelihood_terms(
            problem.noise(self._estimate.values)
        )
        loglik = gaussian_loglik(self._estimate.deviation, norm, log_determinant, nobs)
        return self._derived(problem, self._rescored(loglik, nobs))

    def refit(self) -> Self:
        """Estimate again on all the data, starting from these coefficients.

        Examples
        --------
        >>> y = pt.datasets.nile()
        >>> round(pt.arima(y[:60], (0, 1, 1)).append(y[60:]).refit().params["ma1"], 3)
        -0.733
        """
        problem, start = self._problem, self.params
        if self.boxcox_stderr is None:
            found = estimate(problem, self.method, start, allow_exact=self._estimate.stand_in)
        else:
            data = problem.specification, problem.series, problem.regressors
            pose_at = partial(pose, *data, fixed=problem.fixed, terms=problem.terms)
            problem, found = estimate_with_power(pose_at, start)
        warn_of_doubts(problem, found, expected=self.boundary)
        return self._derived(problem, found)

    def compact(self) -> Self:
        """Return the fit without its data, a few kilobytes however long they were.

        It still forecasts, simulates, appends and monitors. What needs the data, such as residuals
        and the bootstrap, raises an error.

        Examples
        --------
        >>> pt.arima(pt.datasets.nile(), (0, 1, 1)).compact().forecast(1).median.round()
        array([798.])
        """
        frame = without_data(self._frame, self._frontier.length)
        found = self._estimate._replace(history=None)
        return self._derived(frame, found, _frontier=self._frontier)

    def _rolling(self, stretch: Continuation, horizon: int, spacing: int) -> Floats:
        """Forecast from every origin in one pass of the filter."""
        self._origin.moments(min(horizon, self._frame.specification.used_up + 1))  # all are defined
        noise = self._advance(stretch._replace(target=np.zeros(len(stretch.target))))[0]
        paths = np.empty(((len(noise) - 1) // spacing + 1, horizon))
        with computable():
            core.innovations(
                *self._model, stretch.target + noise, self._frontier.state, None, paths, spacing
            )
        paths -= ahead_of_origins(noise, horizon, spacing)
        return self._frame.scale.backward(paths) if self._frame.scale else paths

    def _refitting(self, stretch: Continuation, horizon: int, spacing: int) -> Floats:
        def part(first: int, count: int) -> Continuation:
            return Continuation(*(each[..., first : first + count] for each in stretch))

        fit, rows = self, []
        for first in range(0, len(stretch.values), spacing):
            fit = fit._append(part(first - spacing, spacing)).refit() if first else fit
            if fit.boxcox_stderr is not None and fit._frame.scale:  # lambda has moved
                stretch = stretch._replace(target=fit._frame.scale.forward(stretch.values))
            ahead = part(first, horizon)
            rows.append(fit._rolling(ahead, horizon, len(ahead.values))[0])
        return np.array(rows)

    def evaluate(
        self, y_new: Data, h: int, x: Data = None, *, step: int = 1, refit: bool = False
    ) -> Evaluation:
        """Forecast from the end of the data and from later origins, and compare with what happened.

        Parameters
        ----------
        y_new : array_like
            The values that followed the fit's data.
        h : int
            How far ahead each origin forecasts.
        x : array_like, frame or dict, optional
            The regressors and inputs at the times of `y_new`; they count as known in advance.
        step : int, default 1
            The distance between origins.
        refit : bool, default False
            Estimate again at each origin, instead of keeping the coefficients.

        Returns
        -------
        Evaluation
            Its MASE is scaled by the fit's own data at its longest period.

        Examples
        --------
        >>> y = pt.datasets.airline()
        >>> fit = pt.arima(y[:108], (0, 1, 1), (0, 1, 1, 12), boxcox=0)
        >>> [each.nobs for each in fit.evaluate(y[108:], 3).accuracy]
        [36, 35, 34]
        """
        stretch = read_continuation(self._frame, self._frontier.length, y_new, x, gaps=False)
        horizon = whole_number(h, "h", 1, min(len(stretch.values), limits.HORIZON))
        spacing = whole_number(step, "step", 1, limits.LENGTH)
        if len(stretch.values) // spacing * horizon > limits.PATH_VALUES:
            raise InputError(
                f"The origins times h pass {limits.PATH_VALUES:,}. Raise step, or lower h."
            )
        forecasts = (self._refitting if flag(refit, "refit") else self._rolling)(
            stretch, horizon, spacing
        )
        scale = None
        with suppress(InputError):  # the fit is compact, or shorter than its period
            scale = naive_error(self._problem.series, max(s for *_, s in self._model.orders))
        return evaluation_of(ahead_of_origins(stretch.values, horizon, spacing), forecasts, scale)
