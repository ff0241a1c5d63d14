"""`covdyn inspect`: how a file is read."""

from __future__ import annotations

import argparse
import warnings
from typing import Any

from covdyn._errors import Alert, CovdynWarning
from covdyn._progress import working
from covdyn.cli.data_options import add_decimal, add_layout, add_map, column_map
from covdyn.cli.printing import show

HELP = "show what a file holds, and how covdyn reads it"
EXAMPLES = (
    "covdyn inspect prices.xlsx",
    "covdyn inspect trades.csv.gz --json",
    "covdyn inspect gold.csv --date-order dmy --column Close",
)
_OPTIONS = ("date_order", "decimal", "column", "layout", "input_tz")
_MOST_ASSETS = 40


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="daily prices or returns, ticks, bars or covariance matrices")
    add("--json", action="store_true", help="print one JSON object")
    add(
        "--kind",
        choices=("prices", "returns", "series", "ticks", "bars", "rcov"),
        help="what the file holds; default: detected from the content",
    )
    add("--date-order", choices=("dmy", "mdy", "ymd"), help="how to read dates such as 03/04/2020")
    add_decimal(add)
    add("--column", metavar="NAME", help="the price column; default: adjusted close, else close")
    add_layout(add)
    add_map(add)
    add("--input-tz", metavar="ZONE", help="the time zone of timestamps with no offset")


def run(arguments: argparse.Namespace) -> int:
    from covdyn.io.output import to_json
    from covdyn.io.summary import summarize

    given = {name: value for name in _OPTIONS if (value := getattr(arguments, name)) is not None}
    # The notes repeat every warning.
    with working("reading"), warnings.catch_warnings(action="ignore", category=CovdynWarning):
        summary = summarize(
            arguments.file, arguments.kind, column_map=column_map(arguments), **given
        )
    show(to_json(summary) if arguments.json else _as_text(arguments.file, summary))
    return 0


def _as_text(file: str, summary: dict[str, Any]) -> str:
    assets = summary["assets"]
    frequency = summary.get("frequency", "")
    step = {"": "day", "periodic": "date"}.get(frequency, frequency.removesuffix("ly"))
    counts = {"asset": len(assets), "row": summary["rows"], step: summary["days"]}
    sizes = ", ".join(f"{count:,} {noun}{'s' * (count != 1)}" for noun, count in counts.items())
    kind = f"{frequency} {summary['kind']}".lstrip()
    lines = [f"{file}: {kind}", f"{sizes}, {summary['first']} to {summary['last']}", ""]
    shown = assets[:_MOST_ASSETS]
    width = max(len("asset"), *map(len, shown))
    lines.append(f"{'asset':<{width}}  {'first':>14}  {'last':>14}")
    for asset in shown:
        first, last = summary["first_values"][asset], summary["last_values"][asset]
        lines.append(f"{asset:<{width}}  {first:>14.8g}  {last:>14.8g}")
    if len(assets) > len(shown):
        lines.append(f"and {len(assets) - len(shown):,} more, which --json lists")
    if summary["notes"]:
        lines.append("")
    for note in summary["notes"]:
        lines.append(f"- {'warning: ' * isinstance(note, Alert)}{note.removeprefix(f'{file}: ')}")
    # A file's text must not drive the terminal.
    return "\n".join("".join(c if c.isprintable() else " " for c in line) for line in lines)
