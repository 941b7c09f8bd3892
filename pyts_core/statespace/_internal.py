"""What other packages use of statespace, besides its public names."""

from pyts_core.statespace._equation import scalar_equation
from pyts_core.statespace._start import Start
from pyts_core.statespace._system import System

__all__ = ["Start", "System", "scalar_equation"]
