"""What other packages use of diagnostics, besides its public names."""

from pyts_core.diagnostics._correlation import default_nlags
from pyts_core.diagnostics._report import build_report

__all__ = ["build_report", "default_nlags"]
