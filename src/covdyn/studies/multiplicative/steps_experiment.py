"""The error of each estimation step, beside that of a fit which knows Sigma."""

from __future__ import annotations

import numpy as np

from covdyn._matrices import pack
from covdyn.models.returns.bekk.estimation import estimate
from covdyn.models.returns.bekk.inference import influence, uncertainty
from covdyn.studies.multiplicative.designs import INNER_POINTS, A, B, Design

DESIGNS = {"T=1200": Design(days=1200), "T=4800": Design(), "t(8)": Design(nu=8)}
PARAMETERS = [f"{matrix}{i}{j}" for matrix in "AB" for i in (1, 2) for j in (1, 2)]
TRUTH = np.append(A, B)


def replicate(design: Design, rng: np.random.Generator) -> dict[str, float]:
    """Errors of the parameters with their standard errors, and relative errors of Sigma."""
    fit, sigma = design.fit(rng), pack(design.long_run).T
    first, dynamics = fit._initial_data, fit._design.dynamics
    oracle = estimate(fit._design.standardise(first.y, sigma).likelihood, constrained=False)
    sandwich = uncertainty(influence(first.likelihood, fit._initial_x), len(TRUTH), "")
    estimates = {"known": oracle.x, "step 2": fit._initial_x, "step 4": fit.params.to_numpy()}
    errors = {"step 2": np.sqrt(np.diagonal(sandwich.covariance)), "step 4": fit.std_errors}
    outcome: dict[str, float] = {"converged": fit.converged and oracle.converged}
    for step, phi in estimates.items():
        gaps = phi * dynamics.signs(phi, like=TRUTH) - TRUTH
        outcome |= {f"{step} {name}": gap for name, gap in zip(PARAMETERS, gaps, strict=True)}
        outcome[f"{step} persistence"] = dynamics.persistence(phi) - dynamics.persistence(TRUTH)
        if step in errors:
            outcome |= {f"{step} se {p}": e for p, e in zip(PARAMETERS, errors[step], strict=True)}
    days = design.days_at(INNER_POINTS)
    for step, data in {"step 1": first, "step 3": fit._standardised}.items():
        relative = data.sigma[:, days] / sigma[:, days] - 1
        outcome |= {f"{step} bias": relative.mean(), f"{step} mse": (relative**2).mean()}
    return outcome
