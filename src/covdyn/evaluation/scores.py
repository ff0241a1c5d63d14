"""From each model's forecasts to each day's losses.

Forecasts are scored as they are made, since those of a hundred assets would fill gigabytes.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from covdyn._dataset import Sample, matrices_of, mean_of
from covdyn._matrices import positive_definite
from covdyn._typing import FloatArray
from covdyn.evaluation import losses
from covdyn.evaluation.engine import INDEFINITE
from covdyn.models.averages.recent import Average

FAILED = "failed"
MEASURES = {
    "qlike": "QLIKE",
    "frobenius": "Frobenius",
    "spectral": "Spectral",
    "portfolio_variance": "Portfolio variance",
    "turnover": "Turnover",
}
# Beyond this share of stand-ins, a loss would say more about the EWMA than about the model.
MOST_REPLACED = 0.5

# Arrays whose first two axes are origins and horizons: the losses, the minimum-variance portfolio's
# "weights", and whether each forecast "failed" or is "indefinite".
Scored = dict[str, Any]


class Problem(NamedTuple):
    model: str
    origin: Any
    problem: str
    detail: str


@dataclass(frozen=True, slots=True, eq=False)
class StandIn:
    """What replaces a forecast that is missing or cannot be inverted: the EWMA `average` of the
    days up to the origin or, where that is singular, the first window's `mean`."""

    average: Average
    mean: FloatArray

    @classmethod
    def after(cls, window: Sample) -> StandIn:
        if not positive_definite(mean := mean_of(window)):  # as with more assets than days
            mean = (mean + np.diag(np.diagonal(mean))) / 2
        return cls(Average.recent(window), mean)

    def advanced(self, new: Sample) -> StandIn:
        return StandIn(self.average.advanced(new), self.mean)

    def each_day(self, new: Sample) -> FloatArray:
        """From this origin, and from each of the new days."""
        recent = self.average.each_day(new)
        recent[~positive_definite(recent)] = self.mean
        return recent


def score(
    values: FloatArray, origins: range, horizons: list[int], outcomes: Sample, stand_in: StandIn
) -> Scored:
    """`stand_in` is that of the first origin, and replaces the failed forecasts in `values`.

    A loss is NaN where the day lies beyond the outcomes.
    """
    failed = np.asarray(~np.isfinite(values).all(axis=(2, 3)))
    later = outcomes[origins.start + 1 : origins.stop]
    recent = stand_in.each_day(later)[:, None] if failed.any() else None
    if recent is not None:
        np.copyto(values, recent, where=failed[..., None, None])
    usable, indefinite = values, ~positive_definite(values)
    if indefinite.any():
        recent = stand_in.each_day(later)[:, None] if recent is None else recent
        usable = np.where(indefinite[..., None, None], recent, values)
    found = {key: np.full(failed.shape, np.nan) for key in MEASURES if key != "turnover"}
    weights = np.empty(values.shape[:3])
    for k, horizon in enumerate(horizons):
        outcome = matrices_of(outcomes[origins.start + horizon : origins.stop + horizon]).values
        days = slice(len(outcome))
        for key, norm in losses.NORMS.items():
            found[key][days, k] = norm(values[days, k], outcome)
        inverse = np.linalg.inv(usable[days, k]).astype(np.float64, copy=False)
        weights[days, k] = losses.minimum_variance_weights(inverse)
        found["qlike"][days, k] = losses.qlike(usable[days, k], inverse, outcome)
        found["portfolio_variance"][days, k] = losses.portfolio_variance(weights[days, k], outcome)
    return found | {"weights": weights, "failed": failed, "indefinite": indefinite}


@dataclass(frozen=True, slots=True, eq=False)
class Scores:
    """`losses[measure, horizon]` has days down, and across the models that it ranks.

    `replaced[model, horizon]` counts the days on which the EWMA stood in, and `left_out` says why
    a model has no losses, or only the norms.
    """

    problems: list[Problem]
    models: list[str] = field(default_factory=list)
    losses: dict[tuple[str, int], pd.DataFrame] = field(default_factory=dict)
    replaced: dict[tuple[str, int], int] = field(default_factory=dict)
    left_out: dict[str, str] = field(default_factory=dict)


def collect(
    parts: dict[str, list[Scored]],
    dates: pd.Index,
    window: int,
    horizons: list[int],
    problems: list[Problem],
) -> Scores:
    """Join each model's scores, which are in the order of their origins."""
    scores = Scores(list(problems))
    columns: dict[tuple[str, int], dict[str, FloatArray]] = {}
    for name, pieces in parts.items():
        found = {key: np.concatenate([piece[key] for piece in pieces]) for key in pieces[0]}
        failed, indefinite = found["failed"], found["indefinite"]
        if failed.mean() > MOST_REPLACED:
            cause = next(p.detail for p in problems if (p.model, p.problem) == (name, FAILED))
            scores.left_out[name] = f"not ranked, as most of its fits failed: {cause}"
            continue
        scores.models.append(name)
        invertible = (failed | indefinite).mean() <= MOST_REPLACED
        if invertible:
            origins = dates[window - 1 + np.flatnonzero(indefinite.any(axis=1))]
            scores.problems.extend(Problem(name, origin, INDEFINITE, "") for origin in origins)
        else:
            scores.left_out[name] = (
                f"ranked by the norms only, as {(failed | indefinite).mean():.0%} of its forecasts "
                "are not positive definite"
            )
        for k, horizon in enumerate(horizons):
            at = slice(len(dates) - window - horizon + 1), k
            scores.replaced[name, horizon] = int((failed | (indefinite & invertible))[at].sum())
            for key in MEASURES if invertible else losses.NORMS:
                daily = found[key][at] if key in found else losses.turnover(found["weights"][at])
                columns.setdefault((key, horizon), {})[name] = daily
    for horizon in horizons:
        targets = dates[window + horizon - 1 :].rename("date")
        for pair in ((measure, horizon) for measure in MEASURES if (measure, horizon) in columns):
            scores.losses[pair] = pd.DataFrame(columns[pair], targets).rename_axis(columns="model")
    return scores
