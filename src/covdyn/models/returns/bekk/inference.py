"""Robust covariances of the estimates."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from covdyn._typing import FloatArray
from covdyn.models.numerics import packed
from covdyn.models.numerics.optimize import Objective
from covdyn.models.numerics.recursion import apply
from covdyn.models.results import Uncertainty
from covdyn.models.returns.bekk import intercept
from covdyn.models.returns.bekk.likelihood import Likelihood, State

STEP = 1e-6
FLAT = (
    "The likelihood is flat or not at a maximum in some direction, so the parameters are not "
    "identified there. Try a smaller structure, or check that volatility clusters at all."
)


def _gradient(objective: Objective, x: FloatArray) -> FloatArray:
    if (found := objective(x)) is None:
        raise packed.NotDefiniteError
    return found[1]


def _differences(gradient: Callable[[FloatArray], FloatArray], x: FloatArray) -> FloatArray:
    """The Jacobian of an analytic gradient, by central differences."""
    steps = STEP * np.eye(len(x))
    return np.array([gradient(x + step) - gradient(x - step) for step in steps]).T / (2 * STEP)


def information(state: State) -> FloatArray:
    """The expected curvature of the log-likelihood, which is never indefinite."""
    if state.likelihood.student:
        scores = state.scores()
        return scores @ scores.T
    rho = state.standardised(state.derivatives()).reshape(len(state.x), -1)
    return packed.row_products(rho, rho) / 2


def influence(
    likelihood: Likelihood, x: FloatArray, two_step: bool = False, expected: bool = False
) -> FloatArray | None:
    """Each day's contribution to the estimates' error, (parameters, T); None without a maximum.

    With `two_step` the target is an estimate too, and its rows come last. `expected` takes the
    information for the Hessian, as is needed where x maximises the penalised likelihood.
    """
    state = likelihood.state(x)
    scores, target = state.scores(), np.empty((0, likelihood.u.shape[1]))
    try:
        gradient = partial(_gradient, likelihood.objective())
        hessian = -information(state) if expected else _differences(gradient, x)
        if two_step:
            target = level_surprises(state) / likelihood.u.shape[1]
            cross = _differences(
                lambda level: _gradient(replace(likelihood, level=level).objective(), x),
                likelihood.level,
            )
            scores += cross @ target
    except packed.NotDefiniteError:
        return None
    curvature = -(hessian + hessian.T) / 2
    eigenvalues = np.linalg.eigvalsh(curvature)
    if eigenvalues[0] <= 1e-11 * eigenvalues[-1]:
        return None
    return np.concatenate([np.linalg.inv(curvature) @ scores, target])


def level_surprises(state: State) -> FloatArray:
    """Averaging the recursion writes the error of the mean of u u' as a mean of daily surprises."""
    likelihood, operators = state.likelihood, state.recursion.coefficients
    squares = packed.outer(likelihood.u)
    surprise = squares - state.g
    total = surprise - apply(operators[-1], surprise)
    if likelihood.dynamics.asymmetric:
        total += apply(operators[1], packed.outer(likelihood.u * likelihood.negative) - squares / 2)
    total -= total.mean(axis=1, keepdims=True)
    persistence = apply(likelihood.dynamics.total(operators), np.eye(len(total)))
    return np.asarray(np.linalg.solve(np.eye(len(total)) - persistence, total), np.float64)


def uncertainty(effects: FloatArray | None, size: int, method: str) -> Uncertainty:
    """Of so many estimates, from each day's effects on them."""
    if effects is None:
        return Uncertainty(np.full((size, size), np.nan), method, (FLAT,))
    return Uncertainty(effects @ effects.T, method)


def efficient_influence(state: State, weight: float = 0.0) -> FloatArray | None:
    """J^-1 rho zeta / T with rho demeaned. Its sum is the step (19), and its square is (30).

    With a `weight`, the part of that multiple of log det W is added as a last column.
    """
    rho = state.standardised(state.derivatives())
    rho -= rho.mean(axis=2, keepdims=True)
    flat = rho.reshape(len(rho), -1)
    curvature, scores = packed.row_products(flat, flat), np.einsum("ket,et->kt", rho, state.zeta)
    if weight:
        penalty = intercept.penalty_scores(state.likelihood, state.x)
        curvature += 2 * weight * penalty @ penalty.T
        scores = np.column_stack(
            [scores, -2 * weight * penalty @ np.eye(len(state.residuals)).ravel()]
        )
    return solved_if_identified(curvature, scores)


def solved_if_identified(curvature: FloatArray, scores: FloatArray) -> FloatArray | None:
    """The scores times the curvature's inverse, or None if that is singular but for rounding."""
    eigenvalues = np.linalg.eigvalsh(curvature)
    if eigenvalues[0] <= 1e-11 * eigenvalues[-1]:
        return None
    return np.linalg.inv(curvature) @ scores
