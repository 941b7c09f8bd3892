"""What other packages use of correlation, besides its public names."""

from pyts_core.correlation._bands import bartlett_of_model
from pyts_core.correlation._inverse import by_autoregression, default_order, parzen
from pyts_core.correlation._partial import standardised
from pyts_core.correlation._sums import autocorrelations, centred, lagged_sums, read_nlags

__all__ = [
    "autocorrelations",
    "bartlett_of_model",
    "by_autoregression",
    "centred",
    "default_order",
    "lagged_sums",
    "parzen",
    "read_nlags",
    "standardised",
]
