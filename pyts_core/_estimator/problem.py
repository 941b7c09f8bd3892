"""A specification together with its data."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from pyts_core._effects.term import Carry, Term
from pyts_core._errors import InputError
from pyts_core._estimator.specification import Specification, specification_of
from pyts_core._inputs.arguments import read_coefficients
from pyts_core._inputs.regressors import Regressors
from pyts_core._inputs.series import Series, first_observed
from pyts_core._types import Floats, Orders
from pyts_core.process._model import Model
from pyts_core.transform._scale import Scale, check_positive

Carries = tuple[Carry, ...]


class Problem(NamedTuple):
    """Everything that defines a fit except its estimates."""

    specification: Specification
    series: Series
    regressors: Regressors | None
    names: tuple[str, ...]  # of all coefficients: ARMA, constant, regressors, effects
    fixed: Mapping[str, float]
    scale: Scale | None
    target: Floats  # the series on the model's scale, NaN where it or a regressor is missing
    missing: int
    terms: tuple[Term, ...] = ()

    def with_orders(self, orders: Orders) -> Problem:
        """Return the same data and regression under other AR and MA orders."""
        specification = specification_of(orders, self.specification.constant is not None)
        names = specification.names + self.names[len(self.specification.names) :]
        return self._replace(specification=specification, names=names)

    def with_terms(self, terms: tuple[Term, ...]) -> Problem:
        """Return the same problem with these effects in place of its own."""
        return self._replace(terms=terms, names=_names(self.specification, self.regressors, terms))

    @property
    def nonlinear_names(self) -> list[str]:
        """The coefficients that the optimiser moves: ARMA, then the denominators of effects."""
        deltas = (name for term in self.terms for name in term.delta_names)
        return [*self.names[: self.specification.width], *deltas]

    def model(self, estimates: Floats) -> Model:
        """Return the model of the noise."""
        return Model(self.specification.orders, estimates[: self.specification.width])

    def own_coefficients(self, estimates: Floats) -> Iterator[tuple[Term, Floats]]:
        """Yield each effect with its omegas and deltas."""
        first = len(self.specification.names) + len(
            self.regressors.names if self.regressors else ()
        )
        for term in self.terms:
            yield term, estimates[first : (first := first + term.lags + 1 + term.decay)]

    def responses(self, estimates: Floats) -> dict[str, tuple[Floats, Floats]]:
        """Return the numerator, delay included, and denominator through which each input acts."""
        names = self.regressors.names if self.regressors else ()
        found = {name: (estimates[[self.names.index(name)]], np.ones(1)) for name in names}
        for term, own in self.own_coefficients(estimates):
            if term.kind == "transfer":
                numerator, denominator = term.polynomials(own, self.model(estimates))
                found[term.name] = np.pad(numerator, (term.delay, 0)), denominator
        return found

    def regression(
        self,
        estimates: Floats,
        first: int,
        count: int,
        inputs: Sequence[Floats] | Floats,
        carries: Carries,
    ) -> tuple[Floats, Carries]:
        """Return the constant, regressors and effects together, at `count` times from `first`.

        `inputs` has the regressors and then the transfer inputs at those times. `carries` comes
        from the stretch before, and is empty at time 0.
        """
        try:
            with np.errstate(over="raise"):
                return self._regression(estimates, first, count, iter(inputs), carries)
        except FloatingPointError:
            raise InputError("x or h is so large that the regression overflows.") from None

    def _regression(
        self, estimates: Floats, first: int, count: int, rows: Iterator[Floats], carries: Carries
    ) -> tuple[Floats, Carries]:
        specification, total = self.specification, np.zeros(count)
        if specification.constant == "mean":
            total += estimates[specification.width]
        elif specification.constant:
            total += estimates[specification.width] * np.arange(first + 1, first + count + 1)
        for j in range(len(self.regressors.names) if self.regressors else 0):
            total += estimates[len(specification.names) + j] * next(rows)
        onward = []
        for j, (term, own) in enumerate(self.own_coefficients(estimates)):
            given = next(rows) if term.kind == "transfer" else None
            carry = carries[j] if carries else None
            onward.append(term.add_path(total, first, own, self.model(estimates), given, carry))
        return total, tuple(onward)

    def past_regression(self, estimates: Floats) -> tuple[Floats, Carries]:
        """Return `regression` at the times of the data."""
        inputs = [*(self.regressors.values if self.regressors else ())]
        inputs += [term.inputs for term in self.terms if term.inputs is not None]
        return self.regression(estimates, 0, len(self.target), inputs, ())

    def noise(self, estimates: Floats) -> Floats:
        """Return the part of the data that the ARIMA model describes."""
        if len(self.names) == self.specification.width:
            return self.target
        effect = self.past_regression(estimates)[0]
        return np.subtract(self.target, effect, out=effect)


def _names(
    specification: Specification, regressors: Regressors | None, terms: tuple[Term, ...]
) -> tuple[str, ...]:
    if not regressors and not terms:
        return specification.names
    columns = regressors.names if regressors else ()
    own = [name for term in terms for name in term.omega_names + term.delta_names]
    taken = set(specification.names)
    for name in (*columns, *own, *(term.name for term in terms if term.lags)):
        if name in taken:
            what = (
                "x has a column"
                if columns.count(name) and name in specification.names
                else "effects has a term"
            )
            raise InputError(f"{what} named {name!r}, as another coefficient is. Rename it.")
        taken.add(name)
    return (*specification.names, *columns, *own)


def _choose_scale(
    power: float, series: Series, specification: Specification, fixed: Mapping[str, float]
) -> Scale:
    """Anchor the transform in the data if the model absorbs the shift that this causes."""
    check_positive(series.values, "y")
    if specification.used_up or (specification.constant and "mean" not in fixed):
        return Scale(power, float(series.values[first_observed(series.values)]))
    return Scale(power)


def pose(
    specification: Specification,
    series: Series,
    regressors: Regressors | None,
    power: float | None,
    fixed: Any,
    terms: tuple[Term, ...] = (),
) -> Problem:
    """Put a model and its data together."""
    names, target, missing = _names(specification, regressors, terms), series.values, series.missing
    fixed = {} if fixed is None else read_coefficients(fixed, "fixed", names)
    scale = None
    if power is not None:
        scale = _choose_scale(power, series, specification, fixed)
        target = scale.forward(target)
    if regressors and np.isnan(regressors.values).any():
        target = np.where(np.isnan(regressors.values).any(axis=0), np.nan, target)
        missing = int(np.isnan(target).sum())
    return Problem(specification, series, regressors, names, fixed, scale, target, missing, terms)
