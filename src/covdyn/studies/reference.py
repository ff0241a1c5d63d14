"""Setting a run's tables beside the copy of a full run that ships with covdyn."""

from __future__ import annotations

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
    """`state` is identical, close, different or missing."""

    table: str
    state: str
    detail: str = ""


def compare_table(name: str, ours: Path, reference: Path) -> Finding:
    if not ours.is_file():
        return Finding(name, "missing", "not built")
    if ours.read_bytes() == reference.read_bytes():
        return Finding(name, "identical")
    detail = _verdicts(ours, reference) if name == "scorecard" else _cells(ours, reference)
    return Finding(name, "different" if detail else "close", detail)


def _verdicts(ours: Path, reference: Path) -> str:
    new, old = (_read(path, ["study", "item", *KEY], ["verdict"]) for path in (ours, reference))
    if unmatched := _unmatched(new, old):
        return unmatched
    new = new.reindex(old.index)
    return _count(new["verdict"] != old["verdict"], "verdicts", new["verdict"], old["verdict"])


def _cells(ours: Path, reference: Path) -> str:
    columns = ["value", "std_error", "caveat"]
    new, old = (_read(path, [*KEY, "variant"], columns) for path in (ours, reference))
    if marks := sorted(set(new["caveat"]) ^ set(old["caveat"])):
        own = [mark for mark in marks if mark and mark in set(new["caveat"])]
        cause = f"yours is marked {own[0]!r}" if own else f"the copy is marked {marks[-1]!r}"
        return f"made from other data or settings: {cause}"
    if unmatched := _unmatched(new, old):
        return unmatched
    new = new.reindex(old.index)
    try:
        value, wanted, error = (
            column.replace("", "nan").to_numpy(float)
            for column in (new["value"], old["value"], old["std_error"])
        )
    except ValueError as fault:
        raise InputError(f"{ours}: a value is not a number: {fault}") from None
    allowed = ABSOLUTE + SHARE_OF_ERROR * np.nan_to_num(error, posinf=0)
    apart = ~np.isclose(value, wanted, rtol=RELATIVE, atol=allowed, equal_nan=True)
    return _count(pd.Series(apart, old.index), "numbers", new["value"], old["value"])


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
