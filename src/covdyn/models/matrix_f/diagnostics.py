"""The inner-product tests of Zhou et al. (2022), equations (4.1) and (5.10).

They ask whether the sums over days of tr(Z[t] Z[t-j]), for residuals Z and j = 1..l, are near
zero. Day t moves those sums twice: by its own products, and by its pull on the estimates. The
three variances differ in how they add the two effects up.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from covdyn._matrices import pack, unpack
from covdyn._typing import FloatArray
from covdyn.models.matrix_f.estimation import Estimate
from covdyn.models.matrix_f.inference import Expansion

VARIANCES = ("valid", "outer-product", "published")


class InnerProducts:
    """In every array, row j - 1 is about lag j."""

    def __init__(
        self,
        found: Estimate,
        expansion: Expansion,
        residuals: FloatArray,
        inverse_roots: FloatArray,
        lags: int,
    ) -> None:
        self.lags, self._found, self._expansion = lags, found, expansion
        self._inverse_roots = inverse_roots
        days, n, _ = residuals.shape
        self._places = pack(2 - np.eye(n))  # how often each packed entry stands in its matrix
        self._z = pack(residuals)
        self._products = np.zeros((lags, days))
        self._drift = np.empty((lags, len(found.point.theta)))  # of the sums, in the parameters
        for lag in range(1, lags + 1):
            self._products[lag - 1, lag:] = (self._z[lag:] * self._z[:-lag]) @ self._places
            # Given the past, dZ[t] has mean -R dSigma[t] R, with R = Sigma[t]^(-1/2).
            slope = np.zeros_like(found.point.slope)
            slope[:, lag:] = -(self._places * _sandwich(inverse_roots[lag:], residuals[:-lag])).T
            self._drift[lag - 1] = found.likelihood.pull_back(found.point, slope)

    def statistic(self, lags: int, variance: str) -> float:
        if variance == "valid":
            matrix = self._valid[:lags, :lags]
        else:
            matrix = self._published(lags) if variance == "published" else self._outer(lags)
        sums = self._products[:lags, lags:].sum(axis=1)
        return float(sums @ np.linalg.solve(matrix, sums))

    def _published(self, lags: int) -> FloatArray:
        """Theorems 4.1 and 5.3 take the two effects to be uncorrelated. They are not: fitting
        pulls the sums towards zero, so this variance is too large."""
        days, drift = len(self._z), self._drift[:lags]
        second_moments = self._z.T @ (self._z * self._places) / days
        kappa = np.trace(second_moments @ second_moments)
        return days * kappa * np.eye(lags) + drift @ self._expansion.covariance(False) @ drift.T

    def _outer(self, lags: int) -> FloatArray:
        """The outer product of each day's whole effect."""
        effect = self._drift[:lags] @ self._expansion.influence
        effect[:, lags:] += self._products[:lags, lags:]
        return effect @ effect.T

    @cached_property
    def _valid(self) -> FloatArray:
        """The sum of the conditional variances of each day's whole effect.

        That effect is linear in the day's news: its residual, its standardised score in Sigma and
        its scores in nu. Under the null the news is i.i.d., and the weights are known a day
        before, so the news' covariance can be estimated from all days together. The outer product
        uses each day alone, which makes it small just when a skewed sum is far below zero.
        """
        likelihood, point = self._found.likelihood, self._found.point
        days, m = self._z.shape
        roots = unpack(point.sigma[:, point.recursion.q :].T) @ self._inverse_roots
        score = _sandwich(roots, unpack(point.slope.T / self._places))
        news = np.hstack([self._z * self._places, score * self._places, point.daily[1:].T])
        weights = np.zeros((self.lags, days, news.shape[1]))
        for lag, (weight, drift) in enumerate(zip(weights, self._drift, strict=True), start=1):
            weight[lag:, :m] = self._z[:-lag]
            if likelihood.targeting:
                by_surprise = drift @ self._expansion.by_surprise
                weight[:, :m] += _sandwich(roots, unpack(by_surprise / self._places))
            by_score = drift @ self._expansion.inverse_hessian
            d_sigma = unpack(likelihood.push_forward(point, by_score).T)
            weight[:, m : 2 * m] = _sandwich(self._inverse_roots, d_sigma)
            weight[:, 2 * m :] = by_score[: likelihood.degrees]
        weighted = weights @ (news.T @ news / days)
        return weighted.reshape(self.lags, -1) @ weights.reshape(self.lags, -1).T


def _sandwich(outer: FloatArray, inner: FloatArray) -> FloatArray:
    return pack(outer @ inner @ outer)
