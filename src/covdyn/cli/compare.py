"""`covdyn compare`: rank the models by their forecasts of the user's data."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable
from pathlib import Path

from covdyn._errors import InputError, listing
from covdyn._progress import working
from covdyn.cli import data_options
from covdyn.cli.printing import show
from covdyn.models.registry import MODELS

HELP = "rank the models by their out-of-sample forecasts, on one HTML page"
EXAMPLES = (
    "covdyn compare rcov.csv -o comparison",
    "covdyn compare gold.csv oil.csv --models bekk,dcc,ewma --window 500 -o comparison",
    "covdyn compare rcov.csv prices.csv --horizons 1,22 --expanding --refit 5 -o comparison",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", "--output", required=True, metavar="DIR", help="write index.html and its CSVs here")
    add(
        "--models",
        nargs="+",
        metavar="A,B",
        help=f"any of {', '.join(MODELS)}; default: all that suit the data",
    )
    add_window(add)
    add("--horizons", default="1,5,10", metavar="H,H", help="in days; default: 1,5,10")
    add(
        "--target",
        choices=("realized", "returns"),
        help="score forecasts against the realized covariance or the outer product of returns; "
        "default: realized, if the files give it",
    )
    add(
        "--level",
        type=float,
        default=0.9,
        metavar="P",
        help="confidence level of the model confidence set; default: 0.9",
    )
    add("--seed", type=int, default=0, metavar="N", help="seed of its bootstrap; default: 0")
    add("--cores", type=int, metavar="N", help="processor cores to use; default: all")
    add("--json", action="store_true", help="print the ranking as one JSON object")
    data_options.add_arguments(parser)


def add_window(add: Callable[..., object]) -> None:
    add(
        "--window",
        type=int,
        metavar="N",
        help="days in the estimation window; default: half the sample, at most 1000",
    )
    add("--expanding", action="store_true", help="use an expanding window, not a rolling one")
    add("--refit", type=int, default=22, metavar="N", help="re-estimate every N days; default: 22")


def run(arguments: argparse.Namespace) -> int:
    import warnings

    from covdyn._dataset import Needs
    from covdyn._errors import CovdynWarning
    from covdyn.evaluation import findings
    from covdyn.evaluation.candidates import candidates
    from covdyn.evaluation.compare import compare
    from covdyn.evaluation.results import FILES
    from covdyn.io.destination import Destination
    from covdyn.io.output import to_json

    horizons = data_options.whole_numbers("--horizons", arguments.horizons)
    models = arguments.models and data_options.items(
        "--models", ",".join(m.strip(",") for m in arguments.models)
    )
    gaps = any(Needs.GAPS in model.needs for model in candidates(models).values())
    folder = Path(arguments.output)
    destination = Destination(folder, FILES, inputs=data_options.input_paths(arguments))
    with working("reading"):
        data = data_options.read_for_scoring(arguments, arguments.target == "returns", gaps)
        inputs, notes = data.for_comparison(arguments.target)
    if models:
        inputs["models"] = models
    try:
        # The summary repeats the warning.
        with warnings.catch_warnings(action="ignore", category=CovdynWarning):
            result = compare(
                **inputs,
                horizons=horizons,
                progress=sys.stderr.isatty(),
                **{
                    key: getattr(arguments, key)
                    for key in ("window", "expanding", "refit", "target", "level", "seed", "cores")
                },
            )
    except InputError as error:
        raise InputError(f"{listing(arguments.files, 3)}: {error}") from None
    with working("testing the losses, and writing the page"):
        summary = result.summary()
        result.notes[:0] = notes
        page = result._save(destination, folder)
    if arguments.json:
        report = result._report()
        record = {
            "page": str(page),
            "verdict": findings.verdict(report),
            "ranking": result.ranking.to_dict("records"),
            "notes": [*findings.caveats(report), *result.notes],
        }
        printed = to_json(record)
    else:
        printed = f"{summary}\n\nThe full report is in {page}"
    show(printed, [*notes, *destination.notes])
    return 0
