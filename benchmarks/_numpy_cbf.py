"""The targeted CBF(1,1) likelihood in batched NumPy, with its analytic gradient.

No loop runs over days: the recursion is a set of scalar filters in the eigenvectors of B.
"""

from __future__ import annotations

import numpy as np
from scipy import optimize, signal, special


def _sandwich(a: np.ndarray, x: np.ndarray) -> np.ndarray:
    """A X A' for each day, where a vector stands for a diagonal A."""
    return np.outer(a, a) * x if a.ndim == 1 else a @ x @ a.T


def _accumulate(b: np.ndarray, x: np.ndarray) -> np.ndarray:
    """z[t] = x[t] + B z[t - 1] B'."""
    if b.ndim == 2:
        values, vectors = np.linalg.eig(b)
        turned = _accumulate(values, _sandwich(np.linalg.inv(vectors), x))
        return _sandwich(vectors, turned).real
    z = np.empty_like(x)
    for i, j in zip(*np.tril_indices(len(b)), strict=True):
        z[:, i, j] = z[:, j, i] = signal.lfilter([1], [1, -b[i] * b[j]], x[:, i, j])
    return z


def _slope_in(a: np.ndarray, adjoint: np.ndarray, x: np.ndarray) -> np.ndarray:
    if a.ndim == 1:
        return 2 * np.einsum("tij,tij->ij", adjoint, x) @ a
    return 2 * np.tensordot(adjoint @ a, x, ([0, 2], [0, 1]))


def _log_det(x: np.ndarray) -> np.ndarray:
    return 2 * np.log(np.diagonal(np.linalg.cholesky(x), axis1=1, axis2=2)).sum()


class NumpyCBF:
    def __init__(self, y: np.ndarray) -> None:
        self.y, self.mean, self.log_det_y = y, y.mean(axis=0), _log_det(y)
        self.news = np.concatenate([np.zeros_like(y[:1]), y[:-1] - self.mean])

    def __call__(self, nu: np.ndarray, a: np.ndarray, b: np.ndarray) -> tuple[float, np.ndarray]:
        """The log-likelihood, and its gradient in (nu, A, B)."""
        (nu1, nu2), (days, n, _), half = nu, self.y.shape, nu.sum() / 2
        c = nu1 / (nu2 - n - 1)
        gaps = _accumulate(b, _sandwich(a, self.news))
        sigma = self.mean + gaps
        total = sigma + c * self.y
        log_sigma, log_total, inverse = _log_det(sigma), _log_det(total), np.linalg.inv(total)
        halves = np.array([half, nu1 / 2, nu2 / 2])
        constant = special.multigammaln(halves, n) @ [1, -1, -1] + n * nu1 / 2 * np.log(c)
        value = days * constant + (nu1 - n - 1) / 2 * self.log_det_y
        value += nu2 / 2 * log_sigma - half * log_total

        psi = days * special.digamma(halves[:, None] - np.arange(n) / 2).sum(axis=1)
        in_log_c = days * n * nu1 / 2 - half * c * np.vdot(inverse, self.y)
        in_nu = [
            (psi[0] - psi[1] + days * n * np.log(c) + self.log_det_y - log_total) / 2
            + in_log_c / nu1,
            (psi[0] - psi[2] + log_sigma - log_total) / 2 - in_log_c / (nu2 - n - 1),
        ]
        slope = nu2 / 2 * np.linalg.inv(sigma) - half * inverse
        adjoint = _accumulate(b.T, slope[::-1])[::-1]
        in_a, in_b = _slope_in(a, adjoint, self.news), _slope_in(b, adjoint[1:], gaps[:-1])
        return value, np.concatenate([in_nu, in_a.ravel(), in_b.ravel()])

    def fit_diagonal(self) -> float:
        """The maximum by L-BFGS-B, over log nu and each asset's persistence and share of news."""
        days, n, _ = self.y.shape

        def loss(x: np.ndarray) -> tuple[float, np.ndarray]:
            above, persistence, share = np.exp(x[:2]), x[2 : 2 + n], x[2 + n :]
            a, b = np.sqrt(persistence * share), np.sqrt(persistence * (1 - share))
            try:
                value, slope = self(n + 1 + above, a, b)
            except np.linalg.LinAlgError:
                return 100.0, np.zeros(len(x))
            in_a, in_b = slope[2 : 2 + n] * a / 2, slope[2 + n :] * b / 2
            parts = (
                slope[:2] * above,
                (in_a + in_b) / persistence,
                in_a / share - in_b / (1 - share),
            )
            return -value / days, -np.concatenate(parts) / days

        start = [3, 3, *[0.95] * n, *[0.25] * n]
        bounds = [(0, 8)] * 2 + [(0.01, 0.999)] * 2 * n
        found = optimize.minimize(loss, start, jac=True, bounds=bounds, options={"ftol": 1e-12})
        return -found.fun * days
