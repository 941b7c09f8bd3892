"""The function that chooses and fits an ARIMA model."""

from __future__ import annotations

import math
import re
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from pyts_core._criteria import PRICES
from pyts_core._effects.descriptions import Effect
from pyts_core._effects.reading import read_effects
from pyts_core._errors import FallbackWarning, FitError, InputError, warn
from pyts_core._estimator.caveats import warn_of_doubts
from pyts_core._estimator.estimate import estimate
from pyts_core._estimator.power import estimate_with_power, read_boxcox, safe_power
from pyts_core._estimator.problem import Problem, pose
from pyts_core._estimator.specification import specification_of
from pyts_core._fit.arima_fit import ArimaFit
from pyts_core._fit.candidates import Search, fit_candidate
from pyts_core._inputs import limits
from pyts_core._inputs.arguments import choice, flag, real_number, whole_number
from pyts_core._inputs.orders import check_orders, describe, read_differences
from pyts_core._inputs.period import read_period
from pyts_core._inputs.regressors import read_x
from pyts_core._inputs.series import read_series
from pyts_core._types import Data, Orders
from pyts_core.selection._differences import FEWEST_VALUES, choose_differences
from pyts_core.selection._outliers import DEFAULT_KINDS, find_outliers, read_kinds
from pyts_core.selection._regressors import hold_unusable, without_regressors
from pyts_core.selection._scoring import Records, Scoreboard
from pyts_core.selection._space import Space


class _Rules(NamedTuple):
    """The checked options of the search."""

    period: int
    highest: tuple[int, ...]
    max_order: int
    constant: bool | None
    criterion: str
    stepwise: bool
    parsimony: float
    deadline: float
    d: int | None
    D: int | None
    max_d: int
    max_D: int


