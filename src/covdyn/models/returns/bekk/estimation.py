"""Maximising a BEKK likelihood, which may have several local maxima."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from covdyn._errors import check_count
from covdyn._typing import FloatArray
from covdyn.models.numerics.optimize import Maximum, maximize
from covdyn.models.numerics.packed import NotDefiniteError
from covdyn.models.returns.bekk import intercept
from covdyn.models.returns.bekk.dynamics import Dynamics
from covdyn.models.returns.bekk.likelihood import Likelihood

MAX_ITERATIONS = 1000
# (a, b) of the scalar models A = a I, B = b I, of which the likeliest is the first start.
SCALAR_STARTS = ((0.2, 0.97), (0.28, 0.93), (0.35, 0.8), (0.25, 0.5))
# A later start must gain this much to win, so that rounding does not choose among equal maxima.
GAIN = 1e-5
# An unconstrained search is diverging once its intercept is below this multiple of the target.
RUN_OFF = -0.25
# Of log det W. The second is for a search that still crawls along the boundary with the first.
WEIGHTS = (1.0, 10.0)
# The penalty's curvature changes fast, so it is taken afresh after so many iterations.
RESTART = 80


@dataclass(frozen=True, slots=True, eq=False)
class Estimate(Maximum):
    """`value` is the log-likelihood, even where `penalty` times log det W was added to it."""

    penalty: float = 0.0


def count_starts(starts: int | None, dynamics: Dynamics) -> int:
    """Full matrices give several maxima; beyond four assets, looking for them takes minutes."""
    if starts is not None:
        return check_count("n_starts", starts)
    return 12 if dynamics.kind == "full" and 1 < dynamics.n <= 4 else 1


def search_from(
    likelihood: Likelihood,
    x: FloatArray,
    max_iterations: int = MAX_ITERATIONS,
    give_up: Callable[[FloatArray], bool] | None = None,
) -> Maximum:
    """Under targeting the likelihood can rise without end as one day's G turns singular. A search
    that reaches that boundary has found nothing, and stays at its start."""
    with suppress(NotDefiniteError):
        found = maximize(likelihood.objective(), likelihood.scores, x, max_iterations, give_up)
        if found.converged or likelihood.at(found.x) is not None:
            return found
    return Maximum(x, likelihood.state(x).value, False, 0)


def _search_inside(
    likelihood: Likelihood, x: FloatArray, max_iterations: int, weight: float
) -> Maximum:
    def scores(x: FloatArray) -> FloatArray:
        return np.hstack([likelihood.scores(x), intercept.penalty_scores(likelihood, x, weight)])

    objective, done = intercept.penalised(likelihood, weight), 0
    x = intercept.moved_inside(likelihood, x)
    while True:
        found = maximize(objective, scores, x, min(RESTART, max_iterations - done))
        x, done = found.x, done + found.n_iter
        if found.converged or found.n_iter < RESTART or done == max_iterations:
            return replace(found, n_iter=done)


def sound(likelihood: Likelihood, found: Maximum) -> bool:
    """A target is the mean of a stationary process, so under targeting no other will do."""
    dynamics = likelihood.dynamics
    explosive = likelihood.targeted and dynamics.persistence(found.x[: len(dynamics)]) >= 1
    return found.converged and not explosive


def _largest(likelihood: Likelihood, maxima: list[Maximum]) -> Maximum:
    best = maxima[0]
    for found in maxima[1:]:
        if (sound(likelihood, found), found.value) > (sound(likelihood, best), best.value + GAIN):
            best = found
    return best


def _running_off(likelihood: Likelihood) -> Callable[[FloatArray], bool]:
    """A check for each iteration that looks only at every tenth, as it costs an eigenvalue."""
    iterations = itertools.count(1)
    return lambda x: next(iterations) % 10 == 0 and intercept.least_share(likelihood, x) < RUN_OFF


def estimate(
    likelihood: Likelihood,
    starts: int = 1,
    max_iterations: int = MAX_ITERATIONS,
    warm: FloatArray | None = None,
    constrained: bool = True,
) -> Estimate:
    """The largest maximum found, a sound one if any is. A feasible `warm` start replaces the rest.

    If `constrained`, a maximum whose intercept is not positive definite gives way to that of the
    penalised likelihood, as does a search that does not converge.
    """
    if warm is not None and likelihood.at(warm) is not None:
        points = [warm]
    else:
        points = list(starting_points(likelihood, starts))
    penalty = 0.0
    if constrained and likelihood.targeted:
        free = [
            search_from(likelihood, x, max_iterations, _running_off(likelihood)) for x in points
        ]
        best = _largest(likelihood, free)
        failed = not best.converged and max_iterations > 0
        if failed or not intercept.is_definite(likelihood, best.x):
            for penalty in WEIGHTS:
                inside = [_search_inside(likelihood, x, max_iterations, penalty) for x in points]
                if (best := _largest(likelihood, inside)).converged:
                    break
    else:
        best = _largest(likelihood, [search_from(likelihood, x, max_iterations) for x in points])
    size, x = len(likelihood.dynamics), best.x.copy()
    x[:size] *= likelihood.dynamics.signs(x[:size])
    value = likelihood.state(x).value if penalty else best.value
    return Estimate(x, value, best.converged, best.n_iter, penalty)


def starting_points(likelihood: Likelihood, count: int) -> Iterator[FloatArray]:
    dynamics, n = likelihood.dynamics, likelihood.dynamics.n
    candidates, objective = [], likelihood.objective()
    for a, b in SCALAR_STARTS:
        share = 0.8 if dynamics.asymmetric else 1.0
        phi = dynamics.parameters(share * a * np.eye(n), b * np.eye(n), np.full(n, share * a))
        persistence = (share * a) ** 2 * (1 + 0.5 * dynamics.asymmetric) + b**2
        candidates.append(likelihood.completed(phi, 1 - persistence))
    values = [-np.inf if (found := objective(x)) is None else found[0] for x in candidates]
    if min(values) == -np.inf:
        raise NotDefiniteError
    yield (first := candidates[values.index(max(values))])
    if count == 1:
        return

    # The maxima differ mostly in A. A fixed stream keeps every fit of the same data the same.
    rng, (a0, b0, gamma) = np.random.default_rng(0), dynamics.matrices(first[: len(dynamics)])
    for _ in range(count - 1):
        turned = a0 @ np.linalg.qr(rng.standard_normal((n, n)))[0] * rng.choice([-1, 1], n)
        x = first.copy()
        for weight in 0.5 ** np.arange(6):
            x[: len(dynamics)] = dynamics.parameters(weight * turned, b0, gamma)
            if objective(x) is not None:
                yield x
                break
