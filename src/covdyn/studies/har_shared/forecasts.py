"""Forecasts out of sample, beside the fitted values that the papers show."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from covdyn._matrices import MatrixSeries
from covdyn._typing import FloatArray
from covdyn.evaluation.diebold_mariano import diebold_mariano
from covdyn.evaluation.rolling import rolling_forecasts
from covdyn.models.forecast import Forecast
from covdyn.models.variances.har.model import HAR
from covdyn.models.variances.har.regression import USUAL_LAGS, Lags
from covdyn.studies.exhibits.cells import Cell, Kind
from covdyn.studies.exhibits.tables import Table, number

# From a window (T, q) and a horizon to the forecasts (horizon, q).
Forecaster = Callable[[FloatArray, int], FloatArray]
PUBLISHED, RANDOM_WALK, PLAIN_HAR = "As published", "Random walk", "Plain HAR"


def random_walk(values: FloatArray, horizon: int) -> FloatArray:
    return np.tile(values[-1], (horizon, 1))


def joint_har(values: FloatArray, horizon: int, lags: Lags = USUAL_LAGS) -> FloatArray:
    return HAR(values, lags).fit().forecast(horizon).mean


def plain_har(values: FloatArray, horizon: int) -> FloatArray:
    return np.column_stack([joint_har(column, horizon) for column in values.T])


@dataclass(frozen=True, slots=True)
class _OnDiagonal:
    """A forecaster as a model of diagonal matrices, which is what the rolling engine takes."""

    forecaster: Forecaster
    sample: MatrixSeries

    def fit(self) -> _OnDiagonal:
        return self

    def forecast(self, horizon: int) -> Forecast:
        ahead = self.forecaster(np.diagonal(self.sample.values, axis1=1, axis2=2), horizon)
        return Forecast(ahead[:, :, None] * np.eye(self.sample.n), self.sample.dates[-1])


def forecast_rows(
    series: pd.DataFrame,
    published: pd.DataFrame,
    rivals: Mapping[str, Forecaster],
    window: int,
    horizons: list[int],
) -> pd.DataFrame:
    """A row for each series, horizon, model and day. `published` holds in-sample fitted values."""
    diagonals = series.to_numpy()[:, :, None] * np.eye(series.shape[1])
    forecasters = {RANDOM_WALK: random_walk, PLAIN_HAR: plain_har, **rivals}
    rolled = rolling_forecasts(
        {name: partial(_OnDiagonal, forecaster) for name, forecaster in forecasters.items()},
        MatrixSeries(diagonals, series.index, series.columns, labelled=False),
        window=window,
        horizons=horizons,
    )
    parts = []
    for horizon in horizons:
        actual = series.iloc[window + horizon - 1 :]
        forecasts = {PUBLISHED: published.loc[actual.index].to_numpy()} if horizon == 1 else {}
        for name in forecasters:
            forecasts[name] = np.diagonal(rolled.forecasts(name, horizon), axis1=1, axis2=2)
        for name, values in forecasts.items():
            for column, forecast in zip(series.columns, values.T, strict=True):
                keys = {"group": "-".join(series.columns), "series": column, "horizon": horizon}
                days = {"date": actual.index, "actual": actual[column].to_numpy()}
                parts.append(pd.DataFrame({**keys, "model": name, **days, "forecast": forecast}))
    return pd.concat(parts, ignore_index=True)


def forecast_table(rows: pd.DataFrame, caption: str, note: str, caveat: str) -> Table:
    rows = rows.assign(loss=(rows["actual"] - rows["forecast"]) ** 2)
    models = list(rows["model"].unique())
    above = ["", "", "", "In sample", *["Out of sample"] * (len(models) - 1)]
    table = Table(caption, [above, ["Data", "Series", "Days ahead", *models]], 3, caveat)
    for group, of_group in rows.groupby("group", sort=False):
        table.blocks.append([])
        for (name, horizon), part in of_group.groupby(["series", "horizon"], sort=False):
            losses = part.pivot(index="date", columns="model", values="loss")
            row, line = f"{group} {name} h={horizon}", [group, name, str(horizon)]
            for model in models:
                if model not in losses:
                    line.append(number(None, 3))
                    continue
                rmse, mark = float(np.sqrt(losses[model].mean())), ""
                table.cells.append(Cell(row, model, "rmse", rmse, Kind.LOSS))
                if model not in (PUBLISHED, RANDOM_WALK):
                    test = diebold_mariano(losses[model], losses[RANDOM_WALK], horizon=int(horizon))
                    table.cells.append(Cell(row, model, "dm", test.statistic, Kind.STATISTIC))
                    mark = r"\rlap{$^*$}" * (test.pvalue < 0.05)
                line.append(number(rmse, 3, mark=mark))
            table.blocks[-1].append(line)
    table.notes = [
        f"Root mean squared errors over the last {rows['date'].nunique()} days.",
        "Out of sample, each model is refitted every day to a rolling window of the days before.",
        "Plain HAR has lags 1, 5 and 22 of the series alone.",
        note,
        "A star marks a difference from the random walk at 5%, either way (Diebold-Mariano).",
    ]
    return table
