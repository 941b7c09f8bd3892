"""A fit in words."""

from __future__ import annotations

from pyts_core._effects.term import Term
from pyts_core._estimator.caveats import list_doubts
from pyts_core._fit.coefficients import Coefficients
from pyts_core._inputs.orders import describe
from pyts_core._text import Page, number
from pyts_core._types import Floats
from pyts_core.process._polynomials import Factor

_METHOD_NAMES = {
    "ml": "exact maximum likelihood",
    "css": "conditional least squares",
    "uls": "unconditional least squares",
}


def title(fit: Coefficients) -> str:
    """Name the model in one line."""
    specification = fit._frame.specification
    terms = [
        specification.constant,
        fit._frame.regressors and "regressors",
        fit._frame.terms and "effects",
    ]
    extras = " and ".join(str(term) for term in terms if term)
    transform = "" if fit.boxcox is None else f", Box-Cox {fit.boxcox:.4g}"
    return describe(specification.orders) + (f" with {extras}" if extras else "") + transform


def _effect_text(term: Term, own: Floats, fit: Coefficients) -> str:
    source = f"{term.name}[t{f'-{term.delay}' if term.delay else ''}]"
    if term.period:
        return f" + {source}"
    if term.kind == "innovation":
        return f" {'-' if own[0] < 0 else '+'} {abs(own[0]):.4g} psi(B) {source}"
    numerator, denominator = term.polynomials(own, fit._model)
    below = Factor(tuple(denominator[1:]), 1).text()
    source = f"/ {below} {source}" if below else source
    if not term.lags:
        return f" {'-' if own[0] < 0 else '+'} {abs(own[0]):.4g} {source}"
    return f" + ({numerator[0]:.4g}{Factor(tuple(numerator[1:]), 1).text()[2:-1]}) {source}"


def equations(fit: Coefficients) -> list[str]:
    """Write out the transform, the regression and the noise model, as far as the fit has them."""
    specification, power = fit._frame.specification, fit.boxcox
    lines, series = [], "y[t]"
    if power == 0:
        series = "log y[t]"
    elif power is not None:
        lines.append(f"z[t] = (y[t]^{power:.4g} - 1) / {power:.4g}")
        series = "z[t]"
    terms = ""
    problem = fit._frame
    plain = len(specification.names) + len(problem.regressors.names if problem.regressors else ())
    for name, value in list(fit.params.items())[specification.width : plain]:
        variable = f" {name}[t]" if name != specification.constant else " t" * (name == "drift")
        terms += f" {'-' if value < 0 else '+'} {abs(value):.6g}{variable}"
    for term, own in problem.own_coefficients(fit._estimate.values):
        terms += _effect_text(term, own, fit)
    if terms:
        lines.append(f"{series} = {'-' * terms.startswith(' -')}{terms[3:]} + n[t]")
        series = "n[t]"
    return [*lines, fit._model.equation(series)]


def coefficient_rows(fit: Coefficients) -> list[list[str]]:
    """Return the table of estimates, headings first."""
    stderr, tvalues, pvalues, limits = fit.stderr, fit.tvalues, fit.pvalues, fit.conf_int()
    rows = [["", "estimate", "stderr", "t", "p", "lower 95", "upper 95"]]
    for name, value in fit.params.items():
        if name in tvalues:
            tests = [number(stderr[name]), f"{tvalues[name]:.2f}", f"{pvalues[name]:.3f}"]
            rows.append([name, number(value), *tests, *map(number, limits[name])])
        else:
            rows.append([name, number(value), "fixed"])
    return rows


def summary_page(fit: Coefficients) -> Page:
    """Put the model, its estimates, its criteria and any doubts on one page."""
    as_fitted = fit._frame.missing and not fit._estimate.fitted_nobs
    missing = f" ({fit._frame.missing} missing)" if as_fitted else ""
    after = " after differencing" if fit._frame.specification.used_up else ""
    criteria = (
        f"sigma2 {fit.sigma2:.5g}   loglik {fit.loglik:.2f}\n"
        f"AIC {fit.aic:.2f}   AICc {fit.aicc:.2f}   BIC {fit.bic:.2f}   HQIC {fit.hqic:.2f}"
    )
    if fit.boxcox_stderr is not None:
        criteria += f"\nBox-Cox lambda {fit.boxcox:.4f}, stderr {fit.boxcox_stderr:.4f}"
    return Page(
        f"{title(fit)}\n{fit.nobs} observations{after}{missing}, {_METHOD_NAMES[fit.method]}",
        coefficient_rows(fit),
        equations(fit),
        [criteria, *(text for text, _ in list_doubts(fit._frame, fit._estimate))],
    )
