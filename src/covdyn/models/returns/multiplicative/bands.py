"""The functions of Sigma that have bands: their values, gradients and natural scales."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from covdyn._errors import InputError, check_choice
from covdyn._typing import FloatArray

QUANTITIES = ("variance", "correlation", "eigenvalue")


@dataclass(frozen=True, eq=False)
class Quantity:
    """Methods take matrices (..., n, n). Only the `rank` largest eigenvalues count."""

    kind: str
    assets: pd.Index
    rank: int

    def __post_init__(self) -> None:
        check_choice("quantity", self.kind, QUANTITIES)
        if self.kind == "correlation" and self.rank < 2:
            raise InputError("correlations need two series, and a rank of two or more")

    @property
    def _pairs(self) -> tuple[np.ndarray, np.ndarray]:
        return np.triu_indices(len(self.assets), 1)

    @property
    def names(self) -> pd.Index:
        if self.kind == "correlation":
            pairs = zip(*self._pairs, strict=True)
            return pd.Index([f"{self.assets[i]},{self.assets[j]}" for i, j in pairs])
        return self.assets if self.kind == "variance" else pd.RangeIndex(1, self.rank + 1)

    def __call__(self, sigma: FloatArray) -> FloatArray:
        if self.kind == "eigenvalue":
            return np.asarray(np.linalg.eigvalsh(sigma)[..., : -self.rank - 1 : -1], np.float64)
        variances, (i, j) = np.diagonal(sigma, axis1=-2, axis2=-1), self._pairs
        if self.kind == "variance":
            return variances
        return sigma[..., i, j] / np.sqrt(variances[..., i] * variances[..., j])

    def gradient(self, sigma: FloatArray) -> FloatArray:
        """(days, k, n, n), from (days, n, n)."""
        n = len(self.assets)
        if self.kind != "correlation":
            vectors = np.broadcast_to(np.eye(n), sigma.shape)
            if self.kind == "eigenvalue":
                vectors = np.linalg.eigh(sigma)[1][..., : -self.rank - 1 : -1]
            return np.einsum("tik,tjk->tkij", vectors, vectors)
        (i, j), rho = self._pairs, self(sigma)
        gradient, k = np.zeros((*rho.shape, n, n)), np.arange(len(i))
        gradient[:, k, i, j] = 1 / np.sqrt(sigma[:, i, i] * sigma[:, j, j])
        gradient[:, k, i, i] = -rho / (2 * sigma[:, i, i])
        gradient[:, k, j, j] = -rho / (2 * sigma[:, j, j])
        return gradient

    def stretch(self, values: FloatArray) -> FloatArray:
        """To a scale without bounds, where errors are nearer to normal: logs, or Fisher's z."""
        if self.kind == "correlation":
            return np.arctanh(np.clip(values, -1 + 1e-15, 1 - 1e-15))
        return np.log(values)

    def shrink(self, values: FloatArray) -> FloatArray:
        return np.tanh(values) if self.kind == "correlation" else np.exp(values)
