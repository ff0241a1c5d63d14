"""`covdyn fit`: fit a model to the user's files."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from covdyn._errors import InputError, check_choice, listing, warn
from covdyn._progress import working
from covdyn.cli import data_options
from covdyn.cli.printing import show
from covdyn.models.registry import MODELS, OPTIONS

if TYPE_CHECKING:
    import pandas as pd

    from covdyn.inputs.conversion import Fitted
    from covdyn.io.destination import Destination

HELP = "fit a model to prices, returns, ticks, bars or covariance matrices"
EXAMPLES = (
    "covdyn fit cbf rcov.csv",
    "covdyn fit cbf-har trades.csv --session 09:30-16:00 --assets IBM,MSFT --json",
    "covdyn fit bekk gold.csv oil.csv --asymmetric --plot bekk.png",
)

FILES = ("summary.txt", "params.csv", "fit.png")
# A longer table of tests is cut to those that reject most.
MOST_TESTS = 40


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_arguments(parser)
    parser.add_argument("--plot", metavar="FILE", help="draw the fit in a .png, .pdf or .svg file")
    parser.add_argument("-o", "--output", metavar="DIR", help=f"write {', '.join(FILES)} here")


def add_model_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help=f"one of {', '.join(MODELS)}")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    add = parser.add_argument_group(
        "the model (in brackets: the models that take the option)"
    ).add_argument
    for key, settings in OPTIONS.items():
        models = ", ".join(name for name, entry in MODELS.items() if key in entry.options)
        described: dict[str, Any] = settings | {"help": f"{settings['help']} [{models}]"}
        add(_flag(key), **described)
    add(
        "--block",
        type=int,
        metavar="DAYS",
        help="from daily returns, build one matrix for every DAYS days",
    )
    add("--drop-singular", action="store_true", help="leave out days with a singular matrix")
    data_options.add_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    from covdyn.io.output import to_json

    folder = None if arguments.output is None else Path(arguments.output)
    destination = destination_of(arguments, folder, FILES)
    with working("reading"):
        fitted = fit_files(arguments)
        tests = fitted.fit.tests()
        if arguments.json:
            printed = to_json(record(arguments.model, fitted, tests))
        else:
            printed = text(fitted, tests)
        with working("writing"), destination.writing() as staged:
            if folder is not None:
                save(fitted, tests, folder, staged)
            if arguments.plot is not None:
                from covdyn.plotting.files import save_plot

                save_plot(fitted.fit.plot(), staged(Path(arguments.plot)))
    show(printed, [*fitted.notes, *destination.notes])
    return 0


def destination_of(
    arguments: argparse.Namespace, folder: Path | None, names: Sequence[str], *files: Path
) -> Destination:
    """With the file of --plot."""
    from covdyn.io.destination import Destination

    if arguments.plot is not None:
        if Path(arguments.plot).suffix.lower() not in (".png", ".pdf", ".svg"):
            raise InputError(f"{arguments.plot}: a plot's name must end in .png, .pdf or .svg")
        files = (*files, Path(arguments.plot))
    return Destination(folder, names, files=files, inputs=data_options.input_paths(arguments))


def fit_files(arguments: argparse.Namespace, check: Callable[[Any], None] | None = None) -> Fitted:
    """Its notes begin with those of the readers. `check` is as in `fit_to`."""
    from covdyn._dataset import Needs
    from covdyn.inputs.conversion import fit_to

    check_choice("model", arguments.model, MODELS)
    name, needs = arguments.model, MODELS[arguments.model].load().needs
    options = {key: value for key in OPTIONS if (value := getattr(arguments, key)) is not None}
    unused = [_flag(key) for key in options if key not in MODELS[name].options]
    if needs.returns_only:
        unused += ["--block"] * (arguments.block is not None)
        unused += ["--drop-singular"] * arguments.drop_singular
    if unused:
        raise InputError(f"{arguments.model} does not take {listing(unused)}")
    data = data_options.read(arguments, needs.returns_only, gaps=Needs.GAPS in needs)
    three = arguments.kind is None and data.series is not None and data.series.n == 3
    if three and Needs.MATRICES in needs and not MODELS[name].variances_alone:
        # They may as well be the triangles of two assets, and the model takes only those.
        with suppress(InputError):
            as_matrices = argparse.Namespace(**vars(arguments) | {"kind": "rcov"})
            data = data_options.read(as_matrices, with_returns=False)
            warn("three columns were read as 2 x 2 matrices; if they are variances, fit har")
    try:
        block, horizon = arguments.block, getattr(arguments, "horizon", 1)
        fitted = fit_to(data, name, options, block, arguments.drop_singular, check, horizon)
    except InputError as error:
        raise InputError(f"{listing(arguments.files, 3)}: {error}") from None
    fitted.notes[:0] = data.notes
    return fitted


def _flag(keyword: str) -> str:
    return "--" + keyword.replace("_", "-")


def text(fitted: Fitted, tests: pd.DataFrame) -> str:
    if tests.empty:
        return f"{fitted.fit.summary()}\n\nNo diagnostic test applies to this fit."
    more = []
    if len(tests) > MOST_TESTS:
        rejected = int((tests["p"] < 0.05).sum())
        more = [
            f"These are the smallest p-values of {len(tests):,} tests; {rejected:,} reject at 5%."
        ]
        tests = tests.nsmallest(10, "p")
    width = max(map(len, tests.index))
    lines = [f"{'Diagnostics, by null hypothesis':{width}} {'statistic':>10} {'p':>8}"]
    lines += [f"{name:{width}} {value:10.2f} {p:8.4f}" for name, value, p in tests.itertuples()]
    return "\n".join([fitted.fit.summary(), "", *lines, *more])


def record(model: str, fitted: Fitted, tests: pd.DataFrame) -> dict[str, Any]:
    fit = fitted.fit
    return {
        "model": model,
        "nobs": fit.nobs,
        "loglik": getattr(fit, "loglik", None),
        "converged": bool(fit.converged),
        "params": fit.params.to_dict(),
        "std_errors": fit.std_errors.to_dict() if hasattr(fit, "std_errors") else None,
        "aic": getattr(fit, "aic", None),
        "bic": getattr(fit, "bic", None),
        "notes": fit.notes,
        "diagnostics": tests.rename(columns={"p": "pvalue"}).to_dict("index"),
        "data_notes": fitted.notes,
    }


def save(fitted: Fitted, tests: pd.DataFrame, folder: Path, staged: Callable[[Path], Path]) -> None:
    from covdyn.io.output import write_csv, write_text
    from covdyn.plotting.files import save_plot

    fit, (summary, params, plot) = fitted.fit, (staged(folder / name) for name in FILES)
    write_text("\n".join([text(fitted, tests), "", *fitted.notes, ""]), summary)
    write_csv(fitted.estimates, params)
    save_plot(fit.plot(), plot)
