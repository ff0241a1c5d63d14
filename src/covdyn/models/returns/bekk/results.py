"""What fits of the BEKK and multiplicative models share: persistence, intervals and tests."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Callable
from functools import cached_property

import numpy as np
import pandas as pd

from covdyn._errors import InputError, check_choice, check_count, warn
from covdyn._matrices import positive_definite, unpack
from covdyn._typing import FloatArray, Seed
from covdyn.models.numerics.packed import NotDefiniteError
from covdyn.models.precision import effective_days, quantiles
from covdyn.models.residual_tests import LAGS, Rows, ljung_box_rows
from covdyn.models.results import Results
from covdyn.models.returns.bekk.filtered import FilteredReturns
from covdyn.models.returns.bekk.intervals import Estimates, critical_values
from covdyn.models.returns.bekk.resampling import LEAST_DRAWS, repeated

INTERVAL_METHODS = ("bootstrap", "t", "normal")


class DynamicsResults(FilteredReturns, Results):
    """A fit with BEKK dynamics."""

    # The weight of log det W in what was maximised.
    _penalty: float
    # The reported parameters over the optimiser's.
    _units: FloatArray
    _t_draws: tuple[tuple[int, Seed], FloatArray] | None = None

    @property
    @abstractmethod
    def _phi(self) -> FloatArray: ...

    @property
    @abstractmethod
    def _daily_effects(self) -> FloatArray | None:
        """Each day's part in the error of `params`; None if they are not identified."""

    @abstractmethod
    def _refitter(self) -> Callable[[np.random.Generator], tuple[FloatArray, FloatArray | None]]:
        """A function that draws a sample from this fit, and gives its params and daily effects."""

    @property
    def persistence(self) -> float:
        """The spectral radius of A (x) A + B (x) B + C (x) C / 2."""
        return self._dynamics.persistence(self._phi)

    @property
    def spectral_radius(self) -> float:
        """The same as `persistence`."""
        return self.persistence

    @property
    def half_life(self) -> float:
        """The number of days in which a shock to the covariance halves."""
        persistence = max(self.persistence, 1e-300)
        return math.log(0.5) / math.log(persistence) if persistence < 1 else math.inf

    @cached_property
    def _estimates(self) -> Estimates:
        effects = self._daily_effects
        if effects is None:
            effects = np.full((len(self.params), self.nobs), np.nan)
        return Estimates.of(self._dynamics, self.params.to_numpy(), effects, self._units)

    def _redrawing(self) -> Callable[[np.random.Generator], Estimates]:
        refit, own = self._refitter(), self._estimates.values

        def draw(rng: np.random.Generator) -> Estimates:
            params, effects = refit(rng)
            if effects is None:
                raise NotDefiniteError
            return Estimates.of(self._dynamics, params, effects, self._units, like=own)

        return draw

    @property
    def _has_spillovers(self) -> bool:
        return self._dynamics.kind == "full" and self._dynamics.n > 1

    @property
    def _needs_bootstrap(self) -> bool:
        return self._has_spillovers

    def _t_ratios(self, draws: int, seed: Seed) -> FloatArray:
        kept = self._t_draws
        if kept is None or kept[0] != (draws, seed) or not isinstance(seed, int):
            draw, own = self._redrawing(), self._estimates.values
            ratios = repeated(
                lambda rng: draw(rng).t_ratios(own), draws, np.random.default_rng(seed)
            )
            kept = self._t_draws = (draws, seed), ratios
        return kept[1]

    def _limits(self, level: float, method: str | None, draws: int, seed: Seed) -> FloatArray:
        """(parameters and persistence, 2)."""
        if method is not None:
            check_choice("method", method, INTERVAL_METHODS)
        estimates, draws = self._estimates, check_count("draws", draws, LEAST_DRAWS)
        critical = quantiles(
            level, None if method == "normal" else effective_days(estimates.effects)
        )
        self._warn_if_undefined()
        resample = method == "bootstrap" or (method is None and self._needs_bootstrap)
        if resample and self._daily_effects is not None:
            try:
                ratios = self._t_ratios(draws, seed)
            except InputError as error:
                if method is not None:
                    raise
                warn(f"{self.model}: the intervals may be too narrow, as {error}")
            else:
                if level * (len(ratios) + 1) > len(ratios) + 1e-9:
                    warn(f"{len(ratios)} draws are too few for a level of {level}; raise draws")
                critical = critical_values(ratios, level)
        return estimates.values[:, None] + np.outer(critical * estimates.errors, [-1, 1])

    def conf_int(
        self, level: float = 0.95, *, method: str | None = None, draws: int = 199, seed: Seed = 0
    ) -> pd.DataFrame:
        """Confidence intervals for the parameters: the estimate, plus or minus a critical value
        times its standard error.

        Parameters
        ----------
        level : float
            The intervals' coverage.
        method : {"bootstrap", "t", "normal"}, optional
            Where the critical values come from. "bootstrap" refits samples that are simulated from
            the fit with its residuals resampled, and takes the quantile of their absolute t-ratios.
            "t" takes Student's, with as many degrees of freedom as there are days that carry the
            standard error. "normal" agrees with `pvalues`, and is too narrow for daily returns.
            The default is "t" for a diagonal or scalar `BEKK`, and otherwise "bootstrap".
        draws : int
            The number of bootstrap samples, each of which costs a fit from one starting point.
        seed : int or numpy.random.Generator
            The seed of the bootstrap.

        Returns
        -------
        DataFrame
            A row for each parameter, with `lower` and `upper`.

        Examples
        --------
        >>> import covdyn as cd
        >>> returns = cd.BEKKProcess(A=[[0.3]], B=[[0.9]]).simulate(2000, seed=0)
        >>> lower, upper = cd.BEKK(returns).fit().conf_int().loc["A[1,1]"]
        >>> lower < 0.3 < upper
        True
        """
        limits = self._limits(level, method, draws, seed)[:-1]
        self._warn_of_doubts()
        return pd.DataFrame(limits, self.params.index, ["lower", "upper"])

    def persistence_interval(
        self, level: float = 0.95, *, method: str | None = None, draws: int = 199, seed: Seed = 0
    ) -> pd.Series:
        """A confidence interval for `persistence`, with its standard error by the delta method.

        Parameters
        ----------
        level, method, draws, seed
            As for `conf_int`, whose bootstrap samples it shares.

        Returns
        -------
        Series
            `estimate`, `std_error`, `lower` and `upper`. The interval may reach beyond one.

        Examples
        --------
        >>> import covdyn as cd
        >>> process = cd.BEKKProcess(A=[[0.3]], B=[[0.9]])
        >>> interval = cd.BEKK(process.simulate(2000, seed=0)).fit().persistence_interval()
        >>> bool(interval["lower"] < process.persistence < interval["upper"])
        True
        """
        lower, upper = self._limits(level, method, draws, seed)[-1]
        values = [self.persistence, self._estimates.errors[-1], max(lower, 0), upper]
        return pd.Series(values, ["estimate", "std_error", "lower", "upper"], name="persistence")

    def _tests(self) -> list[Callable[[], Rows]]:
        return [self._portmanteau_row, self._variance_tests]

    def _portmanteau_row(self) -> Rows:
        test = self.portmanteau_test(LAGS)
        label = f"no autocorrelation to lag {LAGS} (portmanteau)"
        return {label: (test["statistic"], test["pvalue"])}

    def _variance_tests(self) -> Rows:
        return ljung_box_rows(self._residuals.T**2, self._u.assets, "squared residuals")

    def _summary_facts(self) -> dict[str, str]:
        facts = {"Persistence": f"{self.persistence:.4f}, a half-life of {self.half_life:.1f} days"}
        if self._has_spillovers:
            facts["Spillovers"] = "A[i,j] and B[i,j] run from j to i"
        if self._needs_bootstrap:
            facts["p-values"] = "asymptotic, and often too small; see conf_int()"
        return facts

    @property
    def _fit_notes(self) -> tuple[str, ...]:
        notes = []
        if self.persistence >= 1:
            notes.append("The persistence is not below one, so forecasts do not settle.")
        if self._penalty:
            times = f"{self._penalty:g} " * (self._penalty != 1)
            notes.append(
                "The search found no maximum with a positive definite intercept W, so these "
                f"estimates maximise the log-likelihood plus {times}log det W. The free fit is "
                "fit(constrained=False)."
            )
        if not positive_definite(unpack(self._recursion.omega)):
            notes.append(
                "The intercept is not positive definite. Every fitted covariance is, but one "
                "filtered from other data or simulated may not be."
            )
        return tuple(notes)
