"""What other packages use of process, besides its public names."""

from pyts_core.process._model import Model, State, computable, differences_of
from pyts_core.process._polynomials import Factor, from_inverse_roots
from pyts_core.process._process import model_of, process_of, stationary_model_of

__all__ = [
    "Factor",
    "Model",
    "State",
    "computable",
    "differences_of",
    "from_inverse_roots",
    "model_of",
    "process_of",
    "stationary_model_of",
]
