"""The multiplicative model: a smooth long-run covariance times unit BEKK dynamics."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, Self

import numpy as np
import pandas as pd

from covdyn._dataset import Dataset, Needs, Sample
from covdyn._errors import InputError, check_choice, check_count, warn
from covdyn._matrices import day_label, positive_definite, triangle_size, unpack
from covdyn._panel import Columns, Panel
from covdyn._progress import shown_as
from covdyn._sizes import check_memory
from covdyn._typing import BoolArray, FloatArray
from covdyn.models.base import Model, check_start
from covdyn.models.numerics import packed
from covdyn.models.returns.bekk.dynamics import Dynamics
from covdyn.models.returns.bekk.estimation import MAX_ITERATIONS, count_starts, estimate
from covdyn.models.returns.bekk.model import (
    make_dynamics,
    suited_structure,
    title,
    warn_unless_sound,
)
from covdyn.models.returns.multiplicative import bandwidth as rules
from covdyn.models.returns.multiplicative import long_run
from covdyn.models.returns.multiplicative.one_sided import factors_of, for_each_day, standardised
from covdyn.models.returns.multiplicative.results import MultiplicativeResults
from covdyn.models.returns.multiplicative.smoothing import KERNELS, Smoother, check_bandwidth
from covdyn.models.returns.multiplicative.steps import Design, Standardised
from covdyn.models.simulation.path_size import PathSize

# Of rolling fits: about the window of Hafner and Linton, whose bandwidth is 0.05 of 4,794 days.
LONG_RUN_DAYS = 250


class UpdateError(InputError):
    """Steps 1 and 2 gave a fit, but the efficient steps do not."""


class MultiplicativeBEKK(Model):
    r"""The multiplicative model: BEKK dynamics around a long-run covariance that moves smoothly.

    With symmetric square roots, and shocks :math:`e_t` of mean zero and covariance :math:`I`, the
    returns are

    .. math::

        y_t = \Sigma(t / T)^{1/2} u_t, \qquad u_t = G_t^{1/2} e_t ,

        G_t = W + A u_{t-1} u_{t-1}' A' + B G_{t-1} B' + C n_{t-1} n_{t-1}' C' ,

    where :math:`W = I - A A' - B B' - C C' / 2`, and :math:`\Sigma` is an unknown smooth function
    of time. :math:`n_t` keeps the entries of :math:`u_t` whose return is negative, and
    :math:`C = \mathrm{diag}(\gamma)`. No mean is removed: see `prewhiten`.

    Parameters
    ----------
    returns : DataFrame or array
        Days down and assets across, in any common units.
    bandwidth : float, "cv" or "plug-in", optional
        Of the kernel estimate of Sigma, as a share of the sample (see `kernel_smooth`). "cv"
        maximises the likelihood of each day, left out with the sqrt(T) days on either side.
        "plug-in" is the paper's rule (see `MultiplicativeResults.plug_in_bandwidth`). The default
        is "cv", or with a `regime` 0.05. The paper takes 0.05, which understates the persistence
        unless the sample is very long.
    update_bandwidth : float, "cv" or "plug-in", optional
        Of the local-likelihood update of Sigma. The default is `bandwidth`.
    kernel : {"quartic", "epanechnikov", "gaussian"}
    structure : {"full", "diagonal", "scalar"}
        The form of A and B.
    asymmetric : bool
        Estimate gamma, so that losses may raise the covariance more than gains. Otherwise C = 0.
    regime : Series or array of bool, optional
        A value for each day. A constant matrix is estimated and added to Sigma on the true days.
    covariates : DataFrame, Series or array, optional
        Variables X that are known before each day's return, and have no trend. They scale the
        variance of u[i] in proportion to exp(eta[i] . X).
    rank : int, optional
        The rank of Sigma. G then belongs to as many factors, its leading eigenvectors.

    See Also
    --------
    BEKK : The stationary model, whose long-run covariance is constant.

    References
    ----------
    Hafner, C. M. and Linton, O. (2010). Efficient estimation of a multivariate multiplicative
    volatility model. Journal of Econometrics 159, 55-73. Sections 4 and 7.

    Examples
    --------
    >>> import numpy as np
    >>> import covdyn as cd
    >>> sigma = np.linspace(1, 4, 3000)[:, None, None] * np.array([[1, 0.5], [0.5, 1]])
    >>> process = cd.BEKKProcess(A=0.3 * np.eye(2), B=0.8 * np.eye(2))
    >>> returns = process.simulate(3000, seed=0, long_run=sigma)
    >>> fit = cd.MultiplicativeBEKK(returns, structure="scalar").fit()
    >>> fit.long_run_covariance[[500, 2500], 0, 0].round(1).tolist()  # in truth 1.5 and 3.5
    [1..., 3...]
    """

    needs = Needs.RETURNS
    # Whether a failure of the efficient steps gives the first two, with a note.
    _lenient = False

    def __init__(
        self,
        returns: Columns,
        *,
        bandwidth: float | str | None = None,
        update_bandwidth: float | str | None = None,
        kernel: str = "quartic",
        structure: str = "full",
        asymmetric: bool = False,
        regime: Columns = None,
        covariates: Columns = None,
        rank: int | None = None,
    ) -> None:
        check_choice("kernel", kernel, KERNELS)
        self._returns = panel = Panel.of(returns)
        self._kernel = KERNELS[kernel]
        self._rank = panel.n if rank is None else check_count("rank", rank)
        if self._rank > panel.n:
            raise InputError(f"rank can be at most the number of series, {panel.n}; got {rank}")
        dynamics = make_dynamics(structure, self._rank, asymmetric)
        self._title = title(dynamics, "multiplicative BEKK")
        panel.check_returns(len(dynamics) + 10 * rules.least_width(self._rank), self._title)
        self._check_size(dynamics)
        self.path_size = PathSize.of_returns(panel.n)
        if self._rank == panel.n:
            panel.check_rank("leave one of them out, or pass rank=")

        self._choices = (bandwidth, update_bandwidth)
        for name, choice in zip(("bandwidth", "update_bandwidth"), self._choices, strict=True):
            if isinstance(choice, str):
                check_choice(f"{name} rule", choice, rules.RULES)
                if regime is not None:
                    raise InputError(f"with a regime, {name} must be a number, not {choice!r}")
            elif choice is not None:
                self._smoother(check_bandwidth(choice, name))
        if regime is not None and update_bandwidth is not None:
            raise InputError("with a regime there is no update, so update_bandwidth has no effect")
        self._covariates = None if covariates is None else self._check_covariates(covariates)
        pilot = max(rules.PILOT, rules.least_width(self._rank) / len(panel))
        if bandwidth is None or isinstance(bandwidth, str):
            bandwidth = pilot * self._kernel.relative_width
        first = self._smoother(bandwidth)
        self._design = Design(
            dynamics,
            first,
            first,
            None if regime is None else self._check_regime(regime),
            None if self._covariates is None else standardised(self._covariates, self._covariates),
        )
        self._basis, self._shares = None, None
        if self._rank < panel.n:
            self._basis, self._shares = long_run.factor_basis(panel.values, self._rank, first)
        self._y = factors_of(panel, self._basis)
        # The optimiser's eta belong to standardised covariates.
        self._names, self._units = dynamics.names(self._y.assets), np.ones(len(dynamics))
        if (given := self._covariates) is not None:
            self._names += [f"eta[{i},{k}]" for i in self._y.assets for k in given.assets]
            self._units = np.append(self._units, np.tile(1 / given.values.std(axis=1), self._rank))

    @classmethod
    def from_data(cls, data: Dataset, *, rolling: bool = False, **options: Any) -> Self:
        model = super().from_data(data, rolling=rolling, **options)
        model._lenient = True
        return model

    @classmethod
    def _suited(
        cls, sample: Sample, rolling: bool, options: dict[str, Any]
    ) -> tuple[dict[str, Any], list[str]]:
        if rolling:
            days = max(LONG_RUN_DAYS, rules.least_width(sample.n))
            return {
                "bandwidth": min(days / len(sample), 1.0),
                "structure": "diagonal",
            } | options, []
        return suited_structure(sample, options)

    def _check_size(self, dynamics: Dynamics, update: Smoother | None = None) -> None:
        """Of the first two steps or, given the smoother of the `update`, of the efficient ones."""
        days, points = len(self._returns), 0 if update is None else len(update.grid)

        def numbers(n: int) -> float:
            sized, m = replace(dynamics, n=n), triangle_size(n)
            first = (16 * m + 2 * len(sized)) * days + sized.operator_numbers
            step3 = 4 * m * m * points + 3 * min(n**4 * points, long_run.MOST_ENTRIES)
            return first + max(step3, 2 * len(sized) * m * days) * (update is not None)

        otherwise = "use fewer days or a smaller structure"
        if update is not None:
            otherwise = "use fewer days or a wider bandwidth, or in Python efficient=False"
        check_memory(self._title, dynamics.n, "assets", numbers, otherwise)

    def _smoother(self, bandwidth: float) -> Smoother:
        days = len(self._returns)
        least = rules.least_width(self._rank) * self._kernel.relative_width
        if bandwidth * days < least * (1 - 1e-9):
            raise InputError(
                f"a bandwidth of {bandwidth:g} is {bandwidth * days:.1f} of these {days} days, too "
                f"few for {self._rank} series; it must be at least {least / days + 5e-5:.4f}"
            )
        return Smoother(self._kernel, bandwidth * days, days)

    def _check_covariates(self, covariates: Columns) -> Panel:
        panel = for_each_day(covariates, self._returns, "covariates")
        panel.check_varies()
        panel.check_rank()
        return panel

    def _check_regime(self, regime: Columns) -> BoolArray:
        values = for_each_day(regime, self._returns, "regime's values").values
        if len(values) != 1 or set(np.unique(values)) != {0, 1}:
            raise InputError(
                "regime must be one series that is true on some days, false on the rest"
            )
        return values[0] == 1

    def _step1(self, design: Design) -> Standardised:
        sigma = long_run.kernel_estimate(self._y.values, design.first, design.regime)
        if packed.safe_log_determinants(sigma) is None:
            definite = positive_definite(unpack(sigma.T))
            cause = (
                "a series is zero there, or they are collinear; widen the bandwidth"
                if design.regime is None
                else "the regime's shift outweighs it there; widen the bandwidth or drop the regime"
            )
            day = day_label(self._y.dates[definite.argmin()])
            raise InputError(
                f"the long-run covariance around {day} is not positive definite: {cause}"
            )
        return design.standardise(self._y.values, sigma)

    @property
    def _cross_validated(self) -> bool:
        first = self._choices[0]
        return first == "cv" or (first is None and self._design.regime is None)

    def _redesigned(self, design: Design, y: FloatArray) -> Design:
        """For a bootstrap sample, whose bandwidth is cross-validated again if the fit's was."""
        if not self._cross_validated:
            return design
        first = self._smoother(rules.cross_validate(y, self._kernel, quiet=True))
        return replace(design, first=first, second=design.second if self._choices[1] else first)

    def _chosen(self, choice: float | str, data: Standardised, x: np.ndarray | None) -> Smoother:
        if choice == "cv":
            return self._smoother(rules.cross_validate(data.y, self._kernel))
        if isinstance(choice, str):
            state = data.likelihood.state(estimate(data.likelihood).x if x is None else x)
            return self._smoother(rules.plug_in(data.y, data.root, state, self._kernel))
        return self._smoother(choice)

    @shown_as("fitting")
    def fit(
        self,
        *,
        efficient: bool = True,
        start: pd.Series | None = None,
        n_starts: int | None = None,
        max_iterations: int = MAX_ITERATIONS,
        constrained: bool = True,
        known_long_run: bool = False,
        hessian: str = "expected",
        updates: int = 1,
    ) -> MultiplicativeResults:
        """Estimate the model in the paper's four steps.

        Step 1 smooths y y' for Sigma, and step 2 fits G by Gaussian quasi-maximum likelihood. Step
        3 updates Sigma by local likelihood, and step 4 the parameters by the efficient score.

        Parameters
        ----------
        efficient : bool
            Take steps 3 and 4.
        start, n_starts, max_iterations
            For step 2, as in `BEKK.fit`.
        constrained : bool
            Keep W positive definite, and with it every forecast. If the largest maximum is not of
            that kind, the log-likelihood plus log det W is maximised instead, and `notes` says so.
            The paper's fit is free.
        known_long_run : bool
            Without the efficient steps, let the standard errors treat Sigma as known. Otherwise
            they allow for its estimation, as in the paper's Theorem 1.
        hessian : {"expected", "observed"}
            Of step 3. The paper takes the observed one; where that is not definite, the expected
            one is used.
        updates : int
            How many times steps 3 and 4 are taken. One is enough for asymptotic efficiency.

        Returns
        -------
        MultiplicativeResults
        """
        check_choice("hessian", hessian, ("expected", "observed"))
        if not efficient and (hessian, updates) != ("expected", 1):
            raise InputError("hessian and updates have no effect with efficient=False")
        if efficient and known_long_run:
            raise InputError("known_long_run has no effect without efficient=False")
        efficient = efficient and not self._rolling  # a one-sided forecast never uses the update
        design = replace(
            self._design,
            constrained=bool(constrained),
            observed_hessian=hessian == "observed",
            updates=check_count("updates", updates),
        )
        first, second = self._choices
        count = count_starts(n_starts, design.dynamics)
        max_iterations = check_count("max_iterations", max_iterations, 0)
        if efficient:
            self._check_size(design.dynamics, design.first)
        if self._cross_validated:
            chosen = rules.cross_validate(self._y.values, self._kernel, quiet=first is None)
            design = replace(design, first=self._smoother(chosen))
        elif isinstance(first, str):
            design = replace(design, first=self._chosen(first, self._step1(design), None))
        data = self._step1(design)
        warm = None if start is None else check_start(start, self._names) / self._units
        maximum = estimate(data.likelihood, count, max_iterations, warm, design.constrained)
        own = efficient and second is not None
        design = replace(
            design, second=self._chosen(second or 0, data, maximum.x) if own else design.first
        )
        if efficient and design.second is not self._design.first:  # its grid may be finer
            self._check_size(design.dynamics, design.second)
        try:
            results = MultiplicativeResults(
                self, design, data, maximum, bool(efficient), count, bool(known_long_run)
            )
        except packed.NotDefiniteError:
            if self._lenient and efficient:
                note = "The efficient steps give no valid fit, so these are the first two steps."
                self.notes = (*self.notes, note)
                return self.fit(
                    efficient=False, start=start, n_starts=n_starts, constrained=constrained
                )
            raise UpdateError(
                "after the update of the long-run covariance, the dynamics give a matrix that is "
                "not positive definite; pass efficient=False, or choose a smaller structure"
            ) from None
        warn_unless_sound(results, targeted=True)
        if results._step_share == 0:
            warn(f"{self._title}: the efficient-score step failed, so params are those of step 2")
        return results
