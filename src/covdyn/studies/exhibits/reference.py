"""Setting a run's tables beside the copy of a full run that ships with covdyn."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from covdyn._errors import InputError

# Another processor rounds otherwise, and an optimiser then stops a little way off.
RELATIVE, SHARE_OF_ERROR, ABSOLUTE = 1e-3, 0.1, 1e-12
KEY = ["row", "column", "statistic"]


@dataclass(frozen=True, slots=True)
class Finding:
    """`state` is identical, close, different, missing, stale, or other-data: agreeing as far as
    it can be compared, but in part on data that the copy did not have."""

    table: str
    state: str
    detail: str = ""


def compare_table(name: str, ours: Path, reference: Path) -> Finding:
    if not ours.is_file():
        return Finding(name, "missing", "not built")
    if ours.read_bytes() == reference.read_bytes():
        return Finding(name, "identical")
    detail, apart = (_verdicts if name == "scorecard" else _cells)(ours, reference)
    if detail:
        return Finding(name, "different", detail)
    return Finding(name, "other-data" if apart else "close", apart)


def _verdicts(ours: Path, reference: Path) -> tuple[str, str]:
    """What differs, and what cannot be compared."""
    new, old = (_read(path, ["study", "item", *KEY], ["verdict"]) for path in (ours, reference))
    if unmatched := _unmatched(new, old):
        return unmatched, ""
    new, old = new.reindex(old.index)["verdict"], old["verdict"]
    judged = (old == "other-data") & (new != old)
    apart = f"{judged.sum():,} numbers are judged on data that the copy lacks" * bool(judged.any())
    return _count((new != old) & ~judged, "verdicts", new, old), apart


def _marks(caveat: str) -> frozenset[str]:
    """The marks in a caveat, each without the reason why those data were used."""
    marks = re.split(r" (?=(?:OTHER DATA|STAND-IN|CHANGED DATA|REDUCED RUN):)", caveat)
    return frozenset(mark.partition(", because ")[0] for mark in marks if mark)


def _cells(ours: Path, reference: Path) -> tuple[str, str]:
    """What differs, and what cannot be compared."""
    columns = ["value", "std_error", "caveat"]
    new, old = (_read(path, [*KEY, "variant"], columns) for path in (ours, reference))
    own, copied = (frozenset().union(*map(_marks, set(t["caveat"]))) for t in (new, old))
    # Where the copy lacks the paper's data, a run may have them, or the user's own.
    lacked = {mark for mark in copied - own if mark.startswith(("OTHER DATA", "STAND-IN"))}
    allowed = ("OTHER DATA", "CHANGED DATA: crk_dow30") if lacked else ()
    if unexpected := sorted(mark for mark in own - copied if not mark.startswith(allowed)):
        return f"made from other data or settings: yours is marked {unexpected[0]!r}", ""
    if absent := sorted(copied - own - lacked):
        return f"made from other data or settings: the copy is marked {absent[0]!r}", ""
    apart = f"the copy is marked {min(lacked)!r}, and yours is not" if lacked else ""
    if lacked:
        old = old[[lacked.isdisjoint(_marks(caveat)) for caveat in old["caveat"]]]
        new = new[new.index.isin(old.index)]
    if unmatched := _unmatched(new, old):
        return unmatched, apart
    new = new.reindex(old.index)
    try:
        value, wanted, error = (
            column.replace("", "nan").to_numpy(float)
            for column in (new["value"], old["value"], old["std_error"])
        )
    except ValueError as fault:
        raise InputError(f"{ours}: a value is not a number: {fault}") from None
    room = ABSOLUTE + SHARE_OF_ERROR * np.nan_to_num(error, posinf=0)
    off = ~np.isclose(value, wanted, rtol=RELATIVE, atol=room, equal_nan=True)
    return _count(pd.Series(off, old.index), "numbers", new["value"], old["value"]), apart


def _read(path: Path, key: list[str], columns: list[str]) -> pd.DataFrame:
    try:
        frame = pd.read_csv(path, usecols=[*key, *columns], dtype=str, keep_default_na=False)
    except (OSError, ValueError) as fault:
        raise InputError(f"{path}: not one of covdyn's tables: {fault}") from None
    return frame.assign(repeat=frame.groupby(key).cumcount()).set_index([*key, "repeat"])


def _unmatched(new: pd.DataFrame, old: pd.DataFrame) -> str:
    alone = new.index.symmetric_difference(old.index)
    return f"{len(alone):,} rows are in only one, such as {_place(alone[0])}" if len(alone) else ""


def _count(apart: pd.Series, what: str, new: pd.Series, old: pd.Series) -> str:
    if not apart.any():
        return ""
    first = int(apart.argmax())
    values = f"{new.iloc[first] or 'empty'}, not {old.iloc[first] or 'empty'}"
    return f"{apart.sum():,} of {len(apart):,} {what}; {_place(apart.index[first])} is {values}"


def _place(key: tuple[object, ...]) -> str:
    return " / ".join(str(part) for part in key[:-1] if part)
