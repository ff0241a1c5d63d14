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
from covdyn._typing import BoolArray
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
    """y[t] = Sigma(t / T)^(1/2) G[t]^(1/2) e[t], with Sigma smooth and G a BEKK process of mean I.

    `bandwidth` is a share of the sample (see `kernel_smooth`), or "plug-in" or "cv" to choose it.
    `update_bandwidth` is the same for the local-likelihood update, if that is to have its own.
    `structure` and `asymmetric` are as in `BEKK`. No mean is removed: see `prewhiten`.

    `regime`, true or false for each day, adds a constant matrix to Sigma on the true days.
    `covariates`, known before each day's return, scale the variances. With `rank`, Sigma has that
    rank, and G belongs to as many factors.

    Hafner and Linton (2010), sections 4 and 7.
    """

    needs = Needs.RETURNS
    # Whether a failure of the efficient steps gives the first two, with a note.
    _lenient = False

    def __init__(
        self,
        returns: Columns,
        *,
        bandwidth: float | str = 0.05,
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
            elif choice is not None or name == "bandwidth":
                self._smoother(check_bandwidth(choice, name))
        if regime is not None and update_bandwidth is not None:
            raise InputError("with a regime there is no update, so update_bandwidth has no effect")
        self._covariates = None if covariates is None else self._check_covariates(covariates)
        pilot = max(rules.PILOT, rules.least_width(self._rank) / len(panel))
        first = self._smoother(
            pilot * self._kernel.relative_width if isinstance(bandwidth, str) else bandwidth
        )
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
        least = rules.least_width(sample.n)
        if rolling:
            bandwidth = min(max(LONG_RUN_DAYS, least) / len(sample), 1.0)
            return {"bandwidth": bandwidth, "structure": "diagonal"} | options, []
        options, notes = suited_structure(sample, options)
        share = float(np.ceil(100 * least / len(sample)) / 100)
        if "bandwidth" not in options and rules.PILOT < share <= 1:
            options = options | {"bandwidth": share}
            notes.append(
                f"The bandwidth is {share:g}, as {rules.PILOT} is too narrow for so few days."
            )
        return options, notes

    def _check_size(self, dynamics: Dynamics, update: Smoother | None = None) -> None:
        """Of the first two steps or, given the smoother of the `update`, of the efficient ones."""
        days, points = len(self._returns), 0 if update is None else len(update.grid)

        def numbers(n: int) -> float:
            sized, m = replace(dynamics, n=n), triangle_size(n)
            first = (16 * m + 2 * len(sized)) * days + sized.slope_numbers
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
    ) -> MultiplicativeResults:
        """Smooth y y' for Sigma and fit G by Gaussian QML. Then, if `efficient`, update Sigma by
        local likelihood and G's parameters by the efficient score. The other arguments are as in
        `BEKK.fit`.
        """
        efficient = efficient and not self._rolling  # a one-sided forecast never uses the update
        design = replace(self._design, constrained=bool(constrained))
        first, second = self._choices
        count = count_starts(n_starts, design.dynamics)
        max_iterations = check_count("max_iterations", max_iterations, 0)
        if efficient:
            self._check_size(design.dynamics, design.first)
        data = self._step1(design)
        if isinstance(first, str):
            design = replace(design, first=self._chosen(first, data, None))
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
            results = MultiplicativeResults(self, design, data, maximum, bool(efficient), count)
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
