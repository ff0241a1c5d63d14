"""The experiment of Table 2: inner-product tests of a (1,1) fit, when there may be a second lag."""

from __future__ import annotations

import numpy as np

from covdyn.models.matrices.cbf.diagnostics import VARIANCES
from covdyn.studies.matrix_f import designs

DESIGNS = designs.with_second_lag()


def replicate(design: designs.Design, rng: np.random.Generator) -> dict[str, float]:
    """The p-value of each test."""
    outcome: dict[str, float] = {}
    converged = True
    for estimator, fit in design.fit_both(rng).items():
        converged &= fit.converged
        for variance in VARIANCES:
            _, pvalues = fit._test_inner_products(list(designs.TEST_LAGS), variance)
            for lags, pvalue in zip(designs.TEST_LAGS, pvalues.tolist(), strict=True):
                outcome[f"{variance} l={lags} {estimator}"] = pvalue
    return {"converged": converged, **outcome}
