"""The data of Application 2: TARVM matrices from the user's TAQ files or a simulated market."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from covdyn._errors import InputError, listing, warn
from covdyn._matrices import MatrixSeries
from covdyn.io.output import to_json, write_text
from covdyn.io.ticks import read_ticks
from covdyn.models.matrix_f.factor import eigenvalue_ratios, largest_ratio
from covdyn.studies.data import market
from covdyn.studies.data.matrices import realize
from covdyn.studies.data.provenance import Provenance, save_series
from covdyn.studies.matrix_f.sectors import DAYS, FIRST_DAY, LAST_DAY, SECTORS
from covdyn.studies.seeds import stream

_TICK = np.dtype([("time", "<i8"), ("asset", "<i4"), ("price", "<f8")])


def build_sectors(
    raw: list[Path],
    tickers: dict[str, list[str]],
    simulated_days: int,
    settings: dict[str, Any],
    seed: int,
    sectors: list[Path],
    pooled: Path,
) -> None:
    """Write each sector's block of the matrices, in the order of SECTORS, and the pooled ratios."""
    options = {"estimator": "tarvm", "session": market.SESSION, "project": False, **settings}
    if raw:
        assets = _checked(tickers)
        with tempfile.TemporaryDirectory(dir=pooled.parent) as folder:
            series = realize(_day_by_day(raw, assets, Path(folder)), options)
        provenance = _taq_provenance(series, tickers)
    else:
        tickers = {
            k: [f"{k[:3].upper()}{i + 1}" for i in range(s.stocks)] for k, s in SECTORS.items()
        }
        ticks = _simulate(_checked(tickers), simulated_days, seed)
        series = realize(ticks, {**options, "clean": False})
        caveat = "STAND-IN: simulated ticks, because the paper's TAQ data are not public."
        provenance = Provenance(title="Simulated market", credit="", caveat=caveat)
    for name, path in zip(SECTORS, sectors, strict=True):
        save_series(series.select(tickers[name]), provenance, path)
    facts = {"days": len(series), "stocks": series.n, "peak": largest_ratio(series)}
    ratios = eigenvalue_ratios(series).tolist()
    write_text(to_json({"provenance": provenance, "ratios": ratios, **facts}), pooled)


def _checked(tickers: dict[str, list[str]]) -> list[str]:
    for name, sector in SECTORS.items():
        if len(tickers.get(name, [])) <= sector.factors:
            raise InputError(f"matrix_f.taq.tickers.{name} needs over {sector.factors} tickers")
    assets = pd.Index([ticker for name in SECTORS for ticker in tickers[name]])
    if assets.has_duplicates:
        raise InputError(f"matrix_f.taq.tickers names {listing(assets[assets.duplicated()])} twice")
    return assets.tolist()


def _simulate(assets: list[str], days: int, seed: int) -> Iterator[pd.DataFrame]:
    """Three factors, of which each sector feels as many as the paper finds for it."""
    rng = stream(seed, "stand-in/taq")
    loadings = rng.normal([1.0, 0, 0], [0.2, 0.9, 0.9], (len(assets), 3))
    felt = np.repeat([s.factors for s in SECTORS.values()], [s.stocks for s in SECTORS.values()])
    loadings[np.arange(3) >= felt[:, None]] = 0
    return market.simulate_ticks(assets, pd.bdate_range(FIRST_DAY, periods=days), loadings, rng)


def _day_by_day(raw: list[Path], assets: list[str], folder: Path) -> Iterator[pd.DataFrame]:
    """Sort the files' ticks into days on disk, so that memory follows the largest file."""
    for path in raw:
        ticks = read_ticks(path)
        if "length" in ticks:
            raise InputError(f"{path}: this holds bars, and the TAQ files must hold trades")
        stamps = pd.DatetimeIndex(ticks["time"])
        if stamps.tz is not None:
            stamps = stamps.tz_convert("America/New_York").tz_localize(None)
        rows = np.empty(len(ticks), _TICK)
        rows["time"], rows["price"] = stamps.asi8, ticks["price"]
        rows["asset"] = ticks["asset"].cat.set_categories(assets).cat.codes
        for day, where in ticks.groupby(stamps.normalize()).indices.items():
            with (folder / str(day.date())).open("ab") as file:
                rows[where][rows["asset"][where] >= 0].tofile(file)

    complete = 0
    for path in sorted(folder.iterdir()):
        rows = np.fromfile(path, _TICK)
        asset, times = pd.Categorical.from_codes(rows["asset"], assets), rows["time"].view("M8[ns]")
        ticks = pd.DataFrame({"time": times, "asset": asset, "price": rows["price"]})
        trades = ticks[ticks["price"] > 0].set_index("time").between_time("09:30", "16:00")
        stamps_seen = trades.reset_index().groupby("asset", observed=False)["time"].nunique()
        absent = stamps_seen.index[stamps_seen < 2]
        if len(absent):
            warn(f"{path.name} is left out: under two trades of {listing(absent)}")
        else:
            complete += 1
            yield ticks
    if not complete:
        raise InputError("no day in the TAQ files has trades of every ticker; the log lists them")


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
