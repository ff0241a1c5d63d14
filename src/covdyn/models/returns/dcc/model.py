"""The DCC(1,1) baseline of Engle (2002), on GARCH(1,1) margins from `arch`.

    h[i, t] = omega[i] + alpha[i] r[i, t - 1]^2 + beta[i] h[i, t - 1],    z = r / sqrt(h),
    Q[t] = (1 - a - b) mean(z z') + a z[t - 1] z[t - 1]' + b Q[t - 1].

The correlations are those of Q. a and b maximise the sum of all pairs' Gaussian likelihoods
(Pakel, Shephard, Sheppard and Engle, 2021), which needs no inverse of an n x n matrix.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from covdyn._dataset import Needs
from covdyn._errors import ConvergenceWarning, warn
from covdyn._matrices import packed_position, triangle, unpack, with_variances
from covdyn._panel import Columns, Panel
from covdyn._progress import shown_as
from covdyn._typing import FloatArray
from covdyn.models.base import Model
from covdyn.models.numerics import packed
from covdyn.models.numerics.recursion import Recursion, lag_windows, with_start_up
from covdyn.models.recursive import RecursiveFiltered
from covdyn.models.results import Results
from covdyn.models.simulation.feedback import Feedback, Response
from covdyn.models.simulation.path_size import PathSize

LEAST_DAYS = 50
MOST_PERSISTENCE = 0.9995


def _recursion(omega: FloatArray, a: FloatArray | float, b: FloatArray | float) -> Recursion:
    weights = np.array([np.broadcast_to(weight, omega.shape) for weight in (a, b)])
    return Recursion(omega, weights[:, :, None], lag_windows(1))


def _filter(recursion: Recursion, news: FloatArray, start: FloatArray) -> FloatArray:
    """(m, T + 1): the state of each day, and of the day after the last."""
    return recursion.filter(with_start_up(news, start, 1)[None], start)[:, 1:]


class DCC(Model):
    """Dynamic conditional correlations of daily returns, on GARCH(1,1) margins."""

    needs = Needs.RETURNS

    def __init__(self, returns: Columns) -> None:
        self._returns = Panel.of(returns)
        self._returns.check_returns(LEAST_DAYS, "DCC")
        self._returns.check_rank()
        self.path_size = PathSize.of_feedback(self._returns)

    @shown_as("fitting")
    def fit(self, *, start: pd.Series | None = None) -> DCCResults:
        from arch.univariate import GARCH, ZeroMean

        r = self._returns.values
        variances = np.mean(r**2, axis=1)
        margins = [
            ZeroMean(series, volatility=GARCH(), rescale=False).fit(
                disp="off", show_warning=False, backcast=1.0
            )
            for series in r / np.sqrt(variances)[:, None]
        ]
        omega, alpha, beta = np.array([margin.params for margin in margins]).T
        garch = _recursion(omega * variances, alpha, beta)
        z = r / np.sqrt(_filter(garch, r**2, variances)[:, :-1])
        news = packed.outer(z)
        a, b, converged = _dynamics(news, len(z)) if len(z) > 1 else (0.0, 0.0, True)
        converged &= all(margin.convergence_flag == 0 for margin in margins)
        if not converged:
            warn("DCC did not converge", ConvergenceWarning)
        level = unpack(news.mean(axis=1))
        initial = _DCCState(omega * variances, alpha, beta, level, a, b, variances, level)
        return DCCResults(self._returns, initial, converged)


def _dynamics(news: FloatArray, n: int) -> tuple[float, float, bool]:
    from scipy.optimize import minimize

    level = news.mean(axis=1)

    def weights(x: FloatArray) -> tuple[float, float]:
        return x[0] / 10, x[1] * (MOST_PERSISTENCE - x[0] / 10)

    def objective(x: FloatArray) -> tuple[float, FloatArray]:
        loss, (d_a, d_b) = pairwise_loss(news, level, n, *weights(x))
        return loss, np.array([(d_a - x[1] * d_b) / 10, d_b * (MOST_PERSISTENCE - x[0] / 10)])

    found = minimize(objective, [0.2, 0.95], jac=True, method="SLSQP", bounds=[(0, 5), (0, 1)])
    return *weights(found.x), bool(found.success)


def pairwise_loss(
    news: FloatArray, level: FloatArray, n: int, a: float, b: float
) -> tuple[float, tuple[float, float]]:
    """Minus twice the mean log-likelihood of a pair, and its derivatives in a and b."""
    rows, columns = triangle(n)
    pairs, own = rows != columns, np.diagonal(packed_position(n))
    i, j = rows[pairs], columns[pairs]
    recursion, x = (
        _recursion((1 - a - b) * level, a, b),
        with_start_up(news[:, :-1], level, 1)[None],
    )
    padded = recursion.filter(x, level)
    q = padded[:, 1:]
    inverse = q[own] ** -0.5
    scale = inverse[i] * inverse[j]
    rho, cross = q[pairs] * scale, news[pairs]
    rest = np.maximum(1 - rho * rho, 1e-12)
    form = (news[own[i]] + news[own[j]] - 2 * rho * cross) / rest
    d_rho = 2 * (rho * (form - 1) - cross) / rest
    slope, members = np.empty_like(q), (np.eye(n)[i] + np.eye(n)[j]).T
    slope[pairs], slope[own] = d_rho * scale, -0.5 * (members @ (d_rho * rho)) / q[own]
    d_omega, d_weights = recursion.pull_back(x, padded, slope)
    d_a, d_b = (d_weights.sum(axis=(1, 2)) - d_omega @ level) / len(i)
    return float(np.sum(np.log(rest) + form)) / len(i), (d_a, d_b)


@dataclass(frozen=True, slots=True, eq=False)
class _DCCState:
    """The parameters, with the next day's variances `h` and matrix `q`."""

    omega: FloatArray
    alpha: FloatArray
    beta: FloatArray
    level: FloatArray
    a: float
    b: float
    h: FloatArray
    q: FloatArray

    def variances(self, new: Panel) -> FloatArray:
        """(n, days + 1)."""
        path = [self.h]
        for day in new.rows:
            path.append(self.omega + self.alpha * day**2 + self.beta * path[-1])
        return np.array(path).T

    def advanced(self, new: Panel) -> _DCCState:
        h, powers = self.variances(new), self.b ** np.arange(len(new))[::-1]
        z = new.values / np.sqrt(h[:, :-1]) * np.sqrt(self.a * powers)
        q = self.b ** len(new) * self.q + (1 - self.a - self.b) * powers.sum() * self.level
        return replace(self, h=h[:, -1], q=q + z @ z.T)

    def ahead(self, horizon: int) -> FloatArray:
        """Beyond one day, Q reverts to its mean as if z z' had mean Q, the usual approximation."""
        steps = np.arange(horizon)[:, None]
        powers = (self.alpha + self.beta) ** steps
        drift = self.omega * (np.cumsum(powers, axis=0) - powers)
        expected = self.level + (self.a + self.b) ** steps[..., None] * (self.q - self.level)
        return with_variances(expected, drift + powers * self.h)


