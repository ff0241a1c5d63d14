"""A user's word on which column is which, applied by giving those columns their usual names."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TypeAlias

from covdyn._errors import InputError, check_choice, listing
from covdyn.io.cells import vocabulary as words
from covdyn.io.formats.sheet import Table

# From a role to a column's name, or its position counted from 1. `ignore` and `only` take lists.
ColumnMap: TypeAlias = Mapping[str, str | int | Iterable[str | int]]

_ADJUSTMENTS = words.SPLIT + words.DIVISOR + words.MULTIPLIER
_VALUES = words.PRICES + words.RETURN + words.BID + words.ASK
# Each role's usual name, and the names of the columns that must then give way.
_ROLES = {
    "date": ("date", words.DATE + words.STAMP),
    "time": ("time", words.CLOCK + words.STAMP),
    "symbol": ("symbol", words.SYMBOL + words.NAME + words.SUFFIX),
    "price": ("close", _VALUES + _ADJUSTMENTS),
    "return": ("return", _VALUES),
    "open": ("open", words.OPEN),
    "bid": ("bid", _VALUES),
    "ask": ("ask", _VALUES),
    "size": ("size", words.SIZE),
    "exchange": ("exchange", words.EXCHANGE),
    "condition": ("condition", words.CONDITION),
    "correction": ("correction", words.CORRECTION),
    "split": ("split ratio", _ADJUSTMENTS + words.ADJUSTED),
    "divisor": ("cumulative divisor", _ADJUSTMENTS + words.ADJUSTED),
    "multiplier": ("cumulative multiplier", _ADJUSTMENTS + words.ADJUSTED),
}
ROLES = (*_ROLES, "ignore", "only", "table")


def pass_map(*entries: str) -> str:
    """The advice in a message: any one of the entries settles the matter."""
    return f"pass {' or '.join(f'--map {entry}' for entry in entries)} (column_map= in Python)"


def checked(column_map: ColumnMap | None) -> dict[str, list[str]]:
    if column_map is None:
        return {}
    if not isinstance(column_map, Mapping):
        raise InputError(f"column_map must be like {{'price': 'Px'}}; got {column_map!r}")
    entries = {}
    for role, given in column_map.items():
        check_choice("role of a column", role, ROLES)
        several = isinstance(given, Iterable) and not isinstance(given, str)
        entries[role] = list(map(str, given)) if several else [str(given)]  # type: ignore[arg-type]
        if len(entries[role]) != 1 and role not in ("ignore", "only"):
            raise InputError(f"the map needs one {role}; got {listing(entries[role]) or 'none'}")
    if ("bid" in entries) != ("ask" in entries):
        raise InputError("the map needs both bid and ask, or neither")
    return entries


def apply_map(table: Table, entries: dict[str, list[str]]) -> None:
    roles = {role: _column(table, entries[role][0]) for role in _ROLES if role in entries}
    if table.unclear and not roles:
        raise table.refuse(table.unclear)
    ignored = {_column(table, name) for name in entries.get("ignore", [])}
    if len({*roles.values(), *ignored}) < len(roles) + len(ignored):
        raise table.refuse("the map gives one column two roles")
    for entry in entries.get("only", []):
        name, colon, value = entry.partition(":")
        if not colon:
            raise InputError(f"only needs a column and a value, such as type:trade; got {entry!r}")
        table.only.setdefault(_column(table, name), set()).add(value.strip())
    for j, values in table.only.items():
        table.note(f"read only the rows whose {table.header[j]!r} is {listing(sorted(values))}")
    rivals = {name for role in roles for name in _ROLES[role][1]}
    ignored |= {j for j, name in enumerate(table.header) if words.key(name) in rivals}
    ignored |= {j for j in table.only if words.key(table.header[j]) not in words.SYMBOL}
    table.mapped, table.ignored = set(roles), ignored - set(roles.values())
    table.header = [f"unused {n}" if j in table.ignored else n for j, n in enumerate(table.header)]
    for role, j in roles.items():
        table.note(f"column {entries[role][0]!r} was taken as {_ROLES[role][0]!r}")
        table.header[j] = _ROLES[role][0]


def _column(table: Table, name: str) -> int:
    """By its name, in any letter case, or else by its position."""
    header = table.header
    for places in (
        [j for j, own in enumerate(header) if own == name],
        [j for j, own in enumerate(header) if own.casefold() == name.strip().casefold()],
    ):
        if len(places) > 1:
            raise table.refuse(f"several columns are named {name!r}; give its position, from 1")
        if places:
            return places[0]
    if name.isdecimal() and 1 <= int(name) <= len(header):
        return int(name) - 1
    raise table.refuse(f"there is no column {name!r} to map; the columns are {listing(header, 20)}")


def chosen(names: list[str], asked: str | None, held: str = "") -> int:
    """Which of a file's tables: that of the name or position `asked`, or else the only one."""
    if asked is None and len(names) == 1:
        return 0
    if asked is None:
        advice = f"; {pass_map('table=NAME')}" if names else ""
        raise InputError(f"it holds {len(names)} tables{held}{advice}")
    if asked in names:
        return names.index(asked)
    if asked.isdecimal() and 1 <= int(asked) <= len(names):
        return int(asked) - 1
    raise InputError(f"there is no table {asked!r}; there are {listing(map(repr, names), 20)}")
