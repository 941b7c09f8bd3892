"""The smallest state-space model with a given impulse response."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from pyts_core._errors import InputError
from pyts_core._inputs import finite_array, limits, real_number, whole_number
from pyts_core._storage._internal import storable
from pyts_core._types import Data, Floats, frozen
from pyts_core.statespace._model import StateSpace

_LARGEST_HANKEL_SIDE = 1_000


@storable("pyts_core.statespace")
@dataclass(frozen=True, eq=False)
class Realisation:
    """What `ho_kalman` returns.

    Attributes
    ----------
    order : int
        The dimension of the state. For 0, `model` has one state that nothing touches.
    model : StateSpace
        With inputs and no noise, in balanced coordinates.
    error : float
        The largest difference between its response and the given one.
    singular_values : ndarray
        Those of the Hankel matrix. A sharp drop marks the order.

    Examples
    --------
    >>> pt.statespace.ho_kalman([0, 2, 1, 0.5, 0.25]).model.transition.round(6)
    array([[0.5]])
    """

    order: int
    model: StateSpace
    error: float
    singular_values: Floats = field(repr=False)


def _hankel(responses: Floats, rows: int, columns: int) -> Floats:
    blocks = responses[np.add.outer(np.arange(rows), np.arange(columns))]
    return blocks.transpose(0, 2, 1, 3).reshape(rows * responses.shape[1], -1)


def _read_responses(responses: Data) -> Floats:
    array = finite_array(responses, "responses")
    array = array[:, None, None] if array.ndim == 1 else array
    if (
        array.ndim != 3
        or len(array) < 3
        or not all(0 < n <= limits.VECTOR_SERIES for n in array.shape[1:])
    ):
        raise InputError(
            "responses must have 3 lags or more, each a number or an (outputs, inputs) matrix of "
            f"up to {limits.VECTOR_SERIES} each way, not shape {array.shape}."
        )
    return array


def ho_kalman(responses: Data, order: int | None = None, *, tolerance: float = 1e-8) -> Realisation:
    """Find Ho and Kalman's minimal realisation of an impulse response.

    The Hankel matrix of the response is the product of the observability and controllability
    matrices, so its rank is the order. Its singular value decomposition splits it into the two.

    Parameters
    ----------
    responses : array_like
        From lag 0: numbers, or ``[lag, output, input]``. Finding order m takes 2 m + 1 lags. The
        Hankel matrix uses as many as make it 1,000 rows and columns.
    order : int, optional
        By default the number of singular values above `tolerance` times the largest. Give it for
        an estimated response, whose noise makes the rank full.
    tolerance : float, default 1e-8

    Returns
    -------
    Realisation

    Examples
    --------
    >>> pt.statespace.ho_kalman(pt.Process(ar=[1.2, -0.5], ma=[0.4]).psi(20)).order
    2
    """
    given = _read_responses(responses)
    count, outputs, inputs = given.shape
    tolerance = real_number(tolerance, "tolerance", above=0, below=1)
    rows = min(max((count - 1) * inputs // (outputs + inputs), 1), _LARGEST_HANKEL_SIDE // outputs)
    columns = min(count - 1 - rows, _LARGEST_HANKEL_SIDE // inputs)
    left, singular, right = np.linalg.svd(_hankel(given[1:], rows, columns), full_matrices=False)
    if order is None:
        order = int((singular > tolerance * singular[0]).sum())
    rank = int((singular > max(1e-15 * singular[0], 1e-300)).sum())
    order = whole_number(order, "order (at most the Hankel matrix's rank)", 0, rank)
    roots = np.sqrt(singular[:order])
    left, right = left[:, :order], right[:order].T
    idle = 0 if order else 1  # a model needs one state at least
    with np.errstate(all="ignore"):
        transition = (left / roots).T @ _hankel(given[2:], rows, columns) @ (right / roots)
    if not (np.abs(transition) < 1e100).all():
        raise InputError("responses grows so abruptly that no model of this order fits it.")
    model = StateSpace(
        np.pad(transition, (0, idle)),
        np.pad((left * roots)[:outputs], ((0, 0), (0, idle))),
        state_input=np.pad((right * roots)[:inputs].T, ((0, idle), (0, 0))),
        observation_input=given[0],
        diffuse=False,
    )
    error = float(np.abs(model.impulse_responses(count) - given).max())
    return Realisation(order, model, error, frozen(np.asarray(singular)))
