"""Engle's (2002) dynamic conditional correlations, estimated in two steps."""

from __future__ import annotations

import numpy as np
import pandas as pd

from covdyn._dataset import Needs
from covdyn._errors import ConvergenceWarning, InputError, check_choice, listing, warn
from covdyn._matrices import triangle_size
from covdyn._panel import COLLINEAR, Columns, Panel
from covdyn._progress import shown_as
from covdyn._sizes import check_memory
from covdyn._typing import FloatArray
from covdyn.models.base import Model, check_start
from covdyn.models.numerics.optimize import Maximum
from covdyn.models.returns.dcc.estimation import Shares, estimate
from covdyn.models.returns.dcc.filtered import DCCState
from covdyn.models.returns.dcc.likelihood import (
    LIKELIHOODS,
    Dynamics,
    Likelihood,
    Targets,
    span_days,
)
from covdyn.models.returns.dcc.results import DCCResults, Solution, Specification
from covdyn.models.returns.dcc.shrinkage import shrunk_correlations
from covdyn.models.simulation.path_size import PathSize

LEAST_DAYS = 50
# A conditional variance below this share of the mean square draws a warning.
COLLAPSED = 1e-4
# The defaults change beyond so many assets.
MOST_UNSHRUNK, MOST_FOR_ALL_PAIRS = 20, 50


