"""Two-step standard errors, from each day's effect on the estimates (Engle and Sheppard, 2001).

A day moves the second step's estimates through its own score, through the margins' estimates, and
through the targets. The cross derivatives are differences, in the second step's few parameters, of
one backward pass, so their cost does not grow with the number of margins' parameters.
"""

from __future__ import annotations

import numpy as np

from covdyn._typing import FloatArray
from covdyn.models.returns.dcc.estimation import Shares
from covdyn.models.returns.dcc.likelihood import Likelihood

# A difference's step, as a part of the distance to the nearer boundary.
STEP = 1e-3


def second_step_effects(
    likelihood: Likelihood,
    form: Shares,
    shares: FloatArray,
    z: FloatArray,
    margin_effects: FloatArray,
    in_log_h: FloatArray,
) -> FloatArray:
    """(4, T), on a, b, g and nu. They are zero on a boundary, or if the likelihood is flat.

    `z` is (n, T), and the last two arguments are from `MarginLikelihoods.influence`.
    """
    dynamics, jacobian = form.dynamics(shares)
    free, days = np.flatnonzero((shares > 0) & (shares < 1)), z.shape[1]
    if not len(free) or (found := likelihood(dynamics)) is None:
        return np.zeros((4, days))
    scores, hessian = jacobian[:, free].T @ found[1], np.empty((len(free), len(free)))
    for row, k in enumerate(free):
        step = STEP * min(shares[k], 1 - shares[k]) * np.eye(len(shares))[k]
        above, below = (_derivatives(likelihood, form, shares + side) for side in (step, -step))
        curve, in_log_z, *in_targets = (
            (high - low) / (2 * step[k]) for high, low in zip(above, below, strict=True)
        )
        hessian[row] = curve[free]
        for entries, values in zip(in_targets, (z, np.minimum(z, 0)), strict=True):
            if entries.any():
                slope = np.zeros((len(z), len(z)))
                slope[likelihood.rows, likelihood.columns] = entries / days
                through_target = values * ((slope + slope.T) @ values)
                in_log_z += through_target
                daily = through_target.sum(axis=0) / 2
                scores[row] += daily - daily.mean()
        in_margins = -np.einsum("it,ikt->ik", in_log_z, in_log_h) / 2
        scores[row] += np.tensordot(in_margins, margin_effects, 2)
    curvature = -(hessian + hessian.T) / 2
    if not np.linalg.eigvalsh(curvature)[0] > 0:
        return np.zeros((4, days))
    return jacobian[:, free] @ np.linalg.solve(curvature, scores)


def _derivatives(likelihood: Likelihood, form: Shares, shares: FloatArray) -> list[FloatArray]:
    dynamics, jacobian = form.dynamics(shares)
    found = likelihood(dynamics)
    assert found is not None  # the intercept is positive definite near the estimate too
    return [found[1].sum(axis=1) @ jacobian, *likelihood.sensitivities(dynamics)]
