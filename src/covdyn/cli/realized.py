"""`covdyn realized`: from files of ticks or bars to a file of daily matrices."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterator
from pathlib import Path

from covdyn._progress import working
from covdyn.cli.data_options import (
    REPAIR_HELP,
    add_decimal,
    add_map,
    column_map,
    input_paths,
    items,
)
from covdyn.cli.printing import show
from covdyn.realized.settings import ESTIMATORS, PARTS

HELP = "compute daily realized covariance matrices from trades, quotes or intraday bars"
EXAMPLES = (
    "covdyn realized trades.csv --estimator rcov --session 09:30-16:00 -o rcov.csv",
    "covdyn realized taq/*.csv.gz --estimator kernel --exchange XNYS --venue N -o rcov.csv",
    "covdyn realized bars/*.csv --tz America/New_York --input-tz UTC -o rcov.parquet",
)
# Flags that are keywords of `realized_covariance` as they stand.
_PASSED_ON = (
    *("every", "sync", "session", "exchange", "tz", "input_tz", "overnight", "clean", "ties"),
    *("venue", "conditions", "opens", "incomplete", "scale", "project", "subgrids", "threshold"),
    *("part", "cutoff", "theta", "bandwidth", "jitter", "date_order", "decimal", "bar_stamp"),
    *("half_days", "repair"),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "files",
        nargs="+",
        metavar="FILE",
        help="trades, quotes or bars, of any size and in any order; NAME=FILE names a file's asset",
    )
    add("-o", "--output", required=True, metavar="OUT", help="a .csv or .parquet file")
    add(
        "--estimator",
        default="rcov",
        metavar="NAME",
        help=f"one of {', '.join(ESTIMATORS)}; default: rcov",
    )
    add("--assets", metavar="A,B", help="use only these assets, in this order")
    add(
        "--incomplete",
        choices=("drop", "keep"),
        help="days on which an asset has no data; default: drop",
    )
    add("--scale", type=float, metavar="X", help="multiply returns by X, such as 100 for percent")

    add = parser.add_argument_group("time").add_argument
    add(
        "--session",
        metavar="09:30-16:00",
        help="trading hours, with commas for breaks; default: the whole day",
    )
    add("--exchange", metavar="XNYS", help="use this exchange's time zone, hours and early closes")
    add("--tz", metavar="ZONE", help="the exchange's time zone")
    add("--input-tz", metavar="ZONE", help="the zone of timestamps with no offset, if not --tz")
    add("--no-half-days", dest="half_days", action="store_false", help="ignore early closes")
    add(
        "--every", metavar="5min", help="the sampling interval; default: 5min, or one bar if longer"
    )
    add("--sync", choices=("grid", "refresh", "pairwise"), help="how to synchronise the assets")
    add("--overnight", action="store_true", help="include the overnight return")

    add = parser.add_argument_group("reading and cleaning").add_argument
    add("--no-clean", dest="clean", action="store_false", help="do not filter outliers")
    add(
        "--ties", choices=("median", "keep"), help="prices with the same timestamp; default: median"
    )
    add_map(add)
    add("--repair", action="store_true", help=REPAIR_HELP)
    add("--venue", metavar="CODE", help="use only this exchange's rows, or each asset's 'busiest'")
    add("--conditions", metavar="LETTERS", help="TAQ sale conditions to accept, or 'all'")
    add(
        "--closes-only",
        dest="opens",
        action="store_false",
        help="ignore the open of each day's first bar",
    )
    add(
        "--bar-stamp", choices=("start", "end"), help="what a bar's timestamp marks; default: start"
    )
    add("--date-order", choices=("dmy", "mdy"), help="how to read dates such as 03/04/2020")
    add_decimal(add)

    add = parser.add_argument_group("estimators' settings").add_argument
    add(
        "--no-project",
        dest="project",
        action="store_false",
        help="do not project estimates to be positive semidefinite",
    )
    add(
        "--bandwidth",
        type=int,
        metavar="H",
        help="kernels: the number of lags; default: from the noise variance",
    )
    add(
        "--jitter",
        type=int,
        metavar="N",
        help="kernels: prices averaged at each end of the day; default: 2",
    )
    add(
        "--subgrids",
        type=int,
        metavar="K",
        help="subsampled, tarvm (default: 5) and two-scale: the number of subgrids",
    )
    add(
        "--theta",
        type=float,
        metavar="X",
        help="preaveraged: the constant of the window length; default: 0.8",
    )
    add(
        "--cutoff",
        type=float,
        metavar="X",
        help="threshold: the truncation level in standard deviations; default: 3",
    )
    add(
        "--threshold",
        type=float,
        metavar="X",
        help="tarvm: the threshold as a fraction of the median variance; default: 0.05",
    )
    add("--part", choices=PARTS, help="semi: which semicovariance; default: negative")


def run(arguments: argparse.Namespace) -> int:
    import warnings

    from covdyn._errors import CovdynWarning
    from covdyn._matrices import day_label
    from covdyn.inputs.named_files import paths_of, split_name
    from covdyn.io.destination import Destination
    from covdyn.io.rcov.files import check_output_name, write_rcov
    from covdyn.io.screening.messages import raise_alerts
    from covdyn.realized.covariance import realized_covariance

    check_output_name(arguments.output)
    destination = Destination(files=[arguments.output], inputs=input_paths(arguments))
    options = {k: value for k in _PASSED_ON if (value := getattr(arguments, k)) is not None}
    options["column_map"] = column_map(arguments)
    paths = paths_of(list(map(split_name, arguments.files)))
    if arguments.assets is not None:
        options["assets"] = items("--assets", arguments.assets)
    # The notes repeat every warning.
    with (
        working("reading") as say,
        warnings.catch_warnings(action="ignore", category=CovdynWarning),
    ):
        ticks = paths if isinstance(paths, dict) else _counted(paths, say)
        rcov = realized_covariance(ticks, arguments.estimator, **options)
        with destination.writing() as staged:
            write_rcov(rcov, staged(Path(arguments.output)))
    raise_alerts(rcov.attrs["notes"])
    dates, assets = rcov.index.levels[0], rcov.shape[1]
    span = f"{day_label(dates[0])} to {day_label(dates[-1])}"
    made = f"{len(dates):,} matrices, {assets} x {assets}, {span}"
    show(f"{arguments.output}: {made}", rcov.attrs["notes"])
    return 0


def _counted(files: list[str], say: Callable[[str], None]) -> Iterator[str]:
    for number, file in enumerate(files, start=1):
        say(f"file {number:,} of {len(files):,}")
        yield file
