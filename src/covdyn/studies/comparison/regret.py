"""The benchmark of Johansson, Ogut, Pelger, Schmelzer and Boyd (2023): regret by quarter.

A day's regret is the Gaussian log-likelihood of its return under the covariance of the origin's
calendar quarter, known with hindsight, less that under the forecast.
"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from covdyn._dataset import gather
from covdyn._errors import InputError
from covdyn._typing import FloatArray
from covdyn.evaluation.candidates import candidates
from covdyn.evaluation.compare import LONGEST_DEFAULT_WINDOW
from covdyn.evaluation.engine import blocks_of, roll
from covdyn.io.output import write_parquet
from covdyn.studies.data.provenance import joined
from covdyn.studies.exhibits.cells import Cell, Kind
from covdyn.studies.exhibits.tables import Table, number

STATISTICS = {"mean": "Mean", "sd": "S.d.", "max": "Max."}
THEIR_EWMA = "their EWMA, recomputed"


def log_likelihoods(covariances: FloatArray, returns: FloatArray) -> FloatArray:
    """Of each row under its matrix, without the constant."""
    solved = np.linalg.solve(covariances, returns[..., None])[..., 0]
    return np.asarray(-(np.linalg.slogdet(covariances)[1] + np.sum(solved * returns, axis=1)) / 2)


def quarterly_regrets(returns: pd.DataFrame, forecasts: dict[str, FloatArray]) -> pd.DataFrame:
    """`forecasts` are of the last days of `returns`, each from the day before."""
    days = len(next(iter(forecasts.values())))
    quarters, outcomes = returns.index.to_period("Q"), returns.to_numpy()[-days:]
    origins = quarters[-days - 1 : -1]
    known = {
        quarter: np.cov(rows.T) + np.outer(rows.mean(), rows.mean())
        for quarter, rows in returns.groupby(quarters)
    }
    best = log_likelihoods(np.array([known[quarter] for quarter in origins]), outcomes)
    daily = {name: best - log_likelihoods(path, outcomes) for name, path in forecasts.items()}
    return pd.DataFrame(daily).groupby(quarters[-days:].astype(str)).mean()


def run_benchmark(
    returns: Path, panel: dict[str, Any], settings: dict[str, Any], regrets: Path
) -> None:
    """The window grows from the benchmark's first origin to the default of `compare`."""
    table = pd.read_parquet(returns)
    provenance, window = dict(table.attrs["provenance"]), panel["first_origin"]
    if len(quarters := table.index.to_period("Q").unique()) > (
        most := settings.get("quarters", 1e9)
    ):
        table = table.loc[: quarters[most - 1].end_time]
        provenance["caveat"] = joined(provenance["caveat"], f"REDUCED RUN: only {most} quarters.")
    # A quarter of few days has no covariance to compare with.
    while (last := table.index.to_period("Q") == table.index[-1].to_period("Q")).sum() < 50:
        table = table[~last]
    if len(table) <= window + 1:
        raise InputError(f"{returns}: the benchmark needs more than {window} days")
    blocks = [
        block._replace(first=max(block.end - LONGEST_DEFAULT_WINDOW, 0))
        for block in blocks_of(len(table), window, settings["refit"], 1, expanding=True)
    ]
    pieces: dict[str, list[FloatArray]] = {}
    for piece in roll(candidates(settings["models"]), gather(table)[0], blocks, [1]):
        if piece.error is not None:
            raise piece.error
        pieces.setdefault(piece.model, []).append(piece.values[:, 0])
    forecasts = {name: np.concatenate(values) for name, values in pieces.items()}
    rows, n = table.to_numpy(), table.shape[1]
    products = pd.DataFrame((rows[:, :, None] * rows[:, None, :]).reshape(len(rows), -1))
    average = products.ewm(halflife=panel["half_life"]).mean().to_numpy()
    forecasts[THEIR_EWMA] = average[window - 1 : -1].reshape(-1, n, n)
    found = quarterly_regrets(table, forecasts)
    found.attrs = {"provenance": provenance}
    write_parquet(found, regrets)


def write_table(
    regrets: list[Path], panels: dict[str, dict[str, Any]], csv: Path, tex: Path
) -> None:
    """Each panel's `reported` are the authors' own figures."""
    found = dict(zip(panels, map(pd.read_parquet, regrets), strict=True))
    header = [
        ["", *(panel["short_title"] for panel in panels.values() for _ in STATISTICS)],
        ["Forecast", *list(STATISTICS.values()) * len(panels)],
    ]
    caveat = joined(*(table.attrs["provenance"]["caveat"] for table in found.values()))
    table = Table("Quarterly regret on the benchmark of Johansson et al.", header, 1, caveat)
    ours = {
        key: {name: [q.mean(), q.std(ddof=0), q.max()] for name, q in quarters.items()}
        for key, quarters in found.items()
    }
    theirs = {key: panel["reported"] for key, panel in panels.items()}
    for values, kind, decimals in ((ours, Kind.LOSS, 2), (theirs, Kind.INPUT, 1)):
        table.blocks.append([])
        for name in next(iter(values.values())):
            label = name if values is ours else f"their {name}"
            table.blocks[-1].append([label])
            for key in panels:
                for statistic, value in zip(STATISTICS, values[key][name], strict=True):
                    table.cells.append(Cell(label, key, statistic, value, kind))
                    table.blocks[-1][-1].append(number(value, decimals))
    table.notes.append(
        "Lower is better. The lower block has the figures stored in the authors' notebooks; their "
        "MGARCH is a DCC model. Recomputing their EWMA checks that we measure what they did."
    )
    table.write(csv, tex)
