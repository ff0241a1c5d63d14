"""The inner-product tests of Zhou et al. (2022), equations (4.1) and (5.10)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from covdyn._matrices import pack
from covdyn._typing import FloatArray
from covdyn.models.matrix_f.estimation import Estimate

VARIANCES = ("valid", "published")


@dataclass(frozen=True, slots=True, eq=False)
class InnerProducts:
    """Row j - 1 is about lag j.

    `products` holds tr(Z[t] Z[t-j]) for each day, and zero for t < j. `drift` is the derivative
    in the parameters of its sum over days, less a part whose mean is zero.
    """

    products: FloatArray
    drift: FloatArray
    kappa: float  # the variance of one product, if the residuals are independent

    @classmethod
    def of(
        cls, found: Estimate, residuals: FloatArray, inverse_roots: FloatArray, lags: int
    ) -> InnerProducts:
        days, n, _ = residuals.shape
        flat = residuals.reshape(days, -1)
        products = np.zeros((lags, days))
        drift = np.empty((lags, len(found.point.theta)))
        places = pack(2 - np.eye(n))
        for lag in range(1, lags + 1):
            products[lag - 1, lag:] = np.einsum("te,te->t", flat[lag:], flat[:-lag])
            # Given the past, dZ[t] has mean -R dSigma[t] R, with R = Sigma[t]^(-1/2).
            slope = np.zeros((len(places), days))
            roots = inverse_roots[lag:]
            slope[:, lag:] = -(places * pack(roots @ residuals[:-lag] @ roots)).T
            drift[lag - 1] = found.likelihood.pull_back(found.point, slope)
        return cls(products, drift, float(((flat.T @ flat / days) ** 2).sum()))

    def valid(self, lags: int, influence: FloatArray) -> float:
        """The variance is the outer product of each day's whole effect on the sums: its own
        products, and its pull on the estimates."""
        effect = self.drift[:lags] @ influence
        effect[:, lags:] += self.products[:lags, lags:]
        return self._statistic(lags, effect @ effect.T)

    def published(self, lags: int, covariance: FloatArray) -> float:
        """Theorems 4.1 and 5.3 take those two effects to be uncorrelated. They are not: fitting
        pulls the sums towards zero, so this variance is too large."""
        drift, days = self.drift[:lags], self.products.shape[1]
        return self._statistic(lags, days * self.kappa * np.eye(lags) + drift @ covariance @ drift.T)

    def _statistic(self, lags: int, variance: FloatArray) -> float:
        sums = self.products[:lags, lags:].sum(axis=1)
        return float(sums @ np.linalg.solve(variance, sums))
