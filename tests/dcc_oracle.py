"""The DCC model in plain NumPy, one day and one matrix at a time."""

from itertools import combinations, pairwise

import numpy as np
from scipy import stats


def correlation(q):
    return q / np.sqrt(np.outer(np.diag(q), np.diag(q)))


def variances(returns, omega, alpha, beta, gamma=0.0):
    """(T + 1, n)."""
    path = [omega + (alpha + gamma / 2 + beta) * np.mean(returns**2, axis=0)]
    for day in returns:
        path.append(omega + (alpha + gamma * (day < 0)) * day**2 + beta * path[-1])
    return np.array(path)


def q_path(z, a, b, g=0.0, level=None, loss_level=None):
    losses = np.minimum(z, 0)
    level = z.T @ z / len(z) if level is None else level
    loss_level = losses.T @ losses / len(z) if loss_level is None else loss_level
    path = [level]
    for day, loss in zip(z, losses, strict=True):
        news = a * np.outer(day, day) + g * (np.outer(loss, loss) - loss_level)
        path.append((1 - a - b) * level + news + b * path[-1])
    return path


def log_densities(x, covariances, nu=0):
    """Of each row of x. Student's is the ratio of two densities of the squared distance."""
    n = x.shape[1]
    distances = np.sum(x * np.linalg.solve(covariances, x[..., None])[..., 0], axis=1)
    normal = -(n * np.log(2 * np.pi) + np.linalg.slogdet(covariances)[1] + distances) / 2
    if not nu:
        return normal
    heavy = stats.f.logpdf(distances, n, nu, scale=n * (nu - 2) / nu)
    return normal + heavy - stats.chi2.logpdf(distances, n)


def second_step(z, kind, a, b, g=0.0, nu=0, **targets):
    """Each day's log-likelihood."""
    n = z.shape[1]
    r = np.array([correlation(q) for q in q_path(z, a, b, g, **targets)[:-1]])
    if kind == "full":
        return log_densities(z, r, nu)
    pairs = map(list, combinations(range(n), 2) if kind == "pairs" else pairwise(range(n)))
    return (n - 1) * np.mean([log_densities(z[:, p], r[:, p][:, :, p], nu) for p in pairs], axis=0)


def simulate(days, n, a=0.05, b=0.9, g=0.0, gamma=0.0, nu=0, seed=0):
    rng, level = np.random.default_rng(seed), 0.5 + 0.5 * np.eye(n)
    loss_level = 0.3045 + 0.1955 * np.eye(n)  # of normal variables with this correlation
    q, h, returns = level, np.ones(n), []
    for _ in range(days):
        z = np.linalg.cholesky(correlation(q)) @ rng.standard_normal(n)
        z *= np.sqrt((nu - 2) / rng.chisquare(nu)) if nu else 1
        returns.append(np.sqrt(h) * z)
        loss = np.minimum(z, 0)
        q = (
            (1 - a - b) * level
            + a * np.outer(z, z)
            + g * (np.outer(loss, loss) - loss_level)
            + b * q
        )
        h = 0.05 + (0.1 + gamma * ((z < 0) - 0.5)) * returns[-1] ** 2 + 0.85 * h
    return np.array(returns)
