"""The second step: the search for the correlations' dynamics.

Each parameter is a share sin(x)^2 of the room that the ones before it leave. So the search has no
constraints, and yet can end on a boundary.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from covdyn._errors import InputError
from covdyn._typing import FloatArray
from covdyn.models.numerics.optimize import Maximum, maximize
from covdyn.models.returns.dcc import student
from covdyn.models.returns.dcc.likelihood import Dynamics, Likelihood

MOST_PERSISTENCE = 0.9995
# Of a and b.
STARTS = ((0.02, 0.95), (0.005, 0.985), (0.02, 0.7))
START_NU = 8.0
MOST_ITERATIONS = 200
# A further start is tried if its log-likelihood is within this of the maximum found.
FLAT = 3.0
# A smaller share is taken to be zero.
ON_BOUNDARY = 1e-7
_LEAST_ETA, _ETA_RANGE = 1 / student.MOST_NU, 1 / student.LEAST_NU - 1 / student.MOST_NU


@dataclass(frozen=True, slots=True)
class Shares:
    """The map from shares to `Dynamics`. `cost` is that of asymmetry, or 0 without it.

    The shares are of a, of what b leaves unused, of g, and of 1 / nu.
    """

    cost: float
    heavy_tails: bool

    @property
    def used(self) -> list[int]:
        return [0, 1, *[2] * (self.cost > 0), *[3] * self.heavy_tails]

    def dynamics(self, shares: FloatArray) -> tuple[Dynamics, FloatArray]:
        """With their Jacobian (4, shares)."""
        given = dict(zip(self.used, shares.tolist(), strict=True))
        news, unused, losses, tails = (given.get(k, 0.0) for k in range(4))
        top, per_g = MOST_PERSISTENCE, 1 / self.cost if self.cost else 0.0
        room, nu = top * (1 - news), self.heavy_tails / (_LEAST_ETA + _ETA_RANGE * tails)
        found = Dynamics(top * news, room * (1 - losses) * (1 - unused), room * losses * per_g, nu)
        jacobian = [
            [top, 0, 0, 0],
            [-top * (1 - losses) * (1 - unused), -room * (1 - losses), -room * (1 - unused), 0],
            [-top * losses * per_g, 0, room * per_g, 0],
            [0, 0, 0, -_ETA_RANGE * nu**2],
        ]
        return found, np.array(jacobian)[:, self.used]

    def inside(self, dynamics: Dynamics) -> FloatArray:
        """The shares of a starting point, moved off the boundaries, where all slopes vanish."""
        a, b, g, nu = dynamics
        room = max(MOST_PERSISTENCE - a, 1e-6)
        shares = [a / MOST_PERSISTENCE, 1 - b / max(room - self.cost * g, 1e-6)]
        shares += [self.cost * g / room, (1 / max(nu, 2) - _LEAST_ETA) / _ETA_RANGE]
        return np.clip(shares, 1e-4, 1 - 1e-4)[self.used]


class _Search:
    """The likelihood in the angles x. Evaluations are kept, as the optimiser asks twice."""

    def __init__(self, likelihood: Likelihood, form: Shares) -> None:
        self._likelihood, self._form = likelihood, form
        self._known: dict[bytes, tuple[float, FloatArray] | None] = {}

    def _at(self, x: FloatArray) -> tuple[float, FloatArray] | None:
        if (key := x.tobytes()) not in self._known:
            dynamics, jacobian = self._form.dynamics(np.sin(x) ** 2)
            if (found := self._likelihood(dynamics)) is not None:
                found = found[0], (jacobian * np.sin(2 * x)).T @ found[1]
            self._known[key] = found
        return self._known[key]

    def value(self, x: FloatArray) -> float:
        return -math.inf if (found := self._at(x)) is None else found[0]

    def _objective(self, x: FloatArray) -> tuple[float, FloatArray] | None:
        return None if (found := self._at(x)) is None else (found[0], found[1].sum(axis=1))

    def _scores(self, x: FloatArray) -> FloatArray:
        found = self._at(x)
        assert found is not None
        return found[1]

    def maximum(self, x: FloatArray) -> Maximum:
        return maximize(self._objective, self._scores, x, MOST_ITERATIONS)


def estimate(likelihood: Likelihood, form: Shares, start: Dynamics | None) -> Maximum:
    """Its `x` holds the shares."""
    search, cost = _Search(likelihood, form), form.cost
    points = [
        Dynamics(a / 2, b, a / 2 / cost, START_NU) if cost else Dynamics(a, b, 0, START_NU)
        for a, b in STARTS
    ]
    points += [] if start is None else [start]
    angles = [np.arcsin(np.sqrt(form.inside(point))) for point in points]
    angles = [x for x in angles if search.value(x) > -math.inf]
    if not angles:
        raise InputError("the standardised returns are collinear; leave out an asset that repeats")
    angles.sort(key=search.value, reverse=True)
    best = search.maximum(angles[0])
    for x in angles[1:]:
        # Constant correlations are a local maximum at many b, and a flat likelihood may have more.
        if best.converged and _shares(form, best.x)[1] and search.value(x) < best.value - FLAT:
            break
        found = search.maximum(x)
        best = max(best, found, key=lambda found: found.value + 1e-6 * found.converged)
    return Maximum(_shares(form, best.x)[0], best.value, best.converged, best.n_iter)


def _shares(form: Shares, x: FloatArray) -> tuple[FloatArray, bool]:
    """The shares, put on a boundary that they are close to; and whether any news has weight."""
    shares = np.sin(x) ** 2
    shares = np.where(np.minimum(shares, 1 - shares) < ON_BOUNDARY, shares.round(), shares)
    a, _, g, _ = form.dynamics(shares)[0]
    if a + g == 0:
        shares[1] = 1  # b has no effect, and is reported as zero
    return shares, a + g > 0
