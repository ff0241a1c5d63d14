"""From a pinned set's raw files, or from its stand-in, to daily matrices in squared percent."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from covdyn._errors import InputError
from covdyn._matrices import MatrixSeries
from covdyn.io.rcov import read_rcov
from covdyn.io.ticks import read_ticks
from covdyn.realized.covariance import realized_covariance
from covdyn.studies.data import market
from covdyn.studies.data.provenance import provenance_of, save_series
from covdyn.studies.seeds import stream

# How a set was sampled, which says nothing about the simulated ticks that stand in for it.
_ABOUT_THE_FILES = ("session", "tz", "input_tz")


def from_intraday(
    raw: list[Path], source: dict[str, Any], settings: dict[str, Any], seed: int, rcov: Path
) -> None:
    """`settings` are keywords of `realized_covariance`, and `opens` to use bars' opens."""
    options = dict(settings)
    opens = options.pop("opens", True)
    if source["stand_in"]:
        options = {k: v for k, v in options.items() if k not in _ABOUT_THE_FILES}
        series = _simulated(source, seed, options)
    else:
        ticks = _read(raw, source, options.get("input_tz"))
        series = realize([ticks if opens else ticks.drop(columns="open")], options)
        # Days outside the pinned span are partial, unless the user has extended the files.
        inside = series.dates >= source["first_day"]
        if not source["changed"]:
            inside &= series.dates <= source["last_day"]
        series = series[inside]
    save_series(series, provenance_of(source), rcov)


def from_matrices(raw: list[Path], source: dict[str, Any], seed: int, rcov: Path) -> None:
    if source["stand_in"]:
        series = _simulated(source, seed, {})
    else:
        frame = read_rcov(raw[0], layout="upper", date_order="dmy")
        try:
            series = MatrixSeries.of(frame)
            if series.n != len(source["assets"]):
                raise InputError(f"it has {series.n} assets, not {len(source['assets'])}")
        except InputError as error:
            raise InputError(f"{raw[0]}: {error}") from None
        series = replace(series, assets=pd.Index(source["assets"]))
    save_series(series, provenance_of(source), rcov)


def realize(batches: Iterable[pd.DataFrame], options: dict[str, Any]) -> MatrixSeries:
    """Each batch holds whole days of the same assets. The notes go to the job's log."""
    parts = []
    for ticks in batches:
        frame = realized_covariance(ticks, scale=100, **options)
        print(*frame.attrs["notes"], sep="\n")
        parts.append(MatrixSeries.from_frame(frame))
    dates = parts[0].dates.append([part.dates for part in parts[1:]])
    return MatrixSeries(np.concatenate([part.values for part in parts]), dates, parts[0].assets)


def _read(raw: list[Path], source: dict[str, Any], input_tz: str | None) -> pd.DataFrame:
    ticks = read_ticks(raw, input_tz=input_tz, date_order="dmy")
    names = list(dict.fromkeys(source["file_assets"]))
    if len(names) != len(ticks["asset"].cat.categories):
        raise InputError(
            f"the files in {raw[0].parent} must hold one asset each: {', '.join(names)}"
        )
    ticks["asset"] = ticks["asset"].cat.rename_categories(names)
    return ticks


def _simulated(source: dict[str, Any], seed: int, options: dict[str, Any]) -> MatrixSeries:
    rng, assets = stream(seed, f"stand-in/{source['name']}"), source["assets"]
    dates = pd.bdate_range(source["first_day"], periods=source["days"])
    loadings = rng.uniform(0.7, 1.3, (len(assets), 1))
    ticks = market.simulate_ticks(assets, dates, loadings, rng)
    return realize(ticks, {**options, "session": market.SESSION})
