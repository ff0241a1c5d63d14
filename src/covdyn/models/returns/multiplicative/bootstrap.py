"""The sampling error of Sigma's estimate, by resampling residuals.

Smoothing takes some of the persistence out of u, so the estimated dynamics are too short-lived, and
samples drawn from them vary too little. As in Kilian (1998), a first round of draws measures that
bias, and the second draws from dynamics corrected for it.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from covdyn._errors import InputError
from covdyn._typing import FloatArray, IntArray
from covdyn.models.returns.bekk.estimation import estimate
from covdyn.models.returns.bekk.likelihood import State
from covdyn.models.returns.bekk.resampling import repeated, sampler
from covdyn.models.returns.multiplicative.steps import Design, Standardised

# Draws of the second round for each of the first, which need a fit each.
DRAWS_PER_REFIT = 4


def draw_long_runs(
    design: Design,
    data: Standardised,
    state: State,
    initial: FloatArray,
    updated: bool,
    days: IntArray,
    draws: int,
    rng: np.random.Generator,
) -> FloatArray:
    """Estimates (draws, m, days) from samples like the fit's: of step 3 if `updated`, else step 1.

    `initial` holds the parameters of step 2.
    """
    dynamics, size, loadings = design.dynamics, len(design.dynamics), data.loadings(state)

    def repeat(
        phi: FloatArray, count: int, use: Callable[[Standardised], FloatArray]
    ) -> FloatArray:
        sample = sampler(state, loadings, phi)
        return repeated(lambda rng: use(design.step1(sample(rng))), count, rng)

    def refit(sample: Standardised) -> FloatArray:
        phi = estimate(sample.likelihood, warm=initial, constrained=design.constrained).x[:size]
        return phi * dynamics.signs(phi, like=initial[:size])

    def long_run(sample: Standardised) -> FloatArray:
        if not updated:
            return sample.sigma[:, days]
        # The dynamics converge faster than Sigma, so a refit is needed only to stay feasible.
        x = initial if sample.likelihood.at(initial) else estimate(sample.likelihood).x
        return design.step3(sample, x)[:, days]

    phi = initial[:size]
    if (persistence := dynamics.persistence(phi)) >= 1:
        raise InputError("the fitted persistence is not below one, so there are no bands")
    bias = repeat(phi, -(-draws // DRAWS_PER_REFIT), refit).mean(axis=0) - phi
    # The correction may go halfway to a unit root, and no further.
    shares = [
        s
        for s in np.linspace(1, 0, 21)
        if dynamics.persistence(phi - s * bias) <= (1 + persistence) / 2
    ]
    return repeat(phi - shares[0] * bias, draws, long_run)
