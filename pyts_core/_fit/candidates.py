"""The record of an automatic search, and the forecast averaged over its candidates."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from pyts_core._errors import InputError
from pyts_core._estimator.estimate import estimate
from pyts_core._estimator.problem import Problem, pose
from pyts_core._estimator.specification import specification_of
from pyts_core._fit.arima_fit import ArimaFit
from pyts_core._inputs import limits
from pyts_core._inputs.arguments import check_class, percentages, show, whole_number
from pyts_core._inputs.orders import describe
from pyts_core._storage.pickling import storable
from pyts_core._text import Page, Readable, visible_rows
from pyts_core._types import Data, Immutable, Orders
from pyts_core.forecasting._distribution import Mixture
from pyts_core.forecasting._forecast import Forecast

#: (orders, constant, criterion, loglik, ARMA coefficients, why it was dropped)
Record = tuple[Orders, bool, float, float, Sequence[float], str | None]
_NEGLIGIBLE_WEIGHT = 1e-4


@storable("pyts_core.selection")
@dataclass(frozen=True)
class Candidate:
    """One model that `auto_arima` tried.

    Attributes
    ----------
    order, seasonal, constant
        As `arima` takes them.
    criterion, loglik : float
        At the maximum nearest to its neighbour's estimates; infinite if it could not be fitted.
        They are from before any last refit for ``boxcox="ml"`` or for outliers.
    weight : float
        Its Akaike weight: ``exp(-criterion / 2)`` as a share of the total; 0 if it was dropped.
    dropped : str or None
        Why it could not be chosen.

    Examples
    --------
    >>> pt.auto_arima(pt.datasets.nile()).search[0].order
    (1, 1, 1)
    """

    order: tuple[int, int, int]
    seasonal: tuple[tuple[int, int, int, int], ...]
    constant: bool
    criterion: float
    loglik: float
    weight: float
    dropped: str | None
    _coefficients: tuple[float, ...] = field(repr=False)

    @property
    def _orders(self) -> Orders:
        return ((*self.order, 1), *self.seasonal)


@storable("pyts_core.selection")
class Search(Immutable, Readable):
    """The candidates of `auto_arima`: a sequence of `Candidate`, best first and dropped ones last.

    Attributes
    ----------
    criterion : str
        The name of the criterion.
    complete : bool
        False if the time limit cut the search short.

    Examples
    --------
    >>> pt.auto_arima(pt.datasets.nile(), max_p=1, max_q=1).search
    model                            aicc  weight  dropped because
    ARIMA(1,1,1)                  1267.51   0.4...
    ARIMA(1,1,1) with drift       1268.06   0.3...
    ...
    """

    criterion: str
    complete: bool
    _data: Problem
    _held: dict[bool, dict[str, float]]  # with and without a constant, the regressors held at 0
    _records: Sequence[Record]

    def __init__(
        self,
        data: Problem,
        held: dict[bool, dict[str, float]],
        records: Sequence[Record],
        name: str,
        complete: bool,
    ) -> None:
        self.__dict__.update(
            _data=data, _held=held, _records=records, criterion=name, complete=complete
        )

    def _to_stored(self) -> dict[str, Any]:
        from pyts_core._fit.writing import write_search

        return write_search(self)

    def _restore(self, data: dict[str, Any]) -> None:
        from pyts_core._fit.reading import read_search

        self.__dict__.update(vars(read_search(data)))

    def _of(self, data: Problem) -> Search:
        """Return the same record, for a fit whose effects or lambda have changed since."""
        return Search(data, self._held, self._records, self.criterion, self.complete)

    @cached_property
    def _candidates(self) -> tuple[Candidate, ...]:
        records = sorted(self._records, key=lambda record: (record[5] is not None, record[2]))
        lowest = records[0][2]
        odds = [
            0 if r[5] else 1 if r[2] == lowest else math.exp((lowest - r[2]) / 2) for r in records
        ]
        return tuple(
            Candidate(
                orders[0][:3], orders[1:], c, value, loglik, own / sum(odds), why, tuple(found)
            )
            for (orders, c, value, loglik, found, why), own in zip(records, odds, strict=True)
        )

    def __len__(self) -> int:
        return len(self._records)

    def __iter__(self) -> Iterator[Candidate]:
        return iter(self._candidates)

    def __getitem__(self, index: Any) -> Any:
        return self._candidates[index]

    def to_frame(self) -> Any:
        """Return the candidates as a pandas DataFrame."""
        import pandas as pd

        return pd.DataFrame(map(asdict, self)).drop(columns="_coefficients")

    def _page(self) -> Page:
        rows = [["model", self.criterion, "weight", "dropped because"]]
        for index in visible_rows(len(self)):
            if index is None:
                rows.append(["..."])
                continue
            each = self[index]
            constant = specification_of(each._orders, each.constant).constant
            name = describe(each._orders) + (f" with {constant}" if constant else "")
            rows.append([name, f"{each.criterion:.2f}", f"{each.weight:.3f}", each.dropped or ""])
        return Page("", rows, notes=[] if self.complete else ["The time limit was reached."])

    def fit(self, candidate: Candidate) -> ArimaFit:
        """Return the full fit of one of the candidates.

        Examples
        --------
        >>> search = pt.auto_arima(pt.datasets.nile()).search
        >>> abs(search.fit(search[1]).aicc - search[1].criterion) < 0.01
        True
        """
        check_class(candidate, "candidate", Candidate)
        if candidate not in self._candidates:
            raise InputError(f"candidate must be one of this search's, not {show(candidate)}.")
        data, specification = self._data, specification_of(candidate._orders, candidate.constant)
        power, held = data.scale.power if data.scale else None, self._held[candidate.constant]
        problem = pose(specification, data.series, data.regressors, power, held, data.terms)
        return fit_candidate(problem, candidate._coefficients)

    def forecast(
        self,
        h: int,
        x: Data = None,
        *,
        level: float | Sequence[float] | None = (80, 95),
        best: int = 10,
    ) -> Forecast:
        """Average the forecasts of the best candidates by their Akaike weights.

        Limits, quantiles and standard errors are those of the mixture, so they include the
        disagreement between the models. `median` is the weighted mean of the point forecasts on
        the model's scale, with Box-Cox undone.

        Parameters
        ----------
        h, x, level
            As in `ArimaFit.forecast`.
        best : int, default 10
            The most candidates to use.

        Examples
        --------
        >>> pt.auto_arima(pt.datasets.nile()).search.forecast(2).median.round(-1)
        array([810., 820.])
        """
        horizon, levels = whole_number(h, "h", 1, limits.HORIZON), percentages(level, "level")
        members = self._candidates[: whole_number(best, "best", 1, limits.LAGS)]
        members = tuple(c for c in members if c.weight > _NEGLIGIBLE_WEIGHT * members[0].weight)
        weights = np.array([member.weight for member in members])
        fits = [self.fit(member) for member in members]
        centres, deviations, labels, _ = zip(
            *(fit._moments(horizon, x) for fit in fits), strict=True
        )
        scale = fits[0]._problem.scale
        # A model without a mean has its own anchor; bring all to the first one's scale.
        scales = [fit._problem.scale for fit in fits]
        shifts = [own.offset - scale.offset if own and scale else 0.0 for own in scales]
        mixture = Mixture(
            weights / weights.sum(), np.array(centres) + np.c_[shifts], np.array(deviations), scale
        )
        return fits[0]._as_forecast(mixture, levels, labels[0])


def fit_candidate(problem: Problem, coefficients: Sequence[float]) -> ArimaFit:
    """Converge from a candidate's rough estimates, and measure its standard errors."""
    start = dict(zip(problem.nonlinear_names, coefficients, strict=False))
    return ArimaFit(problem, estimate(problem, start=start, allow_exact=True), "ml")
