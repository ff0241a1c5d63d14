"""Table 2 at the other degrees of freedom, whose results the paper calls similar and omits."""

from __future__ import annotations

import numpy as np

from covdyn.models.matrices.cbf.model import CBF
from covdyn.studies.matrix_f import designs

VARIANCES = ("published", "valid")
DESIGNS = {
    f"{case} lambda={size}": designs.Design(
        designs.process(size * np.eye(3), designs.CASES[case]), designs.SAMPLE_SIZES[0]
    )
    for case in ("case2", "case3")
    for size in (0, designs.LAMBDAS[-1])
}


def replicate(design: designs.Design, rng: np.random.Generator) -> dict[str, float]:
    """The p-values of the test after the two-step fit, which the paper recommends."""
    fit = CBF(design.process.simulate(design.days, rng)).fit()
    outcome: dict[str, float] = {"converged": fit.converged}
    for variance in VARIANCES:
        pvalues = fit.inner_product_test(designs.TEST_LAGS, variance=variance)["pvalue"]
        outcome |= {f"{variance} l={lags}": p for lags, p in pvalues.items()}
    return outcome
