"""The first step: a GARCH or GJR model of each asset, all fitted together.

The search is over x = (omega, s, the weight of a squared gain, that of a loss, 1 / nu), on returns
with a mean square of one, where beta = s (1 - the mean weight). The constraints are then bounds.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from covdyn._typing import BoolArray, FloatArray, IntArray
from covdyn.models.numerics.newton import maximize_each
from covdyn.models.returns.dcc import _margins, kernels, student

# Of alpha and beta. A stock's likelihood often has maxima with long and with short memory.
STARTS = ((0.01, 0.985), (0.03, 0.92), (0.1, 0.1))
START_NU = 8.0


def accumulated(first: FloatArray | float, news: FloatArray, beta: FloatArray) -> FloatArray:
    """(T + 1, n), from `first` on: each day's `news` (T, n), plus beta times the day before."""
    path = np.empty((len(news) + 1, len(beta)))
    path[0] = first
    _margins.accumulate(np.ascontiguousarray(news), np.ascontiguousarray(beta), path)
    return path


@dataclass(frozen=True, slots=True, eq=False)
class Margins:
    """h[t + 1] = omega + (alpha + gamma 1[r[t] < 0]) r[t]^2 + beta h[t], for each asset."""

    omega: FloatArray
    alpha: FloatArray
    gamma: FloatArray
    beta: FloatArray

    @property
    def persistence(self) -> FloatArray:
        # Rounded, so that an estimate on the boundary is exactly one.
        return np.round(self.alpha + self.gamma / 2 + self.beta, 14)

    def variances(self, first: FloatArray, returns: FloatArray) -> FloatArray:
        """(T + 1, n): those of the days of `returns` (T, n), and of the day after."""
        news = returns * returns
        news *= self.alpha + self.gamma * (returns < 0) if self.gamma.any() else self.alpha
        news += self.omega
        return accumulated(first, news, self.beta)

    def ahead(self, first: FloatArray, horizon: int) -> FloatArray:
        return accumulated(first, np.tile(self.omega, (horizon - 1, 1)), self.persistence)

    def leading(self, count: int) -> Margins:
        return Margins(*(p[:count] for p in (self.omega, self.alpha, self.gamma, self.beta)))


