"""Daily tables that carry their caveat, and the papers' windows of them."""

from __future__ import annotations

from pathlib import Path

import pandas as pd

from covdyn._errors import InputError
from covdyn.io.output import write_parquet


def save_frame(frame: pd.DataFrame, caveat: str, path: Path) -> None:
    frame.attrs = {"caveat": caveat}
    write_parquet(frame, path)


def load_frame(path: Path) -> tuple[pd.DataFrame, str]:
    frame = pd.read_parquet(path)
    return frame, frame.attrs.pop("caveat")


def load_prices(path: Path) -> tuple[pd.DataFrame, str]:
    prices = pd.read_parquet(path)
    return prices, prices.attrs.pop("provenance")["caveat"]


def is_stand_in(caveat: str) -> bool:
    return "STAND-IN" in caveat


def window_of(prices: pd.DataFrame, first: str, last: str, caveat: str) -> pd.DataFrame:
    """A stand-in ends before the papers' dates, so it gives its last stretch of that length."""
    start, end, complete = pd.Timestamp(first), pd.Timestamp(last), prices.dropna().index
    if is_stand_in(caveat) and len(complete):
        start, end = complete[-1] - (end - start), complete[-1]
    if not len(complete) or complete[0] > start or complete[-1] < end:
        names = ", ".join(prices.columns)
        raise InputError(f"the prices of {names} do not all cover {start.date()} to {end.date()}")
    return prices.loc[start:end]
