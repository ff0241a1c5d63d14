"""The data of Application 2: TARVM matrices from the user's TAQ files or a simulated market."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from covdyn._matrices import MatrixSeries
from covdyn.io.output import to_json, write_text
from covdyn.models.matrices.factor import eigenvalue_ratios, largest_ratio
from covdyn.studies.data import market
from covdyn.studies.data.matrices import in_percent
from covdyn.studies.data.provenance import Provenance, load_series, save_series
from covdyn.studies.matrix_f.sectors import DAYS, FIRST_DAY, LAST_DAY, SECTORS, all_tickers
from covdyn.studies.simulation.seeds import stream


def build_sectors(
    own: list[Path],
    tickers: dict[str, list[str]],
    simulated_days: int,
    settings: dict[str, Any],
    seed: int,
    sectors: list[Path],
    pooled: Path,
) -> None:
    """Write each sector's block of the matrices, in the order of SECTORS, and the pooled ratios.

    `own` has the matrices of the user's trades, or is empty.
    """
    if own:
        series = load_series(own[0])[0]
        provenance = _taq_provenance(series, tickers)
    else:
        tickers = {
            k: [f"{k[:3].upper()}{i + 1}" for i in range(s.stocks)] for k, s in SECTORS.items()
        }
        options = {**settings, "session": market.SESSION, "clean": False}
        batches = _simulate(all_tickers(tickers), simulated_days, seed)
        parts = [in_percent(ticks, options).series for ticks in batches]
        dates = parts[0].dates.append([part.dates for part in parts[1:]])
        values = np.concatenate([part.values for part in parts])
        series = MatrixSeries(values, dates, parts[0].assets)
        caveat = "STAND-IN: simulated ticks, because the paper's TAQ data are not public."
        provenance = Provenance(title="Simulated market", credit="", caveat=caveat)
    for name, path in zip(SECTORS, sectors, strict=True):
        save_series(series.select(tickers[name]), provenance, path)
    facts = {"days": len(series), "stocks": series.n, "peak": largest_ratio(series)}
    ratios = eigenvalue_ratios(series).tolist()
    write_text(to_json({"provenance": provenance, "ratios": ratios, **facts}), pooled)


def _simulate(assets: list[str], days: int, seed: int) -> Iterator[pd.DataFrame]:
    """Three factors, of which each sector feels as many as the paper finds for it."""
    rng = stream(seed, "stand-in/taq")
    loadings = rng.normal([1.0, 0, 0], [0.2, 0.9, 0.9], (len(assets), 3))
    felt = np.repeat([s.factors for s in SECTORS.values()], [s.stocks for s in SECTORS.values()])
    loadings[np.arange(3) >= felt[:, None]] = 0
    return market.simulate_ticks(assets, pd.bdate_range(FIRST_DAY, periods=days), loadings, rng)


def _taq_provenance(series: MatrixSeries, tickers: dict[str, list[str]]) -> Provenance:
    """Only the size and span can be checked: we have not seen the paper's list of tickers."""
    first, last = (str(date.date()) for date in series.dates[[0, -1]])
    same_span = (first, last, len(series)) == (FIRST_DAY, LAST_DAY, DAYS)
    same_sizes = all(len(tickers[name]) == sector.stocks for name, sector in SECTORS.items())
    caveat = (
        f"OTHER DATA: the user's trades of {series.n} stocks on {len(series):,} days, {first} to "
        f"{last}, which are not the paper's sectors and span."
    )
    return Provenance(
        title="TAQ trades", credit="", caveat="" if same_span and same_sizes else caveat
    )
