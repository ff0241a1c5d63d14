"""The data of Application 1: the paper's own if they can be had and check out, or the nearest."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from covdyn._errors import InputError
from covdyn._matrices import MatrixSeries, unpack
from covdyn.io.rdata import read_r_objects
from covdyn.studies.data.provenance import (
    Provenance,
    joined,
    load_series,
    provenance_of,
    save_series,
)

STOCKS = ["HPQ", "IBM", "MSFT"]
OTHER_STOCKS = ["JPM", "IBM", "MSFT"]
FLASH_CRASHES = ("2010-05-06", "2011-08-09")
NEIGHBOURS = 5
TITLE = "HPQ, IBM and MSFT, composite realized kernels"


def choose_data(
    raw: list[Path], other: Path, source: dict[str, Any], rcov: Path, own: bool = False
) -> None:
    """`other` has the nearest data, or with `own` the composite kernels of the user's trades."""
    if own:
        save_series(*_own_kernels(other, source), rcov)
        return
    why = "could not be had"
    if not source["stand_in"]:
        stored = read_kernels(raw[0], raw[1], source["assets"]).select(STOCKS)
        for series in (stored, replace_days(stored, FLASH_CRASHES)):
            if _has_printed_means(series, source["check"]["mean"]):
                provenance = provenance_of(source)
                provenance["title"] = TITLE
                save_series(series, provenance, rcov)
                return
        why = "is here, but does not have the means that the paper prints"
    series, origin = load_series(other)
    caveat = f"OTHER DATA: JPM, IBM and MSFT of nss_dow10, because the paper's file {why}."
    print(caveat)
    title = "JPM, IBM and MSFT, realized covariances"
    provenance = Provenance(
        title=title, credit=origin["credit"], caveat=joined(caveat, origin["caveat"])
    )
    save_series(series.select(OTHER_STOCKS), provenance, rcov)


def _own_kernels(path: Path, source: dict[str, Any]) -> tuple[MatrixSeries, Provenance]:
    """They are the paper's data if they have its days; their cleaning is still our own."""
    series = replace_days(load_series(path)[0], FLASH_CRASHES)
    first, last = (str(date.date()) for date in series.dates[[0, -1]])
    caveat = (
        f"OTHER DATA: the user's trades on {len(series):,} days, {first} to {last}, which are not "
        "the paper's span."
    )
    same = (first, last, len(series)) == (source["first_day"], source["last_day"], source["days"])
    return series, Provenance(title=TITLE, credit="", caveat="" if same else caveat)


def read_kernels(path: Path, dates_path: Path, assets: list[str]) -> MatrixSeries:
    """One R list whose matrix `d` has a row a day: the lower triangle, row by row."""
    try:
        (content,) = read_r_objects(path).values()
        rows = np.asarray(content["d"], dtype=np.float64)
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, IndexError):
        raise InputError(f"{path}: it must hold one R list, with a matrix named d") from None
    try:
        dates = pd.DatetimeIndex(dates_path.read_text().replace('"', "").split())
    except ValueError as error:
        raise InputError(f"{dates_path}: {error}") from None
    expected = (len(dates), len(assets) * (len(assets) + 1) // 2)
    if rows.shape != expected:
        raise InputError(f"{path}: d is {rows.shape}, but the dates and assets make {expected}")
    return MatrixSeries(unpack(rows), dates, pd.Index(assets))


def replace_days(series: MatrixSeries, days: tuple[str, ...]) -> MatrixSeries:
    """Put the mean of the five matrices either side in the place of each of those days'."""
    values = series.values.copy()
    for t in np.flatnonzero(series.dates.isin(pd.DatetimeIndex(days))).tolist():
        around = [
            s for s in range(max(t - NEIGHBOURS, 0), t + NEIGHBOURS + 1) if t != s < len(values)
        ]
        values[t] = series.values[around].mean(axis=0)
    return series.with_values(values)


def _has_printed_means(series: MatrixSeries, printed: dict[str, float]) -> bool:
    means = np.diagonal(series.values.mean(axis=0))
    return bool(np.all(np.abs(means - [printed[f"{s} {s}"] for s in STOCKS]) <= 0.5e-4))
