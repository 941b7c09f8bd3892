"""One fit with standard errors, beside every peer."""

import warnings

import pyts_core as pt
from bench import peers
from bench.cases import Case, fits
from bench.timing import duration, fastest, markdown


def shortfall(case: Case, ours: pt.ArimaFit, coefficients: list[float]) -> str:
    """Say how far below ours the exact log-likelihood is at a peer's ARMA coefficients."""
    fixed = dict(zip(ours.params, coefficients, strict=False))
    try:
        theirs = pt.arima(case.y, case.order, case.seasonal, x=case.x, fixed=fixed)
    except pt.InputError:
        return "not stationary"
    gap = theirs.loglik - ours.loglik
    return f"{gap:+.2f}" if abs(gap) >= 0.005 else "same"


def run(skip: set[str]) -> str:
    warnings.simplefilter("ignore")
    names = [name for name in peers.PEERS if name not in skip and peers.is_installed(name)]
    times = [["Fit", "pyts_core", *names, "Against gretl"]]
    answers = [["Fit", "Our log-likelihood", *names]]
    for case in fits().values():
        seconds, fit = fastest(case.fit)
        time_row = [case.label, duration(seconds)]
        answer_row = [case.label, f"{fit.loglik:.2f}"]
        against_gretl = ""
        for name in names:
            result = peers.run(name, case)
            if isinstance(result, str):
                time_row.append(result)
                answer_row.append("")
                continue
            time_row.append(duration(result.seconds))
            answer_row.append(shortfall(case, fit, result.coefficients))
            if name == "gretl":
                against_gretl = f"{result.seconds / seconds:.1f}x"
        times.append([*time_row, against_gretl])
        answers.append(answer_row)
    return markdown(times) + "\n" + markdown(answers)