class DCC(Model):
    r"""Dynamic conditional correlations of daily returns, on GARCH(1,1) or GJR margins.

    The returns :math:`r_t` have mean zero and covariance :math:`H_t = D_t R_t D_t`. The diagonal
    matrix :math:`D_t^2` holds each asset's variance :math:`h_t`, and :math:`R_t` is the correlation
    matrix of :math:`Q_t`:

    .. math::

        h_{t+1} = \omega + (\alpha + \gamma \, 1_{r_t < 0}) r_t^2 + \beta h_t ,

        Q_{t+1} = (1 - a - b) S - g N + a z_t z_t' + g n_t n_t' + b Q_t .

    Here :math:`z_t = D_t^{-1} r_t` and :math:`n_t = \min(z_t, 0)`, and the targets :math:`S` and
    :math:`N` are the sample means of :math:`z_t z_t'` and :math:`n_t n_t'`. Each margin is fitted
    first, and then :math:`a`, :math:`b` and :math:`g`.

    Parameters
    ----------
    returns : DataFrame or array
        Daily returns (T, n), in any units. With shrinkage, n may exceed T.
    margins : {"garch", "gjr"}
        With "gjr", gamma is estimated, so that a loss may raise the variance more than a gain.
    distribution : {"gaussian", "t"}
        With "t", each margin has Student's distribution with its own degrees of freedom, and the
        second step has the multivariate one.
    asymmetric : bool
        Estimate g, so that joint losses may raise correlations more than joint gains (ADCC).
    likelihood : {"pairs", "contiguous", "full"}, optional
        What the second step maximises: the sum of the likelihoods of all pairs of assets, that of
        neighbouring columns only, or the joint likelihood. A day costs n^2, n and n^3 operations.
        The default is "pairs" for up to 50 assets, and "contiguous" beyond.
    shrinkage : bool, optional
        Shrink the eigenvalues of S by Ledoit and Wolf's analytical formula. The default is to do so
        for more than 20 assets.

    References
    ----------
    Engle (2002), Dynamic conditional correlation, Journal of Business & Economic Statistics 20.

    Cappiello, Engle and Sheppard (2006), Asymmetric dynamics in the correlations of global equity
    and bond returns, Journal of Financial Econometrics 4.

    Engle, Ledoit and Wolf (2019), Large dynamic covariance matrices, Journal of Business & Economic
    Statistics 37.

    Ledoit and Wolf (2020), Analytical nonlinear shrinkage of large-dimensional covariance matrices,
    Annals of Statistics 48.

    Pakel, Shephard, Sheppard and Engle (2021), Fitting vast dimensional time-varying covariance
    models, Journal of Business & Economic Statistics 39.

    Examples
    --------
    >>> import numpy as np
    >>> import covdyn as cd
    >>> returns = cd.BEKKProcess(A=0.3 * np.eye(2), B=0.94 * np.eye(2)).simulate(1000, seed=0)
    >>> fit = cd.DCC(returns, margins="gjr").fit()
    >>> list(fit.params.index[:6])
    ['a', 'b', 'omega[1]', 'alpha[1]', 'gamma[1]', 'beta[1]']
    >>> fit.converged, fit.forecast(5).mean.shape
    (True, (5, 2, 2))
    """

    needs = Needs.RETURNS

    def __init__(
        self,
        returns: Columns,
        *,
        margins: str = "garch",
        distribution: str = "gaussian",
        asymmetric: bool = False,
        likelihood: str | None = None,
        shrinkage: bool | None = None,
    ) -> None:
        self._returns = panel = Panel.of(returns)
        if likelihood is None:
            likelihood = "pairs" if panel.n <= MOST_FOR_ALL_PAIRS else "contiguous"
        shrinkage = panel.n > MOST_UNSHRUNK if shrinkage is None else shrinkage
        check_choice("margins", margins, ("garch", "gjr"))
        check_choice("distribution", distribution, ("gaussian", "t"))
        check_choice("likelihood", likelihood, LIKELIHOODS)
        for name, value in {"asymmetric": asymmetric, "shrinkage": shrinkage}.items():
            if not isinstance(value, bool | np.bool_):
                raise InputError(f"{name} must be True or False; got {value!r}")
        self._specification = Specification(
            margins == "gjr", distribution == "t", bool(asymmetric), likelihood, bool(shrinkage)
        )
        panel.check_returns(LEAST_DAYS, "DCC")
        _check_room(panel, likelihood)
        _check_rank(panel, shrinkage)
        self.path_size = PathSize.of_feedback(panel)

    @shown_as("fitting")
    def fit(self, *, start: pd.Series | None = None) -> DCCResults:
        """Estimate the margins, and then the correlations' dynamics.

        Parameters
        ----------
        start : Series, optional
            The `params` of an earlier fit, tried beside the usual starting values.

        Returns
        -------
        DCCResults
        """
        returns, specification = self._returns, self._specification
        first_step = specification.margin_likelihoods(returns)
        margins_start, dynamics_start = self._starts(start, first_step.names)
        x, converged = first_step.maximize(margins_start)
        margins = first_step.margins(x)
        h = margins.omega + margins.persistence * first_step.scale
        variances = margins.variances(h, returns.rows)
        if (collapsed := variances.min(axis=0) < COLLAPSED * first_step.scale).any():
            warn(
                f"the fitted variance of {listing(returns.assets[collapsed])} falls almost to "
                "zero, as it does where a price is stale; check the data, or leave such assets out"
            )
        z = returns.values / np.sqrt(variances[:-1].T, order="C")
        targets = self._targets(z)
        cost = targets.cost_of_asymmetry() if specification.asymmetric else 0.0
        form = Shares(cost, specification.heavy_tails)
        if returns.n > 1:
            found = estimate(Likelihood(z, targets, specification.likelihood), form, dynamics_start)
            dynamics = form.dynamics(found.x)[0]
        else:
            found, dynamics = Maximum(np.empty(0), 0.0, True, 0), Dynamics()
        failed = [f"the variance of {returns.assets[k]}" for k in np.flatnonzero(~converged)]
        failed += ["the correlations"] * (not found.converged)
        if failed:
            warn(f"DCC did not converge for {listing(failed)}", ConvergenceWarning)
        table, columns = first_step.table(x), first_step.names
        solution = Solution(x, table, columns, form, found.x, failed, found.n_iter)
        initial = DCCState(margins, targets, dynamics, h, targets.level)
        return DCCResults(returns, initial, specification, solution)

    def _starts(
        self, start: pd.Series | None, columns: list[str]
    ) -> tuple[FloatArray | None, Dynamics | None]:
        if start is None:
            return None, None
        specification, assets = self._specification, self._returns.assets
        values = check_start(start, specification.names(assets, columns))
        if not np.isfinite(values).all():
            raise InputError("start must be finite")
        second = dict(zip(specification.second_step(len(assets)), values, strict=False))
        return values[len(second) :].reshape(len(assets), -1), Dynamics(**second)

    def _targets(self, z: FloatArray) -> Targets:
        days = z.shape[1]
        level = z @ z.T / days
        if self._specification.shrinkage:
            level = shrunk_correlations(level, days)
        if not self._specification.asymmetric:
            return Targets(level)
        losses = np.minimum(z, 0)
        return Targets(level, losses @ losses.T / days)


def _check_room(returns: Panel, likelihood: str) -> None:
    days = len(returns)

    def numbers(n: int) -> int:
        entries = 2 * n if likelihood == "contiguous" else triangle_size(n)
        return 25 * days * n + 12 * n * n + 11 * entries * span_days(entries, days)

    advice = "" if likelihood == "contiguous" else "choose the contiguous likelihood"
    check_memory("DCC", returns.n, "assets", numbers, advice)


def _check_rank(returns: Panel, shrinkage: bool) -> None:
    """Shrinkage makes up for too few days, but not for an asset that repeats another."""
    n, days = returns.n, len(returns)
    if not shrinkage and n >= days:
        raise InputError(
            f"{days} days are too few for the correlations of {n} assets without shrinkage"
        )
    if shrinkage and n > 0.9 * days:
        sizes = np.triu(np.abs(np.corrcoef(returns.values)), 1)
        if len(twins := np.argwhere(sizes > 1 - COLLINEAR)):
            raise InputError(f"{listing(returns.assets[twins[0]])} are collinear; leave one out")
    else:
        returns.check_rank()
