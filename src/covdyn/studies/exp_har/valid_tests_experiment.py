"""Size and power of the library's tests, beside the published ones on the same samples."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, kolmogorov, ndtr

from covdyn._typing import FloatArray
from covdyn.models.variances.har import cusum, rate_tests
from covdyn.models.variances.har.dynamics import continued
from covdyn.models.variances.har.regression import USUAL_LAGS, Regression, regression_rows
from covdyn.studies.exp_har import designs

# A test at 5% has the same size with 39 draws as with 999, and a little less power.
DRAWS = 39
BURN = 200


@dataclass(frozen=True, slots=True)
class Design:
    """With `turbulent` errors, the correlation is 0.6 and the log variance a persistent AR(1)."""

    rates: tuple[float | None, float | None]
    size: int
    turbulent: bool = False


DESIGNS = {
    "rates 0.5, 0.5; n=100": Design((0.5, 0.5), 100),
    "rates 0.5, 0.5; n=500": Design((0.5, 0.5), 500),
    "rates 0.5, 0.5; n=230; turbulent": Design((0.5, 0.5), 230, turbulent=True),
    "rates 0.1, 0.9; n=500": Design((0.1, 0.9), 500),
    "no rates; n=500": Design((None, None), 500),
}
COEFFICIENTS = {
    design.rates: designs.process(designs.TABLE1, design.rates).coefficients.to_numpy()
    for design in DESIGNS.values()
}


def replicate(design: Design, rng: np.random.Generator) -> dict[str, float]:
    """P-values. Those of the restriction are for the first equation."""
    lags, reach = USUAL_LAGS, USUAL_LAGS[-1]
    errors = rng.standard_normal((BURN + reach + design.size, 2))
    if design.turbulent:
        shocks = 0.3 * rng.standard_normal((1, len(errors), 1))
        log_variance = continued(np.array([[0, 0.95]]), (1,), np.zeros((1, 1)), shocks)[0, :, 1:]
        errors = np.exp(log_variance / 2) * errors @ [[1, 0.6], [0, 0.8]]
    path = continued(COEFFICIENTS[design.rates], lags, np.zeros((reach, 2)), errors[None])
    values = path[0, BURN:, -2:]
    regression = Regression(regression_rows(values, lags), len(lags))
    differences = cusum.Differences(regression)
    raw, centred, _ = cusum.cusum(differences.of_residuals)
    outcome: dict[str, float] = {
        "converged": True,
        "restriction cusum": kolmogorov(raw[0]),
        "restriction cusum-centred": kolmogorov(centred[0]),
        "restriction sum": 2 * ndtr(-abs(cusum.full_sum(differences.of_residuals)[0])),
        "common cusumsq": kolmogorov(cusum.cusumsq_path(differences.of_squares).max()),
    }
    for test, common in (("restriction", False), ("common", True)):
        statistic = rate_tests.statistic_of(common)(regression)[0]
        freedom = rate_tests.degrees_of_freedom(regression, common)
        pvalues = rate_tests.bootstrap_pvalues(
            regression, lags, values[:reach], common, DRAWS, rng, _with_ratios if common else None
        )
        outcome |= {
            f"{test} asymptotic": chdtrc(freedom, statistic),
            f"{test} bootstrap": pvalues[0],
        }
    return outcome | {"both ratios": pvalues[-1]}


def _with_ratios(regression: Regression) -> FloatArray:
    """The ratio test has the null of the common-rate test, and so can share its bootstrap."""
    statistics = rate_tests.common_rate_statistic, rate_tests.ratio_statistics
    return np.concatenate([statistic(regression) for statistic in statistics], axis=-1)
