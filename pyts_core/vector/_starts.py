"""Starting points for the optimiser, on standardised data."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from pyts_core._types import Floats
from pyts_core.vector._layout import SIGNS, Layout
from pyts_core.vector._model import LargestRoots, Model

_LARGEST_ROOTS = LargestRoots(ar=0.995, ma=0.95, seasonal_ar=0.995, seasonal_ma=0.95)


def _lagged(values: Floats, lags: Sequence[int]) -> Floats:
    """Put the lags side by side, with zeros before the data."""
    n, k = values.shape
    table = np.zeros((n, len(lags), k))
    for place, lag in enumerate(lags):
        table[lag:, place] = values[: max(n - lag, 0)]
    return table.reshape(n, -1)


def _solve(products: Floats, targets: Floats) -> Floats:
    """Solve normal equations, with a ridge that is felt only where they are singular."""
    ridge = 1e-9 * (products.diagonal() + 1)
    return np.asarray(np.linalg.solve(products + np.diag(ridge), targets), dtype=np.float64)


def _long_ar_residuals(w: Floats, layout: Layout) -> Floats:
    order = max(sum(layout.degrees) + 2, int(math.log(len(w)) * 1.5), 2 * layout.degrees[1])
    order = max(min(order, len(w) // (4 * layout.k)), 1)
    past = _lagged(w, range(1, order + 1))
    return np.asarray(w - past @ _solve(past.T @ past, past.T @ w))


def _with_shrunk_roots(model: Model) -> Model:
    """Shrink the roots of each factor to well within the region, which keeps its zeros."""
    factors = model.layout.factors(model.values)
    for factor, radius, limit in zip(factors, model.largest_roots(), _LARGEST_ROOTS, strict=True):
        if radius > limit:
            factor *= (limit / radius) ** np.arange(1, len(factor) + 1)[:, None, None]
    return model


def _regression_start(w: Floats, shocks: Floats, layout: Layout, free: Any) -> Model:
    """Regress on the free lags of the series and of the shocks, ignoring the factors' products."""
    k, terms = layout.k, layout.terms()
    columns = [np.empty((len(w), 0))]
    for kind, number in terms:
        lag = number * layout.period if kind.startswith("s") else number
        columns.append(_lagged(w if kind.endswith("ar") else shocks, [lag]))
    table, weights = np.hstack(columns), np.zeros((k, len(terms) * k))
    products, targets = table.T @ table, table.T @ w
    for row, kept in enumerate(free.transpose(1, 0, 2).reshape(weights.shape)):
        weights[row, kept] = _solve(products[kept][:, kept], targets[kept, row])
    residuals = w - table @ weights.T
    matrices = weights.reshape(k, len(terms), k).transpose(1, 0, 2)
    sigma = residuals.T @ residuals / len(w) + 1e-10 * np.eye(k)
    return _with_shrunk_roots(Model(layout, np.append(matrices, np.zeros(k)), sigma))


def _split(layout: Layout, free: Any) -> tuple[Any, Any]:
    """Return the free entries of the matrices, and which of the matrices are AR."""
    is_ar = np.array([kind.endswith("ar") for kind, _ in layout.terms()], dtype=bool)
    return layout.matrices(free), is_ar[:, None, None]


def first_starts(w: Floats, layout: Layout, free: Any) -> Iterator[Model]:
    """Yield Hannan and Rissanen's estimate, and with MA terms also the model without them."""
    entries, is_ar = _split(layout, free)
    if (entries & ~is_ar).any():
        yield _regression_start(w, _long_ar_residuals(w, layout), layout, entries)
    yield _regression_start(w, w, layout, entries & is_ar)


def further_starts(w: Floats, layout: Layout, free: Any) -> Iterator[Model]:
    """Yield points along the ridge on which AR and MA roots cancel, where rival maxima lie."""
    entries, is_ar = _split(layout, free)
    yield _regression_start(w, _long_ar_residuals(w, layout), layout, entries & ~is_ar)
    for root in (0.8, -0.8):
        model = _regression_start(w, w, layout, entries & is_ar)
        for factor, sign in zip(layout.factors(model.values), SIGNS, strict=True):
            factor[:1] += sign * root * np.eye(layout.k)
        yield _with_shrunk_roots(model._replace(values=model.values * free))
