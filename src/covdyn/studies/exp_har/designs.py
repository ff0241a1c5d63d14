"""The simulation designs of section 3, and our alternatives where the paper withholds its own."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from covdyn.models.variances.har.dynamics import continued
from covdyn.models.variances.har.process import HARProcess
from covdyn.models.variances.har.regression import USUAL_LAGS, Lags, Regression, regression_rows

REPLICATIONS = 1000
LEVEL = 0.05
BURN = 500
TEST_SIZES = (100, 200, 500, 1000)

# Each equation's constant and loadings, by the exhibit whose caption gives them.
Parameters = Sequence[Sequence[float]]
FIGURE1: Parameters = ((1, 0.6, 0.45), (3, 0.2, 0.35))
TABLE1: Parameters = ((1, 0.1, 0.25), (3, 0.2, 0.15))
TABLE2: Parameters = ((1, 0.12, 0.01), (1, 0.07, 0.01))
TABLE3: Parameters = ((1, 0.12, 0.10), (1, 0.07, 0.25))

TABLE3_RATES = ((0.5, 0.1), (0.5, 0.4), (0.8, 0.1), (0.8, 0.4))
TABLE3_LAGS = ((1, 5, 22), (1, 5, 7, 9, 14, 22), (1, 7, 14), (1, 7, 14, 19, 22, 25))
# A rate of None breaks the null, in the way that ALTERNATIVE describes.
CASE_RATES: dict[str, tuple[float | None, ...]] = {
    "I": (0.5, 0.4),
    "II": (0.5, None),
    "III": (None, 0.4),
    "IV": (None, None),
}
ALTERNATIVE = (
    "The paper withholds its alternatives. In ours, the slopes of the first, second and last "
    "windows are 1, 2 and -1 times the loadings, and any others are zero."
)
PATH_DAYS, PATH_BURN = 400, 200


def process(
    parameters: Parameters, rates: Sequence[float | None], lags: Lags = USUAL_LAGS
) -> HARProcess:
    steps, rows = np.arange(len(lags)), []
    for (constant, *loadings), rate in zip(parameters, rates, strict=True):
        shape = np.array([1, 2, *[0] * (len(lags) - 3), -1]) if rate is None else rate**steps
        rows.append([constant, *np.outer(loadings, shape).flat])
    return HARProcess(rows, lags=lags)


def rates_label(rates: Sequence[float]) -> str:
    return f"lambda1={rates[0]} lambda2={rates[1]}"


def regressions(
    design: HARProcess, sizes: Sequence[int], rng: np.random.Generator
) -> Iterator[Regression]:
    """Of the first days of one path. A size counts the rows of the regression."""
    lags = design.lags
    rows = regression_rows(design.simulate(max(sizes) + lags[-1], rng, burn=BURN), lags)
    return (Regression(rows[:size], len(lags)) for size in sizes)


def joint_regressions(
    design: HARProcess, sizes: Sequence[int], rngs: Sequence[np.random.Generator]
) -> Iterator[Regression]:
    """The same for a path from each generator, with a leading axis for the paths."""
    lags, q = design.lags, len(design._coefficients)
    days = BURN + lags[-1] + max(sizes)
    errors = np.array([rng.standard_normal((days, q)) @ design._root.T for rng in rngs])
    rows = continued(design._coefficients, lags, np.zeros((lags[-1], q)), errors)[:, -max(sizes) :]
    return (Regression(rows[:, :size], len(lags)) for size in sizes)


CASES = {case: process(TABLE1, rates) for case, rates in CASE_RATES.items()}
PATHS = {"figure1": process(FIGURE1, (0.1, 0.3)), "figure2": process(FIGURE1, (0.15, 0.15))}
