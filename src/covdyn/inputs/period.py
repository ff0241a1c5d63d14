"""The days of a user's files that --start and --end keep."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date

import pandas as pd

from covdyn._errors import InputError
from covdyn._matrices import day_label


@dataclass(frozen=True, slots=True)
class Period:
    start: str | None
    end: str | None

    @classmethod
    def of(cls, start: str | None, end: str | None) -> Period:
        return cls(_checked("--start", start), _checked("--end", end))

    def within(self, dates: pd.Index) -> slice:
        """`dates` are in order. Both ends count."""
        if self.start is None and self.end is None:
            return slice(None)
        if not isinstance(dates, pd.DatetimeIndex):
            raise InputError("--start and --end need dates, but the files' days are numbered")
        kept = dates.slice_indexer(self.start, self.end)
        if len(dates[kept]) < 2:
            raise InputError(
                f"fewer than two days lie {self._words()}; the data run from "
                f"{day_label(dates[0])} to {day_label(dates[-1])}"
            )
        return kept

    def notes(self) -> list[str]:
        return [f"Kept the days {words}."] if (words := self._words()) else []

    def _words(self) -> str:
        ends = (("from", self.start), ("up to", self.end))
        return " ".join(f"{word} {day}" for word, day in ends if day is not None)


def _checked(flag: str, text: str | None) -> str | None:
    try:
        return None if text is None else date.fromisoformat(text).isoformat()
    except ValueError:
        raise InputError(f"{flag} needs a date such as 2021-01-04; got {text!r}") from None
