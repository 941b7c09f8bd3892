"""All the checks of a model in one report."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pyts_core._drawing import CorrelationPanel, PeriodogramPanel, PvaluePanel, draw_residuals
from pyts_core._errors import InputError
from pyts_core._inputs import read_series, real_number
from pyts_core._results import HypothesisTest
from pyts_core._storage._internal import storable
from pyts_core._text import Page, Readable
from pyts_core._types import Data, Labelled, frozen
from pyts_core.diagnostics import _advice, _distribution
from pyts_core.diagnostics._correlation import (
    ResidualAcf,
    acf_with_band,
    box_pierce,
    default_nlags,
    ljung_box,
    portmanteau_terms,
    read_process,
    read_test_lags,
)
from pyts_core.diagnostics._periodogram import CumulativePeriodogram, cumulative_periodogram
from pyts_core.diagnostics._residuals import read_residuals
from pyts_core.diagnostics._roots import check_roots
from pyts_core.process import Process
from pyts_core.process._internal import Model


@storable("pyts_core.diagnostics")
@dataclass(frozen=True)
class Check:
    """One line of a `Diagnosis`.

    Attributes
    ----------
    test : HypothesisTest
    passed : bool
    advice : str
        What is wrong and what to try; empty if it passed.

    Examples
    --------
    >>> pt.diagnostics.diagnose(pt.datasets.nile()).checks["Ljung-Box"].passed
    False
    """

    test: HypothesisTest
    passed: bool
    advice: str


@storable("pyts_core.diagnostics")
@dataclass(frozen=True, eq=False, repr=False)
class Diagnosis(Readable):
    """The report of `ArimaFit.diagnose` and `diagnose`. Printed, it says what to try.

    Each test has its own level, so a right model fails one or another more often than that.

    Attributes
    ----------
    checks : dict of str to Check
        By the name of the test. Tests that the number of residuals rules out are absent.
    roots : tuple of str
        The findings of `check_roots`.
    acf : ResidualAcf
    residuals : array or pandas series
    estimated : int
        The number of estimated AR and MA coefficients.
    alpha : float

    Examples
    --------
    >>> pt.arima(pt.datasets.nile(), (1, 1, 1)).diagnose().failed
    ('Change in variance',)
    """

    checks: dict[str, Check]
    roots: tuple[str, ...]
    acf: ResidualAcf
    residuals: Labelled
    estimated: int
    alpha: float
    _title: str = field(default="Residuals")

    @property
    def failed(self) -> tuple[str, ...]:
        """The names of the tests that reject."""
        return tuple(name for name, check in self.checks.items() if not check.passed)

    @property
    def passed(self) -> bool:
        """Whether no test rejects."""
        return not self.failed

    def plot(self, *, ax: Any = None) -> Any:
        """Draw the residual panel; see `pyts_core.plot.residuals`."""
        acf = CorrelationPanel("ACF", self.acf.acf, self.acf.band)
        return draw_residuals(
            self.residuals, acf, self._ljung_box_panel(), self._periodogram_panel(), ax
        )

    def _ljung_box_panel(self) -> PvaluePanel:
        from scipy.special import chdtrc

        nlags = len(self.acf.acf) - 1
        statistics = np.cumsum(portmanteau_terms(read_residuals(self.residuals, 3), nlags))
        lags = np.arange(self.estimated + 1, nlags + 1)
        pvalues = np.asarray(chdtrc(lags - self.estimated, statistics[lags - 1]), dtype=float)
        return PvaluePanel(lags, pvalues, self.alpha)

    def _periodogram_panel(self) -> PeriodogramPanel | None:
        for check in self.checks.values():
            test = check.test
            if isinstance(test, CumulativePeriodogram):
                return PeriodogramPanel(test.freqs, test.cumulative, test.limit)
        return None

    def _page(self) -> Page:
        rows = [["test", "statistic", "df", "p", ""]]
        for name, check in self.checks.items():
            test, verdict = check.test, "" if check.passed else "FAILED"
            df = "" if test.df is None else str(test.df)
            rows.append([name, f"{test.statistic:.3f}", df, f"{test.pvalue:.3f}", verdict])
        advice = dict.fromkeys(check.advice for check in self.checks.values() if check.advice)
        closing = list(advice) or [f"No test rejects at the {100 * self.alpha:g}% level."]
        return Page(self._title, rows, notes=[*closing, *self.roots])


def _run_tests(residuals: Data, nlags: int, estimated: int, alpha: float) -> list[HypothesisTest]:
    tests: list[Callable[[Data], HypothesisTest]] = [
        lambda values: ljung_box(values, nlags, estimated=estimated),
        lambda values: box_pierce(values, nlags, estimated=estimated),
        lambda values: cumulative_periodogram(values, level=100 * (1 - alpha)),
        _distribution.zero_mean,
        _distribution.variance_change,
        _distribution.skewness,
        _distribution.kurtosis,
        _distribution.jarque_bera,
        _distribution.shapiro_wilk,
    ]
    results = []
    for test in tests:
        with suppress(InputError):  # too few residuals for this one, or too many
            results.append(test(residuals))
    return results


def _count_estimated(model: Model | None, free: Sequence[bool] | None) -> int:
    if model is None:
        return 0
    return len(model.coefficients) if free is None else sum(free)


def _check(test: HypothesisTest, alpha: float, evidence: _advice.Evidence) -> Check:
    if test.pvalue >= alpha:
        return Check(test, passed=True, advice="")
    return Check(test, passed=False, advice=_advice.advise(test, evidence))


def build_report(
    residuals: Data,
    process: Process | None,
    nlags: int | None,
    alpha: float,
    free: Sequence[bool] | None = None,
    overfits: Sequence[HypothesisTest] = (),
    title: str = "Residuals",
) -> Diagnosis:
    """Run every test. `free` marks the estimated coefficients of the process, by default all."""
    alpha = real_number(alpha, "alpha", above=0, below=0.99)
    series, model = read_series(residuals, "residuals", copy=True), read_process(process)
    values = read_residuals(series.values, 4)
    periods = [part.period for part in process.seasonal] if process else []
    estimated = _count_estimated(model, free)
    if nlags is None:
        nlags = default_nlags(len(values), max(periods, default=1), estimated)
    else:
        nlags = read_test_lags(nlags, len(values), 1, estimated)
    acf = acf_with_band(values, nlags, 100 * (1 - alpha), model, free)
    evidence = _advice.Evidence(series, acf, periods)
    tests = _run_tests(series.values, nlags, estimated, alpha)
    checks = [_check(test, alpha, evidence) for test in tests]
    checks += [_check(test, alpha / len(overfits), evidence) for test in overfits]  # Bonferroni
    return Diagnosis(
        checks={check.test.name: check for check in checks},
        roots=check_roots(process) if process else (),
        acf=acf,
        residuals=series.like(frozen(series.values.copy())),
        estimated=estimated,
        alpha=alpha,
        _title=title,
    )


def diagnose(
    residuals: Data,
    nlags: int | None = None,
    *,
    process: Process | None = None,
    alpha: float = 0.05,
) -> Diagnosis:
    """Run every residual test and say what failed. `ArimaFit.diagnose` adds overfitting.

    Parameters
    ----------
    residuals : array_like
    nlags : int, optional
        For the autocorrelations: by default 10 or two periods, within a fifth of the data.
    process : Process, optional
        The fitted model, all of whose coefficients count as estimated.
    alpha : float, default 0.05
        The level of each test.

    Returns
    -------
    Diagnosis

    Examples
    --------
    >>> pt.diagnostics.diagnose(np.diff(pt.datasets.nile())).failed
    ('Ljung-Box', 'Box-Pierce', 'Cumulative periodogram', 'Change in variance')
    """
    return build_report(residuals, process, nlags, alpha)
