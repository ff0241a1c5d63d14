"""The HAR papers' formulas in plain NumPy, day by day."""

import numpy as np
from scipy.optimize import least_squares

import covdyn as cd

LAGS = (1, 5, 22)
LOADINGS = [[0.3, 0.2], [0.1, 0.25]]
CORRELATED = [[1, 0.55], [0.55, 1.21]]


def decaying(rates=0.5, covariance=CORRELATED):
    return cd.HARProcess.exponential([0.1, -0.3], LOADINGS, rates, covariance=covariance)


def row(past, lags=LAGS):
    return np.array([1, *(past[-h:, k].mean() for k in range(past.shape[1]) for h in lags)])


def design(y, lags=LAGS):
    return np.array([row(y[:t], lags) for t in range(lags[-1], len(y))]), y[lags[-1] :]


def continued(coefficients, start, errors, lags=LAGS):
    path = np.array(start, dtype=float)
    for error in errors:
        path = np.vstack([path, coefficients @ row(path, lags) + error])
    return path[len(start) :]


def coefficients_of(params, q, p, common):
    """From constants, loadings and rates, in the order of ExpHAR's params."""
    table = np.reshape(params[:-1] if common else params, (q, -1))
    rates = [params[-1]] * q if common else table[:, -1]
    return np.array(
        [
            [line[0], *(c * rate**i for c in line[1 : q + 1] for i in range(p))]
            for line, rate in zip(table, rates, strict=True)
        ]
    )


def restricted(y, common, weighted, lags=LAGS):
    """SciPy's nonlinear least squares, with the errors whitened if `weighted`."""
    (x, target), q = design(y, lags), y.shape[1]
    errors = target - x @ np.linalg.lstsq(x, target)[0]
    covariance = errors.T @ errors / (len(x) - x.shape[1])
    whiten = np.linalg.inv(np.linalg.cholesky(covariance)).T if weighted else np.eye(q)

    def residuals(params):
        return ((target - x @ coefficients_of(params, q, len(lags), common).T) @ whiten).ravel()

    start = np.full(q * (q + 1) + (1 if common else q), 0.2)
    return least_squares(residuals, start, xtol=1e-14, ftol=1e-14, gtol=1e-14, jac="3-point")


def published_statistics(y, lags):
    """The raw and centred CUSUM of each equation, and the CUSUMSQ."""
    (x, target), q, p = design(y, lags), y.shape[1], len(lags)
    slopes, n = np.linalg.lstsq(x, target)[0].T, len(x)
    rates = [line[2::p].sum() / line[1::p].sum() for line in slopes]
    z, steps = np.linspace(0, 1, 400_001), np.arange(1, p)
    raw, centred, total = [], [], np.zeros(n)
    for j in range(q):
        c = slopes[j, 1::p]
        eta = target[:, j] - slopes[j, 0] - x[:, 1::p] @ c
        w = np.column_stack([x[:, 1 + i :: p] @ c for i in steps])
        powers = np.linalg.lstsq(w, eta)[0]
        d = (eta - w @ powers[0] ** steps) - (eta - w @ powers)
        peak = np.abs(np.append(0, d.cumsum())[(n * z).astype(int)] - z * d.sum()).max()
        raw.append(peak / np.sqrt(n * np.mean(d**2)))
        centred.append(peak / np.sqrt(n * d.var()))
        others = np.max([eta - w @ rates[k] ** steps for k in range(q) if k != j], axis=0)
        squares = ((eta - w @ rates[j] ** steps) ** 2 - others**2) ** 2
        total += squares - squares.mean()
    return raw, centred, np.abs(total.cumsum()).max() / np.sqrt(n * np.mean(total**2))
