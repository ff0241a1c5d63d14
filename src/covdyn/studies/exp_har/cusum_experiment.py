"""The experiment of Tables 1, 3 and 4. With six windows, also the CUSUM of D's first term alone."""

from __future__ import annotations

import numpy as np

from covdyn.models.variances.har.cusum import Differences, cusum
from covdyn.models.variances.har.process import HARProcess
from covdyn.studies.exp_har import designs
from covdyn.studies.har_shared.reporting import lags_label

DESIGNS = {f"case={case}": process for case, process in designs.CASES.items()}
for _lags in designs.TABLE3_LAGS:
    DESIGNS[f"lags={lags_label(_lags)}"] = designs.process(designs.TABLE3, (None, None), _lags)
    for _rates in designs.TABLE3_RATES:
        _name = f"lags={lags_label(_lags)} {designs.rates_label(_rates)}"
        DESIGNS[_name] = designs.process(designs.TABLE3, _rates, _lags)


def replicate_together(
    design: HARProcess, rngs: list[np.random.Generator]
) -> dict[str, np.ndarray]:
    outcome: dict[str, np.ndarray] = {"converged": np.full(len(rngs), True)}
    for regression in designs.joint_regressions(design, designs.TEST_SIZES, rngs):
        differences = Differences(regression)
        readings = {"all": differences.of_residuals}
        if regression.p > 3:
            readings["first"] = (
                differences.departures[..., 1:2] * differences.weighted_means[..., 1, :]
            )
        for terms, series in readings.items():
            for name, values in zip(("raw", "centred", "mean"), cusum(series), strict=True):
                for j, value in enumerate(values.T, 1):
                    outcome[f"{terms} n={regression.nobs} j={j} {name}"] = value
    return outcome
