"""Keeping the intercept of a targeted recursion positive definite.

Targeting sets it to W = S - A S A' - B S B' - C S C' / 2. The likelihood exists wherever the
sample's own G are positive definite, which W need not be, and it often rises without end out there.
With W > 0 the process is stationary and every G is at least W, whatever the data.
"""

from __future__ import annotations

import numpy as np

from covdyn._matrices import pack, symmetric_power, unpack
from covdyn._typing import FloatArray
from covdyn.models.numerics.optimize import Objective
from covdyn.models.returns.bekk.likelihood import Likelihood

# W must be at least this share of S in every direction to count as positive definite.
LEAST_SHARE = 1e-6
# A starting point outside is shrunk until W is this share of S.
STARTING_SHARE = 0.005


def least_share(likelihood: Likelihood, x: FloatArray) -> float:
    """The least eigenvalue of S^-1 W."""
    scale = symmetric_power(unpack(likelihood.level), -0.5)
    return float(np.linalg.eigvalsh(scale @ unpack(likelihood.recursion(x).omega) @ scale)[0])


def is_definite(likelihood: Likelihood, x: FloatArray) -> bool:
    """Without targeting the intercept is L L', and needs no constraint."""
    return not likelihood.targeted or least_share(likelihood, x) > LEAST_SHARE


def moved_inside(likelihood: Likelihood, x: FloatArray) -> FloatArray:
    """x, with A, B and C shrunk by one factor if W is not positive definite."""
    share, size = least_share(likelihood, x), len(likelihood.dynamics)
    if share > LEAST_SHARE:
        return x
    return np.append(x[:size] * np.sqrt((1 - STARTING_SHARE) / (1 - share)), x[size:])


def penalty(likelihood: Likelihood, x: FloatArray) -> tuple[float, FloatArray] | None:
    """log det W and its gradient; None unless W is positive definite."""
    dynamics, level, size = likelihood.dynamics, likelihood.level, len(likelihood.dynamics)
    values, vectors = np.linalg.eigh(unpack(likelihood.recursion(x).omega))
    if not values[0] > 0:
        return None
    in_omega = pack((vectors / values @ vectors.T) * (2 - np.eye(dynamics.n)))
    in_operator = np.outer(in_omega, level) if dynamics.kind == "full" else in_omega * level
    gradient = np.zeros(len(x))
    slope = -np.outer(dynamics.shares, in_operator).ravel()
    gradient[:size] = dynamics.operators.pull_back(x[:size], slope)
    return float(np.log(values).sum()), gradient


def penalty_scores(likelihood: Likelihood, x: FloatArray, weight: float = 1.0) -> FloatArray:
    """(parameters, n^2), whose outer product is the penalty's curvature near the boundary."""
    dynamics, size = likelihood.dynamics, len(likelihood.dynamics)
    changes = dynamics.target_slopes(x[:size], likelihood.level)
    scale = symmetric_power(unpack(likelihood.recursion(x).omega), -0.5)
    scores = np.zeros((len(x), dynamics.n**2))
    scores[:size] = (scale @ unpack(changes) @ scale).reshape(size, -1)
    return np.sqrt(weight) * scores


def penalised(likelihood: Likelihood, weight: float) -> Objective:
    """The log-likelihood plus `weight` log det W.

    The penalty is of order one and the likelihood of order T, so it keeps the maximum off the
    boundary and leaves the estimator's limit alone."""
    objective = likelihood.objective()

    def evaluate(x: FloatArray) -> tuple[float, FloatArray] | None:
        if (added := penalty(likelihood, x)) is None or (found := objective(x)) is None:
            return None
        return found[0] + weight * added[0], found[1] + weight * added[1]

    return evaluate
