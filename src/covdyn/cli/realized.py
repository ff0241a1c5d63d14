"""`covdyn realized`: from files of ticks or bars to a file of daily matrices."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from covdyn._errors import InputError

HELP = "make daily covariance matrices from trades or intraday bars"
EXAMPLES = (
    "covdyn realized trades.csv --estimator rcov --session 09:30-16:00 -o rcov.csv",
    "covdyn realized bars/*.csv --tz America/New_York --input-tz UTC -o rcov.parquet",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="CSV (plain, gzip or zip), Parquet or Feather")
    add("-o", "--output", required=True, metavar="OUT", help="a .csv or .parquet file")
    add("--estimator", default="rcov", metavar="NAME", help="rcov (default) or tarvm")
    add("--every", metavar="5min", help="the grid's step; default: 5min, or a bar if longer")
    add("--session", metavar="09:30-16:00", help="trading hours; default: the whole day")
    add("--tz", metavar="ZONE", help="the exchange's time zone")
    add("--input-tz", metavar="ZONE", help="the zone of stamps without an offset, if another")
    add("--no-clean", action="store_true", help="keep outliers")
    add("--ties", default="median", choices=("median", "keep"), help="merge equal stamps, or not")
    add("--closes-only", action="store_true", help="leave out the open of a day's first bar")
    add("--bar-stamp", default="start", choices=("start", "end"), help="what a bar's stamp marks")
    add("--date-order", choices=("dmy", "mdy"), help="for dates such as 03/04/2020")
    add("--incomplete", default="drop", choices=("drop", "keep"), help="days that lack an asset")
    add("--scale", type=float, default=1.0, metavar="X", help="100 for returns in percent")


def run(arguments: argparse.Namespace) -> int:
    import warnings

    from tqdm import tqdm

    from covdyn._errors import CovdynWarning, check_choice
    from covdyn._matrices import day_label
    from covdyn.io.rcov import check_output_name, write_rcov
    from covdyn.io.ticks import read_ticks
    from covdyn.realized.covariance import realized_covariance
    from covdyn.realized.estimators import ESTIMATORS

    check_choice("estimator", arguments.estimator, ESTIMATORS)
    check_output_name(arguments.output)
    if Path(arguments.output).resolve() in (Path(name).resolve() for name in arguments.files):
        raise InputError(f"{arguments.output} is an input too; write to another file")
    with tqdm(arguments.files, unit="file", disable=None, leave=False) as files:
        ticks = read_ticks(
            files,
            input_tz=arguments.input_tz or arguments.tz,
            date_order=arguments.date_order,
            bar_stamp=arguments.bar_stamp,
        )
    if arguments.closes_only:
        ticks = ticks.drop(columns="open", errors="ignore")
    # The notes repeat every warning.
    with warnings.catch_warnings(action="ignore", category=CovdynWarning):
        rcov = realized_covariance(
            ticks,
            arguments.estimator,
            every=arguments.every,
            session=arguments.session,
            tz=arguments.tz or arguments.input_tz,
            clean=not arguments.no_clean,
            ties=arguments.ties,
            incomplete=arguments.incomplete,
            scale=arguments.scale,
        )
    write_rcov(rcov, arguments.output)
    for note in rcov.attrs["notes"]:
        print(f"note: {note}", file=sys.stderr)
    dates, assets = rcov.index.levels[0], rcov.shape[1]
    span = f"{day_label(dates[0])} to {day_label(dates[-1])}"
    print(f"{arguments.output}: {len(dates):,} matrices, {assets} x {assets}, {span}")
    return 0
