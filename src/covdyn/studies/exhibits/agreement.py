"""Whether one of our numbers matches a published one, and how much that match says."""

from __future__ import annotations

import math

from covdyn.studies.exhibits.cells import Cell, Kind
from covdyn.studies.exhibits.published import Published

MONTE_CARLO_ERRORS = 3.5
SHARE_ALLOWED = {Kind.STATISTIC: 0.25, Kind.LOSS: 0.02, Kind.EXACT: 0.0}
# A match is weak unless it rules out a difference of this share of the number's scale.
EQUIVALENCE_MARGIN = 0.2
EVIDENCE = ("exact", "firm", "weak")
SIMULATED = (Kind.SIMULATED, Kind.RATE)
# Statistics that measure the spread of an estimator.
SPREADS = ("sd", "se", "esd", "asd")
_NORMAL_95 = 1.96


def monte_carlo_error(cell: Cell, published: Published) -> float:
    """The standard error of the difference between the two runs; zero on real data."""
    if cell.kind not in SIMULATED:
        return 0.0
    ours, theirs = cell.replications, cell.paper_replications
    if cell.kind == Kind.RATE:
        pooled = (ours * cell.value + theirs * published.value) / (ours + theirs)
        variance = pooled * (1 - pooled)
    else:  # the papers give no Monte Carlo errors, so one replication's variance is ours
        variance = cell.std_error**2 * ours
        if cell.statistic in SPREADS and cell.value > published.value:
            # A spread's error is proportional to it. One outlier in our run must not widen the
            # tolerance as much as it inflates our number.
            variance *= (published.value / cell.value) ** 2
    return math.sqrt(variance * (1 / ours + 1 / theirs))


def tolerance(cell: Cell, published: Published, published_error: float = math.nan) -> float:
    """`published_error` is the standard error that the paper gives for an estimate."""
    if cell.kind == Kind.P_VALUE:
        return math.nan
    if cell.kind == Kind.ESTIMATE:
        error = cell.std_error if math.isnan(published_error) else published_error
        return published.half_unit + (error / 2 if math.isfinite(error) else 0.0)
    if cell.kind in SHARE_ALLOWED:
        return published.half_unit + SHARE_ALLOWED[cell.kind] * abs(published.value)
    return published.half_unit + MONTE_CARLO_ERRORS * monte_carlo_error(cell, published)


def evidence(cell: Cell, published: Published) -> str:
    """Grade a match by an equivalence test.

    The largest difference that the match leaves open is the gap at the printed digits, plus the
    95% Monte Carlo margin. So a simulated number is not `exact` by the luck of its draws alone.
    """
    rounds_to_it = abs(cell.value - published.value) <= published.half_unit * (1 + 1e-9)
    gap = 0.0 if rounds_to_it else abs(round(cell.value, published.decimals) - published.value)
    left_open = gap + _NORMAL_95 * monte_carlo_error(cell, published)
    if left_open > EQUIVALENCE_MARGIN * _scale(cell, published):
        return "weak"
    return "exact" if rounds_to_it else "firm"


def _scale(cell: Cell, published: Published) -> float:
    """A bias is meant to be near zero, so its scale is the estimator's standard deviation."""
    if cell.statistic == "bias":
        return cell.std_error * math.sqrt(cell.replications)
    return abs(published.value)


def standardised_gap(cell: Cell, published: Published) -> float:
    """Of a simulated number. The paper's rounding adds the variance of a uniform error."""
    error = math.hypot(monte_carlo_error(cell, published), published.half_unit / math.sqrt(3))
    return (cell.value - published.value) / error
