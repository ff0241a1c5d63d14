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
from covdyn.models.numerics.packed import row_products, sandwich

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
        (m, days), degrees = z.shape, found.likelihood.degrees
        padded = np.zeros((m, lags + days))
        padded[:, lags:] = z
        self._lagged = [padded[:, lags - lag : -lag] for lag in range(1, lags + 1)]
        sweep = found.likelihood.sweep_at(found.point)
        self._drift = np.zeros((lags, len(found.point.theta)))  # of the sums, in the parameters
        self._products, counted = np.empty((lags, days)), self._places * z
        for lagged, drift, products in zip(self._lagged, self._drift, self._products, strict=True):
            # Given the past, dZ[t] has mean -R dSigma[t] R, with R = Sigma[t]^(-1/2).
            sandwich(standardised.inverse_roots, lagged, (-1, -2), sweep.slope)
            sweep.backward(drift[degrees:])
            np.einsum("et,et->t", lagged, counted, out=products)
        # The test to lag l leaves out the first l days.
        self._sums = self._products.sum(axis=1)[:, None] - self._products[:, :lags].cumsum(axis=1)

    def statistics(self, orders: list[int], variance: str) -> FloatArray:
        """For the tests up to each of these lags."""
        if variance == "outer-product":
            matrices = self._outer(orders)
        else:
            matrices = self._valid if variance == "valid" else self._published
        # One call solves for all, with each test's matrix filled out by the identity.
        used = np.arange(self.lags) < np.array(orders)[:, None]
        matrices = np.where(used[:, :, None] & used[:, None], matrices, np.eye(self.lags))
        sums = self._sums.T[[order - 1 for order in orders]] * used
        return np.vecdot(sums, np.linalg.solve(matrices, sums[..., None])[..., 0])

    @cached_property
    def _published(self) -> FloatArray:
        """Theorems 4.1 and 5.3 take the two effects to be uncorrelated. They are not: fitting
        pulls the sums towards zero, so this variance is too large."""
        z, drift = self._standardised.residuals, self._drift
        second_moments = row_products(z, z) * self._places.T
        own = np.vdot(second_moments, second_moments.T) / z.shape[1]
        return own * np.eye(self.lags) + drift @ self._expansion.covariance(False) @ drift.T

    def _outer(self, orders: list[int]) -> FloatArray:
        """For each test, the outer product of each day's whole effect."""
        pull, lags = self._drift @ self._expansion.influence, self.lags
        counted = np.arange(lags) >= np.array(orders)[:, None, None]
        early = pull[:, :lags] + self._products[:, :lags] * counted
        late = pull[:, lags:] + self._products[:, lags:]
        return row_products(late, late) + early @ early.mT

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
        (m, days), degrees = z.shape, likelihood.degrees
        news, weights = np.empty((2, 2 * m + degrees, days))
        np.multiply(places, z, out=news[:m])
        sandwich(roots, point.slope / places, (1, 2), news[m : 2 * m])
        news[2 * m :] = point.daily[1:]
        # With the news' covariance as R' R, each lag's effect has the variance |R weights|^2.
        root = _root(row_products(news, news) / days)
        by_scores = self._drift @ self._expansion.inverse_hessian
        by_surprises = (self._drift @ self._expansion.by_surprise)[:, :, None] / places
        sweep, effects = likelihood.sweep_at(point), np.empty((self.lags, *news.shape))
        for j, by_score in enumerate(by_scores):
            if likelihood.targeting:
                weights[:m] = by_surprises[j]
                sandwich(roots, weights[:m], out=weights[:m])
                weights[:m] += self._lagged[j]
            else:
                weights[:m] = self._lagged[j]
            d_sigma = sweep.tangent(by_score[degrees:])
            sandwich(self._standardised.inverse_roots, d_sigma, out=weights[m : 2 * m])
            weights[2 * m :] = by_score[:degrees, None]
            np.matmul(root, weights, out=effects[j])
        flat = effects.reshape(self.lags, -1)
        return row_products(flat, flat)


def _root(covariance: FloatArray) -> FloatArray:
    """R with R' R = covariance. That of the news is singular under the Wishart distribution."""
    scale = np.sqrt(covariance.diagonal()) + 1e-150
    values, vectors = np.linalg.eigh(covariance / scale / scale[:, None])
    return np.sqrt(np.maximum(values, 0))[:, None] * vectors.T * scale
