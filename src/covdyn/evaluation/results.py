"""The result of a comparison: losses, tests, a ranking, and what it means in plain words."""

from __future__ import annotations

import textwrap
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from covdyn._dataset import Sample
from covdyn._errors import InputError, check_choice, listing
from covdyn._matrices import day_label
from covdyn._typing import FloatArray, Matrices, PathLike
from covdyn.evaluation import findings, significance
from covdyn.evaluation.jobs import Design
from covdyn.evaluation.page import PAGE, write_page, write_tables
from covdyn.evaluation.scores import MEASURES, Problem, Scores
from covdyn.io.destination import Destination
from covdyn.models.results import Summary

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Turnover is a cost to weigh against the others, not a measure of accuracy.
TESTED = tuple(measure for measure in MEASURES if measure != "turnover")
FILES = (PAGE, *findings.FILES)


class Comparison:
    """The result of `compare`: forecasts, losses, significance tests and a ranking.

    Forecasts and losses are dated by the day that is forecast, not by the forecast origin.

    Attributes
    ----------
    models : list of str
        The models that made forecasts.
    horizons : list of int
        The forecast horizons, in days.
    problems : DataFrame
        A row (model, origin, problem, detail) for each fit that failed or did not converge, and
        for each origin whose forecast is not positive definite.
    left_out : dict
        For each model that is missing from some or all rankings, the reason.
    notes : list of str
        How the data were treated.

    Examples
    --------
    >>> import numpy as np
    >>> import covdyn as cd
    >>> returns = cd.BEKKProcess(A=0.3 * np.eye(2), B=0.9 * np.eye(2)).simulate(300, seed=0)
    >>> result = cd.compare(returns, models=["ewma", "ewma-tuned"], horizons=1, cores=1)
    >>> result.losses("qlike").shape, result.forecasts("ewma").shape
    ((150, 2), (150, 2, 2))
    """

    def __init__(
        self,
        design: Design,
        actual: Sample,
        scores: Scores,
        forecasts: Callable[[str], FloatArray],
        about: dict[str, str],
        skipped: dict[str, str],
        notes: list[str],
    ) -> None:
        self.design, self.notes, self.horizons = design, notes, design.horizons
        self.models = list(scores.models)
        self.left_out = {name: f"not run, as {why}" for name, why in skipped.items()}
        self.left_out |= scores.left_out
        self.problems = pd.DataFrame(scores.problems, columns=Problem._fields)
        self._actual, self._scores, self._about = actual, scores, about
        self._forecasts = forecasts

    def _check_horizon(self, horizon: int | None) -> int:
        if horizon is not None and horizon not in self.horizons:
            raise InputError(
                f"no forecasts at horizon {horizon}; there are {listing(self.horizons)}"
            )
        return self.horizons[0] if horizon is None else horizon

    def forecasts(self, model: str, horizon: int | None = None) -> Matrices:
        """One model's out-of-sample forecasts.

        Parameters
        ----------
        model : str
            One of `models`.
        horizon : int, optional
            One of `horizons`; by default the shortest.

        Returns
        -------
        DataFrame or array
            For each day, the covariance matrix that was forecast `horizon` days earlier.
        """
        check_choice("model", model, self.models)
        horizon = self._check_horizon(horizon)
        targets = self._actual[self.design.window + horizon - 1 :]
        values = self._forecasts(model)[: len(targets), self.horizons.index(horizon)]
        return targets.matrices(values.copy()).to_user()

    def losses(self, loss: str = "qlike", horizon: int | None = None) -> pd.DataFrame:
        """Each model's loss on each day.

        Parameters
        ----------
        loss : {"qlike", "frobenius", "spectral", "portfolio_variance", "turnover"}
            QLIKE, or a norm of the forecast error. The last two are of the global minimum-variance
            portfolio that the forecast implies.
        horizon : int, optional
            One of `horizons`; by default the shortest.

        Returns
        -------
        DataFrame
            A row for each day and a column for each model.
        """
        check_choice("loss", loss, MEASURES)
        if (key := (loss, self._check_horizon(horizon))) not in self._scores.losses:
            raise InputError(f"no model has the positive definite forecasts that {loss} needs")
        return self._scores.losses[key].copy()

    @cached_property
    def ranking(self) -> pd.DataFrame:
        """The models in order of mean loss, with a row for each horizon, loss and model.

        `mean` and `rank` are of the loss. `mcs_pvalue` and `in_mcs` are the model confidence set's
        p-value and membership. `replaced` counts the days on which the EWMA's forecast stood in
        for one that was missing or unusable.
        """
        parts = []
        for (loss, horizon), daily in self._scores.losses.items():
            means = daily.mean().sort_values(kind="stable")
            part = pd.DataFrame({"horizon": horizon, "loss": loss, "model": means.index})
            part["mean"], part["rank"] = means.to_numpy(), means.rank(method="min").to_numpy(int)
            if loss in TESTED:
                pvalues = significance.confidence_set_pvalues(daily, horizon, self.design.seed)
                part["mcs_pvalue"] = pvalues[means.index].to_numpy()
                part["in_mcs"] = part["mcs_pvalue"].gt(round(1 - self.design.level, 12))
            part["replaced"] = [self._scores.replaced[name, horizon] for name in means.index]
            parts.append(part)
        return pd.concat(parts, ignore_index=True).astype({"in_mcs": "boolean"})

    @cached_property
    def tests(self) -> pd.DataFrame:
        """Two-sided Diebold-Mariano tests of each `model` against each better `benchmark`."""
        rows = [
            (horizon, loss, *row)
            for (loss, horizon), daily in self._scores.losses.items()
            if loss in TESTED
            for row in significance.pairwise_tests(daily, horizon)
        ]
        columns = ["horizon", "loss", "model", "benchmark", "difference", "statistic", "pvalue"]
        return pd.DataFrame(rows, columns=columns)

    def table(self, horizon: int | None = None) -> pd.DataFrame:
        """The mean losses at one horizon.

        Parameters
        ----------
        horizon : int, optional
            One of `horizons`; by default the shortest.

        Returns
        -------
        DataFrame
            A row for each model, the best by QLIKE first, and a column for each loss.
        """
        rows = self.ranking[self.ranking["horizon"] == self._check_horizon(horizon)]
        wide = rows.pivot(index="model", columns="loss", values="mean")
        return wide.loc[rows["model"].unique(), rows["loss"].unique()]

    def summary(self) -> Summary:
        """The ranking in plain words, and the mean losses at each horizon."""
        report = self._report()
        blocks = [textwrap.fill(text, 96) for text in (report.setting, *findings.verdict(report))]
        for horizon in self.horizons:
            cells = findings.cells(report, horizon).rename(columns=MEASURES)
            blocks.append(f"{findings.ahead(horizon).capitalize()}\n{cells.to_string()}")
        remarks = [findings.legend(report), *findings.caveats(report), *report.notes]
        return Summary("\n\n".join([*blocks, "\n".join(textwrap.fill(r, 96) for r in remarks)]))

    def plot(self, loss: str = "qlike", horizon: int | None = None) -> Figure:
        """Plot each model's cumulative loss, minus that of the best model.

        Parameters
        ----------
        loss : str
            As in `losses`.
        horizon : int, optional
            One of `horizons`; by default the shortest.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from covdyn.plotting.comparison import plot_cumulative

        daily = self.losses(loss, horizon)
        return plot_cumulative({MEASURES[loss]: daily}, list(self._about))

    def save(self, folder: PathLike, *, title: str = "") -> Path:
        """Write the report, a self-contained index.html, and its tables as CSV files.

        Either all the files are written or none is. They replace covdyn's earlier outputs. If a
        file of yours, or an output that you edited, has one of their names, this raises
        `InputError`.

        Parameters
        ----------
        folder : str or Path
            It is created if need be.
        title : str, optional
            The page's title.

        Returns
        -------
        Path
            The path of index.html.
        """
        return self._save(Destination(folder, FILES), Path(folder), title)

    def _save(self, destination: Destination, folder: Path, title: str = "") -> Path:
        from covdyn.plotting.pages import comparison_page

        report = self._report()
        with destination.writing() as staged:
            page = staged(folder / PAGE)
            write_tables(report, page.parent)
            write_page(report, title, "", page, comparison_page)
        return folder / PAGE

    def _report(self) -> findings.Report:
        design, actual = self.design, self._actual
        first, last = (day_label(actual.dates[t]) for t in (design.window, -1))
        fitted = "all earlier days, at first" if design.expanding else "the last"
        what = (
            "realized covariance matrix" if design.target == "realized" else "products of returns"
        )
        setting = (
            f"Forecasts of each day's {what}, for the asset{'s' * (actual.n > 1)} "
            f"{listing(actual.assets, 30)}, on the "
            f"{len(actual) - design.window:,} days from {first} to {last}. Each model is fitted to "
            f"{fitted} {design.window:,} days, every "
            f"{f'{design.refit:,} days' if design.refit > 1 else 'day'}."
        )
        return findings.Report(
            setting=setting,
            level=design.level,
            noisy=design.target == "returns",
            about=self._about,
            left_out=self.left_out,
            notes=self.notes,
            ranking=self.ranking,
            tests=self.tests,
            problems=self.problems,
            losses=self._scores.losses,
        )

    def __repr__(self) -> str:
        days = len(self._actual) - self.design.window
        return f"<Comparison: {len(self.models)} models, {days:,} days, horizons {self.horizons}>"
