"""The DCC(1,1) baseline of Engle (2002), on GARCH(1,1) margins from `arch`.

    h[i, t] = omega[i] + alpha[i] r[i, t - 1]^2 + beta[i] h[i, t - 1],    z = r / sqrt(h),
    Q[t] = (1 - a - b) mean(z z') + a z[t - 1] z[t - 1]' + b Q[t - 1].

The correlations are those of Q. a and b maximise the sum of all pairs' Gaussian likelihoods
(Pakel, Shephard, Sheppard and Engle, 2021), which needs no inverse of an n x n matrix.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from covdyn._matrices import packed_position, triangle, unpack
from covdyn._panel import Columns, Panel
from covdyn._typing import FloatArray
from covdyn.evaluation.baselines import with_variances
from covdyn.models.numerics import packed
from covdyn.models.numerics.recursion import Recursion, lag_windows, with_start_up

LEAST_DAYS = 50
MOST_PERSISTENCE = 0.9995


def _recursion(omega: FloatArray, a: FloatArray | float, b: FloatArray | float) -> Recursion:
    weights = np.array([np.broadcast_to(weight, omega.shape) for weight in (a, b)])
    return Recursion(omega, weights[:, :, None], lag_windows(1))


def _filter(recursion: Recursion, news: FloatArray, start: FloatArray) -> FloatArray:
    """(m, T + 1): the state of each day, and of the day after the last."""
    return recursion.filter(with_start_up(news, start, 1)[None], start)[:, 1:]


class DCC:
    def __init__(self, returns: Columns) -> None:
        self._returns = Panel.of(returns)
        self._returns.check_returns(LEAST_DAYS, "DCC")
        self._returns.check_rank()

    def fit(self) -> DCCFit:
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
        return DCCFit(garch, variances, news.mean(axis=1), a, b, converged)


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
class DCCFit:
    """The recursions start from the fitted sample's `variances` and `level`, the mean of z z'."""

    garch: Recursion
    variances: FloatArray
    level: FloatArray
    a: float
    b: float
    converged: bool

    def from_each_day(self, days: Panel, origins: int, horizon: int) -> Iterator[FloatArray]:
        """Beyond one day, Q reverts to its mean as if z z' had mean Q, the usual approximation."""
        r, persistence = days.values, self.a + self.b
        h = _filter(self.garch, r**2, self.variances)
        dynamics = _recursion((1 - persistence) * self.level, self.a, self.b)
        q = _filter(dynamics, packed.outer(r / np.sqrt(h[:, :-1])), self.level)
        steps = np.arange(horizon)[:, None]
        powers = self.garch.coefficients.sum(axis=0)[:, 0] ** steps
        drift = self.garch.omega * (np.cumsum(powers, axis=0) - powers)
        for next_h, next_q in zip(h.T[-origins:], q.T[-origins:], strict=True):
            expected = self.level + persistence**steps * (next_q - self.level)
            yield with_variances(unpack(expected), drift + powers * next_h)
