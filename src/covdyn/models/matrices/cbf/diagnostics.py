"""The inner-product tests of Zhou et al. (2022), equations (4.1) and (5.10).

They ask whether the sums over days of tr(Z[t] Z[t-j]), for residuals Z and j = 1..l, are near
zero. Day t moves those sums twice: by its own products, and by its pull on the estimates. The
three variances differ in how they add the two effects up.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from covdyn._matrices import pack
from covdyn._typing import FloatArray
from covdyn.models.matrices.cbf.estimation import Estimate
from covdyn.models.matrices.cbf.inference import Expansion
from covdyn.models.matrices.cbf.residuals import Standardised
from covdyn.models.numerics.packed import sandwich

VARIANCES = ("valid", "outer-product", "published")


class InnerProducts:
    """In every array, row j - 1 is about lag j."""

    def __init__(
        self, found: Estimate, expansion: Expansion, standardised: Standardised, lags: int
    ) -> None:
        self.lags, self._found, self._expansion = lags, found, expansion
        self._standardised, z = standardised, standardised.residuals
        # How often each packed entry stands in its matrix.
        self._places = pack(2 - np.eye(found.likelihood.series.n))[:, None]
        self._lagged = np.zeros((lags, *z.shape))
        self._drift = np.empty((lags, len(found.point.theta)))  # of the sums, in the parameters
        for lag, lagged in enumerate(self._lagged, start=1):
            lagged[:, lag:] = z[:, :-lag]
            # Given the past, dZ[t] has mean -R dSigma[t] R, with R = Sigma[t]^(-1/2).
            slope = -self._places * sandwich(standardised.inverse_roots, lagged)
            self._drift[lag - 1] = found.likelihood.pull_back(found.point, slope)
        self._products = np.einsum("jet,et->jt", self._lagged, self._places * z)

    def statistic(self, lags: int, variance: str) -> float:
        if variance == "outer-product":
            matrix = self._outer(lags)
        else:
            matrix = (self._valid if variance == "valid" else self._published)[:lags, :lags]
        sums = self._products[:lags, lags:].sum(axis=1)
        return float(sums @ np.linalg.solve(matrix, sums))

    @cached_property
    def _published(self) -> FloatArray:
        """Theorems 4.1 and 5.3 take the two effects to be uncorrelated. They are not: fitting
        pulls the sums towards zero, so this variance is too large."""
        z, drift = self._standardised.residuals, self._drift
        second_moments = z @ (self._places * z).T
        own = np.trace(second_moments @ second_moments) / z.shape[1]
        return own * np.eye(self.lags) + drift @ self._expansion.covariance(False) @ drift.T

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
        likelihood, point, places = self._found.likelihood, self._found.point, self._places
        z, roots = self._standardised.residuals, self._standardised.roots
        m, days = z.shape
        score = sandwich(roots, point.slope / places)
        news = np.concatenate([places * z, places * score, point.daily[1:]])
        weights = np.empty((self.lags, *news.shape))
        weights[:, :m] = self._lagged
        for weight, drift in zip(weights, self._drift, strict=True):
            if likelihood.targeting:
                by_surprise = (drift @ self._expansion.by_surprise)[:, None] / places
                weight[:m] += sandwich(roots, np.repeat(by_surprise, days, axis=1))
            by_score = drift @ self._expansion.inverse_hessian
            d_sigma = likelihood.push_forward(point, by_score)
            weight[m : 2 * m] = sandwich(self._standardised.inverse_roots, d_sigma)
            weight[2 * m :] = by_score[: likelihood.degrees, None]
        weighted = (news @ news.T / days) @ weights
        return weighted.reshape(self.lags, -1) @ weights.reshape(self.lags, -1).T
