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
from covdyn.models.returns.bekk.likelihood import Likelihood, State
from covdyn.models.returns.bekk.resampling import NullTest, sampler
from covdyn.models.returns.bekk.results import DynamicsResults
from covdyn.models.returns.multiplicative import bandwidth as rules
from covdyn.models.returns.multiplicative import initial_errors, long_run, null_tests, published
from covdyn.models.returns.multiplicative.bands import Quantity
from covdyn.models.returns.multiplicative.bootstrap import draw_long_runs
from covdyn.models.returns.multiplicative.one_sided import (
    Effects,
    LongRun,
    MultiplicativeFiltered,
    Parameters,
)
from covdyn.models.returns.multiplicative.smoothing import Smoother
from covdyn.models.returns.multiplicative.steps import Design, Standardised

if TYPE_CHECKING:
    from covdyn.models.returns.multiplicative.model import MultiplicativeBEKK

TEST_METHODS = ("bootstrap", "score", "published")
BAND_METHODS = ("bootstrap", "published")
# The bands' widths are found on every so many days of the smoother's grid, and interpolated.
BAND_STRIDE = 3
# Cross-validation smooths away movements of Sigma that are as large as its noise, and inference
# must allow for them. So these shares of its bandwidth give the Sigma that the intervals' bootstrap
# simulates, and the one against which the bands measure their bias.
FOR_INTERVALS, FOR_BANDS = 1 / 2, 1 / 3
# With fewer days, full matrices are too weakly identified for their intervals to hold.
DAYS_PER_PARAMETER = 150
# The work that `tests` may spend on a bootstrap, a few seconds, counted as in `_quick_draws`.
QUICK_WORK = 1.5e9


