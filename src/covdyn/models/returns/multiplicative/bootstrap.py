"""The sampling error of Sigma's estimate, by resampling residuals.

Smoothing takes some of the persistence out of u, so the estimated dynamics are too short-lived, and
samples drawn from them vary too little. As in Kilian (1998), a first round of draws measures that
bias, and the second draws from dynamics corrected for it.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from covdyn._errors import InputError, warn
from covdyn._typing import FloatArray, IntArray
from covdyn.models.numerics import packed
from covdyn.models.returns.bekk import process
from covdyn.models.returns.bekk.estimation import estimate
from covdyn.models.returns.bekk.likelihood import State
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
    unit = packed.identity(dynamics.n)
    residuals = state.residuals - state.residuals.mean(axis=1, keepdims=True)
    total = residuals.shape[1]
    values, vectors = np.linalg.eigh(residuals @ residuals.T / total)
    shocks = residuals.T @ (vectors / np.sqrt(values) @ vectors.T)

    def repeat(
        phi: FloatArray, count: int, use: Callable[[Standardised], FloatArray]
    ) -> FloatArray:
        recursion, results = process.with_definite_intercept(dynamics.recursion(phi, unit)), []
        for _ in range(count):
            drawn = shocks[rng.integers(total, size=process.BURN_IN + total)]
            with suppress(packed.NotDefiniteError):
                results.append(
                    use(design.step1(process.simulate(recursion, unit, drawn, loadings)))
                )
        if len(results) <= count / 2:
            raise InputError("most bootstrap samples give a matrix that is not positive definite")
        if len(results) < 0.95 * count:
            warn(f"{count - len(results)} of {count} bootstrap samples could not be fitted")
        return np.array(results)

    def refit(sample: Standardised) -> FloatArray:
        phi = estimate(sample.likelihood, warm=initial).x[:size]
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
