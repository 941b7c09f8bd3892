"""Transformations that make a series stationary, and the choice among them."""

from pyts_core.transform._boxcox import RangeMean, boxcox, boxcox_lambda, inverse_boxcox, range_mean
from pyts_core.transform._choice import ndiffs, nsdiffs, seasonal_strength
from pyts_core.transform._differencing import difference, undifference
from pyts_core.transform._unit_root import adf, kpss

__all__ = [
    "RangeMean",
    "adf",
    "boxcox",
    "boxcox_lambda",
    "difference",
    "inverse_boxcox",
    "kpss",
    "ndiffs",
    "nsdiffs",
    "range_mean",
    "seasonal_strength",
    "undifference",
]
