"""The experiment of Table 3, at the stated sizes and with extra days."""

from __future__ import annotations

import numpy as np

from covdyn.models.variances.har.exponential import ExpHAR
from covdyn.studies.vector_har import designs

EXTRA_DAYS = 300
DESIGNS = {"stated": 0, "longer": EXTRA_DAYS}


def replicate(extra: int, rng: np.random.Generator) -> dict[str, float]:
    reach = designs.LAGS[-1]
    path = designs.DECAYING.simulate(designs.SIZES[-1] + extra + reach, rng)
    outcome: dict[str, float] = {"converged": True}
    for size in designs.SIZES:
        model = ExpHAR(path[: size + extra + reach], common_rate=True)
        fit = model.fit(method="ratio", std_errors="classical")
        for name, estimate in zip(designs.DECAYING_NAMES, fit.params, strict=True):
            outcome[f"{name} n={size}"] = estimate
        if not extra:
            for method, result in (("ratio", fit), ("restricted", model.fit())):
                outcome[f"{method} n={size}"] = result.params["rate"]
                outcome[f"{method} se n={size}"] = result.std_errors["rate"]
    return outcome