def _bounds(rules: _Rules, length: int, span: int) -> tuple[int, ...]:
    """Lower the highest orders to what the data can support; `span` is the differenced length."""
    cycles = min(length // 3 // rules.period, (span - 1) // rules.period) if rules.period > 1 else 0
    P, Q = (min(most, cycles, limits.DEGREE // 4 // rules.period) for most in rules.highest[2:])
    # A regular lag that reaches the period would duplicate a seasonal one.
    p, q = (
        min(most, length // 3, rules.period - 1 if seasonal else most)
        for most, seasonal in zip(rules.highest, (P, Q), strict=False)
    )
    return p, q, P, Q


def _base_problems(
    data: Problem, orders: Orders, constant: bool | None, nobs: int
) -> tuple[dict[bool, Problem], bool]:
    """Pose the model without ARMA terms for each allowed constant, the preferred one first.

    Also tells whether that first one fits exactly.
    """
    power = data.scale.power if data.scale else None
    differences = sum(d for _, d, _, _ in orders)
    may_have_constant = differences == 0 or (differences == 1 and nobs > 1)
    options = (True, False)[not may_have_constant :] if constant is None else (constant,)
    found = {}
    for each in options:
        problem = pose(
            specification_of(orders, each), data.series, data.regressors, power, None, data.terms
        )
        found[each] = hold_unusable(problem, max(nobs - each - 1, 0))
    if len(found) == 2:
        spanned = len(found[True].problem.fixed) > len(found[False].problem.fixed)
        if spanned or (found[False].exact and found[True].problem.specification.used_up):
            del found[True]  # the regressors make a constant, or there is no drift to fit
    problems = {each: usable.problem for each, usable in found.items()}
    return problems, next(iter(found.values())).exact


def _held(problems: dict[bool, Problem]) -> dict[bool, dict[str, float]]:
    return {constant: dict(problem.fixed) for constant, problem in problems.items()}


def _plain_fit(problems: dict[bool, Problem], rules: _Rules, reason: str) -> ArimaFit:
    """Fall back on the preferred model without ARMA terms."""
    constant, problem = next(iter(problems.items()))
    orders = problem.specification.orders
    fit = fit_candidate(problem, ())
    record = (orders, constant, getattr(fit, rules.criterion), fit.loglik, (), None)
    warn(f"{reason}, so auto_arima falls back on {describe(orders)}.", FallbackWarning)
    return ArimaFit(
        problem,
        fit._estimate._replace(stand_in=True),
        "ml",
        Search(problem, _held(problems), [record], rules.criterion, True),
    )


def _search(problems: dict[bool, Problem], space: Space, rules: _Rules, nobs: int) -> ArimaFit:
    board = Scoreboard(space, problems, rules.criterion, nobs, rules.deadline)
    board.walk()
    if not rules.stepwise:
        board.exhaust()
    if board.out_of_time:
        warn(f"time_limit ended the search after {len(board.scores)} candidates.", FallbackWarning)
    while True:  # full convergence can carry the winner on to a root that the rule forbids
        shape = board.simplest_within(rules.parsimony)
        found = board.scores[shape][2]
        fit = fit_candidate(problems[shape[4]].with_orders(space.orders(shape)), found)
        params = fit.params
        if board.confirm(
            shape, fit.loglik, [params[name] for name in fit._problem.nonlinear_names]
        ):
            break
    records = Records(space, board.scores)
    search = Search(fit._problem, _held(problems), records, rules.criterion, not board.out_of_time)
    return ArimaFit(fit._problem, fit._estimate, "ml", search)


def _differences(data: Problem, rules: _Rules) -> tuple[int, int]:
    """Choose d and D. A constant that was asked for allows one difference in all."""
    most = 1 if rules.constant else 2 * limits.DIFFERENCES
    noise, max_D = without_regressors(data), max(min(rules.max_D, most - (rules.d or 0)), 0)
    if any(term.period and (rules.period / term.period) % 1 == 0 for term in data.terms):
        max_D = 0  # a seasonal difference would remove the fixed pattern
    D = choose_differences(noise, rules.period, 0, rules.D, max_D=max_D)[1]
    return choose_differences(noise, rules.period, rules.d, D, max(min(rules.max_d, most - D), 0))


def _with_outliers(data: Problem, fit: ArimaFit, kinds: tuple[str, ...], rules: _Rules) -> ArimaFit:
    """Find the outliers, choose the model again with them, and find them again under that."""
    with suppress(
        FitError, InputError
    ):  # the outliers leave nothing, or do not suit new differences
        found = find_outliers(fit, kinds)
        if not found.outliers:
            return fit
        fit = ArimaFit(
            found.fit._problem, found.fit._estimate, "ml", fit.search._of(found.fit._problem)
        )
        again = _select(data.with_terms(found.fit._problem.terms), rules)
        problem = again._problem.with_terms(data.terms)
        plain = ArimaFit(problem, estimate(problem, start=again.params), "ml")
        final = find_outliers(plain, kinds).fit
        return ArimaFit(final._problem, final._estimate, "ml", again.search._of(final._problem))
    return fit


def _select(data: Problem, rules: _Rules) -> ArimaFit:
    d, D = _differences(data, rules)
    observed, used_up = len(data.target) - data.missing, d + D * rules.period
    nobs = observed - used_up
    if nobs < 1:
        raise InputError(f"y has {observed} observations, and d and D use up {used_up}.")
    highest = _bounds(rules, observed, len(data.target) - used_up)
    space = Space(d, D, rules.period, highest, rules.max_order, ())
    orders = space.orders((0, 0, 0, 0, False))
    check_orders(orders)
    problems, exact = _base_problems(data, orders, rules.constant, nobs)
    preferred = next(iter(problems.values()))
    if preferred.fixed:
        warn(
            f"x has columns that cannot be estimated, as collinear or too many: "
            f"{list(preferred.fixed)}. Their coefficients are held at 0.",
            FallbackWarning,
        )
    if exact:
        return _plain_fit(problems, rules, "y has no noise to model")
    if nobs - len(preferred.names) + len(preferred.fixed) < FEWEST_VALUES - 1:
        return _plain_fit(problems, rules, "y is too short to compare models on")
    if rules.period > 1 and not D and observed <= 2 * rules.period:
        warn(
            f"y has no more than two cycles of {rules.period}, too few to model the season.",
            FallbackWarning,
        )
    return _search(problems, space._replace(constants=tuple(problems)), rules, nobs)


def _with_estimated_power(fit: ArimaFit) -> ArimaFit:
    problem = fit._problem
    arguments = problem.specification, problem.series, problem.regressors
    found = estimate_with_power(
        partial(pose, *arguments, fixed=problem.fixed, terms=problem.terms), fit.params
    )
    return ArimaFit(*found, "ml", fit.search._of(found[0]))


def auto_arima(
    y: Data,
    period: int | None = None,
    *,
    x: Data = None,
    effects: Effect | Iterable[Effect] | None = (),
    outliers: bool | Sequence[str] = False,
    boxcox: float | str | None = None,
    d: int | None = None,
    D: int | None = None,
    constant: bool | None = None,
    criterion: str = "aicc",
    stepwise: bool = True,
    parsimony: float = 0.0,
    time_limit: float | None = None,
    max_p: int = 5,
    max_q: int = 5,
    max_P: int = 2,
    max_Q: int = 2,
    max_order: int | None = None,
    max_d: int = 2,
    max_D: int = 1,
) -> ArimaFit:
    """Choose the differences, orders and constant of a model, and fit it.

    Every candidate is scored by exact likelihood. Finite data always get a model that forecasts.

    Parameters
    ----------
    y : array_like
        The series. It may have missing values.
    period : int, optional
        The seasonal period. By default that of the dates of `y`, or else 1.
    x, effects, boxcox
        As in `arima`. With ``boxcox="ml"`` the search runs at the "auto" lambda.
    outliers : bool or sequence of str, default False
        Search for outliers of these kinds, or with True of the default ones of `detect_outliers`,
        and choose the model again with them as effects.
    d, D : int, optional
        The numbers of regular and seasonal differences, to override their choice.
    constant : bool, optional
        Whether there is a mean or drift. By default it is chosen.
    criterion : {"aicc", "aic", "bic", "hqic"}, default "aicc"
    stepwise : bool, default True
        Move between neighbouring models, as Hyndman and Khandakar do. False tries all of them.
    parsimony : float, default 0
        Take the simplest candidate within this much of the best criterion. 2 is a usual choice.
    time_limit : float, optional
        Seconds after which no further candidate is started.
    max_p, max_q, max_P, max_Q : int, default 5, 5, 2, 2
        The highest orders. They are lowered for short series.
    max_order : int, optional
        The highest p + q + P + Q; by default the largest of 5 and those four.
    max_d, max_D : int, default 2 and 1
        The most differences to choose.

    Returns
    -------
    ArimaFit
        Its ``search`` lists the candidates, and averages their forecasts.

    Warns
    -----
    FallbackWarning
        Where the data allow only something simple.

    Examples
    --------
    >>> pt.auto_arima(pt.datasets.airline(), 12, boxcox="auto")
    <ArimaFit ARIMA(0,1,1)(0,1,1)[12], Box-Cox 0: ma1=-0.4018, sma1=-0.5569, aicc=-483.20>
    """
    started, power = time.monotonic(), read_boxcox(boxcox)
    named = {"max_p": max_p, "max_q": max_q, "max_P": max_P, "max_Q": max_Q}
    highest = tuple(whole_number(n, name, 0, limits.SEARCH_ORDER) for name, n in named.items())
    max_order = max(5, *highest) if max_order is None else max_order
    budget = (
        math.inf if time_limit is None else real_number(time_limit, "time_limit", above=-1e-300)
    )
    rules = _Rules(
        1 if period is None else whole_number(period, "period", 1, limits.PERIOD),
        highest,
        whole_number(max_order, "max_order", 0, 4 * limits.SEARCH_ORDER),
        None if constant is None else flag(constant, "constant"),
        choice(criterion, "criterion", PRICES),
        flag(stepwise, "stepwise"),
        real_number(parsimony, "parsimony", above=-1e-300),
        started + budget,
        *read_differences(d, D, 2),
        whole_number(max_d, "max_d", 0, limits.DIFFERENCES),
        whole_number(max_D, "max_D", 0, limits.DIFFERENCES),
    )
    if isinstance(outliers, bool | np.bool_):
        kinds: tuple[str, ...] = DEFAULT_KINDS if outliers else ()
    else:
        kinds = read_kinds(outliers, "outliers")
    series = read_series(y, copy=True)
    rules = rules._replace(period=(period := read_period(period, series)))
    read_differences(d, D, period)
    chosen_power = safe_power(series, period) if isinstance(power, str) else power
    level, terms = specification_of(((0, 0, 0, 1),), True), read_effects(effects, series)
    data = pose(level, series, read_x(x, series), chosen_power, None, terms)
    for name in data.names[1:]:
        if re.fullmatch(r"s?(ar|ma)\d+|drift", name):
            raise InputError(f"x or effects has a term named {name!r}, as a model may. Rename it.")
    if data.missing == len(data.target):
        raise InputError("x is missing wherever y is observed.")
    fit = _select(data, rules)
    if kinds and not fit._estimate.stand_in:
        fit = _with_outliers(data, fit, kinds, rules)
    if power == "ml" and chosen_power is not None and not fit._estimate.stand_in:
        fit = _with_estimated_power(fit)
    warn_of_doubts(fit._problem, fit._estimate, expected=("sma",))
    return fit
