"""Plots of outside influences."""

from __future__ import annotations

from typing import Any

from pyts_core._inputs import check_class
from pyts_core.estimation import EffectPath
from pyts_core.selection import Outliers
from pyts_core.transfer import Prewhitened


def effect(result: EffectPath, *, level: float = 95, ax: Any = None) -> Any:
    """Draw an estimated effect over time, in its confidence band.

    Examples
    --------
    >>> fit = pt.arima(pt.datasets.nile(), effects=pt.Step(28, name="dam"))
    >>> pt.plot.effect(fit.effect("dam")).get_title()
    'dam: gain -247.8 ± 28'
    """
    check_class(result, "result", EffectPath)
    return result.plot(level=level, ax=ax)


def outliers(result: Outliers, *, ax: Any = None) -> Any:
    """Draw a series with its outliers marked, and the cleaned series.

    Examples
    --------
    >>> found = pt.detect_outliers(pt.arima(pt.datasets.nile()), ("AO", "LS"))
    >>> [text.get_text() for text in pt.plot.outliers(found).texts]
    ['LS']
    """
    check_class(result, "result", Outliers)
    return result.plot(ax=ax)


def prewhitened(result: Prewhitened, *, ax: Any = None) -> Any:
    """Draw prewhitened cross-correlations in their band.

    Examples
    --------
    >>> found = pt.transfer.prewhiten(pt.datasets.sales_indicator(), pt.datasets.sales())
    >>> pt.plot.prewhitened(found).get_xlabel()
    'steps by which x leads y'
    """
    check_class(result, "result", Prewhitened)
    return result.plot(ax=ax)
