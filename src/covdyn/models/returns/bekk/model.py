"""The stationary BEKK(1,1) model of daily returns."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from covdyn._dataset import Needs, Sample
from covdyn._errors import ConvergenceWarning, check_choice, check_count, warn
from covdyn._matrices import entry_labels, positive_definite, triangle, triangle_size, unpack
from covdyn._panel import Columns, Panel
from covdyn._progress import shown_as
from covdyn._sizes import check_memory
from covdyn._typing import FloatArray
from covdyn.models.base import Model, check_start
from covdyn.models.numerics import packed
from covdyn.models.numerics.structure import STRUCTURES
from covdyn.models.returns.bekk.dynamics import Dynamics
from covdyn.models.returns.bekk.estimation import MAX_ITERATIONS, count_starts, estimate
from covdyn.models.returns.bekk.likelihood import MOST_DEGREES, Likelihood
from covdyn.models.returns.bekk.results import DynamicsResults
from covdyn.models.returns.bekk.stationary_results import BEKKResults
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


# Of the dynamics: those of a full model of 20 assets.
MOST_IN_MINUTES = 800


class BEKK(Model):
    r"""The BEKK(1,1) model of daily returns.

    Given the past, the returns :math:`y_t` have mean zero and covariance

    .. math::

        H_t = \Omega + A y_{t-1} y_{t-1}' A' + B H_{t-1} B' + C n_{t-1} n_{t-1}' C' ,

    where :math:`n_t` keeps the negative entries of :math:`y_t`, and
    :math:`C = \mathrm{diag}(\gamma)`. `A[i,j]` carries the shock of asset j to asset i. No mean is
    removed: see `prewhiten`.

    Parameters
    ----------
    returns : DataFrame or array
        Days down and assets across, in any units.
    structure : {"full", "diagonal", "scalar"}
        The form of A and B. Only full matrices have spillovers between assets.
    asymmetric : bool
        Estimate gamma, so that losses may raise the covariance more than gains. Otherwise C = 0.
    targeting : bool
        Set Omega = S - A S A' - B S B' - C S C' / 2, with S the sample mean of y y'.
    distribution : {"gaussian", "t"}
        Of the shocks. The Gaussian estimates are consistent for other distributions too.

    See Also
    --------
    MultiplicativeBEKK : The same dynamics around a long-run covariance that moves.

    References
    ----------
    Engle, R. F. and Kroner, K. F. (1995). Multivariate simultaneous generalized ARCH. Econometric
    Theory 11, 122-150.

    Hafner, C. M. and Linton, O. (2010). Efficient estimation of a multivariate multiplicative
    volatility model. Journal of Econometrics 159, 55-73. Section 6 has the asymmetric term.

    Examples
    --------
    >>> import numpy as np
    >>> import covdyn as cd
    >>> returns = cd.BEKKProcess(A=0.3 * np.eye(2), B=0.9 * np.eye(2)).simulate(4000, seed=0)
    >>> fit = cd.BEKK(returns, structure="scalar").fit()
    >>> fit.params[["A", "B"]].round(1).tolist()
    [0.3, 0.9]
    >>> fit.forecast(5).mean.shape
    (5, 2, 2)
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

    def _like(self, values: FloatArray) -> BEKK:
        """The same model of other returns (n, T)."""
        likelihood, dynamics = self._likelihood, self._likelihood.dynamics
        return BEKK(
            self._returns.with_values(values),
            structure=dynamics.kind,
            asymmetric=dynamics.asymmetric,
            targeting=likelihood.targeted,
            distribution=DISTRIBUTIONS[likelihood.student],
        )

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
            return (9 * m + 2 * size) * len(self._returns) + 4 * size**2 + sized.operator_numbers

        otherwise = "use fewer days or a smaller structure"
        check_memory(self._title, dynamics.n, "assets", numbers, otherwise)
        if len(dynamics) > MOST_IN_MINUTES:
            warn(
                f"{self._title} of {dynamics.n} assets has {len(dynamics):,} parameters in its "
                "dynamics, and may take hours to fit; a diagonal structure takes seconds"
            )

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
        """Maximise the likelihood, which for full matrices may have several local maxima.

        Parameters
        ----------
        start : Series, optional
            The `params` of an earlier fit. They replace the usual starting points, if they give
            these returns a likelihood.
        n_starts : int, optional
            The number of starting points, which are the same in every fit. The largest maximum is
            kept. The default is 12 for full matrices of two to four assets, and otherwise one.
        max_iterations : int
            The limit for each search.
        constrained : bool
            Under targeting, keep Omega positive definite, and with it every forecast. If the
            largest maximum is not of that kind, the log-likelihood plus log det Omega is maximised
            instead, and `notes` says so. Without targeting, Omega is a Cholesky product.

        Returns
        -------
        BEKKResults
        """
        count = count_starts(n_starts, self._likelihood.dynamics)
        max_iterations = check_count("max_iterations", max_iterations, 0)
        warm = None if start is None else self._warm(start)
        found = estimate(self._likelihood, count, max_iterations, warm, bool(constrained))
        results = BEKKResults(self, found, bool(constrained))
        warn_unless_sound(results, self._likelihood.targeted)
        return results
