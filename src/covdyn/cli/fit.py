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

if TYPE_CHECKING:
    import pandas as pd

    from covdyn.evaluation.fitting import Fitted
    from covdyn.io.destination import Destination

HELP = "fit a model to prices, returns, ticks, bars or covariance matrices"
EXAMPLES = (
    "covdyn fit cbf rcov.csv",
    "covdyn fit cbf-har trades.csv --session 09:30-16:00 --assets IBM,MSFT --json",
    "covdyn fit bekk gold.csv oil.csv --asymmetric --plot bekk.png",
)

_FORM = ("structure", "targeting")
_ORDER = ("p", "q", *_FORM)
# Each model's class, and the options that it takes.
MODELS = {
    "cbf": ("CBF", _ORDER),
    "cbf-har": ("CBFHAR", _FORM),
    "caw": ("CAW", _ORDER),
    "caw-har": ("CAWHAR", _FORM),
    "factor-cbf": ("FactorCBF", (*_ORDER, "factors")),
    "var-har": ("VARHAR", ()),
    "bekk": ("BEKK", (*_FORM, "asymmetric", "distribution")),
    "multiplicative": ("MultiplicativeBEKK", ("structure", "asymmetric", "bandwidth")),
    "har": ("HAR", ("lags",)),
    "exp-har": ("ExpHAR", ("lags",)),
}
_OPTIONS = tuple(dict.fromkeys(key for _, takes in MODELS.values() for key in takes))
FILES = ("summary.txt", "params.csv", "fit.png")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_arguments(parser)
    parser.add_argument("--plot", metavar="FILE", help="draw the fit in a .png, .pdf or .svg file")
    parser.add_argument("-o", "--output", metavar="DIR", help=f"write {', '.join(FILES)} here")


def add_model_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help=", ".join(MODELS))
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    add = parser.add_argument_group("the model").add_argument
    add("--p", type=int, help="lags of the data; default: 1")
    add("--q", type=int, help="lags of the conditional mean; default: 1")
    add(
        "--structure",
        choices=("full", "diagonal", "scalar"),
        help="default: diagonal, but full for bekk and multiplicative of up to 4 assets",
    )
    add("--targeting", action=argparse.BooleanOptionalAction, help="default: yes, but not for bekk")
    add("--factors", type=int, metavar="R", help="default: where the eigenvalue ratios peak")
    add("--asymmetric", action="store_const", const=True, help="let losses weigh more than gains")
    add("--distribution", choices=("gaussian", "t"), help="of bekk; default: gaussian")
    add("--bandwidth", metavar="H", help="a share of the sample, plug-in or cv; default: 0.05")
    add("--lags", metavar="1,5,22", help="the windows of har and exp-har")
    add("--block", type=int, metavar="DAYS", help="make each matrix from so many daily returns")
    add("--drop-singular", action="store_true", help="leave out days with a singular matrix")
    data_options.add_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    from covdyn.evaluation.fitting import diagnostics
    from covdyn.io.output import to_json

    folder = None if arguments.output is None else Path(arguments.output)
    destination = destination_of(arguments, folder, FILES)
    with working("reading"):
        fitted = fit_files(arguments)
        tests = diagnostics(fitted.fit)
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
    from covdyn.evaluation.fitting import OF_RETURNS, OF_VARIANCES, fit_to

    check_choice("model", arguments.model, MODELS)
    name, takes = arguments.model, MODELS[arguments.model][1]
    options = {key: value for key in _OPTIONS if (value := getattr(arguments, key)) is not None}
    unused = [f"--{key}" for key in options if key not in takes]
    if name in OF_RETURNS:
        unused += ["--block"] * (arguments.block is not None)
        unused += ["--drop-singular"] * arguments.drop_singular
    if unused:
        raise InputError(f"{arguments.model} does not take {listing(unused)}")
    if "lags" in options:
        options["lags"] = data_options.whole_numbers("--lags", options["lags"])
    if "bandwidth" in options:
        options["bandwidth"] = _number_or_rule(options["bandwidth"])
    data = data_options.read(arguments, with_returns=name in OF_RETURNS)
    three = arguments.kind is None and data.series is not None and data.series.n == 3
    if three and name not in (*OF_RETURNS, *OF_VARIANCES):
        # They may as well be the triangles of two assets, and the model takes only those.
        with suppress(InputError):
            as_matrices = argparse.Namespace(**vars(arguments) | {"kind": "rcov"})
            data = data_options.read(as_matrices, with_returns=False)
            warn("three columns were read as 2 x 2 matrices; if they are variances, fit har")
    try:
        fitted = fit_to(data, name, options, arguments.block, arguments.drop_singular, check)
    except InputError as error:
        raise InputError(f"{listing(arguments.files, 3)}: {error}") from None
    fitted.notes[:0] = data.notes
    return fitted


def _number_or_rule(bandwidth: str) -> float | str:
    try:
        return float(bandwidth)
    except ValueError:
        return bandwidth


def text(fitted: Fitted, tests: pd.DataFrame) -> str:
    if tests.empty:
        return f"{fitted.fit.summary()}\n\nThis fit allows no test of its residuals."
    width = max(map(len, tests.index))
    lines = [f"{'Diagnostics: a small p rejects':{width}} {'statistic':>10} {'p':>8}"]
    lines += [f"{name:{width}} {value:10.2f} {p:8.4f}" for name, value, p in tests.itertuples()]
    return "\n".join([fitted.fit.summary(), "", *lines])


def record(model: str, fitted: Fitted, tests: pd.DataFrame) -> dict[str, Any]:
    fit = fitted.fit
    return {
        "model": model,
        "nobs": fit.nobs,
        "loglik": fit.loglik,
        "converged": bool(fit.converged),
        "params": fit.params.to_dict(),
        "std_errors": fit.std_errors.to_dict(),
        "aic": fit.aic,
        "bic": fit.bic,
        "notes": fit.notes,
        "diagnostics": tests.to_dict("index"),
        "data_notes": fitted.notes,
    }


def save(fitted: Fitted, tests: pd.DataFrame, folder: Path, staged: Callable[[Path], Path]) -> None:
    from covdyn.evaluation.fitting import estimates_of
    from covdyn.io.output import write_csv, write_text
    from covdyn.plotting.files import save_plot

    fit, (summary, params, plot) = fitted.fit, (staged(folder / name) for name in FILES)
    write_text("\n".join([text(fitted, tests), "", *fitted.notes, ""]), summary)
    write_csv(estimates_of(fit), params)
    save_plot(fit.plot(), plot)
