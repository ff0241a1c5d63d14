"""Time zones, with no silent fall-back and no guess at a change of the clocks."""

from collections.abc import Callable
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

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
