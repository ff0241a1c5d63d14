"""From a pinned file of daily prices, or from its stand-in, to a table with assets across."""

from __future__ import annotations

import warnings
from importlib import import_module
from pathlib import Path
from typing import Any

import pandas as pd

from covdyn._errors import InputError
from covdyn.io.formats.rdata import read_r_objects
from covdyn.io.output import write_parquet
from covdyn.studies.data.provenance import provenance_of

# The real series that ship in the arch package, and the column of prices in each.
ARCH_SERIES = {"sp500": "Close", "nasdaq": "Close", "wti": "DCOILWTICO"}


def from_daily(raw: list[Path], source: dict[str, Any], prices: Path) -> None:
    names = source["daily"]["stand_in"]
    if source["stand_in"]:
        with warnings.catch_warnings(action="ignore"):
            columns = {
                n.upper(): import_module(f"arch.data.{n}").load()[ARCH_SERIES[n]] for n in names
            }
        table = pd.concat(columns, axis=1, sort=True).dropna()
    else:
        table = read_pinned_prices(raw[0], source)
    table = table.sort_index().rename_axis(index="date", columns=None)
    stand_in = f"{', '.join(name.upper() for name in names)} from the arch package"
    table.attrs = {"provenance": provenance_of(source, stand_in)}
    write_parquet(table, prices)


def read_pinned_prices(path: Path, source: dict[str, Any]) -> pd.DataFrame:
    layout = source["daily"]
    try:
        if path.suffix == ".rda":
            rows = read_r_objects(path)[path.stem]
        else:
            rows = pd.read_csv(path, thousands=",")
        dates = pd.to_datetime(rows[layout["date"]].astype(str), format=layout["date_format"])
        assets = rows[layout["symbol"]] if "symbol" in layout else source["assets"][0]
        long = pd.DataFrame({"date": dates, "asset": assets, "price": rows[layout["price"]]})
        long["price"] = long["price"].astype(float)
        if not (long["price"] > 0).all():
            raise ValueError(
                f"the price of {dates[~(long['price'] > 0)].iloc[0].date()} is not positive"
            )
        return long.pivot(index="date", columns="asset", values="price")
    except KeyError as error:
        raise InputError(f"{path}: there is no column or table {error}") from None
    except InputError:
        raise
    except (ValueError, OSError) as error:
        raise InputError(f"{path}: {str(error).splitlines()[0]}") from None
