"""From the pinned files of many assets' daily prices or returns to log returns in percent."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from covdyn._errors import InputError
from covdyn.io.output import write_parquet
from covdyn.studies.data import market
from covdyn.studies.data.provenance import provenance_of
from covdyn.studies.simulation.seeds import stream


def from_panel(
    raw: list[Path], source: dict[str, Any], name: str, seed: int, returns: Path
) -> None:
    """`name` is one of the pin's `panels`, each of which says what to take from its files."""
    panel = source["panels"][name]
    table = _simulated(panel, name, seed) if source["stand_in"] else _read(raw, source, panel)
    table = table.rename_axis(index="date", columns=None)
    titled = source | {"title": panel["title"]}
    table.attrs = {"provenance": provenance_of(titled, "simulated returns")}
    write_parquet(table, returns)


def _read(raw: list[Path], source: dict[str, Any], panel: dict[str, Any]) -> pd.DataFrame:
    if "price" in panel:
        files = zip(source["file_assets"], raw, strict=True)
        prices = {asset: _columns(path, [panel["price"]]).iloc[:, 0] for asset, path in files}
        table = pd.concat(prices, axis=1, sort=True)
        if (table <= 0).any(axis=None):
            raise InputError(f"{raw[(table <= 0).any().argmax()]}: a price is not positive")
        table = table.drop(columns=panel.get("without", []))
        return (100 * np.log(table).diff()).iloc[1:].tail(panel["days"])
    (path,) = (path for path in raw if path.name == panel["file"])
    if "suffix" not in panel:
        return panel["scale"] * _columns(path, None)
    columns = [asset + panel["suffix"] for asset in panel["assets"]]
    return _columns(path, columns).set_axis(panel["assets"], axis=1)


def _columns(path: Path, names: list[str] | None) -> pd.DataFrame:
    try:
        table = pd.read_csv(path, index_col=0)
        table.index = pd.to_datetime(table.index, format="%Y-%m-%d").as_unit("ns")
        if table.index.has_duplicates:
            raise ValueError(
                f"it has two rows for {table.index[table.index.duplicated()][0].date()}"
            )
        return (table if names is None else table[names]).astype(float).sort_index()
    except KeyError:
        raise InputError(f"{path}: it needs the columns {', '.join(names or [])}") from None
    except (ValueError, OSError) as error:
        raise InputError(f"{path}: {str(error).splitlines()[0]}") from None


def _simulated(panel: dict[str, Any], name: str, seed: int) -> pd.DataFrame:
    """Of the real panel's shape, with its late listings."""
    assets = panel["assets"]
    assets = [f"S{k + 1}" for k in range(assets)] if isinstance(assets, int) else assets
    dates = pd.bdate_range(panel["first_day"], periods=panel["days"], unit="ns")
    values = market.simulate_returns(len(dates), len(assets), stream(seed, f"stand-in/{name}"))
    for column, first in zip(values.T[::-1], panel.get("listings", []), strict=False):
        column[dates <= first] = np.nan
    return pd.DataFrame(values, dates, assets)
