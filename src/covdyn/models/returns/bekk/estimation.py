"""Maximising a BEKK likelihood, which may have several peaks."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from covdyn._errors import check_count
from covdyn._typing import FloatArray
from covdyn.models.numerics.optimize import Maximum, maximize
from covdyn.models.numerics.packed import NotDefiniteError
from covdyn.models.returns.bekk.dynamics import Dynamics
from covdyn.models.returns.bekk.likelihood import Likelihood

MAX_ITERATIONS = 1000
# (a, b) of the scalar models A = a I, B = b I, of which the likeliest is the first start.
SCALAR_STARTS = ((0.2, 0.97), (0.28, 0.93), (0.35, 0.8), (0.25, 0.5))
# A later start must gain this much to win, so that rounding does not choose among equal peaks.
GAIN = 1e-5


def count_starts(starts: int | None, dynamics: Dynamics) -> int:
    """Full matrices give several peaks; beyond four assets, looking for them takes minutes."""
    if starts is not None:
        return check_count("n_starts", starts)
    return 12 if dynamics.kind == "full" and 1 < dynamics.n <= 4 else 1


def climb(likelihood: Likelihood, x: FloatArray, max_iterations: int = MAX_ITERATIONS) -> Maximum:
    """Under targeting the likelihood can rise without end as one day's G turns singular. A climb
    that reaches that edge has found nothing, and stays at its start."""
    with suppress(NotDefiniteError):
        peak = maximize(likelihood.objective(), likelihood.scores, x, max_iterations)
        if peak.converged or likelihood.at(peak.x) is not None:
            return peak
    return Maximum(x, likelihood.state(x).value, False, 0)


def sound(likelihood: Likelihood, peak: Maximum) -> bool:
    """A target is the mean of a stationary process, so under targeting no other will do."""
    dynamics = likelihood.dynamics
    explosive = likelihood.targeted and dynamics.persistence(peak.x[: len(dynamics)]) >= 1
    return peak.converged and not explosive


def estimate(
    likelihood: Likelihood,
    starts: int = 1,
    max_iterations: int = MAX_ITERATIONS,
    warm: FloatArray | None = None,
) -> Maximum:
    """The highest peak found, a sound one if any is. A feasible `warm` start replaces the rest."""
    if warm is not None and likelihood.at(warm) is not None:
        points = [warm]
    else:
        points = list(starting_points(likelihood, starts))
    best = climb(likelihood, points[0], max_iterations)
    for x in points[1:]:
        found = climb(likelihood, x, max_iterations)
        if (sound(likelihood, found), found.value) > (sound(likelihood, best), best.value + GAIN):
            best = found
    size, x = len(likelihood.dynamics), best.x.copy()
    x[:size] *= likelihood.dynamics.signs(x[:size])
    return replace(best, x=x)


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

    # The peaks differ mostly in A. A fixed stream keeps every fit of the same data the same.
    rng, (a0, b0, gamma) = np.random.default_rng(0), dynamics.matrices(first[: len(dynamics)])
    for _ in range(count - 1):
        turned = a0 @ np.linalg.qr(rng.standard_normal((n, n)))[0] * rng.choice([-1, 1], n)
        x = first.copy()
        for weight in 0.5 ** np.arange(6):
            x[: len(dynamics)] = dynamics.parameters(weight * turned, b0, gamma)
            if objective(x) is not None:
                yield x
                break
