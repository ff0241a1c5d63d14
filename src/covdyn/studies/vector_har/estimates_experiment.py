"""The experiment of Tables 1 and 2 and Figures 1 to 5, and Table 2 at other correlations.

The shorter samples of a replication are the beginnings of its longest.
"""

from __future__ import annotations

import numpy as np

from covdyn.models.variances.har.process import HARProcess
from covdyn.models.variances.har.regression import Regression, regression_rows
from covdyn.studies.vector_har import designs

Design = tuple[HARProcess, tuple[int, ...]]
GRID = tuple(range(100, 1001, 100))
OTHER_CORRELATIONS = (0.6, 0.7, 0.75, 0.8)
DESIGNS: dict[str, Design] = {
    "independent": (HARProcess(designs.COEFFICIENTS), GRID),
    "correlated": (designs.correlated(designs.STATED_CORRELATION), GRID),
    **{f"correlation {r}": (designs.correlated(r), designs.SIZES) for r in OTHER_CORRELATIONS},
}


def replicate(design: Design, rng: np.random.Generator) -> dict[str, float]:
    """The estimates at each size, and their standard errors at the largest."""
    (process, sizes), lags = design, designs.LAGS
    rows = regression_rows(process.simulate(sizes[-1] + lags[-1], rng), lags)
    outcome: dict[str, float] = {"converged": True}
    for size in sizes:
        fit = Regression(rows[:size], len(lags))
        for name, estimate in zip(designs.NAMES, fit.coefficients.flat, strict=True):
            outcome[f"{name} n={size}"] = estimate
    errors = np.sqrt(np.outer(np.diagonal(fit.error_covariance), np.diagonal(fit.inverse)))
    return outcome | {f"{name} se": e for name, e in zip(designs.NAMES, errors.flat, strict=True)}
