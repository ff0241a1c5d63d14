"""What the result of every fit offers."""

from __future__ import annotations

import html
import math
import textwrap
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from covdyn._dataset import variances_of
from covdyn._errors import NotAvailableError, warn
from covdyn._frequency import period_name
from covdyn._panel import Panel
from covdyn._progress import shown_as, working
from covdyn._sizes import check_memory
from covdyn._typing import FloatArray
from covdyn.models.base import Filtered
from covdyn.models.precision import quantiles
from covdyn.models.residual_tests import Rows, ljung_box_rows, table_of

# Beyond so many parameters, a model that can do so finds its standard errors without the rest of
# their covariance matrix.
MOST_FOR_COVARIANCE = 2000


class Summary(str):
    """Text that shows as itself at a prompt."""

    __slots__ = ()

    def __repr__(self) -> str:
        return str(self)


@dataclass(frozen=True, slots=True, eq=False)
class Uncertainty:
    """The estimates' covariance, how it was found, and why any of it is NaN.

    `degrees` are those of each variance, as from `precision.effective_days`.
    """

    covariance: FloatArray
    method: str
    notes: tuple[str, ...] = ()
    degrees: FloatArray | None = None

    @property
    def variances(self) -> FloatArray:
        return np.diagonal(self.covariance)


@dataclass(frozen=True, slots=True, eq=False)
class Variances:
    """As `Uncertainty`, for so many estimates that their covariance waits until it is asked for.

    `work_out` returns it, and holds about `copies` matrices of that size meanwhile.
    """

    variances: FloatArray
    work_out: Callable[[], FloatArray]
    copies: int
    method: str
    notes: tuple[str, ...] = ()
    degrees: FloatArray | None = None

    @property
    def covariance(self) -> FloatArray:
        check_memory(
            "the covariance matrix",
            len(self.variances),
            "estimates",
            lambda size: self.copies * size**2,
            "use std_errors, which need little",
        )
        return self.work_out()


