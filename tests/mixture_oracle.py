"""The mixture in plain NumPy, for complete data. It shares no code with covdyn."""

import numpy as np
from scipy.optimize import minimize
from scipy.signal import lfilter
from scipy.special import softmax


def average(x, half_life):
    decay = 0.5 ** (1 / half_life) if half_life else 0.0
    totals = lfilter([1], [1, -decay], np.ones(len(x)))
    return (lfilter([1], [1, -decay], x, axis=0).T / totals).T


def floored(squares):
    v, total = squares.copy(), squares[0].copy()
    for t in range(1, len(v)):
        v[t] += 1e-4 * total / t
        total += v[t]
    return v


def variance_parts(v, of_returns):
    own = {k: average(v, k) for k in (0, 2, 8, 32, 128, np.inf)}
    pairs = [(0, 32), (2, 32), (8, 32)] + [(2, 128), (8, 128)] * of_returns
    market = [own[s] * (own[k] / own[s]).mean(axis=1, keepdims=True) for k, s in pairs]
    return np.stack([*own.values(), *market], axis=-1)


def correlation_parts(z, origins, factors=True):
    """(origins, parts, n, n), from standardised returns (T, n) or matrices."""
    n, ages = z.shape[1], np.array(origins)[:, None] - np.arange(len(z))
    unit, parts = np.eye(n), []
    for k in (2, 8, 32, 128, np.inf):
        weights = np.where(ages >= 0, 0.5 ** (np.abs(ages) / k), 0)
        weights /= weights.sum(axis=1, keepdims=True)
        if z.ndim == 2:
            mean = np.array([(z.T * w) @ z for w in weights]) + 1e-5 * unit
        else:
            mean = np.tensordot(weights, z, 1) + 1e-5 * unit
        deviations = np.sqrt(np.diagonal(mean, 0, 1, 2))
        parts.append(mean / deviations[:, :, None] / deviations[:, None, :])
    for part in parts[:2]:
        mean = (part.sum(axis=(1, 2)) - n) / (n * (n - 1))
        parts.append(mean[:, None, None] * (1 - unit) + unit)
    for part, rank in zip(parts[2:5], (1, 3, 10) * factors, strict=False):
        values, vectors = np.linalg.eigh(part)
        kept = slice(n - min(rank, n // 3), n)
        common = (vectors[..., kept] * values[:, None, kept]) @ vectors[..., kept].mT
        parts.append(common * (1 - unit) + unit)
    return np.stack(parts, axis=1)


def on_simplex(loss, size, prior):
    def objective(x):
        weights = softmax(x)
        value, slope = loss(weights)
        slope = slope - prior / size / weights
        return value - prior * np.log(weights).mean(), weights * (slope - weights @ slope)

    options = {"ftol": 1e-10, "gtol": 1e-4}
    found = minimize(objective, np.zeros(size), jac=True, method="L-BFGS-B", options=options)
    return softmax(found.x)


def fit(data, horizons=(1, 5, 10), factors=True):
    """For each horizon: the variance weights, the correlation weights and the forecast."""
    days, n, of_returns = len(data), data.shape[1], data.ndim == 2
    v = floored(data**2 if of_returns else np.diagonal(data, 0, 1, 2))
    parts = variance_parts(v, of_returns)
    scale = np.sqrt(parts[..., 3])
    if of_returns:
        z = data / scale
    else:
        z = data / scale[:, :, None] / scale[:, None, :]
        z[:, range(n), range(n)] = v * (1 + 1e-5) / scale**2
    count = min(max(24, 3000 // n), days)
    origins = np.unique(np.linspace(max(days // 4, 21), days - 2, count).astype(int))
    every = correlation_parts(z, [*origins, days - 1], factors)
    found = {}
    for h in horizons:
        x, y = parts[21:-h].reshape(-1, parts.shape[2]), v[21 + h :].ravel()

        def of_variances(a, x=x, y=y):
            fitted = x @ a
            return np.sum(np.log(fitted) + y / fitted), (1 - y / fitted) / fitted @ x

        a = on_simplex(of_variances, x.shape[1], 3 * len(y) / days)
        scored = origins[origins + h < days]
        width = min(max(round(np.diff(scored).mean()), 1), 5) if of_returns else 1
        targets = np.minimum(scored[:, None] + h + np.arange(width), days - 1)
        ratio = scale[targets] / np.sqrt(parts[scored] @ a)[:, None]
        if of_returns:
            outcomes = (z[targets] * ratio).mT @ (z[targets] * ratio) / width
        else:
            outcomes = z[targets[:, 0]] * (ratio.mT * ratio)

        def of_correlations(b, u=outcomes):
            r = every[: len(u)]
            c = np.einsum("k,tkij->tij", b, r)
            inverse = np.linalg.inv(c)
            slope = np.einsum("tkij,tij->k", r, inverse - inverse @ u @ inverse)
            return np.linalg.slogdet(c)[1].sum() + np.sum(inverse * u), slope

        b = on_simplex(of_correlations, every.shape[1], 3 * len(scored) / days)
        deviations = np.sqrt(parts[-1] @ a)
        found[h] = a, b, np.tensordot(b, every[-1], 1) * np.outer(deviations, deviations)
    return found
