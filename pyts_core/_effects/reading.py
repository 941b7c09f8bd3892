"""Effects as the user describes them, tied to the times of a series."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from pyts_core._effects.cycles import cycle_term
from pyts_core._effects.descriptions import (
    Dummies,
    Fourier,
    Innovation,
    Intervention,
    Pulse,
    Ramp,
    Step,
    Transfer,
)
from pyts_core._effects.term import Term
from pyts_core._errors import InputError
from pyts_core._inputs import limits
from pyts_core._inputs.arguments import check_size, one_or_many, show
from pyts_core._inputs.arrays import complete_vector
from pyts_core._inputs.period import first_season
from pyts_core._inputs.places import label_at, position_of
from pyts_core._inputs.regressors import check_alignment
from pyts_core._inputs.series import Series
from pyts_core._types import frozen

KINDS = {Step: "step", Pulse: "pulse", Ramp: "ramp", Innovation: "innovation"}


def _read_transfer(effect: Transfer, number: int, series: Series) -> Term:
    own_name = getattr(effect.x, "name", None)
    name = effect.name or (own_name if isinstance(own_name, str) and own_name else f"input{number}")
    check_alignment(effect.x, series.timeline.labels if series.timeline else None, "y")
    values = frozen(complete_vector(effect.x, f"The input {name!r}").copy())
    if len(values) != len(series.values):
        raise InputError(
            f"The input {name!r} has {len(values)} values and y has {len(series.values)}. "
            "Give later values to forecast."
        )
    mean = float(values[0] + np.sum((values - values[0]) / len(values)))
    rest = mean if effect.rest is None else effect.rest
    return Term("transfer", name, 0, effect.lags, effect.delay, effect.decay, None, rest, values)


def _read_event(effect: Intervention | Innovation, series: Series) -> Term:
    kind = next(name for each, name in KINDS.items() if isinstance(effect, each))
    position = position_of(effect.at, series, f"{type(effect).__name__}(at={show(effect.at)})")
    name = f"{kind}_{label_at(series, position)}"
    if isinstance(effect, Innovation):
        return Term(kind, effect.name or name, position)
    name = f"decaying_{name}" if effect.decay or effect.rate else name
    return Term(
        kind, effect.name or name, position, effect.lags, effect.delay, effect.decay, effect.rate
    )


def read_effects(effects: Any, series: Series) -> tuple[Term, ...]:
    """Tie effects to the times of a series."""
    if effects is None or (type(effects) is tuple and not effects):
        return ()
    terms: list[Term] = []
    for effect in one_or_many(effects):
        if isinstance(effect, Transfer):
            term = _read_transfer(effect, 1 + sum(t.kind == "transfer" for t in terms), series)
        elif isinstance(effect, Dummies | Fourier):
            term = cycle_term(effect, first_season(series, effect.period))
        elif isinstance(effect, tuple(KINDS)):
            term = _read_event(effect, series)  # type: ignore[arg-type]
        else:
            raise InputError(
                f"effects must hold pt.Step, Pulse, Ramp, Innovation or Transfer, or "
                f"pt.seasonality.Dummies or Fourier, not {show(effect)}."
            )
        if term.period:
            check_size(len(series.values) * (term.lags + 1), f"The effect {term.name!r}")
        elif term.position + term.delay + term.lags + term.decay >= len(series.values):
            raise InputError(
                f"The effect {term.name!r} is felt too late: y ends before it can be measured."
            )
        terms.append(term)
    check_terms(terms)
    return tuple(terms)


def check_terms(terms: Sequence[Term]) -> None:
    """Refuse effects that coincide, and too many of them."""
    names: set[str] = set()
    decaying: dict[Any, str] = {}
    for term in terms:
        source = term.position if term.inputs is None else term.inputs.tobytes() or term.name
        twin = decaying.get((term.kind, source, term.delay)) if term.decay else None
        if twin or term.name in names:
            raise InputError(
                f"The effects {twin or term.name!r} and {term.name!r} coincide. Drop one, or if "
                "they differ, give each its own name."
            )
        names.add(term.name)
        if term.decay:
            decaying[term.kind, source, term.delay] = term.name
    count = sum(term.lags + 1 for term in terms)
    if len(decaying) > limits.DECAYS or count > limits.REGRESSORS:
        raise InputError(
            f"effects has {count} terms, {len(decaying)} with an estimated decay; the limits "
            f"are {limits.REGRESSORS:,} and {limits.DECAYS}."
        )