class MultiplicativeResults(MultiplicativeFiltered, DynamicsResults):
    """A fitted `MultiplicativeBEKK` model, with every member of `Results`.

    Sigma is a two-sided average, so the fitted covariance of a day uses later days too. `forecast`
    and `filter` use earlier days only.

    Examples
    --------
    >>> import numpy as np
    >>> import covdyn as cd
    >>> returns = cd.BEKKProcess(A=0.3 * np.eye(2), B=0.9 * np.eye(2)).simulate(1000, seed=0)
    >>> fit = cd.MultiplicativeBEKK(returns, bandwidth=0.25, structure="diagonal").fit()
    >>> list(fit.params.index), fit.bandwidth
    (['A[1]', 'A[2]', 'B[1]', 'B[2]'], 0.25)
    """

    def __init__(
        self,
        model: MultiplicativeBEKK,
        design: Design,
        data: Standardised,
        maximum: Estimate,
        efficient: bool,
        starts: int,
        known_long_run: bool,
    ) -> None:
        self._known_long_run = known_long_run
        self._model, self._design, self._efficient, self._starts = model, design, efficient, starts
        self._initial_data, self._initial_x = data, maximum.x
        self.model, self.nobs = model._title, len(model._returns)
        self.converged, self.n_iter = maximum.converged, maximum.n_iter
        self._penalty, self._units = maximum.penalty, model._units
        x, self._step_share, size = maximum.x, 1.0, len(design.dynamics)
        if efficient:
            data, x, self._step_share = design.update(data, maximum)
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
        """A and B by rows, gamma, and the covariates' coefficients eta."""
        return pd.Series(self._final.x * self._model._units, self._model._names, name="estimate")

    @property
    def loglik(self) -> float:
        """The Gaussian log-likelihood of the returns, or under reduced rank of the factors.

        Sigma is fitted too, but `aic` and `bic` count `params` only. So compare them at one
        bandwidth, and never with those of a `BEKK` fit.
        """
        return self._final.value + self._standardised.log_jacobian

    @property
    def bandwidth(self) -> float:
        """That of step 1, as a share of the sample."""
        return self._design.first.width / self.nobs

    @property
    def update_bandwidth(self) -> float:
        """That of step 3, as a share of the sample."""
        return self._design.second.width / self.nobs

    @cached_property
    def _shift(self) -> FloatArray:
        if self._design.regime is None:
            raise InputError("the model has no regime")
        squares = packed.outer(self._standardised.y)
        return long_run.regime_shift(squares, self._design.regime, self._design.first)

    @property
    def regime_shift(self) -> pd.DataFrame | FloatArray:
        """The matrix that the regime adds to Sigma."""
        shift, assets = unpack(self._shift), self._u.assets
        return pd.DataFrame(shift, assets, assets) if self._u.labelled else shift

    @cached_property
    def _daily_effects(self) -> FloatArray | None:
        return self._daily_effects_with(self._known_long_run)

    def _daily_effects_with(self, known_level: bool) -> FloatArray | None:
        return self._influence(self._standardised, self._final, known_level, self._penalty > 0)

    def _influence(
        self, data: Standardised, state: State, known_level: bool, penalised: bool
    ) -> FloatArray | None:
        if self._efficient:
            found = inference.efficient_influence(state)
        elif known_level:
            found = inference.influence(data.likelihood, state.x, expected=penalised)
        else:
            found = initial_errors.influence(state, data.root)
        return None if found is None else self._units[:, None] * found

    @cached_property
    def _uncertainty(self) -> Uncertainty:
        method = "sandwich" + ", allowing for the estimated Sigma" * (not self._known_long_run)
        method = "sandwich, efficient score" if self._efficient else method
        return inference.uncertainty(self._daily_effects, len(self.params), method)

    @property
    def _needs_bootstrap(self) -> bool:
        return True  # smoothing biases the estimates, whatever the structure

    def _undersmoothed(self, share: float) -> FloatArray:
        """Step 1 with that share of the bandwidth, packed."""
        first, least = self._design.first, rules.least_width(self._dynamics.n)
        width = min(max(share * first.width, least * first.kernel.relative_width), first.width)
        sigma = long_run.kernel_estimate(self._standardised.y, replace(first, width=width), None)
        return (
            sigma if packed.safe_log_determinants(sigma) is not None else self._initial_data.sigma
        )

    @property
    def _doubts(self) -> list[str]:
        if not self._has_spillovers or self.nobs >= DAYS_PER_PARAMETER * len(self._dynamics):
            return []
        return [
            f"the intervals for B may be too narrow, as {self.nobs:,} days are few for "
            f"{len(self._dynamics)} parameters; a smaller structure has fewer"
        ]

    def _refitter(self) -> Callable[[np.random.Generator], tuple[FloatArray, FloatArray | None]]:
        data = self._standardised
        if self._model._cross_validated:
            data = replace(data, root=packed.roots(self._undersmoothed(FOR_INTERVALS))[0])
        sample = sampler(self._final, data.loadings(self._final))

        def refit(rng: np.random.Generator) -> tuple[FloatArray, FloatArray | None]:
            y = sample(rng)
            design = self._model._redesigned(self._design, y)
            data = design.step1(y)
            found = estimate(data.likelihood, warm=self._final.x, constrained=design.constrained)
            data, x, _ = design.update(data, found) if self._efficient else (data, found.x, 1)
            state, known = data.likelihood.state(x), self._known_long_run
            return x * self._units, self._influence(data, state, known, found.penalty > 0)

        return refit

    def _summary_facts(self) -> dict[str, str]:
        update = f"; {self.update_bandwidth:.4g} in the update" * self._updated
        chosen = ", by cross-validation" * self._model._cross_validated
        facts = {**super()._summary_facts(), "Bandwidth": f"{self.bandwidth:.4g}{chosen}{update}"}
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
        """Pointwise confidence bands for the long-run covariance Sigma.

        Parameters
        ----------
        quantity : {"variance", "correlation", "eigenvalue"}
            The functions of Sigma.
        level : float
            The coverage on each single day.
        method : {"bootstrap", "published"}
            "bootstrap" resamples the residuals, with the dynamics corrected for their bias, and
            works on the scale of logarithms or Fisher's z. After cross-validation it also allows
            for the bias of smoothing, by the estimate's mean squared distance from one with a third
            of the bandwidth. "published" takes the paper's variance: (28), which is much too small,
            or without the efficient steps (21).
        draws : int
            The number of bootstrap samples, at least 19.
        seed : int
            The seed of the bootstrap.

        Returns
        -------
        DataFrame
            Days down, and the columns ("lower", name), ("estimate", name) and ("upper", name).

        Examples
        --------
        >>> import covdyn as cd
        >>> returns = cd.BEKKProcess(A=[[0.3]], B=[[0.8]]).simulate(1000, seed=0)
        >>> bands = cd.MultiplicativeBEKK(returns).fit().bands(draws=39)
        >>> bool(bands["lower"].iloc[500, 0] < 1 < bands["upper"].iloc[500, 0])
        True
        """
        from scipy.special import ndtri, stdtrit

        check_choice("method", method, BAND_METHODS)
        upper = (1 + check_positive("level", level, below=1)) / 2
        of, days = Quantity(quantity, self._data.assets, self._dynamics.n), self._band_days
        estimates = of(self._sigma)
        if method == "published":
            self._check_plain("the published band")
            variance = published.variance if self._efficient else initial_errors.long_run_variance
            slopes = of.gradient(self._sigma[days]).reshape(len(days), len(of.names), -1)
            slopes = slopes @ packed.duplication(self._dynamics.n)
            covariance = variance(self._standardised.root[:, days], self._final)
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
            if self._model._cross_validated:
                rough, smooth = (
                    of.stretch(of(self._long_run.of_assets(unpack(sigma.T))))
                    for sigma in (self._undersmoothed(FOR_BANDS), self._initial_data.sigma)
                )
                bias = np.sqrt(np.mean((rough - smooth) ** 2, axis=0))
                margin = np.hypot(margin, ndtri(upper) * bias)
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

    def plug_in_bandwidth(
        self, function: str = "trace", *, trim: float = rules.TRIM, pointwise: bool = False
    ) -> float | pd.Series:
        """The bandwidth for step 3 that minimises the estimated mean squared error, by rule (32).

        It is (V / (4 b^2 T))^(1/5), where V is the variance and b the bias constant of a function
        of Sigma. Both are estimated after step 2, and b by a local cubic.

        Parameters
        ----------
        function : {"trace", "determinant", "correlation"}
            The function of Sigma. "correlation" is the mean over all pairs.
        trim : float
            The share of the sample left out at each end, where the estimate of b is mostly noise.
            This departs from the paper, which has 0.
        pointwise : bool
            Give each day its own bandwidth, in place of one for the mean of V and b^2.

        Returns
        -------
        float or Series

        Examples
        --------
        >>> import covdyn as cd
        >>> returns = cd.BEKKProcess(A=[[0.3]], B=[[0.9]]).simulate(1000, seed=0)
        >>> fit = cd.MultiplicativeBEKK(returns).fit()
        >>> 0 < fit.plug_in_bandwidth() <= 1, len(fit.plug_in_bandwidth(pointwise=True))
        (True, 1000)
        """
        check_choice("function", function, rules.FUNCTIONS)
        self._check_plain("the plug-in rule")
        trim = 0.0 if trim == 0 else check_positive("trim", trim, below=0.5)
        data, kernel = self._initial_data, self._design.first.kernel
        given = (data.y, data.root, data.likelihood.state(self._initial_x), kernel, function)
        if not pointwise:
            return rules.plug_in(*given, trim)
        days = np.unique(np.linspace(0, self.nobs - 1, 500).astype(int))
        each = rules.minimiser(*rules.error_terms(*given, days), data.y, kernel)
        return pd.Series(
            np.interp(range(self.nobs), days, each), self._data.dates, name="bandwidth"
        )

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

    def _constancy(self) -> NullTest:
        self._check_test_size("constancy", 14, 2)
        null = null_tests.with_constant_level(self._design, self._standardised.y)
        x = self._refit(null.likelihood, "with a constant long-run covariance")
        return null_tests.constancy(self._design, null, x)

    def _split_sample(self) -> NullTest:
        self._check_test_size("split-sample", 4, 5)
        return null_tests.split_sample(self._design, self._initial_data, self._initial_x)

    def constancy_test(
        self, *, method: str = "bootstrap", draws: int = 199, seed: Seed = 0
    ) -> pd.Series:
        """Test that Sigma is constant, so that a stationary BEKK model would do.

        The statistic is the score for a quartic polynomial in time, in each entry of Sigma, at the
        fit with Sigma constant. It does not depend on the bandwidth.

        Parameters
        ----------
        method : {"bootstrap", "score", "published"}
            "bootstrap" compares the statistic with those of samples simulated from that fit, with
            its residuals resampled. "score" compares it with its chi-squared limit, which rejects
            too often when volatility is persistent. "published" is the paper's statistic, which
            nearly always rejects.
        draws : int
            The number of bootstrap samples, at least 19. The p-value is at least 1 / (draws + 1).
        seed : int or numpy.random.Generator
            The seed of the bootstrap.

        Returns
        -------
        Series
            `statistic`, the `df` of its limit, and `pvalue`.

        Examples
        --------
        >>> import numpy as np
        >>> import covdyn as cd
        >>> rising = np.linspace(1, 9, 1500)[:, None, None]
        >>> y = cd.BEKKProcess(A=[[0.3]], B=[[0.7]]).simulate(1500, seed=0, long_run=rising)
        >>> bool(cd.MultiplicativeBEKK(y).fit().constancy_test()["pvalue"] < 0.05)
        True
        """
        check_choice("method", method, TEST_METHODS)
        if method == "published":
            self._check_published("the published test")
            data, smoother = self._standardised, self._design.second
            return published.constancy_test(data.sigma, data.root, self._final, smoother)
        test = self._constancy()
        if method == "bootstrap" and test.doubt:
            warn(test.doubt)
        return test.asymptotic() if method == "score" else test.bootstrap(draws, seed)

    def _tests(self) -> list[Callable[[], Rows]]:
        return [*super()._tests(), self._constancy_row]

    @property
    def _quick_draws(self) -> int | None:
        """The most draws that `tests` can afford. A draw's work is in the statistic's paths of
        matrices, and in the refit, whose iterations grow with the parameters."""
        n, size = self._dynamics.n, len(self._dynamics)
        m = triangle_size(n)
        work = (self.nobs + 500) * m * ((5 * m + size) * n + 8 * size)
        return next((d for d in (199, 99, 39) if d * work <= QUICK_WORK), None)

    def _constancy_row(self) -> Rows:
        test, draws = self._constancy(), self._quick_draws
        found = test.asymptotic() if draws is None else test.bootstrap(draws, 0)
        how = "score" + "; p may be too small" * (draws is None or bool(test.doubt))
        label = f"the long-run covariance is constant ({how})"
        return {label: (found["statistic"], found["pvalue"])}

    def split_sample_test(
        self, *, method: str = "bootstrap", draws: int = 199, seed: Seed = 0
    ) -> pd.Series:
        """Test that A, B and gamma are the same in both halves of the sample.

        The statistic is the score for a change at half time, at the fit of step 2.

        Parameters
        ----------
        method : {"bootstrap", "score", "published"}
            As for `constancy_test`. "published" is the paper's Wald test, which refits steps 1 and
            2 to each half, and rejects too often.
        draws : int
            The number of bootstrap samples, at least 19.
        seed : int or numpy.random.Generator
            The seed of the bootstrap.

        Returns
        -------
        Series
            `statistic`, the `df` of its limit, and `pvalue`.

        Examples
        --------
        >>> import covdyn as cd
        >>> y = cd.BEKKProcess(A=[[0.3]], B=[[0.9]]).simulate(1000, seed=0)
        >>> int(cd.MultiplicativeBEKK(y).fit().split_sample_test(draws=19)["df"])
        2
        """
        check_choice("method", method, TEST_METHODS)
        if method != "published":
            test = self._split_sample()
            return test.asymptotic() if method == "score" else test.bootstrap(draws, seed)
        self._check_plain("the published test")
        data, design = self._initial_data, self._design
        halves = []
        for y in np.split(data.y, [self.nobs // 2], axis=1):
            smoother = Smoother(design.first.kernel, self.bandwidth * y.shape[1], y.shape[1])
            likelihood = replace(design, first=smoother).step1(y).likelihood
            x = self._refit(likelihood, "of one half")
            found = inference.uncertainty(inference.influence(likelihood, x), len(x), "")
            halves.append((x, found.covariance))
        return published.wald_test(design.dynamics, halves)

    def simulate(self, nobs: int, seed: Seed = None) -> Columns:
        """Simulate returns from the fitted model, with Gaussian shocks.

        Parameters
        ----------
        nobs : int
            The number of days, over which the fitted path of Sigma is stretched.
        seed : int or numpy.random.Generator, optional

        Returns
        -------
        DataFrame or ndarray
            Days down and assets across.
        """
        nobs, rng = check_count("nobs", nobs), np.random.default_rng(seed)
        days = np.linspace(0, self.nobs - 1, nobs).round().astype(int)
        shocks = process.draw_shocks(rng, nobs, self._dynamics.n, None)
        y = process.simulate(self._recursion, self._start, shocks, self._own_loadings[:, :, days])
        if self._long_run.basis is not None:
            y = np.einsum("tik,kt->it", self._long_run.basis[days], y)
        return process.as_sample(y, self._data)
