"""Plots of several series."""

from __future__ import annotations

from typing import Any

import numpy as np

from pyts_core._errors import InputError
from pyts_core._inputs.arguments import show
from pyts_core.plot._canvas import axes_for, draw_stems
from pyts_core.vector._identification import LagMatrices

_MOST_SERIES = 12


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
    if (k := len(result.names)) > _MOST_SERIES:
        raise InputError(f"result has {k} series, and a plot takes {_MOST_SERIES}. Print it.")
    # A mosaic names each panel by one character.
    layout = ";".join("".join(chr(256 + i * k + j) for j in range(k)) for i in range(k))
    axes = np.reshape(axes_for(ax, layout, (3.2 * k, 2.2 * k)), (k, k))
    lags = np.arange(1, len(result.values))
    for (i, j), panel in np.ndenumerate(axes):
        title = f"{result.names[i]} on earlier {result.names[j]}"
        draw_stems(panel, lags, result.values[1:, i, j], 2 * result.stderr[1:, i, j], title)
    return axes
