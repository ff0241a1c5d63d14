"""The options by which `fit`, `forecast` and `compare` read files."""

from __future__ import annotations

import argparse
import csv
from collections.abc import Callable
from typing import TYPE_CHECKING

from covdyn._errors import InputError

if TYPE_CHECKING:
    from covdyn.inputs.loading import UserData

KINDS = ("prices", "returns", "ticks", "bars", "rcov", "series")
REPAIR_HELP = "repair the splits, spikes, stale runs and gaps that are found, and report each"
_PASSED_ON = (
    *("kind", "column", "missing", "layout", "date_order", "decimal", "scale", "estimator"),
    *("every", "session", "exchange", "tz", "input_tz", "overnight", "clean", "bar_stamp"),
    *("start", "end", "repair"),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="prices, returns, ticks, bars or covariance matrices; NAME=FILE names a file's asset",
    )
    add = parser.add_argument_group("reading the files").add_argument
    add("--assets", metavar="A,B", help="use only these assets; quote a name that has a comma")
    add("--start", metavar="DATE", help="the first day to use, such as 2021-01-04")
    add("--end", metavar="DATE", help="the last day to use")
    add("--kind", choices=KINDS, help="what the files hold; default: detected from the content")
    add("--column", metavar="NAME", help="the price column; default: adjusted close, else close")
    add(
        "--missing",
        choices=("error", "drop", "keep"),
        help="if an asset lacks a value on a date: stop, drop the date, or keep it as missing; "
        "default: keep if the model allows missing values, else error",
    )
    add_map(add)
    add("--repair", action="store_const", const=True, help=REPAIR_HELP)
    add(
        "--scale",
        type=float,
        metavar="X",
        help="multiply computed returns by X, such as 100 for percent",
    )
    add_layout(add)
    add("--date-order", choices=("dmy", "mdy", "ymd"), help="how to read dates such as 03/04/2020")
    add_decimal(add)
    add = parser.add_argument_group("ticks and bars, as in covdyn realized").add_argument
    add("--estimator", metavar="NAME", help="the realized estimator; default: rcov")
    add(
        "--every", metavar="5min", help="the sampling interval; default: 5min, or one bar if longer"
    )
    add("--session", metavar="09:30-16:00", help="trading hours; default: the whole day")
    add("--exchange", metavar="XNYS", help="take this exchange's time zone, hours and holidays")
    add("--tz", metavar="ZONE", help="the exchange's time zone")
    add("--input-tz", metavar="ZONE", help="the zone of timestamps with no offset, if not --tz")
    add("--overnight", action="store_const", const=True, help="include the overnight return")
    add(
        "--bar-stamp", choices=("start", "end"), help="what a bar's timestamp marks; default: start"
    )
    add(
        "--no-clean", dest="clean", action="store_const", const=False, help="do not filter outliers"
    )


def add_decimal(add: Callable[..., object]) -> None:
    add(
        "--decimal",
        choices=(".", ","),
        metavar="MARK",
        help="the decimal mark, if 1,234 is ambiguous",
    )


def add_layout(add: Callable[..., object]) -> None:
    add(
        "--layout",
        choices=("upper", "lower", "full"),
        help="the entries stored, if each matrix is one row",
    )


def add_map(add: Callable[..., object]) -> None:
    add(
        "--map",
        action="append",
        metavar="ROLE=COLUMN",
        help="say which column is which, by name or position, as date=1,price=Px; the roles "
        "include date, time, symbol, price, return, open, bid and ask; ignore=COLUMN sets one "
        "aside, only=COLUMN:VALUE selects rows, and table=NAME picks a table, sheet or variable",
    )


def column_map(arguments: argparse.Namespace) -> dict[str, list[str]] | None:
    entries: dict[str, list[str]] = {}
    for item in (item for text in arguments.map or () for item in items("--map", text)):
        role, equals, column = item.partition("=")
        if not equals:
            raise InputError(f"--map needs items such as price=Px; got {item!r}")
        entries.setdefault(role.strip().lower(), []).append(column)
    return entries or None


def items(flag: str, text: str) -> list[str]:
    """Split at commas, as in a CSV file."""
    try:
        found = [item.strip() for item in next(csv.reader([text], skipinitialspace=True), [])]
    except csv.Error:
        found = []
    if not found or "" in found:
        raise InputError(f"{flag} needs a list with commas between its items; got {text!r}")
    return found


def whole_numbers(flag: str, text: str) -> list[int]:
    try:
        return [int(item) for item in items(flag, text)]
    except ValueError:
        raise InputError(f"{flag} needs whole numbers, such as 1,5,10; got {text!r}") from None


def read(arguments: argparse.Namespace, with_returns: bool, gaps: bool = False) -> UserData:
    """`gaps` says that the model takes NaN where an asset has no data."""
    return _announced(_load(arguments, with_returns, gaps))


def _announced(data: UserData) -> UserData:
    from covdyn.io.screening.messages import raise_alerts

    raise_alerts(data.notes)  # now, as they may explain why a fit fails
    return data


def _load(arguments: argparse.Namespace, with_returns: bool, gaps: bool) -> UserData:
    from covdyn.inputs.loading import load

    assets = None if arguments.assets is None else items("--assets", arguments.assets)
    options = {key: getattr(arguments, key) for key in _PASSED_ON}
    options["used_elsewhere"] = getattr(arguments, "used_elsewhere", ())
    options["column_map"] = column_map(arguments)
    return load(arguments.files, assets, with_returns=with_returns, gaps=gaps, **options)


def read_for_scoring(arguments: argparse.Namespace, with_returns: bool, gaps: bool) -> UserData:
    """For forecasts that are scored on the days which all assets share.

    With `gaps`, the other days come too if --missing keep asks for them, or if they are many and
    lie before or after the shared ones. A gap between shared days would cost the return across it.
    """
    data = _load(arguments, with_returns, gaps and arguments.missing == "keep")
    if gaps and data.cut_short and arguments.missing is None and data.realized is None:
        whole = _load(arguments, with_returns, gaps=True)
        if data.returns is not None and whole.returns is not None and not whole.mixed_weeks:
            shared = len(whole.returns.to_user().dropna())
            data = whole if shared >= 0.99 * len(data.returns) else data
    if gaps and data.cut_short:
        from covdyn.inputs.loading import TAKES_GAPS

        hint = "Only those are used; with --missing keep, the mixture is fitted to the others too."
        data.notes = [
            note.replace(TAKES_GAPS, hint) if TAKES_GAPS in note else note for note in data.notes
        ]
    return _announced(data)


def input_paths(arguments: argparse.Namespace) -> list[str]:
    from covdyn.inputs.named_files import split_name

    return [split_name(file)[1] for file in arguments.files]
