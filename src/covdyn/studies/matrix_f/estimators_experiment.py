"""The experiment of Table 1: maximum likelihood and the two-step estimator, on diagonal models."""

from __future__ import annotations

import numpy as np

from covdyn._matrices import pack
from covdyn._typing import FloatArray
from covdyn.models.matrices.cbf.process import CBFProcess
from covdyn.models.matrices.cbf.results import CBFResults
from covdyn.models.numerics.packed import row_products
from covdyn.studies.matrix_f import designs

DESIGNS = {
    f"{case} T={days}": designs.Design(designs.process(nu=nu), days)
    for case, nu in designs.CASES.items()
    for days in designs.SAMPLE_SIZES
}
# In the order of a fit's parameters. The table has Omega by columns.
PARAMETERS = (
    *("nu1", "nu2", "A11", "A22", "A33", "B11", "B22", "B33"),
    *("Omega11", "Omega21", "Omega22", "Omega31", "Omega32", "Omega33"),
)


def parameters(process: CBFProcess) -> FloatArray:
    dynamics = [matrices[0, 0].diagonal() for matrices in (process.a, process.b)]
    return np.concatenate([[process.nu1, process.nu2], *dynamics, pack(process.omega)])


def outer_product_errors(fit: CBFResults) -> FloatArray:
    """Standard errors from the scores, where the paper says that it takes the Hessian."""
    scores = fit._found.likelihood.scores(fit._found.point)
    return np.sqrt(np.diagonal(np.linalg.pinv(row_products(scores, scores), hermitian=True)))


def replicate(design: designs.Design, rng: np.random.Generator) -> dict[str, float]:
    """Each estimate's error and standard error. Targeting implies Omega, and gives it no error."""
    outcome: dict[str, float] = {}
    converged = True
    for estimator, fit in design.fit_both(rng).items():
        targeting = estimator == "vt"
        errors = parameters(fit.process) - parameters(design.process)
        standard_errors = fit.std_errors.to_numpy()[: 8 if targeting else None]
        converged &= fit.converged and bool(np.isfinite(standard_errors).all())
        found = {"error": errors, "se": standard_errors}
        if not targeting:
            found["opg"] = outer_product_errors(fit)
        for kind, values in found.items():
            outcome |= {
                f"{estimator} {kind} {n}": v
                for n, v in zip(PARAMETERS, values.tolist(), strict=False)
            }
    return {"converged": converged, **outcome}
