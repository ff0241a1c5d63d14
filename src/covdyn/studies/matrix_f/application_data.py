"""The data of Application 1: the paper's own if available and verified, or else the closest."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from covdyn._errors import InputError, listing
from covdyn._matrices import MatrixSeries, unpack
from covdyn.io.formats.rdata import read_r_objects
from covdyn.io.rcov.files import read_rcov
from covdyn.studies.data.provenance import (
    Provenance,
    joined,
    load_series,
    provenance_of,
    save_series,
)
from covdyn.studies.run.jobs import notice

STOCKS = ["HPQ", "IBM", "MSFT"]
OTHER_STOCKS = ["JPM", "IBM", "MSFT"]
# With each one's place among the paper's days, for a file that has no dates.
FLASH_CRASHES = {"2010-05-06": 1058, "2011-08-09": 1375}
PAPERS_DAYS = 1474
SQUARED_PERCENT = 1e4
NEIGHBOURS = 5
TITLE = "HPQ, IBM and MSFT, composite realized kernels"


def choose_data(
    raw: list[Path],
    other: Path,
    source: dict[str, Any],
    rcov: Path,
    own: bool = False,
    reading: dict[str, Any] | None = None,
) -> None:
    """`other` has the nearest data, or with `own` the composite kernels of the user's trades.

    `raw` are the pinned files; or with `reading`, keywords of `read_rcov`, a file of the user's.
    """
    if own:
        save_series(*_own_kernels(other, source), rcov)
        return
    why = "the paper's file could not be had"
    if raw:
        named = None if reading is None else MatrixSeries.from_frame(read_rcov(raw[0], **reading))
        try:
            stored = read_kernels(raw[0], raw[1], source["assets"]) if named is None else named
            series = papers_stocks(stored, source)
        except InputError as error:
            why = f"{raw[0].name} does not give the paper's matrices"
            notice(f"Application 1 runs on other data, as {why}: {error}")
        else:
            mine = Provenance(title=TITLE, credit=f"your file {raw[0].name}", caveat="")
            provenance = provenance_of(source) if named is None else mine
            provenance["title"] = TITLE
            save_series(series, provenance, rcov)
            notice(
                f"{raw[0].name} has the published means, so Application 1 is on the paper's data."
            )
            return
    series, origin = load_series(other)
    caveat = f"OTHER DATA: JPM, IBM and MSFT of nss_dow10, because {why}."
    print(caveat)
    title = "JPM, IBM and MSFT, realized covariances"
    provenance = Provenance(
        title=title, credit=origin["credit"], caveat=joined(caveat, origin["caveat"])
    )
    save_series(series.select(OTHER_STOCKS), provenance, rcov)


def papers_stocks(stored: MatrixSeries, source: dict[str, Any]) -> MatrixSeries:
    """The three series, whatever their names, whose mean variances are the published ones."""
    printed = np.array([source["check"]["mean"][f"{stock} {stock}"] for stock in STOCKS])
    for series in _readings(stored, source):
        with np.errstate(all="ignore"):
            means = np.diagonal(series.values, axis1=1, axis2=2).mean(axis=0)
        gaps = np.nan_to_num(np.abs(means[:, None] - printed), nan=np.inf)
        if (gaps.min(axis=0) <= 0.5e-4).all():
            three = series.select(series.assets[gaps.argmin(axis=0)])
            checked = MatrixSeries.of(replace(three, assets=pd.Index(STOCKS)).to_frame())
            checked.check_positive_definite()
            if len(checked) < 0.9 * source["days"]:
                raise InputError(f"it has {len(checked):,} days, and the paper {source['days']:,}")
            return checked
    raise InputError(f"no three of its series have the published means, {listing(printed)}")


def _readings(stored: MatrixSeries, source: dict[str, Any]) -> Iterator[MatrixSeries]:
    """Whole or cut to the paper's days; with the flash crashes replaced or not; in either unit."""
    if isinstance(stored.dates, pd.DatetimeIndex):
        cut = stored[stored.dates.slice_indexer(source["first_day"], source["last_day"])]
    else:
        cut = stored[-source["days"] :]
    for days in [stored, cut][: 1 + (0 < len(cut) < len(stored))]:
        for series in (days, replace_flash_crashes(days)):
            yield series
            yield series.with_values(series.values * SQUARED_PERCENT)


def _own_kernels(path: Path, source: dict[str, Any]) -> tuple[MatrixSeries, Provenance]:
    """They are the paper's data if they have its days; their cleaning is still our own."""
    series = replace_flash_crashes(load_series(path)[0])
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
    except Exception:  # the file may hold any R object
        raise InputError(f"{path}: it must hold one R list, with a matrix named d") from None
    try:
        dates = pd.DatetimeIndex(dates_path.read_text().replace('"', "").split())
    except ValueError as error:
        raise InputError(f"{dates_path}: {error}") from None
    expected = (len(dates), len(assets) * (len(assets) + 1) // 2)
    if not (dates.is_monotonic_increasing and dates.is_unique):
        raise InputError(f"{dates_path}: the dates do not run oldest first, each once")
    if rows.shape != expected:
        raise InputError(f"{path}: d is {rows.shape}, but the dates and assets make {expected}")
    return MatrixSeries(unpack(rows), dates, pd.Index(assets))


def replace_flash_crashes(series: MatrixSeries) -> MatrixSeries:
    """Put the mean of the five matrices either side in the place of each of those days'."""
    if isinstance(series.dates, pd.DatetimeIndex):
        rows = np.flatnonzero(series.dates.isin(pd.DatetimeIndex(list(FLASH_CRASHES)))).tolist()
    else:
        rows = list(FLASH_CRASHES.values()) if len(series) == PAPERS_DAYS else []
    values = series.values.copy()
    for t in rows:
        around = [
            s for s in range(max(t - NEIGHBOURS, 0), t + NEIGHBOURS + 1) if t != s < len(values)
        ]
        values[t] = series.values[around].mean(axis=0)
    return series.with_values(values)
