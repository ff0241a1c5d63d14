"""A fitted CBF or CAW model."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from covdyn._errors import InputError, check_choice, check_count, listing, warn
from covdyn._matrices import positive_definite, triangle_size, unpack
from covdyn._sizes import check_memory
from covdyn._typing import FloatArray, Matrices, Seed
from covdyn.models.matrices.cbf.diagnostics import VARIANCES, InnerProducts
from covdyn.models.matrices.cbf.estimation import Estimate
from covdyn.models.matrices.cbf.inference import Expansion, expand
from covdyn.models.matrices.cbf.process import CBFFiltered, CBFProcess
from covdyn.models.precision import FEW_FOR_HAR_SUMS, FEW_REVERSIONS, effective_days, mean_doubts
from covdyn.models.residual_tests import Rows
from covdyn.models.results import Results, Uncertainty

if TYPE_CHECKING:
    from covdyn.models.matrices.cbf.model import MatrixModel

# The 5% point of a likelihood-ratio test of one parameter on its boundary.
BOUNDARY_CRITICAL_VALUE = 2.706
_TEST_COLUMNS = pd.Index(["statistic", "pvalue"])


class CBFResults(CBFFiltered, Results):
    """A fitted CBF or CAW model, with every member of `Results`.

    `notes` reports estimates on a boundary. If the data have no heavier tails than the Wishart
    distribution, `nu2` is infinite and the fit is that of the CAW model.

    Attributes
    ----------
    process : CBFProcess
        The fitted process, with the estimates as matrices.

    Examples
    --------
    >>> import covdyn as cd
    >>> import numpy as np
    >>> process = cd.CBFProcess(np.eye(2), [0.5 * np.eye(2)], [0.8 * np.eye(2)], nu1=20, nu2=15)
    >>> rcov = process.simulate(1000, seed=0)
    >>> fit = cd.CBF(rcov).fit()
    >>> fit.converged, fit.persistence.round(1).tolist()
    (True, [0.9, 0.9])
    >>> fit.inner_product_test([2, 5])["pvalue"].gt(0.05).tolist()
    [True, True]
    """

    def __init__(self, model: MatrixModel, found: Estimate, robust: bool) -> None:
        likelihood, theta = found.likelihood, found.point.theta
        series, p = likelihood.series, len(likelihood.windows)
        matrices = likelihood.structure.matrices(theta[likelihood.dynamics])
        omega = unpack(found.point.recursion.omega)
        process = CBFProcess(
            omega,
            matrices[:p],
            matrices[p:],
            nu1=theta[0],
            nu2=theta[1] if likelihood.degrees == 2 else math.inf,
            har=model._har,
        )
        process._assets, process._labelled = series.assets, series.labelled
        process._recursion = found.point.recursion
        super().__init__(series, process, likelihood.mean)
        self._sigma = found.point.sigma[:, found.point.recursion.q :]
        self.model, self.nobs = model._title, len(series)
        self.converged, self.n_iter = found.converged, found.n_iter
        self._specification, self._found, self._robust = model, found, robust
        self._wishart_limit = likelihood.degrees < model._degrees
        self._inner_products: InnerProducts | None = None

    @cached_property
    def params(self) -> pd.Series:
        """The degrees of freedom, the entries of each A and B, and those of S or Omega."""
        theta = self._found.point.theta
        values = np.insert(theta, 1, math.inf) if self._wishart_limit else theta
        return pd.Series(values, index=self._specification._names, name="estimate")

    @cached_property
    def loglik(self) -> float:
        """The log-likelihood of all days, constants included."""
        return self._found.point.loglik

    @property
    def persistence(self) -> pd.Series:
        """Each asset's sum of squared own coefficients, which leaves out any spillovers."""
        return self.process.persistence

    @property
    def spectral_radius(self) -> float:
        """The spectral radius of the sum of the Kronecker squares of every A and B."""
        return self.process.spectral_radius

    @property
    def unconditional_mean(self) -> pd.DataFrame | FloatArray:
        """The mean matrix of the fitted process, which must be stationary."""
        return self.process.unconditional_mean

    def simulate(self, nobs: int, seed: Seed = None, *, burn: int = 500) -> Matrices:
        """Simulate the fitted process, with errors from its fitted distribution.

        Parameters
        ----------
        nobs : int
            The number of days.
        seed : int or numpy.random.Generator, optional
        burn : int
            The number of earlier days that are drawn and discarded.

        Returns
        -------
        DataFrame or ndarray
            Matrices, indexed by (day, asset) or of shape (nobs, n, n).
        """
        return self.process.simulate(nobs, seed, burn=burn)

    def filter(self, rcov: Matrices) -> CBFFiltered:
        """Run the fitted recursion over other data.

        It starts from the fitted sample's mean, so no day's result uses a later day. To continue
        from the end of the fitted sample, use `append`.

        Parameters
        ----------
        rcov : DataFrame or array
            Positive definite matrices, indexed by (date, asset) or of shape (T, n, n).
            Assets are matched by name.

        Returns
        -------
        CBFFiltered
        """
        return self._on(self._to_filter(rcov))

    def inner_product_test(
        self, lags: int | Iterable[int] = range(2, 7), *, variance: str = "valid"
    ) -> pd.DataFrame:
        """Test the null that the standardised residuals are serially uncorrelated.

        The statistic is a quadratic form in the mean inner products of residual matrices that are
        1 to l days apart. It is Pi(l) of Zhou et al. (2022) after maximum likelihood, and Pi_v(l)
        after targeting. Under the null it is chi-square with l degrees of freedom.

        Parameters
        ----------
        lags : int or iterable of int
            The values of l.
        variance : {"valid", "outer-product", "published"}
            How the estimation error is allowed for. "valid" assumes independent innovations of
            any distribution. "outer-product" lets their variance change, but rejects too often
            when the tails are heavy. "published" is the paper's, and rejects too seldom.

        Returns
        -------
        DataFrame
            A row for each l, with `statistic` and `pvalue`.
        """
        check_choice("variance", variance, VARIANCES)
        orders = [
            check_count("lags", lag) for lag in (lags if isinstance(lags, Iterable) else [lags])
        ]
        values = np.column_stack(self._test_inner_products(orders, variance))
        return pd.DataFrame(values, pd.Index(np.array(orders), name="lags"), _TEST_COLUMNS)

    def _test_inner_products(
        self, orders: list[int], variance: str
    ) -> tuple[FloatArray, FloatArray]:
        """The statistics and their p-values."""
        from scipy.special import chdtrc

        if not orders or 2 * max(orders) >= self.nobs:
            raise InputError(f"lags must lie between 1 and {(self.nobs - 1) // 2}, half the sample")
        if self._expansion is None:
            raise InputError(f"{self.model} has no test. {self._uncertainty.notes[0]}")
        if self._found.vanished.any():
            warn(f"{self.model}: the test treats the matrices estimated as zero as known")
        if self._inner_products is None or self._inner_products.lags < max(orders):
            check_memory(
                "the inner-product test",
                self._data.n,
                "assets",
                lambda n: (5 * max(orders) + 7) * triangle_size(n) * self.nobs + n**4,
            )
            self._inner_products = InnerProducts(
                self._found, self._expansion, self._standardised, max(orders)
            )
        statistics = self._inner_products.statistics(orders, variance)
        return statistics, chdtrc(orders, statistics)

    def _tests(self) -> list[Callable[[], Rows]]:
        return [self._inner_product_rows]

    def _inner_product_rows(self) -> Rows:
        return {
            f"no autocorrelation to lag {lag} (inner products)": (statistic, p)
            for lag, statistic, p in self.inner_product_test([2, 5]).itertuples()
        }

    @cached_property
    def _expansion(self) -> Expansion | None:
        return expand(self._found)

    @cached_property
    def _uncertainty(self) -> Uncertainty:
        likelihood, expansion, size = self._found.likelihood, self._expansion, len(self.params)
        if likelihood.targeting:
            method = "two-step sandwich"
        else:
            method = "sandwich" if self._robust else "inverse Hessian"
        if expansion is None:
            note = (
                "The Hessian of the log-likelihood is not negative definite, so there are no "
                "standard errors. The model may have more lags or terms than the data identify."
            )
            return Uncertainty(np.full((size, size), np.nan), method, (note,))
        covariance, notes = expansion.covariance(self._robust), []
        covariance[~expansion.regular] = covariance[:, ~expansion.regular] = np.nan
        if self._found.vanished.any():
            names = self._specification._names[self._specification._degrees :]
            zeros = names[: len(likelihood.structure)][self._found.vanished]
            matrices = listing(dict.fromkeys(name.partition("[")[0] for name in zeros))
            notes.append(
                f"Estimated as zero, where the usual standard errors do not exist: {matrices}. "
                "The other errors treat that as known."
            )
        if self._found.nu1_held:
            notes.append("A nu1 that is held fixed has no standard error.")
        sandwich = self._robust or likelihood.targeting
        degrees = effective_days(expansion.influence) if sandwich else None
        if self._wishart_limit:
            degrees = None if degrees is None else np.insert(degrees, 1, np.nan)
            covariance = np.insert(np.insert(covariance, 1, np.nan, axis=0), 1, np.nan, axis=1)
            notes.append("An infinite nu2 has no standard error.")
        return Uncertainty(covariance, method, tuple(notes), degrees)

    @property
    def _doubts(self) -> list[str]:
        few = FEW_FOR_HAR_SUMS if self.process.har else FEW_REVERSIONS
        doubts = mean_doubts("S", self.nobs, self.spectral_radius, few)
        return doubts * self._found.likelihood.targeting

    @cached_property
    def _fit_notes(self) -> tuple[str, ...]:
        notes, found = [], self._found
        if not self.converged:
            notes.append(
                "The optimiser did not converge: these estimates do not maximise the likelihood."
            )
        if self._wishart_limit:
            notes.append(
                "nu2 tends to infinity: the tails are no heavier than the Wishart distribution's, "
                "and this is the fit of the Wishart (CAW) model."
            )
        elif found.nu1_held:
            notes.append(
                "nu1 tends to infinity, towards the inverse Wishart distribution, and is held at "
                f"{self.process.nu1:,.0f}."
            )
        elif found.wishart_ratio < BOUNDARY_CRITICAL_VALUE:
            notes.append(
                "nu2 is not significantly finite: the Wishart (CAW) model fits as well "
                f"(likelihood-ratio statistic {found.wishart_ratio:.2f})."
            )
        if not self.stationary:
            notes.append(
                f"The spectral radius is {self.spectral_radius:.4f}, not below 1: the fitted "
                "process has no finite mean, and the theory of the standard errors does not apply."
            )
        elif found.likelihood.targeting and self.process._infinite_variance:
            notes.append(
                "The fitted process gives Y an infinite variance, which the two-step theory rules "
                "out: the standard errors of S and nu may be too small."
            )
        if found.likelihood.targeting and not positive_definite(self.process.omega):
            notes.append(
                "The intercept implied by targeting is not positive definite. Every fitted mean "
                "is, but one on other data, or a forecast, need not be."
            )
        elif not found.likelihood.targeting and self._omega_is_singular:
            notes.append(
                "Omega is singular, which is a boundary: the standard errors may not hold."
            )
        return tuple(notes)

    @property
    def _omega_is_singular(self) -> bool:
        deviations = self._found.likelihood.deviations
        scaled = self.process.omega / np.outer(deviations, deviations)
        return bool(np.linalg.eigvalsh(scaled)[0] < 1e-7)

    def _summary_facts(self) -> dict[str, str]:
        return {"Spectral radius": f"{self.spectral_radius:.4f}"}
