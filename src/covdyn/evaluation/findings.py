"""What a comparison found, in plain words."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from covdyn.evaluation.engine import INDEFINITE, NOT_CONVERGED
from covdyn.evaluation.scores import FAILED, MEASURES
from covdyn.models.registry import MODELS

BASELINES = [name for name, entry in MODELS.items() if entry.baseline]
SIGNIFICANT = 0.05
FILES = {
    "ranking.csv": "mean losses, ranks and the model confidence set",
    "losses.csv": "every model's losses on every day",
    "diebold_mariano.csv": "the test of every pair of models",
    "problems.csv": "fits that failed or did not converge, and indefinite forecasts",
}


@dataclass(frozen=True, slots=True, eq=False)
class Report:
    """All that the summary and the page show. `noisy` is true if the target is r r'."""

    setting: str
    level: float
    noisy: bool
    about: dict[str, str]
    left_out: dict[str, str]
    notes: list[str]
    ranking: pd.DataFrame
    tests: pd.DataFrame
    problems: pd.DataFrame
    losses: dict[tuple[str, int], pd.DataFrame]

    @property
    def horizons(self) -> list[int]:
        return self.ranking["horizon"].unique().tolist()

    @property
    def main_loss(self) -> str:
        """QLIKE, unless no model has it."""
        return self.ranking["loss"].iloc[0]

    def ranked(self, loss: str, horizon: int) -> pd.DataFrame:
        ranking = self.ranking
        return ranking[(ranking["loss"] == loss) & (ranking["horizon"] == horizon)].set_index(
            "model"
        )

    def against_best(self, loss: str, horizon: int) -> pd.Series:
        """The p-value of each model's Diebold-Mariano test against the best."""
        best, tests = self.ranked(loss, horizon).index[0], self.tests
        chosen = (tests["loss"] == loss) & (tests["horizon"] == horizon)
        return tests[chosen & (tests["benchmark"] == best)].set_index("model")["pvalue"]

    def tested_losses(self, horizon: int) -> dict[str, pd.DataFrame]:
        """Daily losses, by their titles."""
        return {
            MEASURES[loss]: table
            for (loss, h), table in self.losses.items()
            if h == horizon and loss != "turnover"
        }

    def files(self) -> dict[str, pd.DataFrame]:
        daily = {
            horizon: pd.DataFrame(
                {loss: frame.stack() for (loss, h), frame in self.losses.items() if h == horizon}
            )
            for horizon in self.horizons
        }
        return {
            "ranking.csv": self.ranking,
            "losses.csv": pd.concat(daily, names=["horizon"]).reset_index(),
            "diebold_mariano.csv": self.tests,
            "problems.csv": self.problems,
        }


def ahead(horizon: int) -> str:
    return "one day ahead" if horizon == 1 else f"{horizon} days ahead"


def joined(names: Iterable[object]) -> str:
    *others, last = map(str, names)
    return f"{', '.join(others)} and {last}" if others else last


def pvalue(value: float) -> str:
    return "< 0.001" if value < 0.001 else f"{value:.3f}"


def verdict(report: Report) -> list[str]:
    """A paragraph for each horizon, and one for the portfolio."""
    paragraphs = [_at_horizon(report, horizon) for horizon in report.horizons]
    first = report.horizons[0]
    risk = report.ranked("portfolio_variance", first)
    if len(risk) > 1 and risk["mean"].iloc[-1] > risk["mean"].iloc[0] > 0:
        trades, best = report.ranked("turnover", first)["mean"], risk.index[0]
        gain = 1 - (risk["mean"].iloc[0] / risk["mean"].iloc[-1]) ** 0.5
        least = (
            "the least of all"
            if trades[best] == trades.iloc[0]
            else (f"where {trades.index[0]} trades least, {trades.iloc[0]:.0%}")
        )
        paragraphs.append(
            f"For a minimum-variance portfolio chosen {ahead(first)}, {best} gives the least risk: "
            f"a volatility {gain:.1%} below that of the worst, {risk.index[-1]}. It trades "
            f"{trades[best]:.0%} of the portfolio a day, {least}."
        )
    return paragraphs


