"""A fitted DCC model."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from covdyn._errors import listing
from covdyn._panel import Panel
from covdyn._typing import FloatArray
from covdyn.models.precision import FEW_RETURNS, effective_days
from covdyn.models.residual_tests import LAGS, Rows, ljung_box_rows
from covdyn.models.results import Results, Variances
from covdyn.models.returns.dcc import student
from covdyn.models.returns.dcc.diagnostics import constant_correlation_test
from covdyn.models.returns.dcc.estimation import MOST_PERSISTENCE, Shares
from covdyn.models.returns.dcc.filtered import DCCFiltered, DCCState
from covdyn.models.returns.dcc.inference import second_step_effects
from covdyn.models.returns.dcc.likelihood import Dynamics, Likelihood
from covdyn.models.returns.dcc.margins import MarginLikelihoods

# With more assets, the summary gives the spread of the margins' estimates in place of each one.
MOST_IN_SUMMARY = 12
ESTIMATORS = {
    "full": "the full likelihood",
    "pairs": "the likelihoods of all pairs",
    "contiguous": "the likelihoods of contiguous pairs",
}


@dataclass(frozen=True, slots=True)
class Specification:
    """The options of a `DCC`, with the defaults filled in."""

    gjr: bool
    heavy_tails: bool
    asymmetric: bool
    likelihood: str
    shrinkage: bool

    @property
    def title(self) -> str:
        margins = "GJR" if self.gjr else "GARCH"
        return f"{'A' * self.asymmetric}DCC, {margins} margins{', Student t' * self.heavy_tails}"

    def second_step(self, n: int) -> list[str]:
        """The names of its parameters. One asset has none."""
        return ["a", "b", *["g"] * self.asymmetric, *["nu"] * self.heavy_tails] * (n > 1)

    def names(self, assets: pd.Index, margins: list[str]) -> list[str]:
        each = [f"{name}[{asset}]" for asset in assets for name in margins]
        return self.second_step(len(assets)) + each

    def margin_likelihoods(self, returns: Panel) -> MarginLikelihoods:
        return MarginLikelihoods(returns.values, self.gjr, self.heavy_tails)


@dataclass(frozen=True, slots=True, eq=False)
class Solution:
    """Where the two searches ended. `table` holds the margins' estimates, with `columns`."""

    x: FloatArray
    table: FloatArray
    columns: list[str]
    form: Shares
    shares: FloatArray
    failed: list[str]
    n_iter: int


