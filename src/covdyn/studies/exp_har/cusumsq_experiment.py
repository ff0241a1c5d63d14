"""The experiment of Table 2, with what a threshold rule for its statistic could be made from."""

from __future__ import annotations

import numpy as np

from covdyn.models.variances.har.cusum import Differences, cusum, cusumsq_path
from covdyn.models.variances.har.process import HARProcess
from covdyn.studies.exp_har import designs

RATES = [(first, second) for first in (0.2, 0.4, 0.5) for second in (first, 0.8)]
DESIGNS = {designs.rates_label(rates): designs.process(designs.TABLE2, rates) for rates in RATES}


def replicate_together(
    design: HARProcess, rngs: list[np.random.Generator]
) -> dict[str, np.ndarray]:
    outcome: dict[str, np.ndarray] = {"converged": np.full(len(rngs), True)}
    for regression in designs.joint_regressions(design, designs.TEST_SIZES, rngs):
        differences, size = Differences(regression).of_squares, f"n={regression.nobs}"
        outcome[f"stated {size}"] = cusumsq_path(differences).max(axis=1)
        totals = np.array([(differences**2).sum(axis=1), differences.sum(axis=1)])
        for name, (squared, plain) in zip(("raw", "centred", "mean"), cusum(totals), strict=True):
            outcome |= {f"squared {size} {name}": squared, f"plain {size} {name}": plain}
    return outcome
