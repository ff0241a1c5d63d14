"""Slow, plain versions of the numerics, written from the papers with whole matrices and loops."""

import numpy as np
from scipy import special, stats


def log_density(y, sigma, nu1, nu2):
    """Equations (2.2) and (2.4) of Zhou et al. (2022)."""
    n = len(y)
    if np.isinf(nu2):
        return stats.wishart(nu1, sigma / nu1).logpdf(y)
    scale = (nu2 - n - 1) / nu1 * sigma
    gamma = [special.multigammaln(nu / 2, n) for nu in (nu1 + nu2, nu1, nu2)]
    dets = [np.linalg.slogdet(m)[1] for m in (scale, y, np.eye(n) + np.linalg.solve(scale, y))]
    return gamma[0] - gamma[1] - gamma[2] + np.dot([-nu1, nu1 - n - 1, -nu1 - nu2], dets) / 2


def means(y, omega, a, b, har=False, start=None, ahead=0):
    """Sigma for each day of y and `ahead` days more. a and b are (lags, K, n, n)."""
    start = y.mean(axis=0) if start is None else start
    past, sigmas = [start] * 22, [start] * 22
    for t in range(len(y) + ahead):
        inputs = [np.mean(past[-k:], axis=0) for k in (1, 5, 22)] if har else past[::-1]
        sigma = omega.copy()
        for terms, x in [*zip(a, inputs, strict=False), *zip(b, sigmas[::-1], strict=False)]:
            sigma += sum(m @ x @ m.T for m in terms)
        sigmas.append(sigma)
        past.append(y[t] if t < len(y) else sigma)
    return np.array(sigmas[22:])


def daily_loglik(y, process):
    sigmas = means(y, process.omega, process.a, process.b, process.har)
    pairs = zip(y, sigmas, strict=True)
    return np.array([log_density(*pair, process.nu1, process.nu2) for pair in pairs])


def gradient(function, x, step=1e-6):
    """Central differences; row k is the derivative in x[k]."""
    shifts = step * np.diag(np.maximum(np.abs(x), 1))
    return np.array([(function(x + h) - function(x - h)) / (2 * h.max()) for h in shifts])


def previous_tick(times, prices, grid):
    return np.array([prices[times <= g][-1] if (times <= g).any() else prices[0] for g in grid])


def realized(series, grid):
    """`series` has each asset's (times, prices)."""
    returns = np.diff(np.log([previous_tick(*one, grid) for one in series]))
    return returns @ returns.T


def outliers(x, deviations=10, floor=0.005):
    flags = np.zeros(len(x), dtype=bool)
    for t in range(5, len(x) - 5 if len(x) >= 51 else 0):
        first = min(max(t - 25, 0), len(x) - 51)
        median = np.median(x[first : first + 51])
        others = np.delete(x[first : first + 51], t - first)
        flags[t] = abs(x[t] - median) > max(floor, deviations * np.abs(others - median).mean())
    return flags