class DCCResults(DCCFiltered, Results):
    """A fitted `DCC` model.

    `params` holds `a`, `b`, and if the model has them `g` and the joint `nu`; then each asset's
    `omega`, `alpha`, `gamma`, `beta` and `nu`, as in `alpha[IBM]`. The targets are not counted
    among the parameters, in `aic` and `bic` either.

    Examples
    --------
    >>> import numpy as np
    >>> import covdyn as cd
    >>> returns = cd.BEKKProcess(A=0.3 * np.eye(2), B=0.94 * np.eye(2)).simulate(1000, seed=0)
    >>> fit = cd.DCC(returns).fit()
    >>> list(fit.margins), fit.conditional_correlation.shape
    (['omega', 'alpha', 'beta', 'persistence'], (1000, 2, 2))
    """

    def __init__(
        self, returns: Panel, initial: DCCState, specification: Specification, solution: Solution
    ) -> None:
        super().__init__(returns, initial)
        self._specification, self._solution = specification, solution
        self.model, self.nobs = specification.title, len(returns)
        self.converged, self.n_iter = not solution.failed, solution.n_iter

    @cached_property
    def params(self) -> pd.Series:
        assets, solution = self._data.assets, self._solution
        second = np.array(self._initial.dynamics)[self._second_step]
        names = self._specification.names(assets, solution.columns)
        return pd.Series(np.append(second, solution.table), names, name="estimate")

    @property
    def _second_step(self) -> list[int]:
        return [Dynamics._fields.index(p) for p in self._specification.second_step(self._data.n)]

    @property
    def margins(self) -> pd.DataFrame:
        """The first step's estimates, a row for each asset, with alpha + gamma / 2 + beta."""
        table = pd.DataFrame(self._solution.table, self._data.assets, self._solution.columns)
        return table.assign(persistence=self._initial.margins.persistence)

    @property
    def target(self) -> pd.DataFrame:
        """The matrix to which Q reverts: the mean of z z', after any shrinkage."""
        assets = self._data.assets
        return pd.DataFrame(self._initial.targets.level, assets, assets, copy=True)

    @cached_property
    def loglik(self) -> float:
        """The joint log-likelihood of all the returns, whichever likelihood was maximised.

        It takes one Cholesky factorisation for each day, when it is first asked for.
        """
        (determinants, distances), n = self._density_terms, self._data.n
        if not self._specification.heavy_tails:
            return -float(np.sum(n * math.log(2 * math.pi) + determinants + distances)) / 2
        nu = self._initial.dynamics.nu if n > 1 else self._solution.table[0, -1]
        penalties = (nu + n) * np.log1p(distances / (nu - 2))
        return float(np.sum(student.constant(nu, n)[0] - (determinants + penalties) / 2))

    @property
    def spectral_radius(self) -> float:
        """The largest of a + b and the margins' persistences."""
        a, b, _, _ = self._initial.dynamics
        return max(a + b, float(self._initial.margins.persistence.max()))

    def _effects(self) -> FloatArray:
        """Each day's effect on `params`. A row is NaN where there is no standard error."""
        solution, specification = self._solution, self._specification
        margins, in_log_h = specification.margin_likelihoods(self._data).influence(solution.x)
        effects = margins.reshape(-1, self.nobs)
        if self._data.n > 1:
            z = np.ascontiguousarray(self._z.T)
            likelihood = Likelihood(z, self._initial.targets, specification.likelihood)
            second = second_step_effects(
                likelihood, solution.form, solution.shares, z, margins, in_log_h
            )
            effects = np.concatenate([second[self._second_step], effects])
        effects[~effects.any(axis=1)] = np.nan
        return effects

    def _covariance(self) -> FloatArray:
        effects = self._effects()
        return effects @ effects.T

    @cached_property
    def _uncertainty(self) -> Variances:
        effects = self._effects()
        variances, notes = np.einsum("kt,kt->k", effects, effects), []
        if np.isnan(variances).any():
            notes.append(
                f"There is no standard error for {listing(self.params.index[np.isnan(variances)])}"
                ": the estimate is on a boundary, or the likelihood is flat there."
            )
        return Variances(
            variances,
            self._covariance,
            2,
            "two-step sandwich",
            tuple(notes),
            effective_days(effects),
        )

    @property
    def _doubts(self) -> list[str]:
        short = self._data.n > 1 and self.nobs < FEW_RETURNS
        return [f"with {self.nobs:,} days, the intervals for a and b are a little narrow"] * short

    def _tests(self) -> list[Callable[[], Rows]]:
        return [self._correlation_tests, self._variance_tests]

    def _correlation_tests(self) -> Rows:
        if self._data.n == 1:
            return {}
        rows = ljung_box_rows(
            self._density_terms[1][:, None], ["all assets"], "distances r' H^-1 r"
        )
        if self._data.n <= self.nobs / 2:
            z = self._z
            label = f"constant correlations, against dependence to lag {LAGS}"
            rows[label] = constant_correlation_test(z, z.T @ z / len(z), LAGS)
        return rows

    def _summary_facts(self) -> dict[str, str]:
        facts, specification = {"Assets": f"{self._data.n:,}"}, self._specification
        if self._data.n > 1:
            facts["Correlations"] = f"by {ESTIMATORS[specification.likelihood]}"
            facts["Target"] = "nonlinear shrinkage" if specification.shrinkage else "sample mean"
        return facts

    def _summary_table(self) -> pd.DataFrame:
        table = super()._summary_table()
        if self._data.n <= MOST_IN_SUMMARY:
            return table
        spread = {
            f"{name}, {label}": column.quantile(share)
            for name, column in self.margins.items()
            for label, share in (("least", 0.0), ("median", 0.5), ("greatest", 1.0))
        }
        return pd.concat([table[: len(self._second_step)], pd.Series(spread).to_frame("estimate")])

    @property
    def _fit_notes(self) -> tuple[str, ...]:
        (a, b, g, _), assets, notes = self._initial.dynamics, self._data.assets, []
        if failed := self._solution.failed:
            notes.append(f"The search did not converge for {listing(failed)}.")
        if len(assets) > MOST_IN_SUMMARY:
            notes.append("The table sums up the margins; params has each asset's estimates.")
        if len(assets) > 1 and a + g == 0:
            notes.append("No news moves the correlations: they are constant, and b has no effect.")
        elif a + b + self._solution.form.cost * g > MOST_PERSISTENCE - 1e-9:
            notes.append(
                "The correlations' persistence is at the limit that keeps their intercept positive "
                "definite."
            )
        if (integrated := self._initial.margins.persistence >= 1).any():
            notes.append(
                f"The variance of {listing(assets[integrated])} has a persistence of one, so its "
                "forecasts do not settle."
            )
        return tuple(notes)
