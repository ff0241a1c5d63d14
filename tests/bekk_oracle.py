"""The BEKK and multiplicative models in plain NumPy, one day at a time."""

import numpy as np
from scipy import stats

SHAPES = {
    "quartic": lambda z: np.clip(1 - z**2, 0, None) ** 2,
    "epanechnikov": lambda z: np.clip(1 - z**2, 0, None),
    "gaussian": lambda z: np.exp(-(z**2) / 2),
}
A = np.array([[0.30, 0.05], [-0.05, 0.25]])
B = np.array([[0.92, -0.02], [0.03, 0.93]])


def weights(days, bandwidth, kernel="quartic", side="both"):
    lag = np.arange(days) - np.arange(days)[:, None]
    w = SHAPES[kernel](lag / (days * bandwidth))
    w = w * {"both": True, "past": lag <= 0, "future": lag >= 0}[side]
    return w / w.sum(axis=1, keepdims=True)


def power(matrices, exponent):
    values, vectors = np.linalg.eigh(matrices)
    return vectors * values[..., None, :] ** exponent @ vectors.mT


def covariances(u, a, b, gamma, omega, start, signs=None):
    """T + 1 of them, the last being the forecast."""
    c, bad = np.diag(gamma), u * ((u if signs is None else signs) < 0)
    path = [omega + a @ start @ a.T + b @ start @ b.T + c @ start @ c / 2]
    for news, loss in zip(u @ a.T, bad @ c, strict=True):
        path.append(omega + np.outer(news, news) + np.outer(loss, loss) + b @ path[-1] @ b.T)
    return np.array(path)


def targeted(s, a, b, gamma):
    return s - a @ s @ a.T - b @ s @ b.T - np.diag(gamma) @ s @ np.diag(gamma) / 2


def loglik(u, g, nu=None):
    densities = (
        stats.multivariate_normal(cov=h)
        if nu is None
        else stats.multivariate_t(shape=h * (nu - 2) / nu, df=nu)
        for h in g
    )
    return sum(density.logpdf(x) for density, x in zip(densities, u, strict=False))


def moving_covariance(days):
    angle = 2 * np.pi * np.arange(1, days + 1) / days
    sd = np.column_stack([1 + 0.3 * np.sin(angle), 1.5 + 0.5 * np.cos(angle)])
    return sd[:, :, None] * sd[:, None, :] * np.array([[1, 0.6], [0.6, 1]])
