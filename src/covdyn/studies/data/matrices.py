"""From a pinned set's raw files, or from its stand-in, to daily matrices in squared percent."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from covdyn._errors import InputError
from covdyn._matrices import MatrixSeries
from covdyn.io.rcov.files import read_rcov
from covdyn.realized.cleaning.frames import Frames, Ticks
from covdyn.realized.covariance import Realized, realize, split_options
from covdyn.studies.data import market
from covdyn.studies.data.provenance import provenance_of, save_returns, save_series
from covdyn.studies.simulation.seeds import stream

# How a set was sampled, which says nothing about the simulated ticks that stand in for it.
_ABOUT_THE_FILES = (
    "session",
    "exchange",
    "tz",
    "input_tz",
    "venue",
    "date_order",
    "decimal",
    "bar_stamp",
)


def from_intraday(
    raw: list[Path],
    source: dict[str, Any],
    settings: dict[str, Any],
    seed: int,
    rcov: Path,
    returns: Path | None = None,
) -> None:
    """`settings` are keywords of `realized_covariance`. `returns` are those of each session."""
    ticks, options = ticks_of(raw, source, settings, seed)
    result = in_percent(ticks, options)
    # Days outside the pinned span are partial, unless the user has extended the files.
    inside = result.series.dates >= source["first_day"]
    if not (source["changed"] or source["stand_in"]):
        inside &= result.series.dates <= source["last_day"]
    save_series(result.series[inside], provenance_of(source), rcov)
    if returns is not None:
        save_returns(result.returns[inside], provenance_of(source), returns)


def from_matrices(raw: list[Path], source: dict[str, Any], seed: int, rcov: Path) -> None:
    if source["stand_in"]:
        series = in_percent(*ticks_of(raw, source, {}, seed)).series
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


def in_percent(ticks: Ticks, options: dict[str, Any]) -> Realized:
    """The notes go to the job's log."""
    result = realize(ticks, scale=100, **options)
    print(*result.notes, sep="\n")
    return result


def ticks_of(
    raw: list[Path], source: dict[str, Any], settings: dict[str, Any], seed: int
) -> tuple[Iterator[pd.DataFrame], dict[str, Any]]:
    """A set's ticks or its stand-in's, and the settings that then apply."""
    if not source["stand_in"]:
        rules, reading, _ = split_options(settings)
        frames = _named(raw, source, rules.stamp_zone, {"date_order": "dmy", **reading})
        return frames, {k: v for k, v in settings.items() if k not in reading}
    rng, assets = stream(seed, f"stand-in/{source['name']}"), source["assets"]
    dates = pd.bdate_range(source["first_day"], periods=source["days"])
    loadings = rng.uniform(0.7, 1.3, (len(assets), 1))
    options = {k: v for k, v in settings.items() if k not in _ABOUT_THE_FILES}
    ticks = market.simulate_ticks(assets, dates, loadings, rng)
    return ticks, {**options, "session": market.SESSION}


def _named(
    raw: list[Path], source: dict[str, Any], zone: str | None, reading: dict[str, Any]
) -> Iterator[pd.DataFrame]:
    for path, name in zip(raw, source["file_assets"], strict=True):
        frames = Frames(path, zone, reading)
        for frame in frames:
            codes = np.zeros(len(frame), dtype=np.int8)
            yield frame.assign(asset=pd.Categorical.from_codes(codes, [name]))
        if len(frames.assets) != 1:
            raise InputError(f"{path} must hold one asset, {name}")
        print(*frames.notes, sep="\n", end="\n" * bool(frames.notes))
