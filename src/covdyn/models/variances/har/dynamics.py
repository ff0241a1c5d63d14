"""What HAR coefficients imply: paths, stability and stationary moments (2020, section 2)."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from covdyn._sizes import check_memory
from covdyn._typing import FloatArray
from covdyn.models.variances.har import _loops
from covdyn.models.variances.har.regression import Lags

# Beyond this order of the companion matrix, finding all its eigenvalues takes many seconds.
LARGEST_DENSE = 1000
# Raising the matrix to this power spreads out its largest eigenvalues, which lie close together.
POWER = 40


def continued(
    coefficients: FloatArray, lags: Lags, start: FloatArray, errors: FloatArray
) -> FloatArray:
    """The regression rows (paths, n, pq + q) of the days after `start` (H, q)."""
    paths, days, q = errors.shape
    if coefficients.shape != (q, 1 + len(lags) * q) or start.shape != (lags[-1], q):
        raise ValueError(f"{coefficients.shape}, {start.shape} and {errors.shape} do not fit")
    # Each column's days lie side by side, which is how regressions read them.
    columns = np.empty((paths, (len(lags) + 1) * q, days))
    _loops.propagate(
        np.ascontiguousarray(coefficients),
        np.array(lags, dtype=np.intp),
        np.ascontiguousarray(start),
        np.ascontiguousarray(errors),
        columns,
    )
    return columns.mT


def averaging(lags: Lags, q: int) -> FloatArray:
    """(pq, Hq): from the last H days, stacked with the latest first, to the lagged means."""
    windows = np.array(lags)[:, None]
    weights = (np.arange(lags[-1]) < windows) / windows
    return np.einsum("kl,ih->kihl", np.eye(q), weights).reshape(len(lags) * q, -1)


def companion(coefficients: FloatArray, lags: Lags) -> FloatArray:
    q = len(coefficients)
    matrix = np.eye(lags[-1] * q, k=-q)
    matrix[:q] = coefficients[:, 1:] @ averaging(lags, q)
    return matrix


def spectral_radius(coefficients: FloatArray, lags: Lags) -> float:
    """Of the companion matrix; of a large one by Arnoldi's method, which never forms it."""
    q, reach = len(coefficients), lags[-1]
    if q * reach > LARGEST_DENSE:
        from scipy.sparse.linalg import ArpackError, LinearOperator, eigs

        no_constant = np.column_stack([np.zeros(q), coefficients[:, 1:]])
        no_errors = np.zeros((1, steps := max(POWER, reach), q))

        def advanced(days: FloatArray) -> FloatArray:
            path = continued(no_constant, lags, days.reshape(reach, q), no_errors)
            if not np.isfinite(path).all():
                raise FloatingPointError
            return path[0, -reach:, -q:].ravel()

        operator = LinearOperator((q * reach,) * 2, advanced, dtype=np.float64)
        start = np.random.default_rng(0).standard_normal(q * reach)
        with suppress(ArpackError, FloatingPointError):
            roots = eigs(operator, 3, v0=start, ncv=40, tol=1e-13, return_eigenvectors=False)
            return float(np.abs(roots).max() ** (1 / steps))
    check_memory("the test of stationarity", q, "series", lambda q: 2 * (q * reach) ** 2)
    return float(np.abs(np.linalg.eigvals(companion(coefficients, lags))).max())


def forecast_variances(
    coefficients: FloatArray, lags: Lags, covariance: FloatArray, horizon: int
) -> FloatArray:
    """(horizon, q), from the responses to one error in each independent direction."""
    q = len(coefficients)
    impulses = np.zeros((q, horizon, q))
    impulses[:, 0] = np.linalg.cholesky(covariance).T
    no_constant = np.column_stack([np.zeros(q), coefficients[:, 1:]])
    responses = continued(no_constant, lags, np.zeros((lags[-1], q)), impulses)[..., -q:]
    return np.cumsum((responses**2).sum(axis=0), axis=0)
