"""The numbers that a paper prints, as they are kept in data/published/."""

from __future__ import annotations

import csv
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from covdyn.studies.exhibits.cells import Key


@dataclass(frozen=True, slots=True)
class Published:
    """`text` has the paper's own digits, and is empty where they cannot be read.

    A `note` that starts with "misprint:" says how the paper itself contradicts the number. One
    that starts with "doubtful:" says why our copy of the paper may not show it correctly.
    """

    text: str
    value: float
    decimals: int
    note: str

    @property
    def half_unit(self) -> float:
        return 0.5 * 10.0**-self.decimals

    @property
    def misprinted(self) -> bool:
        return self.note.startswith("misprint:")

    @property
    def legible(self) -> bool:
        return bool(self.text) and not self.note.startswith("doubtful:")


def read_published(path: Path) -> dict[Key, Published]:
    with path.open(encoding="utf-8", newline="") as file:
        return {
            (row["row"], row["column"], row["statistic"]): Published(
                row["value"],
                float(row["value"] or "nan"),
                -int(Decimal(row["value"] or "0").as_tuple().exponent),
                row["note"],
            )
            for row in csv.DictReader(file)
        }
