"""The stationary BEKK(1,1) model of daily returns."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from covdyn._dataset import Needs, Sample
from covdyn._errors import ConvergenceWarning, check_choice, check_count, warn
from covdyn._matrices import entry_labels, positive_definite, triangle, triangle_size, unpack
from covdyn._panel import Columns, Panel
from covdyn._progress import shown_as
from covdyn._sizes import check_memory
from covdyn._typing import FloatArray, Seed
from covdyn.models.base import Model, check_start
from covdyn.models.numerics import packed
from covdyn.models.numerics.structure import STRUCTURES, cholesky_map
from covdyn.models.results import Uncertainty
from covdyn.models.returns.bekk import inference, process
from covdyn.models.returns.bekk.dynamics import Dynamics
from covdyn.models.returns.bekk.estimation import MAX_ITERATIONS, Estimate, count_starts, estimate
from covdyn.models.returns.bekk.filtered import DynamicsResults, FilteredReturns
from covdyn.models.returns.bekk.likelihood import MOST_DEGREES, Likelihood, degrees
from covdyn.models.simulation.path_size import PathSize

DISTRIBUTIONS = ("gaussian", "t")
# The most assets for which these structures are the default: in one fit, and in rolling fits.
MOST_FOR_FULL, MOST_FOR_DIAGONAL = 4, 5


def make_dynamics(structure: str, n: int, asymmetric: bool) -> Dynamics:
    check_choice("structure", structure, STRUCTURES)
    return Dynamics(structure, n, bool(asymmetric))


def title(dynamics: Dynamics, name: str) -> str:
    return f"{dynamics.kind.capitalize()} {'asymmetric ' * dynamics.asymmetric}{name}"


def suited_structure(returns: Sample, options: dict[str, Any]) -> tuple[dict[str, Any], list[str]]:
    if "structure" in options or returns.n <= MOST_FOR_FULL:
        return options, []
    note = "The structure is diagonal, as data seldom identify a full one of so many assets."
    return options | {"structure": "diagonal"}, [note]


def warn_unless_sound(results: DynamicsResults, targeted: bool) -> None:
    if targeted and results.persistence >= 1:
        warn(
            f"{results.model} has a persistence of {results.persistence:.4f}, so it does not "
            "revert to its target; try a smaller structure or a longer sample"
        )
    if not results.converged:
        warn(
            f"{results.model} did not converge: it stopped after {results.n_iter} iterations. "
            "The data may not identify so many parameters; a smaller structure has fewer",
            ConvergenceWarning,
        )


class BEKK(Model):
    """y[t] has mean zero and covariance H[t] = Omega + A y y' A' + B H[t - 1] B' + C y* y*' C'.

    A and B are "full", "diagonal" or "scalar". If `asymmetric`, y* is the negative part of each
    return and C = diag(gamma); otherwise C = 0. `targeting` sets
    Omega = S - A S A' - B S B' - C S C' / 2, with S the mean of y y'. `distribution` is "gaussian"
    or "t". No mean is removed: see `prewhiten`.

    Engle and Kroner (1995), with the asymmetry of Hafner and Linton (2010, section 6).
    """

    needs = Needs.RETURNS

    def __init__(
        self,
        returns: Columns,
        *,
        structure: str = "full",
        asymmetric: bool = False,
        targeting: bool = False,
        distribution: str = "gaussian",
    ) -> None:
        check_choice("distribution", distribution, DISTRIBUTIONS)
        self._returns = panel = Panel.of(returns)
        dynamics, student = make_dynamics(structure, panel.n, asymmetric), distribution == "t"
        self._title = title(dynamics, f"{'VT-' * bool(targeting)}BEKK{'-t' * student}")
        # A target is a sample mean, which needs a day for each asset and not for each entry.
        constants = panel.n if targeting else triangle_size(panel.n)
        panel.check_returns(len(dynamics) + constants + 20, self._title)
        self._check_size(dynamics)
        self.path_size = PathSize.of_returns(panel.n)
        panel.check_rank()
        # The model is the same in any units, so the optimiser works with unit variances.
        self._sizes = np.sqrt(np.mean(panel.values**2, axis=1))
        u = panel.values / self._sizes[:, None]
        level = packed.outer(u).mean(axis=1)
        self._likelihood = Likelihood(u, u < 0, dynamics, level, bool(targeting), student)
        self._units = self._sizes[dynamics.places[1]] / self._sizes[dynamics.places[2]]
        constant = ["S" + e if targeting else "Omega" + e for e in entry_labels(panel.assets)]
        self._names = dynamics.names(panel.assets) + constant + ["nu"] * student

    @classmethod
    def _suited(
        cls, sample: Sample, rolling: bool, options: dict[str, Any]
    ) -> tuple[dict[str, Any], list[str]]:
        if not rolling:
            return suited_structure(sample, options)
        if sample.n <= MOST_FOR_DIAGONAL:
            return {"structure": "diagonal"} | options, []
        return {"structure": "scalar", "targeting": True} | options, []

    def _check_size(self, dynamics: Dynamics) -> None:
        """Of the fit with its standard errors."""

        def numbers(n: int) -> float:
            sized, m = replace(dynamics, n=n), triangle_size(n)
            size = len(sized) + m
            return (9 * m + 2 * size) * len(self._returns) + 4 * size**2 + sized.slope_numbers

        otherwise = "use fewer days or a smaller structure"
        check_memory(self._title, dynamics.n, "assets", numbers, otherwise)

    def _warm(self, start: pd.Series) -> FloatArray | None:
        """The optimiser's parameters, from those reported."""
        likelihood, values = self._likelihood, check_start(start, self._names)
        x = likelihood.completed(values[: len(self._units)] / self._units, 1.0)
        if not likelihood.targeted:
            omega = unpack(values[likelihood.factor] / packed.outer(self._sizes))
            if not (np.isfinite(omega).all() and positive_definite(omega)):
                return None
            x[likelihood.factor] = np.linalg.cholesky(omega)[triangle(len(omega))]
        if likelihood.student and values[-1] > 2:
            # At z = 0 the slope vanishes, and the optimiser would never leave.
            x[-1] = math.sqrt(max(1 / values[-1] - 1 / MOST_DEGREES, 1e-3))
        return x

    @shown_as("fitting")
    def fit(
        self,
        *,
        start: pd.Series | None = None,
        n_starts: int | None = None,
        max_iterations: int = MAX_ITERATIONS,
        constrained: bool = True,
    ) -> BEKKResults:
        """Maximise the likelihood from `n_starts` fixed points, and keep the highest peak.

        By default there are 12 for full matrices of up to four assets, and otherwise one.
        `start`, the `params` of an earlier fit, replaces them if it gives a likelihood here.
        """
        count = count_starts(n_starts, self._likelihood.dynamics)
        max_iterations = check_count("max_iterations", max_iterations, 0)
        warm = None if start is None else self._warm(start)
        found = estimate(self._likelihood, count, max_iterations, warm, bool(constrained))
        results = BEKKResults(self, found)
        warn_unless_sound(results, self._likelihood.targeted)
        return results


