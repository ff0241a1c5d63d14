"""The experiment of Table 5. The paper gives no loadings for its starred cases; two are tried."""

from __future__ import annotations

import numpy as np

from covdyn.models.variances.har.process import HARProcess
from covdyn.models.variances.har.rates import ratio_rates, restricted_rates
from covdyn.studies.exp_har import designs

SIZES = (500, 1000, 2000)
COMMON_RATES = {"IV*": 0.1, "V*": 0.5, "VI*": 0.9}
LOADINGS = {"": designs.TABLE1, " other loadings": designs.TABLE3}
DESIGNS = {case: designs.CASES[case] for case in ("I", "II", "III")} | {
    case + suffix: designs.process(parameters, (rate, rate))
    for suffix, parameters in LOADINGS.items()
    for case, rate in COMMON_RATES.items()
}


def replicate_together(
    design: HARProcess, rngs: list[np.random.Generator]
) -> dict[str, np.ndarray]:
    outcome: dict[str, np.ndarray] = {"converged": np.full(len(rngs), True)}
    for regression in designs.joint_regressions(design, SIZES, rngs):
        for method, estimator in (("ratio", ratio_rates), ("restricted", restricted_rates)):
            rates = [*estimator(regression, False).T, estimator(regression, True)[:, 0]]
            for name, rate in zip(("lambda1", "lambda2", "lambda"), rates, strict=True):
                outcome[f"{method} {name} n={regression.nobs}"] = rate
    return outcome
