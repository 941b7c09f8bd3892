"""A fit that can also be read as the dict that statsforecast keeps in ``model_``."""

from __future__ import annotations

from collections.abc import Callable
from operator import attrgetter
from typing import Any

import numpy as np

from pyts_core._fit import fitted_model
from pyts_core._types import Floats
from pyts_core.estimation import ArimaFit


def _coefficients(fit: ArimaFit) -> dict[str, float]:
    columns = fitted_model(fit).design.regressor_names
    renamed = {"mean": "intercept"} | {name: f"ex_{j}" for j, name in enumerate(columns, 1)}
    return {renamed.get(name, name): value for name, value in fit.params.items()}


def _orders(fit: ArimaFit) -> tuple[int, ...]:
    (p, d, q, _), *seasonal = fitted_model(fit).design.specification.orders
    P, D, Q, period = seasonal[-1] if seasonal else (0, 0, 0, 1)
    return p, q, P, Q, period, d, D


def _regressors(fit: ArimaFit) -> Floats | None:
    design, sample = fitted_model(fit).problem
    return sample.inputs[: len(design.regressor_names)].T if design.regressors else None


_READINGS: dict[str, Callable[[ArimaFit], Any]] = {
    "coef": _coefficients,
    "arma": _orders,
    "x": lambda fit: fitted_model(fit).data.sample.series.values,
    "xreg": _regressors,
    "residuals": lambda fit: np.asarray(fit.residuals),
    "lambda": attrgetter("boxcox"),
    **{name: attrgetter(name) for name in ("sigma2", "loglik", "aic", "aicc", "bic", "nobs")},
}


class KeyedFit(ArimaFit):
    """An `ArimaFit` that answers to ``fit["coef"]``. Pickled alone, it opens as a plain one."""

    def __getitem__(self, key: str) -> Any:
        if key not in _READINGS:
            raise KeyError(f"{key!r}: model_ is an ArimaFit, and its keys are {list(_READINGS)}.")
        return _READINGS[key](self)

    def __contains__(self, key: object) -> bool:
        return key in _READINGS

    def keys(self) -> list[str]:
        """List the keys."""
        return list(_READINGS)

    def get(self, key: str, default: Any = None) -> Any:
        """Return the value of a key, or the default if there is no such key."""
        return self[key] if key in _READINGS else default


KeyedFit.__name__ = ArimaFit.__name__  # to users it is one, also in messages


def keyed(fit: ArimaFit) -> KeyedFit:
    """Return the same fit with keys."""
    return KeyedFit(fitted_model(fit))