class MarginLikelihoods:
    """Of returns (n, T). The day before the first has their mean square, as `arch`'s backcast."""

    def __init__(self, returns: FloatArray, asymmetric: bool, heavy_tails: bool) -> None:
        self.scale = np.einsum("it,it->i", returns, returns) / returns.shape[1]
        self._returns = returns / np.sqrt(self.scale)[:, None]
        self._asymmetric, self._student = asymmetric, heavy_tails
        self.names = ["omega", "alpha", *["gamma"] * asymmetric, "beta", *["nu"] * heavy_tails]
        weights = 1 + asymmetric
        self._weights = slice(2, 2 + weights)
        self._lower = np.array([1e-8, 0, *[0] * weights, *[1 / student.MOST_NU] * heavy_tails])
        self._upper = np.array([10.0, 1, *[1] * weights, *[1 / student.LEAST_NU] * heavy_tails])

    def maximize(self, start: FloatArray | None) -> tuple[FloatArray, BoolArray]:
        """Each asset's best x, and whether it converged. `start` has the columns `names`."""
        n, size = len(self.scale), len(self.names)
        starts = np.empty((len(STARTS), n, size))
        starts[..., -1] = 1 / START_NU
        for x, (alpha, beta) in zip(starts, STARTS, strict=True):
            x[:, 0], x[:, 1], x[:, self._weights] = 1 - alpha - beta, beta / (1 - alpha), alpha
        if start is not None:
            starts = np.concatenate([starts, self._point(start)[None]])
        x, values, converged = maximize_each(
            lambda problems, x: self.evaluate(problems % n, x),
            starts.reshape(-1, size),
            self._lower,
            self._upper,
        )
        # Of searches that end at the same height, one that converged is taken.
        best = (values + 1e-6 * converged).reshape(-1, n).argmax(axis=0) * n + np.arange(n)
        return x[best], converged[best]

    def _point(self, table: FloatArray) -> FloatArray:
        given = dict(zip(self.names, table.T, strict=True))
        alpha, gamma = given["alpha"], given.get("gamma", 0.0)
        room = np.maximum(1 - alpha - gamma / 2, 1e-12)
        x = [given["omega"] / self.scale, given["beta"] / room, alpha]
        x += [alpha + gamma] * self._asymmetric
        return np.column_stack(x + [1 / np.maximum(table[:, -1], 2)] * self._student)

    def _natural(self, x: FloatArray) -> tuple[FloatArray, FloatArray]:
        """With beta for s and nu for its inverse; and the Jacobian of that."""
        natural, (count, size) = x.copy(), x.shape
        room = 1 - (x[:, 2] + x[:, 2 + self._asymmetric]) / 2
        natural[:, 1] *= room
        jacobian = np.zeros((count, size, size))
        jacobian.reshape(count, -1)[:, :: size + 1] = 1
        jacobian[:, 1, 1] = room
        jacobian[:, 1, self._weights] = x[:, 1:2] / -(1 + self._asymmetric)
        if self._student:
            natural[:, -1] = 1 / x[:, -1]
            jacobian[:, -1, -1] = -(natural[:, -1] ** 2)
        return natural, jacobian

    def evaluate(
        self, assets: IntArray, x: FloatArray
    ) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Values up to a constant, gradients and Hessians, of the given assets at their x."""
        natural, jacobian = self._natural(x)
        values, slopes, curves = np.empty(len(x)), np.empty_like(x), np.empty_like(jacobian)
        kernels.likelihoods(
            self._returns, assets, natural, self._asymmetric, self._student, values, slopes, curves
        )
        if self._student:
            nu, days = natural[:, -1], self._returns.shape[1]
            constant, first, second = student.constant(nu, 1)
            values += days * constant
            slopes[:, -1] += days * first
            curves[:, -1, -1] += days * second + 2 * slopes[:, -1] / nu
        hessians = jacobian.mT @ curves @ jacobian
        cross = slopes[:, 1:2] / (1 + self._asymmetric)
        hessians[:, 1, self._weights] -= cross
        hessians[:, self._weights, 1] -= cross
        return values, (slopes[:, None] @ jacobian)[:, 0], hessians

    def margins(self, x: FloatArray) -> Margins:
        """In the returns' units."""
        omega, beta, alpha, *rest = self._natural(x)[0].T.copy()
        gamma = rest[0] - alpha if self._asymmetric else np.zeros_like(alpha)
        return Margins(omega * self.scale, alpha, gamma, beta)

    def table(self, x: FloatArray) -> FloatArray:
        """The estimates, with assets down and `names` across."""
        margins = self.margins(x)
        columns = [1 / x[:, -1] if name == "nu" else getattr(margins, name) for name in self.names]
        return np.column_stack(columns)

    def influence(self, x: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Each day's effect on the `table`, and the derivatives of log h in it; both (n, k, T).

        A bound that binds is taken as known. Where the likelihood is flat, the effects are zero.
        """
        (n, size), r = x.shape, np.ascontiguousarray(self._returns.T)
        model, jacobian = self.margins(x), self._natural(x)[1]
        h = model.variances(model.omega + model.persistence * self.scale, r * self.scale**0.5)[:-1]
        h /= self.scale
        # Each term of the recursion, with its value on the day before the first.
        terms = {"omega": (1.0, np.ones_like(r)), "alpha": (1.0, r**2), "beta": (1.0, h)}
        terms["gamma"] = 0.5, np.minimum(r, 0) ** 2
        in_log_h = np.zeros((n, size, len(r)))
        for k, name in enumerate(self.names[: size - self._student]):
            in_log_h[:, k] = (accumulated(*terms[name], model.beta)[:-1] / h).T
        squares, nu = (r**2 / h).T, 1 / x[:, -1:] if self._student else None
        weights = 1.0 if nu is None else (nu + 1) / (nu - 2 + squares)
        scores = in_log_h * ((weights * squares - 1) / 2)[:, None]
        if nu is not None:
            scores[:, -1] = student.score(nu, 1, squares)
        # From x to the table, whose order differs, and whose gamma is a difference of weights.
        jacobian = jacobian[:, [0, *range(2, 3 + self._asymmetric), 1, *[-1] * self._student]]
        if self._asymmetric:
            jacobian[:, 2] -= jacobian[:, 1]
        free = (self._lower < x) & (x < self._upper)
        free[:, 1] &= x[:, self._weights].any(axis=1)  # without news, beta is not identified
        both = free[:, :, None] & free[:, None, :]
        curvature = np.where(both, -self.evaluate(np.arange(n), x)[2], np.eye(size))
        sizes = np.sqrt(np.abs(np.diagonal(curvature, 0, 1, 2))) + 1e-150
        regular = np.linalg.eigvalsh(curvature / sizes[:, :, None] / sizes[:, None])[:, 0] > 1e-10
        inverse = np.zeros_like(curvature)
        inverse[regular] = np.linalg.inv(curvature[regular]) * both[regular]
        effects = jacobian @ inverse @ jacobian.mT @ scores
        effects[:, 0] *= self.scale[:, None]
        in_log_h[:, 0] /= self.scale[:, None]
        return effects, in_log_h
