"""The daily matrices of one month of a user's ticks, and all the months joined."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from covdyn._errors import InputError, listing, warn
from covdyn._matrices import MatrixSeries
from covdyn.io.output import write_parquet
from covdyn.realized.covariance import split_options
from covdyn.realized.report import days_are
from covdyn.realized.series import NoDaysError
from covdyn.realized.sessions.calendar import date_of
from covdyn.studies.data.matrices import in_percent
from covdyn.studies.data.provenance import Provenance, save_returns, save_series


def realize_month(
    folders: list[Path],
    month: str,
    days: list[int],
    settings: dict[str, Any],
    rcov: Path,
    returns: Path,
) -> None:
    """`days` may include a neighbour of the month, for its last or first prices."""
    reading = split_options(settings)[1]
    try:
        result = in_percent(
            _pieces(folders, days), {k: v for k, v in settings.items() if k not in reading}
        )
    except NoDaysError as error:
        matrices, moves = pd.DataFrame(), pd.DataFrame()
        gaps, cause = [date_of(day) for day in days], str(error)
        print(cause)
    else:
        own = result.series.dates.strftime("%Y-%m") == month
        matrices, moves = result.series[own].to_frame(), result.returns[own]
        gaps = [
            f"{day} ({listing(names, 4)})" for day, names in result.report["incomplete"].items()
        ]
        cause = "no day has prices for every asset"
    matrices.attrs = {"gaps": [gap for gap in gaps if gap.startswith(month)], "cause": cause}
    write_parquet(matrices, rcov)
    write_parquet(moves, returns)


def _pieces(folders: list[Path], days: list[int]) -> Iterator[pd.DataFrame]:
    for folder in folders:
        for month in sorted({date_of(day)[:7] for day in days}):
            for path in sorted(folder.glob(f"{month}.*.parquet")):
                yield pd.read_parquet(path, filters=[("day", "in", days)])


def join_months(
    monthly_rcov: list[Path], monthly_returns: list[Path], title: str, rcov: Path, returns: Path
) -> None:
    months = [pd.read_parquet(path) for path in monthly_rcov]
    if not (full := [k for k, month in enumerate(months) if len(month)]):
        raise InputError(f"{title}: {months[0].attrs['cause']}")
    if gaps := [gap for month in months for gap in month.attrs["gaps"]]:
        warn(f"{days_are(gaps)} left out, as an asset has fewer than two prices: {', '.join(gaps)}")
    provenance = Provenance(title=title, credit="", caveat="")
    save_series(MatrixSeries.from_frame(pd.concat(months[k] for k in full)), provenance, rcov)
    save_returns(pd.concat(pd.read_parquet(monthly_returns[k]) for k in full), provenance, returns)
