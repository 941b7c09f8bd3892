"""The limit of the Kalman filter of a time-invariant model."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from pyts_core._errors import InputError
from pyts_core._interrupts import eigenvalues, interruptibly
from pyts_core._types import Floats
from pyts_core.statespace._matrices import is_covariance
from pyts_core.statespace._structure import natural_units, reached

#: With a root on the unit circle each doubling only halves the error, until rounding takes over.
_NEAR_ENOUGH = 1e-6


class Constant(NamedTuple):
    """The matrices of a time-invariant model that its noise involves."""

    transition: Floats
    observation: Floats
    state_cov: Floats
    observation_cov: Floats
    cross_cov: Floats

    def restricted(self, to: Floats, back: Floats) -> Constant:
        """Return the model of the state ``to s``, from which `back` recovers what matters."""
        noise = to @ self.state_cov @ to.T, self.observation_cov, to @ self.cross_cov
        return Constant(to @ self.transition @ back, self.observation @ back, *noise)

    def balancing(self) -> tuple[Floats, Floats]:
        """Return `to` and `back` for the states that outputs show, in comparable units."""
        units = natural_units(self.transition.T, self.observation.T)
        picks = np.eye(len(units))[units > 0]
        return picks * units, picks.T / units[units > 0]

    def gain(self, covariance: Floats) -> tuple[Floats, Floats]:
        """Return the filter's gain and the innovations' covariance, given that of the state."""
        shared = covariance @ self.observation.T
        total = self.observation @ shared + self.observation_cov
        gain = np.linalg.solve(total, (self.transition @ shared + self.cross_cov).T).T
        return np.asarray(gain), (total + total.T) / 2

    def next_covariance(self, covariance: Floats) -> Floats:
        """Take one step of Riccati's recursion."""
        gain, total = self.gain(covariance)
        spread = self.transition @ covariance @ self.transition.T
        return np.asarray(spread + self.state_cov - gain @ total @ gain.T)


def _is_innovations_form(model: Constant) -> bool:
    zero = np.zeros_like(model.transition)
    with suppress(np.linalg.LinAlgError):
        rest = np.abs(model.next_covariance(zero).diagonal())
        closed = model.transition - model.gain(zero)[0] @ model.observation
        exact = (rest <= 1e-13 * model.state_cov.diagonal()).all()
        return bool(exact and np.abs(eigenvalues(closed)).max(initial=0) < 1 + _NEAR_ENOUGH)
    return False


def _first_guess(model: Constant) -> Floats:
    """Return a positive definite covariance of the right order for each state."""
    own = model.state_cov.diagonal()
    seen = np.trace(model.observation_cov) / (np.square(model.observation).sum() or 1)
    return np.diag(np.where(own > 0, own, own.max() or seen))


def _by_doubling(model: Constant) -> Floats | None:
    """Run Riccati's recursion for 1, 2, 4, ... steps (Anderson 1978).

    Working on the departure from a guess allows outputs that have no noise of their own.
    """
    guess = _first_guess(model)
    gain, total = model.gain(guess)
    closed = (model.transition - gain @ model.observation).T
    information = model.observation.T @ np.linalg.solve(total, model.observation)
    departure, least, best = model.next_covariance(guess) - guess, _NEAR_ENOUGH, None
    for _ in range(100):
        damped = np.linalg.solve(
            np.eye(len(guess)) + information @ departure, np.c_[closed, information]
        )
        forward, spread = np.hsplit(damped, 2)
        added = closed.T @ departure @ forward
        sizes = guess.diagonal() + np.abs(departure.diagonal())
        change = (np.abs(added.diagonal()) / sizes).max()
        if change < least:
            least, best = change, guess + departure
        if change < 1e-15 or (best is not None and not change < 10 * least):
            break
        information = information + closed @ spread @ closed.T
        closed, departure = closed @ forward, departure + (added + added.T) / 2
    return best


def _steady_covariance(model: Constant) -> Floats | None:
    """The states that no noise reaches become known in the end, unless they explode."""
    if _is_innovations_form(model):
        return np.zeros_like(model.transition)
    if not natural_units(model.transition.T, model.observation.T).all():
        return _by_doubling(model)
    to, back = model.balancing()
    balanced = model.restricted(to, back)
    basis = reached(balanced.transition, balanced.state_cov)
    rest = interruptibly(4 * len(to) ** 3, np.linalg.qr, basis, "complete")[0][:, basis.shape[1] :]
    if np.abs(eigenvalues(rest.T @ balanced.transition @ rest)).max(initial=0) > 1.001:
        basis = np.eye(len(to))
    own = _by_doubling(balanced.restricted(basis.T, basis)) if basis.size else np.zeros((0, 0))
    return None if own is None else back @ basis @ own @ basis.T @ back.T


def steady_gain(model: Constant) -> tuple[Floats, Floats]:
    """Return the limits of the gain and of the innovations' covariance."""
    with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
        covariance = _steady_covariance(model)
        if covariance is not None:
            gain, total = model.gain(covariance)
            if np.isfinite(gain).all() and np.isfinite(total).all() and is_covariance(total[None]):
                return gain, total
    raise InputError(
        "The model's filter has no steady state: an output has no noise at all, or a state that "
        "no output reveals grows without bound."
    )
