"""What a derived file was made from. It travels with the data, into every table and figure."""

from __future__ import annotations

from pathlib import Path
from typing import Any, TypedDict

import pandas as pd

from covdyn._errors import listing
from covdyn._matrices import MatrixSeries
from covdyn.io.output import write_parquet


class Provenance(TypedDict):
    """`caveat` is empty only for the very data that the result is meant to be about."""

    title: str
    credit: str
    caveat: str


def provenance_of(source: dict[str, Any], stand_in: str = "simulated ticks") -> Provenance:
    if source["stand_in"]:
        caveat = f"STAND-IN: {stand_in}, because the data set {source['name']} could not be had."
        return Provenance(title=f"Stand-in for: {source['title']}", credit="", caveat=caveat)
    changed = listing(source["changed"])
    caveat = f"CHANGED DATA: {source['name']} differs from the pin in {changed}." if changed else ""
    return Provenance(title=source["title"], credit=source["credit"], caveat=caveat)


def joined(*caveats: str) -> str:
    return " ".join(dict.fromkeys(filter(None, caveats)))


def save_series(series: MatrixSeries, provenance: Provenance, path: Path) -> None:
    frame = series.to_frame()
    frame.attrs = {"provenance": provenance}
    write_parquet(frame, path)


def save_returns(returns: pd.DataFrame, provenance: Provenance, path: Path) -> None:
    returns.attrs = {"provenance": provenance}
    write_parquet(returns, path)


def load_series(path: Path) -> tuple[MatrixSeries, Provenance]:
    frame = pd.read_parquet(path)
    return MatrixSeries.of(frame), frame.attrs["provenance"]
