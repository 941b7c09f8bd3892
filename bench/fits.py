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
        gap = (
            pt.arima(case.y, case.order, case.seasonal, x=case.x, fixed=fixed).loglik - ours.loglik
        )
    except pt.InputError:
        return "not stationary"
    return f"{gap:+.2f}" if abs(gap) >= 0.005 else "same"


def verdict(ratio: float, required: float) -> str:
    return f"{ratio:.1f}x" + ("" if ratio >= required else " (MISSED)")


def run(skip: set[str]) -> str:
    names = [name for name in peers.PEERS if name not in skip and peers.is_installed(name)]
    times = [["Fit", "pyts_core", *names, "Against gretl", "Required", "Aim"]]
    answers = [["Fit", "Our log-likelihood", *names]]
    warnings.simplefilter("ignore")
    for case in fits().values():
        seconds, fit = fastest(case.fit)
        results = {name: peers.run(name, case) for name in names}
        seconds = min(seconds, fastest(case.fit)[0])
        gretl = results.get("gretl", "")
        against = "" if isinstance(gretl, str) else verdict(gretl[0] / seconds, case.required)
        theirs = [r if isinstance(r, str) else duration(r[0]) for r in results.values()]
        times.append(
            [case.label, duration(seconds), *theirs, against, f"{case.required}x", f"{case.aim}x"]
        )
        gaps = ["" if isinstance(r, str) else shortfall(case, fit, r[1]) for r in results.values()]
        answers.append([case.label, f"{fit.loglik:.2f}", *gaps])
    return markdown(times) + "\n" + markdown(answers)
