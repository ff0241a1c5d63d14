"""The weights that minimise QLIKE: first those of the variances, and then of the correlations."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from covdyn._dataset import Sample
from covdyn._matrices import triangle_size
from covdyn._typing import BoolArray, FloatArray, IntArray
from covdyn.models.averages.mixture import _losses, correlations
from covdyn.models.averages.mixture.attendance import LEAST_DAYS
from covdyn.models.averages.mixture.correlations import CorrelationMemory, standardised
from covdyn.models.averages.mixture.state import MixtureState, Weights
from covdyn.models.averages.mixture.variances import VarianceMemory, VariancePath

# The prior that pulls the weights towards each other is worth about so many days.
PRIOR_DAYS = 3
# The correlations are scored at about so many (origin, asset) pairs, and at least so many origins.
PAIRS, LEAST_ORIGINS = 3000, 24
# One day's returns say little, so an origin also scores the days up to the next, to this limit.
OUTCOME_DAYS = 5
# The information of the correlations' loss is taken from at least so many vectors.
INFORMATION_VECTORS = 200
# In units of minus twice the log-likelihood.
TOLERANCE, MOST_ITERATIONS = 1e-4, 100

# Takes the weights, and adds to the gradient and the information.
Loss = Callable[[FloatArray, FloatArray, FloatArray], float]


@dataclass
class Minimiser:
    """Newton's method on the simplex. It keeps the count over all of a fit's losses."""

    iterations: int = 0
    converged: bool = True

    def __call__(self, loss: Loss, weights: FloatArray, prior: float) -> FloatArray:
        """Minimise loss - prior * mean(log weights), from these weights."""
        size, prior = len(weights), prior / len(weights)

        def at(point: FloatArray) -> tuple[float, FloatArray, FloatArray]:
            gradient, information = np.zeros(size), np.zeros((size, size))
            value = loss(point, gradient, information) - prior * np.log(point).sum()
            return value, gradient, information

        (value, gradient, information), step = at(weights), np.empty(size)
        for _ in range(MOST_ITERATIONS):
            self.iterations += 1
            gain = _losses.best_step(weights, gradient, information, prior, step)
            if gain < TOLERANCE:
                return (weights + step) / (weights + step).sum()
            for length in 0.5 ** np.arange(30):
                if (found := at(weights + length * step))[0] < value - 0.1 * length * gain:
                    weights, (value, gradient, information) = weights + length * step, found
                    break
            else:
                break
        self.converged = False
        return weights


def count_origins(days: int, n: int) -> int:
    return min(max(LEAST_ORIGINS, PAIRS // n), days)


def estimate(
    data: Sample, horizons: tuple[int, ...], start: Weights | None
) -> tuple[MixtureState, Minimiser]:
    """The state after the last day, with the fitted weights."""
    path, variance_memory = VarianceMemory.empty(data).through(data)
    days, n, attendance = len(data), data.n, path.attendance
    usable, z = attendance.core & attendance.covered, standardised(data, path)
    size = max(int(usable[-1].sum()), 1)
    first = max(days // 4, LEAST_DAYS - 1)
    origins = np.unique(np.linspace(first, days - 2, count_origins(days, size)).astype(np.int64))
    parts, done = np.empty((len(origins) + 1, len(correlations.NAMES), triangle_size(n))), 0
    for memory in CorrelationMemory.empty(n).through(z, attendance, np.append(origins + 1, days)):
        parts[done : done + len(memory.core)] = memory.parts()
        done += len(memory.core)

    minimise, rows = Minimiser(), []
    a, b = (np.full(k, 1 / k) for k in (path.parts.shape[2], parts.shape[1]))
    for k, horizon in enumerate(horizons):
        if start is not None:
            a, b = start.variances[k], start.correlations[k]
        outcomes = np.where(usable[:-horizon], path.floored[horizon:], np.nan).ravel()
        loss = partial(_losses.variance_loss, path.parts.reshape(-1, len(a)), outcomes)
        a = minimise(loss, a, PRIOR_DAYS * max(np.count_nonzero(outcomes > 0) / days, 1))
        if len(scored := origins[origins + horizon < days]) and size > 1:
            roots, used = _outcomes(z, path, scored, horizon, a, usable[scored])
            stride = max(roots.shape[0] * roots.shape[1] // INFORMATION_VECTORS, 1)
            loss = partial(_losses.correlation_loss, parts, roots, used.view(np.uint8), stride)
            b = minimise(loss, b, PRIOR_DAYS * len(scored) / days)
        rows.append((a, b))
    weights = Weights(horizons, *map(np.array, zip(*rows, strict=True)))
    return MixtureState(weights, variance_memory, memory.last), minimise


def _outcomes(
    z: FloatArray,
    path: VariancePath,
    origins: IntArray,
    horizon: int,
    weights: FloatArray,
    usable: BoolArray,
) -> tuple[FloatArray, BoolArray]:
    """Roots (origins, m, n) of the outcomes over their forecast deviations, and the assets used."""
    spacing = round((origins[-1] - origins[0]) / max(len(origins) - 1, 1))
    count = min(max(spacing, 1), OUTCOME_DAYS) if z.ndim == 2 else 1
    targets = np.minimum(origins[:, None] + horizon + np.arange(count), len(z) - 1)
    used = np.ascontiguousarray(usable & path.attendance.seen[targets].all(axis=1))
    forecast = np.where(used, path.parts[origins] @ weights, math.inf)
    rescaling = np.sqrt(path.scales[targets] / forecast[:, None] / count)
    if z.ndim == 2:
        return np.ascontiguousarray(z[targets] * rescaling), used
    unit = np.eye(z.shape[1])
    outcomes = np.where(used[:, :, None] & used[:, None, :], z[targets[:, 0]], unit)
    return np.ascontiguousarray(np.linalg.cholesky(outcomes).mT * rescaling), used
