"""Plots of several series."""

from __future__ import annotations

from typing import Any

from pyts_core._errors import InputError
from pyts_core._inputs import show
from pyts_core.vector._internal import LagMatrices


def matrices(result: LagMatrices, *, ax: Any = None) -> Any:
    """Draw each entry of some lag matrices from lag 1, over a band of two standard errors.

    Parameters
    ----------
    result : CorrelationMatrices or PartialAutoregressions
    ax : array of matplotlib axes, optional
        k by k of them.

    Examples
    --------
    >>> Y = pt.vector.VectorProcess(ar=[[0.6, 0], [-0.5, 0]]).simulate(300, seed=0)
    >>> pt.plot.matrices(pt.vector.cross_correlations(Y)).shape
    (2, 2)
    """
    if not isinstance(result, LagMatrices):
        raise InputError(
            f"result must be correlation or autoregression matrices, not {show(result)}."
        )
    return result.plot(ax=ax)
