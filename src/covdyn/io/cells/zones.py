"""Time zones, with no silent fall-back and no guess at a change of the clocks."""

from collections.abc import Callable
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np
import pandas as pd

from covdyn._errors import InputError


def zone(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError, TypeError):
        raise InputError(
            f"unknown time zone {name!r}; use a name such as America/New_York or UTC"
        ) from None


def localize(stamps: pd.DatetimeIndex, name: str, place: Callable[[int], str]) -> pd.DatetimeIndex:
    """Read clock times in the zone `name`. `place` names a row, for the error."""
    if (steady := _with_one_offset(stamps, zone(name))) is not None:
        return steady
    local = stamps.tz_localize(zone(name), ambiguous="NaT", nonexistent="NaT")
    if local.hasnans:
        row = int(local.isna().argmax())
        skipped = pd.isna(stamps[row].tz_localize(zone(name), ambiguous=True, nonexistent="NaT"))
        raise InputError(
            f"{place(row)}: {stamps[row]} {'does not exist' if skipped else 'occurs twice'} in "
            f"{name}, as the clocks change then; if the stamps are in another zone, give it with "
            "--input-tz (input_tz= in Python)"
        )
    return local


def _with_one_offset(stamps: pd.DatetimeIndex, tz: ZoneInfo) -> pd.DatetimeIndex | None:
    """Far quicker than looking up each stamp, where the clocks do not change among them."""
    counts = stamps.asi8
    if len(counts) < 1000 or (first := counts.min()) == pd.NaT.value:
        return None
    day = pd.Timedelta(days=1) // pd.Timedelta(1, stamps.unit)
    days = np.append(np.arange(first, last := counts.max(), day), last)
    probes = pd.DatetimeIndex(days.view(stamps.dtype))
    local = probes.tz_localize(tz, ambiguous="NaT", nonexistent="NaT")
    if local.hasnans or len(offsets := np.unique(days - local.asi8)) > 1:
        return None
    instants = pd.DatetimeIndex(counts - offsets[0], dtype=local.dtype, copy=False)
    return instants.rename(stamps.name)
