"""What other packages use of selection, besides its public names."""

from pyts_core.selection._differences import choose_differences

__all__ = ["choose_differences"]
