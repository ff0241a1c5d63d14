"""What the result of every fit offers."""

from __future__ import annotations

import math
import textwrap
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from covdyn._errors import warn
from covdyn._progress import working
from covdyn._sizes import check_memory
from covdyn._typing import FloatArray, Matrices

# Beyond so many parameters, a model that can do so finds its standard errors without the rest of
# their covariance matrix.
MOST_FOR_COVARIANCE = 2000


@dataclass(frozen=True, slots=True, eq=False)
class Forecast:
    """Forecasts made at the end of day `origin`. Step h of `mean` is for the h-th day after it."""

    mean: Matrices
    origin: Any


class Summary(str):
    """Text that shows as itself at a prompt."""

    __slots__ = ()

    def __repr__(self) -> str:
        return str(self)


@dataclass(frozen=True, slots=True, eq=False)
class Uncertainty:
    """The estimates' covariance, how it was found, and why any of it is NaN."""

    covariance: FloatArray
    method: str
    notes: tuple[str, ...] = ()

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


class Results(ABC):
    """A fitted model. Standard errors are worked out when they are first asked for."""

    model: str
    nobs: int
    converged: bool
    n_iter: int

    @property
    @abstractmethod
    def params(self) -> pd.Series: ...

    @property
    @abstractmethod
    def loglik(self) -> float: ...

    @property
    @abstractmethod
    def _uncertainty(self) -> Uncertainty | Variances: ...

    @property
    @abstractmethod
    def _fit_notes(self) -> tuple[str, ...]: ...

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
        return self._fit_notes + self._precision.notes

    @cached_property
    def cov_params(self) -> pd.DataFrame:
        covariance = self._precision.covariance
        self._warn_if_undefined()
        return pd.DataFrame(covariance, index=self.params.index, columns=self.params.index)

    @cached_property
    def std_errors(self) -> pd.Series:
        self._warn_if_undefined()
        return pd.Series(self._errors, index=self.params.index, name="std_error")

    @property
    def _errors(self) -> FloatArray:
        return np.sqrt(self._precision.variances)

    def _warn_if_undefined(self) -> None:
        if np.isnan(self._errors).any():
            warn(f"{self.model}: some standard errors are NaN. {' '.join(self._uncertainty.notes)}")

    @property
    def tvalues(self) -> pd.Series:
        return (self.params / self.std_errors).rename("t")

    @property
    def pvalues(self) -> pd.Series:
        """Two-sided, for the hypothesis that a parameter is zero."""
        return self.tvalues.map(_two_sided).rename("p")

    @property
    def aic(self) -> float:
        return 2 * len(self.params) - 2 * self.loglik

    @property
    def bic(self) -> float:
        return math.log(self.nobs) * len(self.params) - 2 * self.loglik

    def summary(self) -> Summary:
        outcome = "yes, after" if self.converged else "NO, stopped after"
        facts = {
            "Days": f"{self.nobs:,}",
            "Log-likelihood": f"{self.loglik:.3f}",
            "AIC, BIC": f"{self.aic:.3f}, {self.bic:.3f}",
            "Converged": f"{outcome} {self.n_iter} iteration{'s' * (self.n_iter != 1)}",
            "Standard errors": self._precision.method,
            **self._summary_facts(),
        }
        width = max(len(name) for name in self.params.index)
        rows = [f"{'':{width}} {'estimate':>12} {'std. error':>12} {'t':>9} {'p':>8}"]
        for (name, value), error in zip(self.params.items(), self._errors, strict=True):
            row = f"{name:{width}} {value:12.5g}"
            if error > 0:
                row += f" {error:12.4g} {value / error:9.2f} {_two_sided(value / error):8.4f}"
            rows.append(row)
        rule = "-" * len(rows[0])
        lines = [self.model, rule, *(f"{k:<17}{v}" for k, v in facts.items()), rule, *rows, rule]
        return Summary("\n".join(lines + [textwrap.fill(f"Note: {n}", 88) for n in self.notes]))

    def __repr__(self) -> str:
        outcome = "converged" if self.converged else "NOT converged"
        return f"<{self.model}: {self.nobs:,} days, loglik {self.loglik:.3f}, {outcome}>"


def _two_sided(t: float) -> float:
    return math.erfc(abs(t) / math.sqrt(2))