class BEKKResults(DynamicsResults):
    """`params` holds A and B by rows, gamma, Omega or S, and nu, in the units of the returns."""

    def __init__(self, model: BEKK, maximum: Estimate) -> None:
        self._likelihood, self._maximum, sizes = model._likelihood, maximum, model._sizes
        likelihood, returns, dynamics = (
            model._likelihood,
            model._returns,
            model._likelihood.dynamics,
        )
        self.model, self.nobs, self._sizes = model._title, len(returns), sizes
        self.converged, self.n_iter = maximum.converged, maximum.n_iter
        self._penalised = maximum.penalised
        self._units, self._names = model._units, model._names
        self._estimates = maximum.x[: len(dynamics)] * self._units
        squares = packed.outer(sizes)
        start, omega = likelihood.level * squares, likelihood.recursion(maximum.x).omega * squares
        self._constant = start if likelihood.targeted else omega
        self._nu = degrees(maximum.x[-1]) if likelihood.student else None
        recursion = dynamics.recursion(self._estimates, omega, targeted=False)
        FilteredReturns.__init__(
            self, returns, returns, returns.values < 0, dynamics, recursion, start
        )

    @property
    def _phi(self) -> FloatArray:
        return self._estimates

    @cached_property
    def params(self) -> pd.Series:
        values = self._phi, self._constant, np.array([] if self._nu is None else [self._nu])
        return pd.Series(np.concatenate(values), self._names, name="estimate")

    @property
    def loglik(self) -> float:
        return self._maximum.value - self.nobs * float(np.log(self._sizes).sum())

    @cached_property
    def _uncertainty(self) -> Uncertainty:
        return self._sandwich(two_step=self._likelihood.targeted)

    def _sandwich(self, two_step: bool) -> Uncertainty:
        """Without `two_step`, a target counts as known."""
        likelihood, x, size = self._likelihood, self._maximum.x, len(self._phi)
        squares = packed.outer(self._sizes)
        constant = slice(size, size + len(squares))
        jacobian = np.zeros((len(self.params), len(x) + len(squares) * two_step))
        jacobian[:size, :size] = np.diag(self._units)
        if two_step:
            jacobian[constant, len(x) :] = np.diag(squares)
        elif not likelihood.targeted:
            slopes = cholesky_map(self._dynamics.n).jacobian(x[constant]).T
            jacobian[constant, constant] = squares[:, None] * slopes
        if self._nu is not None:
            jacobian[-1, len(x) - 1] = math.nan if self._gaussian else -2 * x[-1] * self._nu**2
        method = "sandwich, allowing for the estimated target" if two_step else "sandwich"
        contributions = inference.influence(likelihood, x, two_step, self._penalised)
        found = inference.uncertainty(contributions, jacobian, method)
        notes = ("nu is at its upper limit: the shocks look Gaussian.",) * self._gaussian
        return Uncertainty(found.covariance, method, found.notes + notes)

    @property
    def _gaussian(self) -> bool:
        return self._nu is not None and bool(self._nu > 0.99 * MOST_DEGREES)

    def filter(self, returns: Columns) -> FilteredReturns:
        """Run other returns through the fitted model, from the fitted sample's covariance."""
        return self._on(self._to_filter(returns))

    def simulate(self, nobs: int, seed: Seed = None) -> Columns:
        """Returns from the fitted model."""
        rng, days = np.random.default_rng(seed), check_count("nobs", nobs)
        shocks = process.draw_shocks(rng, days, self._dynamics.n, self._nu)
        return process.as_sample(process.simulate(self._recursion, self._start, shocks), self._data)
