"""From each model's forecasts to each day's losses."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from covdyn._matrices import MatrixSeries, positive_definite
from covdyn._typing import FloatArray
from covdyn.evaluation import losses
from covdyn.evaluation.engine import INDEFINITE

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


class Problem(NamedTuple):
    model: str
    origin: Any
    problem: str
    detail: str


@dataclass(frozen=True, slots=True, eq=False)
class Scores:
    """`losses[measure, horizon]` has days down, and across the models that it ranks.

    `forecasts` are (origins, horizons, n, n). `replaced[model, horizon]` counts the days on which
    the fallback stood in, and `left_out` says why a model has no losses, or only the norms.
    """

    problems: list[Problem]
    forecasts: dict[str, FloatArray] = field(default_factory=dict)
    losses: dict[tuple[str, int], pd.DataFrame] = field(default_factory=dict)
    replaced: dict[tuple[str, int], int] = field(default_factory=dict)
    left_out: dict[str, str] = field(default_factory=dict)


def score(
    forecasts: dict[str, FloatArray],
    actual: MatrixSeries,
    fallback: FloatArray,
    window: int,
    horizons: list[int],
    problems: list[Problem],
) -> Scores:
    """`fallback` (origins, n, n) replaces a failed forecast, and an indefinite one where a measure
    needs its inverse. The first is done in place, as the forecasts can fill gigabytes."""
    scores = Scores(list(problems))
    columns: dict[tuple[str, int], dict[str, FloatArray]] = {}
    for name, values in forecasts.items():
        failed = np.asarray(~np.isfinite(values).all(axis=(2, 3)))
        if failed.mean() > MOST_REPLACED:
            cause = next(p.detail for p in problems if (p.model, p.problem) == (name, FAILED))
            scores.left_out[name] = f"not ranked, as most of its fits failed: {cause}"
            continue
        np.copyto(values, fallback[:, None], where=failed[..., None, None])
        scores.forecasts[name], indefinite = values, ~positive_definite(values)
        invertible = (failed | indefinite).mean() <= MOST_REPLACED
        if invertible:
            origins = actual.dates[window - 1 + np.flatnonzero(indefinite.any(axis=1))]
            scores.problems.extend(Problem(name, origin, INDEFINITE, "") for origin in origins)
        else:
            scores.left_out[name] = (
                f"ranked by the norms only, as {(failed | indefinite).mean():.0%} of its forecasts "
                "are not positive definite"
            )
        for k, horizon in enumerate(horizons):
            outcome = actual.values[window + horizon - 1 :]
            forecast, unusable = values[: len(outcome), k], indefinite[: len(outcome), k]
            found = {key: norm(forecast, outcome) for key, norm in losses.LOSSES.items()}
            if invertible:
                usable = np.where(unusable[:, None, None], fallback[: len(outcome)], forecast)
                found |= _of_the_inverse(usable, outcome)
            replaced = failed[: len(outcome), k] | (unusable & invertible)
            scores.replaced[name, horizon] = int(replaced.sum())
            for measure, daily in found.items():
                columns.setdefault((measure, horizon), {})[name] = daily
    for horizon in horizons:
        dates = actual.dates[window + horizon - 1 :].rename("date")
        for key in ((measure, horizon) for measure in MEASURES if (measure, horizon) in columns):
            scores.losses[key] = pd.DataFrame(columns[key], dates).rename_axis(columns="model")
    return scores


def _of_the_inverse(forecast: FloatArray, outcome: FloatArray) -> dict[str, FloatArray]:
    weights = losses.minimum_variance_weights(forecast)
    return {
        "qlike": losses.qlike(forecast, outcome),
        "portfolio_variance": losses.portfolio_variance(weights, outcome),
        "turnover": losses.turnover(weights),
    }
