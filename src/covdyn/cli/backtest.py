"""`covdyn backtest`: check a portfolio's Value at Risk out of sample, on the user's files."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from covdyn._errors import InputError, listing
from covdyn._progress import working
from covdyn.cli import data_options, fit
from covdyn.cli.compare import add_window
from covdyn.cli.forecast import parse_weights
from covdyn.cli.printing import show
from covdyn.models.registry import MODELS

if TYPE_CHECKING:
    from covdyn.evaluation.backtest_results import Backtest

HELP = "check a portfolio's Value at Risk and expected shortfall out of sample"
EXAMPLES = (
    "covdyn backtest mixture gold.csv oil.csv --weights gold=0.6,oil=0.4 -o risk",
    "covdyn backtest dcc prices.csv --weights equal --level 0.975 --json",
)
FILES = ("summary.txt", "backtest.csv", "tests.csv", "backtest.png")
_DESIGN = ("level", "window", "expanding", "refit")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("model", metavar="MODEL", help=f"one of {', '.join(MODELS)}")
    add(
        "--weights",
        default="equal",
        metavar="A=0.6,B=0.4",
        help="portfolio weights: by name, in the assets' order, 'minimum-variance' or 'equal'; "
        "default: equal",
    )
    add(
        "--level",
        "--var-level",
        type=float,
        default=0.99,
        metavar="P",
        help="level of the Value at Risk and expected shortfall; default: 0.99",
    )
    add_window(add)
    add("--json", action="store_true", help="print one JSON object")
    add("--plot", metavar="FILE", help="draw the breaches in a .png, .pdf or .svg file")
    add("-o", "--output", metavar="DIR", help=f"write {', '.join(FILES)} here")
    data_options.add_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    import warnings

    from covdyn._dataset import Needs
    from covdyn._errors import CovdynWarning
    from covdyn.evaluation.backtest import MINIMUM_VARIANCE, backtest
    from covdyn.evaluation.candidates import candidate
    from covdyn.io.output import to_json, write_csv, write_text

    needs, given = candidate(arguments.model).needs, arguments.weights
    weights = given if given == MINIMUM_VARIANCE else parse_weights(given)
    folder = None if arguments.output is None else Path(arguments.output)
    destination = fit.destination_of(arguments, folder, FILES)
    with working("reading"):
        # With gaps kept, an asset that has no weight does not cut the sample.
        gaps = Needs.GAPS in needs or not isinstance(weights, str)
        data = data_options.read_for_scoring(arguments, False, gaps)
    returns, notes = data.returns, data.notes
    if returns is None and (returns := data.session_returns) is not None:
        notes.append("Each day's return covers the same hours as its matrix.")
    try:
        if returns is None:
            raise InputError("a backtest needs returns too: give prices, returns, ticks or bars")
        # The summary repeats the warnings.
        with warnings.catch_warnings(action="ignore", category=CovdynWarning):
            result = backtest(
                returns if data.realized is None else data.realized,
                arguments.model,
                weights,
                returns=None if data.realized is None else returns,
                progress=sys.stderr.isatty(),
                **{key: getattr(arguments, key) for key in _DESIGN},
            )
    except InputError as error:
        raise InputError(f"{listing(arguments.files, 3)}: {error}") from None
    plots = [] if arguments.plot is None else [Path(arguments.plot)]
    with working("writing"), destination.writing() as staged:
        if folder is not None:
            summary, daily, tests, plot = (folder / name for name in FILES)
            write_text("\n".join([result.summary(), "", *notes, ""]), staged(summary))
            write_csv(result.daily.reset_index(), staged(daily))
            write_csv(result.tests().reset_index(), staged(tests))
            plots.append(plot)
        for path in plots:
            from covdyn.plotting.files import save_plot

            save_plot(result.plot(), staged(path))
    printed = to_json(_record(result, notes)) if arguments.json else result.summary()
    show(printed, [*notes, *destination.notes])
    return 0


def _record(result: Backtest, notes: list[str]) -> dict[str, Any]:
    from covdyn._matrices import day_label

    daily = result.daily
    return {
        "model": result.model,
        "level": result.level,
        "window": result.window,
        "weights": result.weights.rename(str).to_dict(),
        "days": len(daily),
        "breaches": result.breaches,
        "expected_breaches": result.expected_breaches,
        "breach_dates": [day_label(date) for date in daily.index[daily["breach"]]],
        "zone": result.zone,
        "tests": result.tests().rename(columns={"p": "pvalue"}).to_dict("index"),
        "next_day": result.next_day.to_dict(),
        "notes": result.notes,
        "data_notes": notes,
    }
