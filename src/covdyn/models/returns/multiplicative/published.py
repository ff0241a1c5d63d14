"""The paper's variance for Sigma and its two tests. They are invalid, and kept for replication.

The variance treats G as known, although G carries the error of step 1, which is of the same order.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

from covdyn._errors import InputError
from covdyn._matrices import unpack
from covdyn._sizes import check_memory
from covdyn._typing import FloatArray
from covdyn.models.numerics import packed
from covdyn.models.returns.bekk.dynamics import Dynamics
from covdyn.models.returns.bekk.likelihood import State
from covdyn.models.returns.diagnostics import chi_squared_test
from covdyn.models.returns.multiplicative.smoothing import Smoother

TEST_POINTS = np.array([0.1, 0.3, 0.5, 0.7, 0.9])


def variance(root: FloatArray, state: State) -> FloatArray:
    """V of (28) without its factor ||K||^2, (days, m, m), at each of the packed roots given."""
    u, points = state.likelihood.u, root.shape[1]
    check_memory("the variance of Sigma", len(u), "assets", lambda n: 3.5 * points * n**4)
    (n, days), d = u.shape, packed.duplication(len(u))
    g, inverse_g = packed.full(state.g), packed.full(packed.square(state.inverse_roots))
    bread = np.einsum("abt,cdt->acbd", inverse_g, g).reshape(n * n, n * n) / days
    surprises = (packed.times(inverse_g, u)[:, None] * u - np.eye(n)[:, :, None]).reshape(n * n, -1)
    theta = unpack(root.T)
    outside = d.T @ np.kron(np.linalg.inv(theta), np.eye(n))
    delta = np.linalg.pinv(d) @ (np.kron(np.eye(n), theta) + np.kron(theta, np.eye(n))) @ d
    effect = delta @ np.linalg.solve(outside @ bread @ outside.mT, outside) / 2
    return effect @ (surprises @ surprises.T / days) @ effect.mT


def constancy_test(
    sigma: FloatArray, root: FloatArray, state: State, smoother: Smoother
) -> pd.Series:
    """Section 6. The paper does not define the mean of sigma; we take it over all days."""
    days = np.round(TEST_POINTS * sigma.shape[1]).astype(int) - 1
    gaps = sigma[:, days].T - sigma.mean(axis=1)
    covariances = variance(root[:, days], state) * smoother.kernel.roughness / smoother.width
    statistic = np.sum(gaps * np.linalg.solve(covariances, gaps[..., None])[..., 0])
    return chi_squared_test(float(statistic), len(days))


def wald_test(dynamics: Dynamics, halves: list[tuple[FloatArray, FloatArray]]) -> pd.Series:
    """From each half's estimates and their covariance, after giving the halves like signs."""
    size = len(dynamics)
    (first, v1), (second, v2) = ((x[:size], v[:size, :size]) for x, v in halves)
    if not np.isfinite(v1 + v2).all():
        raise InputError("one half of the sample does not identify the parameters: no Wald test")
    signs = dynamics.signs(second, like=first)
    gap = first - signs * second
    return chi_squared_test(
        float(gap @ np.linalg.solve(v1 + v2 * np.outer(signs, signs), gap)), size
    )
