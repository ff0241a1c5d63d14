"""What was dropped, found missing or repaired on the way from ticks to matrices."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from covdyn._errors import listing

# The cleaning rules in their order, each with how a note describes the rows that it dropped.
RULES = {
    "price": "with a zero, negative or missing price",
    "session": "outside the session",
    "venue": "from another venue",
    "correction": "corrected or cancelled",
    "condition": "with an irregular sale condition",
    "crossed": "with the ask below the bid",
    "spread": "with a spread above 50 times the day's median",
    "ties": "merged into the median price of their stamp",
    "early_close": "after the early close of a half day",
    "outlier": "far from the median of their neighbours",
}


@dataclass
class Report:
    """Assets are codes in `dropped`, and dates are ISO text."""

    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    rows: int = 0
    dropped: dict[str, Counter[int]] = field(default_factory=lambda: {r: Counter() for r in RULES})
    short: dict[str, str] = field(default_factory=dict)
    incomplete: dict[str, list[str]] = field(default_factory=dict)
    restored: list[str] = field(default_factory=list)
    projected: list[str] = field(default_factory=list)
    no_overnight: list[str] = field(default_factory=list)

    def drop(self, rule: str, assets: NDArray[Any]) -> None:
        """`assets` has the code of each row dropped."""
        counts = np.bincount(assets)
        for code in np.flatnonzero(counts).tolist():
            self.dropped[rule][code] += int(counts[code])

    def cleaning_notes(self) -> list[str]:
        counts = {RULES[rule]: count.total() for rule, count in self.dropped.items() if count}
        return [f"{count:,} rows {cause}" for cause, count in counts.items()]

    def day_notes(self) -> list[str]:
        short = [f"{date} (to {end})" for date, end in self.short.items()]
        said = {
            "short": short,
            "without an overnight return, as the previous day has no price": self.no_overnight,
            "given a plain realized variance for one that was not positive": self.restored,
            "projected to positive definite": self.projected,
        }
        return [
            f"{days_are(days)} {what}: {listing(days, 12)}" for what, days in said.items() if days
        ]

    def warnings(self, kept: bool) -> list[str]:
        messages = list(self.doubts)
        for rule in ("correction", "condition"):
            if self.dropped[rule].total() > self.rows / 2:
                messages.append(
                    f"most rows were dropped as {RULES[rule].removeprefix('with ')}; if these "
                    "codes are not TAQ's, give --conditions all (conditions= in Python)"
                )
        if self.incomplete:
            days = [
                f"{date} ({listing(names, 4) or 'no hours in common'})"
                for date, names in self.incomplete.items()
            ]
            outcome = "kept with missing entries" if kept else "left out"
            messages.append(
                f"{days_are(days)} incomplete and {outcome}, as an asset has under two prices: "
                f"{listing(days)}"
            )
        return messages

    def as_dict(self, names: list[Any]) -> dict[str, Any]:
        dropped = {
            rule: {str(names[code]): counts[code] for code in sorted(counts)}
            for rule, counts in self.dropped.items()
            if counts
        }
        days = ("short", "incomplete", "restored", "projected")
        return {"rows": self.rows, "dropped": dropped, **{k: getattr(self, k) for k in days}}


def days_are(days: list[str]) -> str:
    return "1 day is" if len(days) == 1 else f"{len(days):,} days are"
