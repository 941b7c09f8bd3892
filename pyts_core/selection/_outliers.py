"""The search for outliers."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from pyts_core._effects.descriptions import Effect
from pyts_core._effects.term import Term
from pyts_core._errors import DataWarning, FitError, InputError, warn
from pyts_core._estimator.caveats import warn_of_doubts
from pyts_core._estimator.estimate import estimate
from pyts_core._fit.arima_fit import ArimaFit
from pyts_core._inputs.arguments import (
    check_class,
    choice,
    one_or_many,
    real_number,
    whole_number,
)
from pyts_core._inputs.places import label_at
from pyts_core._text import Page, Readable, number
from pyts_core._types import Labelled
from pyts_core.selection._outlier_scan import Scanner, Suspect, robust_deviation

DEFAULT_KINDS = ("AO", "IO")
_SHAPES = {"AO": "pulse", "IO": "innovation", "LS": "step", "TC": "pulse"}
_MOST_ROUNDS = 6
#: A model fitted without a level shift bends to absorb it, which hides it from the scan. So the
#: strongest shift gets a likelihood-ratio test if it reaches this share of the critical value.
_HIDDEN_SHIFT = 0.6


@dataclass(frozen=True)
class Outlier:
    """One outlier, as estimated jointly with the model.

    Attributes
    ----------
    position : int
        From 0.
    at : label or int
        Its label in the index of `y`, or else its position.
    kind : str
        "AO" (additive), "IO" (innovational), "LS" (level shift) or "TC" (temporary change).
    size, t : float
        On the model's scale, and over its standard error.
    name : str
        That of its coefficient in the fit.

    Examples
    --------
    >>> fit = pt.arima(pt.datasets.nile(as_series=True), (1, 0, 0))
    >>> pt.detect_outliers(fit, ("AO", "LS")).outliers[0].at
    Period('1899', 'Y-DEC')
    """

    position: int
    at: Any
    kind: str
    size: float
    t: float
    name: str


@dataclass(frozen=True, eq=False, repr=False)
class Outliers(Readable):
    """The result of `detect_outliers`.

    Attributes
    ----------
    outliers : tuple of Outlier
        In order of time.
    fit : ArimaFit
        The model with them as effects.
    effects : tuple
        The same, as `arima` takes them.
    critical : float
        The value that ``|t|`` had to pass.

    Examples
    --------
    >>> pt.detect_outliers(pt.arima(pt.datasets.nile()), ("AO", "LS"))
    at  kind       size      t
    28    LS  -247.7778  -8.71
    """

    outliers: tuple[Outlier, ...]
    fit: ArimaFit
    effects: tuple[Effect, ...]
    critical: float

    @property
    def cleaned(self) -> Labelled:
        """The series without the outliers' effects."""
        return self.fit.without_effects([outlier.name for outlier in self.outliers])

    def plot(self, *, ax: Any = None) -> Any:
        """Draw the series, cleaned and not; see `pyts_core.plot.outliers`."""
        from pyts_core import plot

        return plot.outliers(self, ax=ax)

    def _page(self) -> Page:
        series = self.fit._problem.series
        rows = [
            [label_at(series, o.position), o.kind, number(o.size), f"{o.t:.2f}"]
            for o in self.outliers
        ]
        return Page("" if rows else "No outliers.", [["at", "kind", "size", "t"], *rows])


def read_kinds(kinds: Any, name: str) -> tuple[str, ...]:
    """Check a choice among the kinds of outlier."""
    listed = one_or_many(kinds)
    if not listed:
        raise InputError(f"{name} is empty; give some of {', '.join(_SHAPES)}.")
    chosen = {choice(kind, f"Each of {name}", _SHAPES) for kind in listed}
    return tuple(kind for kind in _SHAPES if kind in chosen)


class _Hunt(NamedTuple):
    """The fit that a search starts from, and its options."""

    base: ArimaFit
    kinds: tuple[str, ...]
    critical: float
    rate: float
    most: int

    def term(self, position: int, kind: str) -> Term:
        name = f"{kind}_{label_at(self.base._problem.series, position)}"
        return Term(_SHAPES[kind], name, position, rate=self.rate if kind == "TC" else None)

    def refit(self, found: dict[int, str], near: ArimaFit) -> ArimaFit:
        """Estimate the model jointly with these outliers."""
        terms = [self.term(*each) for each in sorted(found.items())]
        problem = self.base._problem.with_terms((*self.base._problem.terms, *terms))
        estimates = estimate(problem, self.base.method, near.params)
        estimates = estimates._replace(power_stderr=self.base.boxcox_stderr)  # lambda still counts
        return ArimaFit(problem, estimates, self.base.method)

    def scanner(self, current: ArimaFit) -> Scanner:
        """Scan the data with all its outliers, under the coefficients of the current fit."""
        problem, model = self.base._problem, current._model
        noise = problem.noise(current._estimate.values[: len(problem.names)])
        residuals = model.residuals(noise)
        residuals /= robust_deviation(current._one_step[1])
        constant = problem.specification.constant in self.base._free
        scanner = Scanner(model, residuals, 1.0 - np.isnan(noise), self.kinds, self.rate, constant)
        for term in problem.terms:
            if (
                term.kind != "transfer"
                and not term.period
                and 0 <= term.position + term.delay < len(noise)
            ):
                scanner.exclude(term.position + term.delay)
        return scanner

    def scan(self, current: ArimaFit, refused: set[int]) -> tuple[dict[int, str], Suspect | None]:
        """Return the outliers in order of strength, and the strongest level shift that is left."""
        scanner, found = self.scanner(current), dict[int, str]()
        for position in refused:
            scanner.exclude(position)
        while (
            len(found) < self.most and abs((top := scanner.strongest(self.kinds)).t) > self.critical
        ):
            found[top.position] = top.kind
            scanner.remove(top)
        return found, scanner.strongest(["LS"]) if "LS" in self.kinds else None

    def significant(self, found: dict[int, str], near: ArimaFit) -> tuple[dict[int, str], ArimaFit]:
        """Refit, dropping the weakest outlier until all that are left pass the critical value."""
        found = dict(found)
        while found:
            try:
                near = self.refit(found, near)
            except InputError:  # the last one found adds nothing to the others, or is one too many
                found.popitem()
                continue
            sizes = {p: abs(_t(near, self.term(p, kind).name)) for p, kind in found.items()}
            weakest = min(sizes, key=sizes.__getitem__)
            if sizes[weakest] > self.critical:
                return found, near
            del found[weakest]
        return found, self.base


