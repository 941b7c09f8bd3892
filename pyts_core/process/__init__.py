"""Models with known coefficients."""

from pyts_core.process._process import Process
from pyts_core.process._seasonal import Seasonal

__all__ = ["Process", "Seasonal"]
