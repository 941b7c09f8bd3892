"""What other packages use of selection, besides its public names."""

from pyts_core.selection._differences import choose_differences
from pyts_core.selection._regressors import hold_unusable

__all__ = ["choose_differences", "hold_unusable"]
