"""One number of a table, keyed as the published numbers are. A table's CSV is a list of these."""

from __future__ import annotations

import csv
import math
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, fields
from enum import StrEnum
from pathlib import Path
from typing import Any

import pandas as pd

from covdyn.io.output import unprotect, write_csv

Key = tuple[str, str, str]


class Kind(StrEnum):
    """Which of the scorecard's rules a number falls under."""

    SIMULATED = "simulated"  # `std_error` is its Monte Carlo error
    RATE = "rate"  # a simulated share
    ESTIMATE = "estimate"  # `std_error` is its own, for where the paper prints none
    STATISTIC = "statistic"  # a standard error or a test statistic
    P_VALUE = "p-value"
    LOSS = "loss"
    EXACT = "exact"  # a count or a choice
    INPUT = "input"
    NOT_COMPUTABLE = "not-computable"


@dataclass(frozen=True, slots=True)
class Cell:
    """`variant` is empty for the paper's stated method, and else names another.

    `note` is the scorecard's reason where the number is not reproduced. A variant can explain a
    difference only if it has one, which names the experiment. `assumes` names a choice that the
    paper leaves open and that we made because it comes nearest; a match is then `explained`,
    unless the variants with the same `assumes`, which are the other choices, match too.

    `tried` counts the readings of the paper that were ever tried for this number, the stated one
    included; it is needed where there were more than the table has variants. `disqualified` says
    why the number cannot count as a match however near it is, as at another local maximum.
    """

    row: str
    column: str
    statistic: str
    value: float
    kind: Kind
    variant: str = ""
    std_error: float = math.nan
    replications: float = math.nan
    paper_replications: float = math.nan
    note: str = ""
    caveat: str = ""
    assumes: str = ""
    tried: int = 1
    disqualified: str = ""

    @property
    def key(self) -> Key:
        return self.row, self.column, self.statistic


def write_cells(cells: Iterable[Cell], path: Path) -> None:
    # Eight digits hide the last bits, which differ between processors.
    write_csv(pd.DataFrame(map(asdict, cells)), path, digits=8)


def read_cells(path: Path) -> list[Cell]:
    parsers: dict[object, Callable[[str], Any]] = {
        "float": lambda text: float(text or "nan"),
        "int": int,
        "Kind": Kind,
        "str": unprotect,
    }
    parse = {field.name: parsers[field.type] for field in fields(Cell)}
    with path.open(encoding="utf-8", newline="") as file:
        return [Cell(**{k: parse[k](v) for k, v in row.items()}) for row in csv.DictReader(file)]