def _t(fit: ArimaFit, name: str) -> float:
    """Return the t value on the unbiased variance."""
    return fit.tvalues[name] * math.sqrt(fit._spare / fit.nobs)


def _search(hunt: _Hunt) -> tuple[dict[int, str], ArimaFit]:
    """Alternate between scanning afresh and re-estimating, until the two agree."""
    kept, current, refused = dict[int, str](), hunt.base, set[int]()
    for _ in range(_MOST_ROUNDS):
        found, shift = hunt.scan(current, refused)
        if found.items() <= kept.items():
            if not shift or abs(shift.t) < _HIDDEN_SHIFT * hunt.critical or len(kept) >= hunt.most:
                break
            trial, fit = hunt.significant({**kept, shift.position: "LS"}, current)
            if shift.position not in trial or 2 * (fit.loglik - current.loglik) < hunt.critical**2:
                break
            kept, current = trial, fit
            continue
        kept, current = hunt.significant(
            dict(list({**found, **kept, **found}.items())[: hunt.most]), current
        )
        refused |= found.keys() - kept.keys()
    return kept, current


def detect_outliers(
    fit: ArimaFit,
    kinds: Sequence[str] = DEFAULT_KINDS,
    *,
    alpha: float = 0.05,
    critical: float | None = None,
    rate: float = 0.7,
    max_outliers: int | None = None,
) -> Outliers:
    """Find outliers in a fitted series, and fit the model again with them as effects.

    Each round scans every position on a robust scale, takes the strongest outliers one by one, and
    re-estimates everything jointly, dropping those that are no longer significant.

    Parameters
    ----------
    fit : ArimaFit
    kinds : sequence of str, default ("AO", "IO")
        Any of "AO" (one wrong value), "IO" (one extra shock), "LS" (a level shift) and "TC" (a
        change that dies away).
    alpha : float, default 0.05
        About the chance of any false alarm, by Bonferroni's bound over the positions, and over
        pairs of kinds.
    critical : float, optional
        The value that ``|t|`` must pass, in place of the one that `alpha` gives.
    rate : float, default 0.7
        The share of a temporary change that is left after each step.
    max_outliers : int, optional
        By default a fifth of the observations, and at most 200.

    Returns
    -------
    Outliers

    Examples
    --------
    >>> y = pt.Process(ar=[0.7]).simulate(200, seed=0)
    >>> y[80] += 8
    >>> [(o.position, o.kind) for o in pt.detect_outliers(pt.arima(y, (1, 0, 0))).outliers]
    [(80, 'AO')]
    """
    check_class(fit, "fit", ArimaFit)
    found = find_outliers(fit, read_kinds(kinds, "kinds"), alpha, critical, rate, max_outliers)
    if found.outliers:
        warn_of_doubts(found.fit._problem, found.fit._estimate, expected=fit.boundary)
    return found


def find_outliers(
    fit: ArimaFit,
    kinds: tuple[str, ...],
    alpha: float = 0.05,
    critical: float | None = None,
    rate: float = 0.7,
    max_outliers: int | None = None,
) -> Outliers:
    """Do the work of `detect_outliers`."""
    from scipy.special import stdtrit

    if critical is None:
        tail = real_number(alpha, "alpha", above=0, below=1) / (fit.nobs * max(len(kinds), 2))
        critical = -float(stdtrit(max(fit._spare - 1, 1), tail))
    most = min(fit.nobs // 5, 200) if max_outliers is None else max_outliers
    hunt = _Hunt(
        fit,
        kinds,
        real_number(critical, "critical", above=0),
        real_number(rate, "rate", above=0, below=1),
        whole_number(most, "max_outliers", 0, 900),
    )
    try:
        found, final = _search(hunt) if np.nanmax(np.abs(fit._one_step[1])) else ({}, fit)
    except FitError:
        raise FitError(
            "y has no variation besides its outliers, so no model is left to fit."
        ) from None
    if found and len(found) == hunt.most:
        warn(
            f"The search stopped at max_outliers = {hunt.most}; the model may be wrong.",
            DataWarning,
        )
    return _report(hunt, found, final)


def _report(hunt: _Hunt, found: dict[int, str], fit: ArimaFit) -> Outliers:
    timeline = fit._problem.series.timeline
    outliers = []
    for position, kind in sorted(found.items()):
        name, at = (
            hunt.term(position, kind).name,
            timeline.labels[position] if timeline else position,
        )
        outliers.append(Outlier(position, at, kind, fit.params[name], _t(fit, name), name))
    return Outliers(tuple(outliers), fit, fit.effects[len(hunt.base.effects) :], hunt.critical)
