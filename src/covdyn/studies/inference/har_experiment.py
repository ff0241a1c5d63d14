"""The HAR models, under two nulls whose slopes decay at one rate.

That of log variances adds resampled residuals. That of variances multiplies its mean by resampled
shocks, as the matrix models do, so its errors grow with the level as real ones do.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import chdtrc

from covdyn._matrices import packed_position
from covdyn._typing import FloatArray
from covdyn.models.matrices.cbf.model import CBFHAR
from covdyn.models.matrices.var_har import VARHAR
from covdyn.models.residual_tests import LAGS
from covdyn.models.results import Results
from covdyn.models.variances.har.exponential import ExpHAR, ExpHARResults
from covdyn.models.variances.har.model import HAR
from covdyn.studies.inference.matrix_nulls import MatrixNull
from covdyn.studies.inference.outcomes import Outcomes, or_nan

# A bootstrap test at 5% has the same size with 19 draws as with more.
DRAWS = 19
CONSTANTS = {"constants": "const"}
SERIES = 2


@dataclass(frozen=True, slots=True, eq=False)
class Null:
    logs: ExpHARResults
    levels: MatrixNull
    rate: float


def null(rcov: FloatArray) -> Null:
    """The levels keep each entry's mean and total slope from CBF-HAR, shared out at one rate."""
    rcov = rcov[:, -SERIES:, -SERIES:]
    fitted = MatrixNull.of(CBFHAR(rcov).fit())
    slopes = fitted.recursion.coefficients
    rate = float(np.clip(math.sqrt(slopes[2].sum() / slopes[0].sum()), 0.1, 0.9))
    shares = rate ** np.arange(3)[:, None, None] / (1 + rate + rate**2)
    recursion = replace(fitted.recursion, coefficients=shares * slopes.sum(axis=0))
    logs = ExpHAR(np.log(np.diagonal(rcov, 0, 1, 2)), common_rate=True).fit()
    return Null(logs, replace(fitted, recursion=recursion), rate)


def _residual_test(outcomes: Outcomes, model: str, fit: Results) -> None:
    statistics, pvalues = np.transpose(list(fit._variance_tests().values()))
    outcomes.test(model, "residuals", pvalues, chdtrc(LAGS, statistics))


def _record(
    outcomes: Outcomes,
    of: str,
    y: FloatArray,
    truth: FloatArray,
    rate: float,
    rng: np.random.Generator,
) -> None:
    fit, model = HAR(y).fit(), f"HAR of {of}"
    outcomes.intervals(model, fit, truth.ravel(), CONSTANTS | {"slopes": r"\]"}, "constants")
    _residual_test(outcomes, model, fit)

    decaying, model = ExpHAR(y).fit(), f"ExpHAR of {of}"
    truth = np.column_stack([truth[:, 0], truth[:, 1::3], np.full(len(truth), rate)]).ravel()
    groups = CONSTANTS | {"loadings": r"\]", "rates": "rate"}
    outcomes.intervals(model, decaying, truth, groups, "constants")
    _residual_test(outcomes, model, decaying)
    for what, test in {
        "decay": decaying.restriction_test,
        "common rate": decaying.common_rate_test,
    }.items():
        resampled = or_nan(lambda test=test: test(draws=DRAWS, seed=rng)["pvalue"])  # type: ignore[misc]
        outcomes.test(model, what, resampled, test(method="asymptotic")["pvalue"])


def replicate(design: tuple[Null, int], rng: np.random.Generator) -> dict[str, float]:
    (known, days), outcomes = design, Outcomes()
    logs, rate = np.asarray(known.logs.simulate(days, rng)), float(known.logs.rates.iloc[0])
    _record(outcomes, "logs", logs, known.logs.process._coefficients, rate, rng)

    rcov, recursion = known.levels.sample(days, rng), known.levels.recursion
    by_entry = np.column_stack([recursion.omega, recursion.coefficients[:, :, 0].T])
    own = by_entry[np.diagonal(packed_position(SERIES))]
    slopes = (np.eye(SERIES)[:, :, None] * own[:, None, 1:]).reshape(SERIES, -1)
    variances = np.diagonal(rcov, 0, 1, 2).copy()
    _record(outcomes, "variances", variances, np.column_stack([own[:, 0], slopes]), known.rate, rng)

    fit, groups = VARHAR(rcov).fit(), CONSTANTS | {"slopes": "^(?:day|week|month)"}
    outcomes.intervals("VAR-HAR", fit, by_entry.ravel(), groups, "constants")
    _residual_test(outcomes, "VAR-HAR", fit)
    return outcomes.values
