"""The part of a fit that looks back over its data."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from pyts_core._effects.descriptions import Effect
from pyts_core._errors import InputError
from pyts_core._estimator.power import sum_of_logs
from pyts_core._estimator.problem import Problem
from pyts_core._fit.coefficients import Coefficients
from pyts_core._fit.data import Later, joined
from pyts_core._fit.effect_paths import EffectPath, effect_path
from pyts_core._fit.interpolation import Interpolation, smooth_gaps
from pyts_core._inputs.arguments import choice, one_or_many
from pyts_core._types import Floats, Labelled, frozen


class InSample(Coefficients):
    """Residuals, fitted values, effects and interpolation."""

    _later: Later | None

    @cached_property
    def _problem(self) -> Problem:
        """The problem with all its data."""
        if not len(self._frame.target):
            raise InputError(
                "This fit is compact: it keeps no data, which this needs. Use the fit it was made "
                "from, or apply it to the series."
            )
        return joined(self._frame, self._later)

    @cached_property
    def _one_step(self) -> tuple[Floats, Floats]:
        """The one-step forecasts of the noise, and the residuals."""
        noise = self._problem.noise(self._estimate.values)
        predictions, variances = self._model.one_step(noise)
        residuals = noise - predictions
        residuals /= np.sqrt(variances, out=variances)
        return predictions, frozen(residuals)

    @property
    def residuals(self) -> Labelled:
        """The one-step errors scaled to constant variance, on the model's scale.

        They are as long as `y`, with NaN where it is missing and where differencing uses it up.
        """
        return self._problem.series.like(self._one_step[1])

    @cached_property
    def _fitted(self) -> Floats:
        problem = self._problem
        values = self._one_step[0] + problem.past_regression(self._estimate.values)[0]
        return frozen(values if problem.scale is None else problem.scale.backward(values))

    @property
    def fitted(self) -> Labelled:
        """The one-step forecasts of `y`, also at its gaps; NaN where the past does not give one."""
        return self._problem.series.like(self._fitted)

    @cached_property
    def log_jacobian(self) -> float:
        """What turns `loglik` into that of the untransformed series: 0 without Box-Cox.

        It is ``(lambda - 1) sum(log y)`` over the `nobs` values that have a residual.
        """
        if self.boxcox is None:
            return 0.0
        return (self.boxcox - 1) * sum_of_logs(self._problem)

    @property
    def effects(self) -> tuple[Effect, ...]:
        """The effects of the model, each with its name."""
        return tuple(term.as_effect(self._problem.series) for term in self._problem.terms)

    def effect(self, name: str) -> EffectPath:
        """Return an effect's path over time and its long-run gain, with standard errors.

        Examples
        --------
        >>> round(pt.arima(pt.datasets.nile(), effects=pt.Step(28)).effect("step_28").gain)
        -248
        """
        terms = {term.name: term for term in self._problem.terms}
        return effect_path(self, self._problem, terms[choice(name, "name", terms)])

    def without_effects(self, names: Sequence[str] | None = None) -> Labelled:
        """Return the series as it would have been without the named effects, by default all.

        Examples
        --------
        >>> fit = pt.arima(pt.datasets.nile(), effects=pt.Step(28))
        >>> fit.without_effects()[27:29].round()
        array([1100., 1022.])
        """
        problem, total = self._problem, np.zeros(len(self._problem.target))
        known = [term.name for term in problem.terms]
        names = known if names is None else one_or_many(names)
        chosen = {choice(name, "Each of names", known) for name in names}
        for term, own in problem.own_coefficients(self._estimate.values):
            if term.name in chosen:
                term.add_path(total, 0, own, self._model, term.inputs, None)
        values, scale = problem.series.values, problem.scale
        without = values - total if scale is None else scale.backward(scale.forward(values) - total)
        return problem.series.like(np.where(total == 0, values, without))

    def interpolate(self) -> Interpolation:
        """Estimate each missing value from all the observed ones, with its standard error.

        The coefficients count as known. Where a regressor is missing too, the value stays missing.

        Examples
        --------
        >>> y = pt.datasets.airline()
        >>> y[50] = np.nan  # it was 236
        >>> round(float(pt.arima(y, (0, 1, 1), (0, 1, 1, 12), boxcox=0).interpolate().values[50]))
        232
        """
        problem, series = self._problem, self._problem.series
        regression = problem.past_regression(self._estimate.values)[0]
        noise, errors = smooth_gaps(self._model, problem.target - regression, self._deviation)
        values = problem.scale.backward(noise + regression) if problem.scale else noise + regression
        missing = np.isnan(series.values)
        values, errors = np.where(missing, values, series.values), np.where(missing, errors, 0.0)
        return Interpolation(series.like(frozen(values)), series.like(frozen(errors)))
