"""The experiment of Table 2: inner-product tests of a (1,1) fit, when there may be a second lag."""

from __future__ import annotations

import numpy as np

from covdyn._matrices import MatrixSeries
from covdyn.models.matrix_f.diagnostics import VARIANCES
from covdyn.models.matrix_f.model import CBF
from covdyn.studies.matrix_f import designs

DESIGNS = designs.with_second_lag()


def replicate(design: designs.Design, rng: np.random.Generator) -> dict[str, float]:
    """The p-value of each test."""
    sample = MatrixSeries.of(design.process.simulate(design.days, rng))
    outcome: dict[str, float] = {}
    converged = True
    for estimator, targeting in designs.ESTIMATORS.items():
        fit = CBF(sample, targeting=targeting).fit()
        converged &= fit.converged
        for variance in VARIANCES:
            pvalues = fit.inner_product_test(designs.TEST_LAGS, variance=variance)["pvalue"]
            outcome |= {f"{variance} l={lags} {estimator}": p for lags, p in pvalues.items()}
    return {"converged": converged, **outcome}
