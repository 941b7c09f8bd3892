"""A fitted model."""

from __future__ import annotations

from typing import Any

from pyts_core._estimator.estimate import Estimate
from pyts_core._estimator.overfitting import overfits
from pyts_core._estimator.problem import Problem
from pyts_core._fit.future import read_continuation
from pyts_core._fit.summary import summary_page, title
from pyts_core._fit.updating import Updating
from pyts_core._inputs.arguments import flag
from pyts_core._text import Summary
from pyts_core._types import Data, frozen
from pyts_core.diagnostics._monitoring import Monitoring, box_tiao, cusum
from pyts_core.diagnostics._report import Diagnosis, build_report
from pyts_core.process._process import process_of


class ArimaFit(Updating):
    """A fitted regression with ARIMA errors, as `arima` returns it.

    It is immutable, and computes residuals and forecasts when they are first asked for.

    Attributes
    ----------
    search : pyts_core.selection.Search or None
        The candidates that `auto_arima` compared; None for any other fit.

    Examples
    --------
    >>> fit = pt.arima(pt.datasets.nile(), order=(0, 1, 1))
    >>> round(fit.params["ma1"], 3), round(fit.stderr["ma1"], 3), fit.nobs
    (-0.733, 0.114, 99)
    """

    __module__ = "pyts_core"
    search: Any

    def __init__(
        self, problem: Problem, estimate: Estimate, method: str, search: Any = None
    ) -> None:
        self.__dict__.update(
            _frame=problem, _estimate=estimate, _method=method, _later=None, search=search
        )

    def __repr__(self) -> str:
        numbers = [f"{name}={value:.4g}" for name, value in self.params.items()]
        return f"<ArimaFit {title(self)}: {', '.join([*numbers, f'aicc={self.aicc:.2f}'])}>"

    def to_dict(self) -> dict[str, Any]:
        """Return the fit as strict JSON data with a format version, which later releases will read.

        Examples
        --------
        >>> import json
        >>> fit = pt.arima(pt.datasets.nile(), (0, 1, 1))
        >>> pt.ArimaFit.from_dict(json.loads(json.dumps(fit.to_dict()))).params == fit.params
        True
        """
        from pyts_core._fit.writing import write_fit

        return write_fit(self)

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> ArimaFit:
        """Rebuild a fit from what `to_dict` returned, checking all of it."""
        from pyts_core._fit.reading import read_fit

        return read_fit(stored)

    def __reduce__(self) -> tuple[Any, ...]:
        return ArimaFit.from_dict, (self.to_dict(),)

    def summary(self) -> str:
        """Return the fitted equation, the table of estimates, the criteria and any doubts.

        Examples
        --------
        >>> pt.arima(pt.datasets.nile(), order=(0, 1, 1)).summary()
        ARIMA(0,1,1)
        99 observations after differencing, exact maximum likelihood
        <BLANKLINE>
        (1 - B) y[t] = (1 - 0.7329 B) a[t]
        ...
        """
        return Summary(summary_page(self).text())

    def _repr_html_(self) -> str:
        return summary_page(self).html()

    def plot(self, *, ax: Any = None) -> Any:
        """Draw the residual panel; see `pyts_core.plot.residuals`."""
        from pyts_core import plot

        return plot.residuals(self, ax=ax)

    def diagnose(
        self, nlags: int | None = None, *, alpha: float = 0.05, overfit: bool = True
    ) -> Diagnosis:
        """Check the model, and say in words what failed and what to try.

        Parameters
        ----------
        nlags : int, optional
            For the autocorrelations: by default 10 or two periods, within a fifth of the data.
        alpha : float, default 0.05
            The level of each test.
        overfit : bool, default True
            Also refit with each next AR and MA term. These likelihood-ratio tests share `alpha`.

        Returns
        -------
        Diagnosis

        Examples
        --------
        >>> pt.arima(pt.datasets.sunspots(), (1, 0, 0)).diagnose().checks["Add ar2"].passed
        False
        """
        problem = self._problem
        free = [name not in problem.fixed for name in problem.names[: problem.specification.width]]
        larger = overfits(problem, self._estimate, self.method) if flag(overfit, "overfit") else []
        heading = f"Checks of {title(self)}"
        return build_report(
            self.residuals, process_of(self._model, 0.0, 1.0), nlags, alpha, free, larger, heading
        )

    def monitor(
        self, y_new: Data, x: Data = None, *, allowance: float = 0.5, threshold: float = 5.0
    ) -> Monitoring:
        """Check whether the model, unchanged, still describes the values that followed its data.

        Parameters
        ----------
        y_new : array_like
            Those values.
        x : array_like, frame or dict, optional
            Their regressors.
        allowance, threshold : float
            As in `pyts_core.diagnostics.cusum`.

        Returns
        -------
        Monitoring

        Examples
        --------
        >>> y = pt.datasets.airline()
        >>> pt.arima(y[:132], (0, 1, 1), (0, 1, 1, 12), boxcox=0).monitor(y[132:]).test.df
        12
        """
        noise = self._advance(read_continuation(self._frame, self._frontier.length, y_new, x))[0]
        errors = self._with_later_labels(frozen(self._model.residuals(noise, self._frontier.state)))
        in_deviations = errors / self._deviation
        test = box_tiao(in_deviations, 1.0, df=self._spare)
        sums = cusum(in_deviations, 1.0, allowance=allowance, threshold=threshold)
        return Monitoring(errors, test, sums)