class Results(Filtered):
    """A fitted model: its estimates, and its own sample seen through them.

    Every model's `fit` returns a subclass. A member that has no meaning for a model, such as the
    likelihood of a moving average, raises `NotAvailableError`. Standard errors are worked out when
    first asked for. A fit can be pickled, and the pickle holds within one version of covdyn.

    Attributes
    ----------
    model : str
        The model's name.
    nobs : int
        The number of days fitted.
    converged : bool
        Whether the optimiser reached a maximum. It is true for estimators in closed form.
    n_iter : int
        The optimiser's iterations.

    Examples
    --------
    >>> import covdyn as cd
    >>> returns = cd.BEKKProcess(A=[[0.3]], B=[[0.9]]).simulate(500, seed=0)
    >>> fit = cd.BEKK(returns).fit()
    >>> fit.stationary, list(fit.conf_int(0.9)), list(fit.tests())
    (True, ['lower', 'upper'], ['statistic', 'p'])
    """

    model: str
    nobs: int
    converged: bool = True
    n_iter: int = 0

    @property
    @abstractmethod
    def params(self) -> pd.Series:
        """The estimates, by name."""

    @property
    def loglik(self) -> float:
        """The log-likelihood at the estimates, constants included."""
        raise NotAvailableError(f"{self.model} has no likelihood, and so no AIC or BIC")

    @property
    def spectral_radius(self) -> float:
        """The factor by which a shock to the forecast shrinks each day, in the long run."""
        raise NotAvailableError(f"{self.model} has no spectral radius")

    @property
    def stationary(self) -> bool:
        """Whether the spectral radius is below one, so that the process has a finite mean."""
        return bool(self.spectral_radius < 1)

    @property
    def _uncertainty(self) -> Uncertainty | Variances:
        raise NotAvailableError(f"{self.model} has no standard errors")

    @property
    def _fit_notes(self) -> tuple[str, ...]:
        return ()

    def _summary_facts(self) -> dict[str, str]:
        return {}

    @property
    def _precision(self) -> Uncertainty | Variances:
        """`_uncertainty`, whose first use can take longer than the fit."""
        with working("standard errors"):
            return self._uncertainty

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader of the estimates should know, such as a parameter on a boundary."""
        return self._fit_notes + (self._precision.notes if hasattr(self, "_precision") else ())

    @cached_property
    def cov_params(self) -> pd.DataFrame:
        """The estimated covariance matrix of `params`."""
        covariance = self._precision.covariance
        self._warn_if_undefined()
        return pd.DataFrame(covariance, index=self.params.index, columns=self.params.index)

    @cached_property
    def std_errors(self) -> pd.Series:
        """The standard errors of `params`. `summary` says how they were found."""
        self._warn_if_undefined()
        return pd.Series(self._errors, index=self.params.index, name="std_error")

    @property
    def _errors(self) -> FloatArray:
        return np.sqrt(self._precision.variances)

    def _warn_if_undefined(self) -> None:
        if np.isnan(self._errors).any():
            warn(f"{self.model}: some standard errors are NaN. {' '.join(self._uncertainty.notes)}")

    @property
    def _doubts(self) -> list[str]:
        """Why some intervals do not hold their level in a sample such as this."""
        return []

    def _warn_of_doubts(self) -> None:
        for doubt in self._doubts:
            warn(f"{self.model}: {doubt}")

    @property
    def tvalues(self) -> pd.Series:
        """The estimates over their standard errors."""
        return (self.params / self.std_errors).rename("t")

    @property
    def pvalues(self) -> pd.Series:
        """Two-sided p-values, for the hypothesis that a parameter is zero."""
        return self.tvalues.map(_two_sided).rename("p")

    @property
    def aic(self) -> float:
        """Akaike's criterion, 2 k - 2 `loglik`, for k parameters."""
        return 2 * len(self.params) - 2 * self.loglik

    @property
    def bic(self) -> float:
        """Schwarz's criterion, k log(`nobs`) - 2 `loglik`, for k parameters."""
        return math.log(self.nobs) * len(self.params) - 2 * self.loglik

    def conf_int(self, level: float = 0.95) -> pd.DataFrame:
        """Confidence intervals for the parameters, from their standard errors.

        A sandwich standard error gets Student's critical value, with as many degrees of freedom as
        there are days that carry it. Intervals that are known to be too narrow draw a warning.

        Parameters
        ----------
        level : float
            The intervals' coverage.

        Returns
        -------
        DataFrame
            A row for each parameter, with `lower` and `upper`.
        """
        margin = quantiles(level, self._precision.degrees) * self.std_errors
        self._warn_of_doubts()
        return pd.DataFrame({"lower": self.params - margin, "upper": self.params + margin})

    @shown_as("testing the residuals")
    def tests(self) -> pd.DataFrame:
        """Run the model's diagnostic tests with their defaults.

        Returns
        -------
        DataFrame
            A row for each null hypothesis, with `statistic` and `p`. A test that this fit does not
            allow, or for which its sample is too short, has no row.
        """
        return table_of(self._tests())

    def _tests(self) -> list[Callable[[], Rows]]:
        return [self._variance_tests]

    def _variance_tests(self) -> Rows:
        data, variances = self._data, self._variances
        ratios = variances_of(data) / np.where(variances > 0, variances, np.nan)
        what = "squared residuals" if isinstance(data, Panel) else "variance's residuals"
        return ljung_box_rows(ratios, data.assets, what)

    def _facts(self) -> dict[str, str]:
        facts = {f"{period_name(self._data.dates).capitalize()}s": f"{self.nobs:,}"}
        if hasattr(self, "loglik"):
            facts["Log-likelihood"] = f"{self.loglik:.3f}"
            facts["AIC, BIC"] = f"{self.aic:.3f}, {self.bic:.3f}"
        if "AIC, BIC" in facts or self.n_iter:
            outcome = "yes, after" if self.converged else "NO, stopped after"
            facts["Converged"] = f"{outcome} {self.n_iter} iteration{'s' * (self.n_iter != 1)}"
        if hasattr(self, "_precision"):
            facts["Standard errors"] = self._precision.method
        return facts | self._summary_facts()

    def _summary_table(self) -> pd.DataFrame:
        """Parameters down, with `estimate` and, if there are any, `std_error`."""
        table = self.params.to_frame("estimate")
        return table.assign(std_error=self._errors) if hasattr(self, "_precision") else table

    def _summary_rows(self) -> list[str]:
        """The table's header, and then its lines."""
        table = self._summary_table()
        width = max((len(name) for name in table.index), default=0)
        rows = [f"{'':{width}} {'estimate':>12}"]
        if "std_error" in table:
            rows[0] += f" {'std. error':>12} {'t':>9} {'p':>8}"
        for name, value, *error in table.itertuples():
            row = f"{name:{width}} {value:12.5g}"
            if error and error[0] > 0:
                t = value / error[0]
                row += f" {error[0]:12.4g} {t:9.2f} {_two_sided(t):8.4f}"
            rows.append(row)
        return rows

    def summary(self) -> Summary:
        """Describe the fit.

        Returns
        -------
        str
            The measures of fit, a table of the estimates, and the `notes`.
        """
        rows = self._summary_rows()
        rule = "-" * max(len(rows[0]), 44)
        lines = [self.model, rule, *(f"{k:<17}{v}" for k, v in self._facts().items()), rule]
        lines += [*rows, rule] * (len(rows) > 1)
        return Summary("\n".join(lines + [textwrap.fill(f"Note: {n}", 88) for n in self.notes]))

    def _repr_html_(self) -> str:
        facts = pd.Series(self._facts()).to_frame().to_html(header=False)
        table = self._summary_table().to_html(float_format="{:.5g}".format, na_rep="", max_rows=60)
        notes = "".join(f"<p>Note: {html.escape(note)}</p>" for note in self.notes)
        return f"<div><strong>{html.escape(self.model)}</strong>{facts}{table}{notes}</div>"

    def __repr__(self) -> str:
        parts = [f"{self.nobs:,} {period_name(self._data.dates)}s"]
        parts += [f"loglik {self.loglik:.3f}"] if hasattr(self, "loglik") else []
        return f"<{self.model}: {', '.join(parts)}, {'NOT ' * (not self.converged)}converged>"


def _two_sided(t: float) -> float:
    return math.erfc(abs(t) / math.sqrt(2))
