"""`covdyn fit`: fit a model to a file of daily matrices."""

from __future__ import annotations

import argparse
import sys
from typing import TYPE_CHECKING, Any

import covdyn
from covdyn._errors import InputError, check_choice, listing

if TYPE_CHECKING:
    from covdyn._matrices import MatrixSeries

HELP = "fit a model to daily covariance matrices"
EXAMPLES = (
    "covdyn fit cbf rcov.csv",
    "covdyn fit cbf-har rcov.csv --assets IBM,MSFT --json",
    "covdyn fit factor-cbf rcov.parquet --factors 2 --q 2",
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
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("model", metavar="MODEL", help=", ".join(MODELS))
    add("files", nargs="+", metavar="FILE", help="matrices; several files hold different days")
    add("--assets", metavar="A,B", help="fit these only")
    add("--json", action="store_true", help="print one JSON object")
    add("--p", type=int, help="lags of the data; default: 1")
    add("--q", type=int, help="lags of the conditional mean; default: 1")
    add("--structure", choices=("full", "diagonal", "scalar"), help="default: diagonal")
    add("--targeting", action=argparse.BooleanOptionalAction, help="two-step fit; default: yes")
    add("--factors", type=int, metavar="R", help="default: where the eigenvalue ratios peak")
    add("--layout", choices=("upper", "lower", "full"), help="of a file with one row a day")
    add("--date-order", choices=("dmy", "mdy"), help="for dates such as 03/04/2020")


def run(arguments: argparse.Namespace) -> int:
    from covdyn.io.output import to_json

    check_choice("model", arguments.model, MODELS)
    name, takes = MODELS[arguments.model]
    every_option = MODELS["factor-cbf"][1]
    options = {key: value for key in every_option if (value := getattr(arguments, key)) is not None}
    if unused := [f"--{key}" for key in options if key not in takes]:
        raise InputError(f"{arguments.model} does not take {listing(unused)}")
    series = _read(arguments)
    try:
        if arguments.assets is not None:
            series = series.select([asset.strip() for asset in arguments.assets.split(",")])
        fit = getattr(covdyn, name)(series.to_frame(), **options).fit()
    except InputError as error:
        raise InputError(f"{listing(arguments.files, 3)}: {error}") from None
    print(to_json(_record(arguments.model, fit)) if arguments.json else fit.summary())
    return 0


def _read(arguments: argparse.Namespace) -> MatrixSeries:
    import pandas as pd

    from covdyn._matrices import MatrixSeries
    from covdyn.io.rcov import read_rcov

    frames = []
    for path in arguments.files:
        frames.append(read_rcov(path, layout=arguments.layout, date_order=arguments.date_order))
        for note in frames[-1].attrs["notes"]:
            print(f"note: {path}: {note}", file=sys.stderr)
        first, last = (frame.index.levels[0].dtype for frame in (frames[0], frames[-1]))
        if set(frames[-1].columns) != set(frames[0].columns) or first != last:
            raise InputError(
                f"{path} and {arguments.files[0]} differ in their assets or kind of date"
            )
    try:
        return MatrixSeries.from_frame(pd.concat(frames))
    except InputError as error:
        raise InputError(f"{listing(arguments.files, 3)}: {error}") from None


def _record(model: str, fit: Any) -> dict[str, Any]:
    return {
        "model": model,
        "nobs": fit.nobs,
        "loglik": fit.loglik,
        "converged": fit.converged,
        "params": fit.params.to_dict(),
        "std_errors": fit.std_errors.to_dict(),
        "aic": fit.aic,
        "bic": fit.bic,
        "notes": fit.notes,
    }