def _at_horizon(report: Report, horizon: int) -> str:
    loss = report.main_loss
    ranked, start = report.ranked(loss, horizon), ahead(horizon).capitalize()
    best, name = ranked.index[0], MEASURES[loss]
    if len(ranked) == 1:
        return f"{start}, only {best} has a {name} loss, so there is nothing to rank it against."
    rivals, confidence = (
        ranked.index[1:][ranked["in_mcs"].to_numpy(bool)[1:]],
        f"{report.level:.0%}",
    )
    text = f"{start}, {best} forecasts best, by {name}. " + (
        f"It is not significantly better than {joined(rivals)}, at {confidence} confidence."
        if len(rivals)
        else f"Every other model is worse, at {confidence} confidence."
    )
    baseline = next((model for model in ranked.index if model in BASELINES), None)
    if baseline == best:
        return f"{text} No model beats this baseline."
    p = report.against_best(loss, horizon).get(baseline)
    if p is None:
        return text
    how = "is significant" if p < SIGNIFICANT else "is not significant"
    sign = "" if p < 0.001 else "= "
    return (
        f"{text} Head to head, its lead over the best baseline, {baseline}, {how} "
        f"(p {sign}{pvalue(p)})."
    )


def cells(report: Report, horizon: int) -> pd.DataFrame:
    """The mean losses as text, with a star on those in the model confidence set."""
    columns = {}
    for loss in report.ranking["loss"].unique():
        ranked = report.ranked(loss, horizon)
        stars = ranked["in_mcs"].fillna(False).map({True: "*", False: " "})
        columns[loss] = ranked["mean"].map(number_format(loss, ranked["mean"]).format) + stars
    order = report.ranking.loc[report.ranking["horizon"] == horizon, "model"].unique()
    return pd.DataFrame(columns).loc[order].fillna("- ").rename_axis(None)


def number_format(loss: str, means: pd.Series) -> str:
    """One format for a column. A change of units shifts QLIKE, and scales the others."""
    if loss in ("qlike", "turnover"):
        return "{:.3f}"
    least = means.abs().min()
    if not 0.01 <= least < 1e5:
        return "{:.3e}"
    return f"{{:,.{max(0, 3 - math.floor(math.log10(least)))}f}}"


def legend(report: Report) -> str:
    return f"Lower is better. A star marks the {report.level:.0%} model confidence set."


def caveats(report: Report) -> list[str]:
    """Who is missing from the ranking, and whose place owes something to the fallback."""
    by_reason: dict[str, list[str]] = {}
    for name, why in report.left_out.items():
        by_reason.setdefault(why, []).append(name)
    lines = [f"{', '.join(names)}: {why}." for why, names in by_reason.items()]
    outcomes = {
        FAILED: "failed in {} of its fits, and the EWMA's forecasts stand in. The first cause: {}.",
        NOT_CONVERGED: "did not converge in {} of its fits, which are used as they are.",
        INDEFINITE: "made a forecast that is not positive definite, at some horizon, on {} of the "
        "days. For QLIKE and the portfolio, the EWMA's stands in.",
    }
    ranked = report.problems[report.problems["model"].isin(report.ranking["model"])]
    for (name, problem), rows in ranked.groupby(["model", "problem"], sort=False):
        lines.append(f"{name} {outcomes[problem].format(len(rows), rows['detail'].iloc[0])}")
    if erratic := _erratic(report):
        lines.append(
            f"By {MEASURES[report.main_loss]}, the confidence set at some horizon keeps "
            f"{joined(erratic)} but drops a model with a lower mean loss. Losses that swing widely "
            "are hard to rule out, so this is not in their favour."
        )
    if report.noisy:
        lines.append(
            "Products of returns measure a day's covariance with much noise. QLIKE and the "
            "portfolio's variance still rank fairly; the two norms favour low forecasts."
        )
    return lines


def _erratic(report: Report) -> list[str]:
    names: list[str] = []
    for horizon in report.horizons:
        kept = report.ranked(report.main_loss, horizon)["in_mcs"].astype(bool)
        names += list(kept.index[kept & ~kept.cummin()])
    return list(dict.fromkeys(names))
