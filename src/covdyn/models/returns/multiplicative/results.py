"""A fitted multiplicative model, with its bands and tests."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from covdyn._errors import ConvergenceWarning, InputError, check_choice, check_count, warn
from covdyn._matrices import triangle_size, unpack
from covdyn._panel import Columns, check_positive
from covdyn._sizes import check_memory
from covdyn._typing import FloatArray, IntArray, Seed
from covdyn.models.numerics import packed
from covdyn.models.residual_tests import Rows
from covdyn.models.results import Uncertainty
from covdyn.models.returns.bekk import inference, process
from covdyn.models.returns.bekk.estimation import Estimate, estimate
from covdyn.models.returns.bekk.filtered import DynamicsResults
from covdyn.models.returns.bekk.likelihood import Likelihood
from covdyn.models.returns.multiplicative import long_run, published, score_tests
from covdyn.models.returns.multiplicative.bands import Quantity
from covdyn.models.returns.multiplicative.bootstrap import draw_long_runs
from covdyn.models.returns.multiplicative.one_sided import (
    Effects,
    LongRun,
    MultiplicativeFiltered,
    Parameters,
)
from covdyn.models.returns.multiplicative.smoothing import Smoother
from covdyn.models.returns.multiplicative.steps import Design, Standardised, step4

if TYPE_CHECKING:
    from covdyn.models.returns.multiplicative.model import MultiplicativeBEKK

TEST_METHODS = ("score", "published")
BAND_METHODS = ("bootstrap", "published")
# The bands' widths are found on every so many days of the smoother's grid, and interpolated.
BAND_STRIDE = 3


class MultiplicativeResults(MultiplicativeFiltered, DynamicsResults):
    """`params` holds A and B by rows, gamma, and the covariates' coefficients eta.

    Sigma is a two-sided average, so the fitted covariance of a day uses later days too. `forecast`
    and `filter` do not.
    """

    def __init__(
        self,
        model: MultiplicativeBEKK,
        design: Design,
        data: Standardised,
        maximum: Estimate,
        efficient: bool,
        starts: int,
    ) -> None:
        self._model, self._design, self._efficient, self._starts = model, design, efficient, starts
        self._initial_data, self._initial_x = data, maximum.x
        self.model, self.nobs = model._title, len(model._returns)
        self.converged, self.n_iter = maximum.converged, maximum.n_iter
        self._penalised = maximum.penalised
        x, self._step_share, size = maximum.x, 1.0, len(design.dynamics)
        if efficient:
            data = design.standardise(data.y, design.step3(data, x))
            x, self._step_share = step4(data.likelihood, x, design.constrained, self._penalised)
            x = np.append(x[:size] * design.dynamics.signs(x[:size]), x[size:])
        self._standardised, self._final = data, data.likelihood.state(x)
        self._draws: dict[tuple[int, int], FloatArray] = {}

        squares = packed.outer(data.y)
        if design.regime is not None:
            squares = squares - np.outer(self._shift, design.regime)
        slope = long_run.final_slope(squares, design.second)
        path = LongRun(data.sigma, data.sigma[:, -1], slope, model._basis)
        effects = None if model._covariates is None else Effects(model._covariates, x[size:])
        level = packed.outer(data.y).mean(axis=1)
        parameters = Parameters(design.dynamics, x[:size], effects, design.first, level)
        super().__init__(model._returns, path, parameters, model._covariates)

    @property
    def _phi(self) -> FloatArray:
        return self._final.phi

    @cached_property
    def params(self) -> pd.Series:
        return pd.Series(self._final.x * self._model._units, self._model._names, name="estimate")

    @property
    def loglik(self) -> float:
        """Of the returns, or under reduced rank of the factors. Sigma is fitted too, but `aic` and
        `bic` count `params` only: compare them at one bandwidth, and never with a `BEKK`'s."""
        return self._final.value + self._standardised.log_jacobian

    @property
    def bandwidth(self) -> float:
        return self._design.first.width / self.nobs

    @property
    def update_bandwidth(self) -> float:
        return self._design.second.width / self.nobs

    @cached_property
    def _shift(self) -> FloatArray:
        if self._design.regime is None:
            raise InputError("the model has no regime")
        squares = packed.outer(self._standardised.y)
        return long_run.regime_shift(squares, self._design.regime, self._design.first)

    @property
    def regime_shift(self) -> pd.DataFrame | FloatArray:
        """What the regime adds to Sigma."""
        shift, assets = unpack(self._shift), self._u.assets
        return pd.DataFrame(shift, assets, assets) if self._u.labelled else shift

    @cached_property
    def _uncertainty(self) -> Uncertainty:
        if self._efficient:
            found, method = inference.efficient_influence(self._final), "sandwich, efficient score"
        else:
            likelihood, method = self._standardised.likelihood, "sandwich"
            found = inference.influence(likelihood, self._final.x, expected=self._penalised)
        return inference.uncertainty(found, np.diag(self._model._units), method)

    def _summary_facts(self) -> dict[str, str]:
        update = f"; {self.update_bandwidth:.4g} in the update" * self._updated
        facts = {**super()._summary_facts(), "Bandwidth": f"{self.bandwidth:.4g}{update}"}
        if (shares := self._model._shares) is not None:
            held = f"{shares.mean():.1%} of the variance, and at least {shares.min():.1%}"
            facts["Rank"] = f"{self._dynamics.n}, with {held}"
        return facts

    @property
    def _fit_notes(self) -> tuple[str, ...]:
        cut = f"Only {self._step_share:.3g} of the efficient-score step could be taken."
        return super()._fit_notes + (cut,) * (self._step_share < 1)

    @property
    def _updated(self) -> bool:
        return self._efficient and self._design.regime is None

    def _check_plain(self, what: str) -> None:
        design = self._design
        if not (design.regime is None and design.covariates is None and self._model._basis is None):
            raise InputError(
                f"{what} is for the model without a regime, covariates or reduced rank"
            )

    def _check_published(self, what: str) -> None:
        self._check_plain(what)
        if not self._efficient:
            raise InputError(
                f"{what} is for the updated long-run covariance; fit with efficient=True"
            )

    def bands(
        self,
        quantity: str = "variance",
        *,
        level: float = 0.95,
        method: str = "bootstrap",
        draws: int = 199,
        seed: int = 0,
    ) -> pd.DataFrame:
        """Pointwise bands for each "variance", "correlation" or "eigenvalue" of Sigma.

        The columns are ("lower", name), ("estimate", name) and ("upper", name). Neither method
        allows for the bias of smoothing. The "published" bands, from (28), are much too narrow.
        """
        from scipy.special import ndtri, stdtrit

        check_choice("method", method, BAND_METHODS)
        upper = (1 + check_positive("level", level, below=1)) / 2
        of, days = Quantity(quantity, self._data.assets, self._dynamics.n), self._band_days
        estimates = of(self._sigma)
        if method == "published":
            self._check_published("the published band")
            slopes = of.gradient(self._sigma[days]).reshape(len(days), len(of.names), -1)
            slopes = slopes @ packed.duplication(self._dynamics.n)
            covariance = published.variance(self._standardised.root[:, days], self._final)
            variances = packed.interpolate(
                np.sum(slopes @ covariance * slopes, 2).T, days, self.nobs
            )
            margin = ndtri(upper) * np.sqrt(variances * self._design.second.squared_weights).T
            limits = estimates - margin, estimates + margin
        else:
            sample = self._bootstrap(check_count("draws", draws, 19), check_count("seed", seed, 0))
            values = of.stretch(of(self._long_run.of_assets(unpack(sample.mT), days)))
            errors = packed.interpolate(values.std(axis=0, ddof=1).T, days, self.nobs).T
            margin, centre = stdtrit(len(sample) - 1, upper) * errors, of.stretch(estimates)
            limits = of.shrink(centre - margin), of.shrink(centre + margin)
        parts = {"lower": limits[0], "estimate": estimates, "upper": limits[1]}
        dates = self._data.dates
        return pd.concat({k: pd.DataFrame(v, dates, of.names) for k, v in parts.items()}, axis=1)

    @cached_property
    def _band_days(self) -> IntArray:
        regime = self._design.regime
        switches = np.empty(0, int) if regime is None else np.flatnonzero(np.diff(regime))
        grid = self._design.second.grid
        return np.unique(np.concatenate([grid[::BAND_STRIDE], grid[-1:], switches, switches + 1]))

    def _bootstrap(self, draws: int, seed: int) -> FloatArray:
        if (draws, seed) not in self._draws:
            fit = (self._design, self._standardised, self._final, self._initial_x, self._updated)
            rng = np.random.default_rng(seed)
            self._draws = {(draws, seed): draw_long_runs(*fit, self._band_days, draws, rng)}
        return self._draws[draws, seed]

    def _refit(self, likelihood: Likelihood, what: str) -> FloatArray:
        maximum = estimate(likelihood, self._starts, constrained=self._design.constrained)
        if not maximum.converged:
            warn(f"the fit {what} did not converge, so the test may mislead", ConvergenceWarning)
        return maximum.x

    def _check_test_size(self, name: str, per_entry: int, per_parameter: int) -> None:
        """A score test holds so many paths of matrices for each entry of Sigma and parameter."""

        def numbers(n: int) -> float:
            m, size = triangle_size(n), len(replace(self._dynamics, n=n))
            return (per_entry * m + per_parameter * size) * m * self.nobs

        check_memory(f"the {name} test", self._dynamics.n, "assets", numbers)

    def constancy_test(self, *, method: str = "score") -> pd.Series:
        """Test that Sigma is constant, so that a stationary BEKK model would do.

        The "score" test looks for a polynomial trend. The "published" one nearly always rejects.
        """
        check_choice("method", method, TEST_METHODS)
        data, design = self._standardised, self._design
        if method == "published":
            self._check_published("the published test")
            return published.constancy_test(data.sigma, data.root, self._final, design.second)
        self._check_test_size("constancy", 14, 2)
        mean = packed.outer(data.y).mean(axis=1, keepdims=True)
        null = design.standardise(data.y, np.repeat(mean, self.nobs, axis=1))
        x = self._refit(null.likelihood, "with a constant long-run covariance")
        return score_tests.constancy_test(null.likelihood.state(x), null.root)

    def _tests(self) -> list[Callable[[], Rows]]:
        return [*super()._tests(), self._constancy_row]

    def _constancy_row(self) -> Rows:
        test = self.constancy_test()
        return {"the long-run covariance is constant (score)": (test["statistic"], test["pvalue"])}

    def split_sample_test(self, *, method: str = "score") -> pd.Series:
        """Test that A, B and gamma are the same in both halves of the sample.

        The "published" Wald test refits steps 1 and 2 to each half, and rejects too often.
        """
        check_choice("method", method, TEST_METHODS)
        data, design = self._initial_data, self._design
        if method == "score":
            self._check_test_size("split-sample", 4, 5)
            return score_tests.split_sample_test(data.likelihood.state(self._initial_x), data.root)
        self._check_plain("the published test")
        halves = []
        for y in np.split(data.y, [self.nobs // 2], axis=1):
            smoother = Smoother(design.first.kernel, self.bandwidth * y.shape[1], y.shape[1])
            likelihood = replace(design, first=smoother).step1(y).likelihood
            x = self._refit(likelihood, "of one half")
            found = inference.uncertainty(inference.influence(likelihood, x), np.eye(len(x)), "")
            halves.append((x, found.covariance))
        return published.wald_test(design.dynamics, halves)

    def simulate(self, nobs: int, seed: Seed = None) -> Columns:
        """Gaussian returns from the fit, with its long-run path stretched over `nobs` days."""
        nobs, rng = check_count("nobs", nobs), np.random.default_rng(seed)
        days = np.linspace(0, self.nobs - 1, nobs).round().astype(int)
        shocks = process.draw_shocks(rng, nobs, self._dynamics.n, None)
        y = process.simulate(self._recursion, self._start, shocks, self._own_loadings[:, :, days])
        if self._long_run.basis is not None:
            y = np.einsum("tik,kt->it", self._long_run.basis[days], y)
        return process.as_sample(y, self._data)
