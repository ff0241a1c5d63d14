"""The model of Table 1: an AR(2) with GJR-GARCH(1,1) errors, by Gaussian QML.

    y[t] = c + rho1 y[t - 1] + rho2 y[t - 2] + u[t]
    h[t] = omega + beta h[t - 1] + gamma u[t - 1]^2 + delta u[t - 1]^2 1(u[t - 1] < 0)

The printed gamma is negative in one period, so signs are free, which the arch package forbids.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from covdyn._typing import FloatArray
from covdyn.models.numerics.optimize import maximize
from covdyn.models.numerics.recursion import Recursion

PARAMETERS = ("c", "rho1", "rho2", "omega", "beta", "gamma", "delta")
STEP = 1e-6


@dataclass(frozen=True, slots=True, eq=False)
class Fit:
    params: FloatArray
    covariance: FloatArray
    r_squared: float
    converged: bool


def terms_and_scores(theta: FloatArray, y: FloatArray) -> tuple[FloatArray, FloatArray] | None:
    """Each day's log-likelihood and its gradient. h starts at the variance of y."""
    x = np.array([np.ones(len(y) - 2), y[1:-1], y[:-2]])
    omega, beta, gamma, delta = theta[3:]
    if abs(beta) >= 1:
        return None
    u = y[2:] - theta[:3] @ x
    weight = gamma + delta * (u < 0)

    def accumulate(first: FloatArray, impulses: FloatArray) -> FloatArray:
        rows = len(impulses)
        operators = np.array([np.zeros((rows, 1)), np.full((rows, 1), beta)])
        recursion = Recursion(np.zeros(rows), operators, ((1, 1),))
        return recursion.respond(np.column_stack([first, impulses[:, :-1]]))

    h = accumulate(np.array([y.var()]), (omega + weight * u * u)[None])[0]
    if h.min() <= 0:
        return None
    slopes = np.vstack([-2 * weight * u * x, np.ones(len(u)), h, u * u, u * u * (u < 0)])
    scores = accumulate(np.zeros(len(theta)), slopes) * (u * u / h - 1) / (2 * h)
    scores[:3] += x * u / h
    return -(np.log(2 * np.pi * h) + u * u / h) / 2, scores


def fit(y: FloatArray) -> Fit:
    def objective(theta: FloatArray) -> tuple[float, FloatArray] | None:
        found = terms_and_scores(theta, y)
        return None if found is None else (float(found[0].sum()), found[1].sum(axis=1))

    def scores(theta: FloatArray) -> FloatArray:
        found = terms_and_scores(theta, y)
        return np.full((len(theta), 1), np.nan) if found is None else found[1]

    start = np.array([y.mean(), 0, 0, 0.05 * y.var(), 0.88, 0.03, 0.08])
    maximum = maximize(objective, scores, start, 500)
    theta = maximum.x
    changes = [
        scores(theta + s).sum(1) - scores(theta - s).sum(1) for s in STEP * np.eye(len(theta))
    ]
    influence = np.linalg.solve(np.array(changes) / (2 * STEP), scores(theta))
    u = y[2:] - theta[0] - theta[1] * y[1:-1] - theta[2] * y[:-2]
    return Fit(theta, influence @ influence.T, float(1 - u.var() / y[2:].var()), maximum.converged)
