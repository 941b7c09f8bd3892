"""The limit of the Kalman filter of a time-invariant model."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from pyts_core._errors import InputError
from pyts_core._interrupts import eigenvalues
from pyts_core._types import Floats
from pyts_core.statespace._matrices import is_covariance
from pyts_core.statespace._structure import natural_units, reachable_basis

#: With a root on the unit circle each doubling only halves the error, until rounding takes over.
_NEAR_ENOUGH = 1e-6


class TimeInvariant(NamedTuple):
    """The matrices of a time-invariant model that its noise involves."""

    transition: Floats
    observation: Floats
    state_cov: Floats
    observation_cov: Floats
    cross_cov: Floats

    def restricted(self, forward: Floats, back: Floats) -> TimeInvariant:
        """Return the model of the state ``forward s``, from which `back` recovers what matters."""
        return TimeInvariant(
            transition=forward @ self.transition @ back,
            observation=self.observation @ back,
            state_cov=forward @ self.state_cov @ forward.T,
            observation_cov=self.observation_cov,
            cross_cov=forward @ self.cross_cov,
        )

    def balancing(self) -> tuple[Floats, Floats]:
        """Return `forward` and `back` for the states that outputs show, in comparable units."""
        units = natural_units(self.transition.T, self.observation.T)
        picks = np.eye(len(units))[units > 0]
        return picks * units, picks.T / units[units > 0]

    def gain(self, covariance: Floats) -> tuple[Floats, Floats]:
        """Return the filter's gain and the innovations' covariance, given that of the state."""
        shared = covariance @ self.observation.T
        innovation_cov = self.observation @ shared + self.observation_cov
        gain = np.linalg.solve(innovation_cov, (self.transition @ shared + self.cross_cov).T).T
        return np.asarray(gain), (innovation_cov + innovation_cov.T) / 2

    def next_covariance(self, covariance: Floats) -> Floats:
        """Take one step of Riccati's recursion."""
        gain, innovation_cov = self.gain(covariance)
        spread = self.transition @ covariance @ self.transition.T
        return np.asarray(spread + self.state_cov - gain @ innovation_cov @ gain.T)


def _is_innovations_form(model: TimeInvariant) -> bool:
    zero = np.zeros_like(model.transition)
    with suppress(np.linalg.LinAlgError):
        remaining = np.abs(model.next_covariance(zero).diagonal())
        closed_loop = model.transition - model.gain(zero)[0] @ model.observation
        exact = (remaining <= 1e-13 * model.state_cov.diagonal()).all()
        return bool(exact and np.abs(eigenvalues(closed_loop)).max(initial=0) < 1 + _NEAR_ENOUGH)
    return False


def _first_guess(model: TimeInvariant) -> Floats:
    """Return a positive definite covariance of the right order for each state."""
    own = model.state_cov.diagonal()
    from_outputs = np.trace(model.observation_cov) / (np.square(model.observation).sum() or 1)
    return np.diag(np.where(own > 0, own, own.max() or from_outputs))


def _by_doubling(model: TimeInvariant) -> Floats | None:
    """Run Riccati's recursion for 1, 2, 4, ... steps (Anderson).

    Working on the departure from a guess allows outputs that have no noise of their own.
    """
    guess = _first_guess(model)
    gain, innovation_cov = model.gain(guess)
    closed_loop = (model.transition - gain @ model.observation).T
    information = model.observation.T @ np.linalg.solve(innovation_cov, model.observation)
    departure = model.next_covariance(guess) - guess
    least, best = _NEAR_ENOUGH, None
    for _ in range(100):
        damped = np.linalg.solve(
            np.eye(len(guess)) + information @ departure, np.c_[closed_loop, information]
        )
        advanced, spread = np.hsplit(damped, 2)
        added = closed_loop.T @ departure @ advanced
        sizes = guess.diagonal() + np.abs(departure.diagonal())
        change = (np.abs(added.diagonal()) / sizes).max()
        if change < least:
            least, best = change, guess + departure
        if change < 1e-15 or (best is not None and not change < 10 * least):
            break
        information = information + closed_loop @ spread @ closed_loop.T
        closed_loop, departure = closed_loop @ advanced, departure + (added + added.T) / 2
    return best


def _steady_covariance(model: TimeInvariant) -> Floats | None:
    """The states that no noise reaches become known in the end, unless they explode."""
    if _is_innovations_form(model):
        return np.zeros_like(model.transition)
    if not natural_units(model.transition.T, model.observation.T).all():
        return _by_doubling(model)
    forward, back = model.balancing()
    balanced = model.restricted(forward, back)
    basis = reachable_basis(balanced.transition, balanced.state_cov)
    completed, _ = np.linalg.qr(basis, "complete")
    noiseless = completed[:, basis.shape[1] :]
    if np.abs(eigenvalues(noiseless.T @ balanced.transition @ noiseless)).max(initial=0) > 1.001:
        basis = np.eye(len(forward))
    own = _by_doubling(balanced.restricted(basis.T, basis)) if basis.size else np.zeros((0, 0))
    return None if own is None else back @ basis @ own @ basis.T @ back.T


def steady_gain(model: TimeInvariant) -> tuple[Floats, Floats]:
    """Return the limits of the gain and of the innovations' covariance."""
    with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
        covariance = _steady_covariance(model)
        if covariance is not None:
            gain, innovation_cov = model.gain(covariance)
            if (
                np.isfinite(gain).all()
                and np.isfinite(innovation_cov).all()
                and is_covariance(innovation_cov[None])
            ):
                return gain, innovation_cov
    raise InputError(
        "The model's filter has no steady state: an output has no noise at all, or a state that "
        "no output reveals grows without bound."
    )
