"""The settings that say which rows count."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from covdyn._errors import InputError, check_choice
from covdyn.io.cells.zones import zone
from covdyn.realized.cleaning import codes
from covdyn.realized.sessions import exchanges
from covdyn.realized.sessions.calendar import parse_session

BUSIEST = "busiest"


@dataclass(frozen=True, slots=True)
class Rules:
    """The fields are keywords of `realized_covariance`."""

    session: str | None = None
    exchange: str | None = None
    tz: str | None = None
    input_tz: str | None = None
    half_days: bool = True
    clean: bool = True
    ties: str = "median"
    venue: str | None = None
    conditions: str = codes.REGULAR_CONDITIONS
    opens: bool = True
    assets: Iterable[Any] | None = None

    def __post_init__(self) -> None:
        check_choice("rule for ties", self.ties, ("median", "keep"))
        parse_session(self.session)
        for name in (self.own_zone, self.input_tz):
            if name is not None:
                zone(name)
        if not isinstance(self.conditions, str):
            raise InputError(f"conditions must be letters such as '@EF', not {self.conditions!r}")

    @property
    def own_zone(self) -> str | None:
        listed = None if self.exchange is None else exchanges.zone_of(self.exchange)
        return listed if self.tz is None else self.tz

    @property
    def stamp_zone(self) -> str | None:
        """That of stamps without an offset."""
        return self.input_tz or self.own_zone