class DCCFiltered(RecursiveFiltered):
    """Returns seen through a DCC model with fixed parameters."""

    _data: Panel
    _initial: _DCCState

    def _on(self, data: Panel) -> DCCFiltered:
        return DCCFiltered(data, self._initial)

    @cached_property
    def _variances(self) -> FloatArray:
        return self._initial.variances(self._data).T[:-1]

    @property
    def _feedback(self) -> Feedback:
        model = self._initial
        return Feedback((Response(model.alpha, model.beta),), False, model.a, model.b)


class DCCResults(DCCFiltered, Results):
    """A fitted DCC model."""

    model = "DCC"

    def __init__(self, returns: Panel, initial: _DCCState, converged: bool) -> None:
        super().__init__(returns, initial)
        self.nobs, self.converged = len(returns), converged

    @property
    def params(self) -> pd.Series:
        model = self._initial
        margins = {
            f"{name}[{asset}]": getattr(model, name)[k]
            for k, asset in enumerate(self._data.assets)
            for name in ("omega", "alpha", "beta")
        }
        return pd.Series({"a": model.a, "b": model.b, **margins}, name="estimate")

    @property
    def spectral_radius(self) -> float:
        model = self._initial
        return float(max(model.a + model.b, *(model.alpha + model.beta)))
