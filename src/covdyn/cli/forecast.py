"""`covdyn forecast`: fit a model to the user's files, and forecast from their last day."""

from __future__ import annotations

import argparse
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from covdyn._errors import InputError, check_count, listing
from covdyn._progress import working
from covdyn._sizes import check_memory
from covdyn.cli import data_options, fit
from covdyn.cli.printing import show

if TYPE_CHECKING:
    from covdyn.forecasting.intervals import SimulatedForecast
    from covdyn.inputs.conversion import Fitted

HELP = "fit a model and forecast, with intervals and a portfolio's risk"
EXAMPLES = (
    "covdyn forecast cbf rcov.csv --horizon 10 -o forecast.csv",
    "covdyn forecast bekk gold.csv oil.csv --horizon 10 --weights gold=0.6,oil=0.4 -o out",
    "covdyn forecast har trades.csv --horizon 5 --json",
)
TABLES = {"forecast.csv": "mean", "lower.csv": "lower", "upper.csv": "upper"}
PORTFOLIO, PLOT = {"portfolio.csv": "portfolio"}, "forecast.png"
LONGEST_HORIZON = 10_000
# Of more assets, only the first few are printed.
MOST_PRINTED, FEW = 15, 6
_OTHER_FILES = (".xlsx", ".xls", ".json", ".txt", ".tsv", ".html", ".png", ".pdf", ".svg", ".gz")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    fit.add_model_arguments(parser)
    parser.set_defaults(used_elsewhere=("exchange",))  # for the forecast's dates
    add = parser.add_argument
    add("--horizon", type=int, default=1, metavar="H", help="days ahead; default: 1")
    add(
        "--weights",
        metavar="A=0.6,B=0.4",
        help="portfolio weights: by name, in the assets' order, or 'equal'",
    )
    add(
        "--level",
        type=float,
        default=0.95,
        metavar="P",
        help="coverage of the intervals; default: 0.95",
    )
    add(
        "--var-level",
        type=float,
        metavar="P",
        help="level of the Value at Risk and expected shortfall; default: 0.99",
    )
    add("--draws", type=int, default=5000, metavar="N", help="simulated paths; default: 5000")
    add("--seed", type=int, default=0, metavar="N", help="seed of the simulation; default: 0")
    add("--plot", metavar="FILE", help="draw the forecast in a .png, .pdf or .svg file")
    add(
        "-o",
        "--output",
        metavar="OUT",
        help="a .csv or .parquet file for the forecast, or a folder for all tables and plots",
    )


def run(arguments: argparse.Namespace) -> int:
    from covdyn.io.output import to_json

    if check_count("--horizon", arguments.horizon) > LONGEST_HORIZON:
        raise InputError(f"--horizon can be at most {LONGEST_HORIZON:,}; got {arguments.horizon:,}")
    if arguments.weights is None and arguments.var_level is not None:
        raise InputError("--var-level has no effect without --weights")
    weights = None if arguments.weights is None else parse_weights(arguments.weights)
    out = None if arguments.output is None else Path(arguments.output)
    ending = "" if out is None or out.is_dir() else out.suffix.lower()
    if ending in _OTHER_FILES:
        raise InputError(f"{out}: -o takes a .csv or .parquet file, or a folder")
    single, folder = ([out], None) if out and ending in (".csv", ".parquet") else ([], out)
    tables = TABLES if weights is None else TABLES | PORTFOLIO
    destination = fit.destination_of(arguments, folder, [*fit.FILES, *tables, PLOT], *single)
    plots = [] if folder is None else [folder / PLOT]
    plots += [] if arguments.plot is None else [Path(arguments.plot)]
    var_level = 0.99 if arguments.var_level is None else arguments.var_level

    with working("reading"):
        fitted = fit.fit_files(arguments, partial(_check_size, arguments))
        forecast, held = _forecast(fitted, weights, var_level, arguments)
        tests = fitted.fit.tests()
        with working("writing"):
            if arguments.json:
                found = _record(forecast, fitted.days, held, var_level)
                printed = to_json(fit.record(arguments.model, fitted, tests) | found)
            else:
                shown = _text(forecast, held, var_level, arguments.exchange)
                printed = f"{fit.text(fitted, tests)}\n\n{shown}"
            with destination.writing() as staged:
                for path in single:
                    _write(forecast.mean, staged(path))
                if folder is not None:
                    fit.save(fitted, tests, folder, staged)
                    for name, table in tables.items():
                        _write(getattr(forecast, table), staged(folder / name))
                for path in plots:
                    from covdyn.plotting.files import save_plot

                    save_plot(forecast.plot(), staged(path))
    show(printed, [*fitted.notes, *destination.notes])
    return 0


def _check_size(arguments: argparse.Namespace, model: Any) -> None:
    """Before the fit, which may be long."""
    from covdyn.forecasting.intervals import check_size

    size, horizon = model.path_size, arguments.horizon
    if size is None:
        return
    if arguments.json:  # a number takes far more room as a Python object, and then as text
        check_memory("the JSON", horizon, "days ahead", lambda days: 75 * days * size.reported)
    check_size(size, horizon, arguments.draws)


def parse_weights(text: str) -> Any:
    import pandas as pd

    if text == "equal":
        return text
    parts = [item.rpartition("=") for item in data_options.items("--weights", text)]
    try:
        values = [float(value) for *_, value in parts]
    except ValueError:
        values = []
    if not values or len({sign for _, sign, _ in parts}) > 1:
        raise InputError(f"--weights must look like A=0.6,B=0.4 or 0.6,0.4 or equal; got {text!r}")
    return pd.Series(values, [name.strip() for name, *_ in parts]) if parts[0][1] else values


def _forecast(
    fitted: Fitted, weights: Any, var_level: float, arguments: argparse.Namespace
) -> tuple[SimulatedForecast, dict[str, float]]:
    """The forecast, and the weights by name."""
    import pandas as pd

    from covdyn.forecasting.intervals import simulated_forecast
    from covdyn.forecasting.portfolio import check_weights

    past = fitted.fit.history()
    assets, held, correlations = past.variances.columns, {}, None
    if weights is not None:
        if isinstance(weights, str):
            weights = [1 / len(assets)] * len(assets)
        weights = check_weights(weights, assets, past.left_out).tolist()
        held = dict(zip(assets, weights, strict=True))
        if fitted.correlations is None:
            raise InputError("--weights needs correlations, but the files hold variances only")
        if past.variances_only:
            correlations = fitted.correlations
            fitted.notes.append("The portfolio's correlations are those of an EWMA.")
    if arguments.exchange is not None and fitted.days > 1:
        fitted.notes.append("Each step is a block of days, so the dates do not skip holidays.")
    forecast = simulated_forecast(
        fitted.fit,
        arguments.horizon,
        weights=held or None,
        level=arguments.level,
        var_level=var_level,
        correlations=correlations,
        draws=arguments.draws,
        seed=check_count("--seed", arguments.seed, 0),
        exchange=arguments.exchange if fitted.days == 1 else None,
    )
    if fitted.correlations is None and not past.variances_only:  # its covariances mean nothing
        lower, mean, upper = (
            pd.DataFrame(v, forecast.targets, assets) for v in forecast._variances
        )
        forecast = replace(forecast, lower=lower, mean=mean, upper=upper)
    return forecast, held


def _write(table: Any, path: Path) -> None:
    from covdyn.io.output import write_csv, write_parquet
    from covdyn.io.rcov.files import write_rcov

    if table.index.nlevels > 1:
        write_rcov(table, path)
    elif path.suffix.lower() == ".parquet":
        write_parquet(table, path)
    else:
        write_csv(table.reset_index(allow_duplicates=True), path)


def _record(
    forecast: SimulatedForecast, days: int, held: dict[str, float], var_level: float
) -> dict[str, Any]:
    from covdyn._matrices import day_label

    horizon, assets = len(forecast.targets), forecast.mean.columns
    shape = (horizon, *[len(assets)] * forecast.mean.index.nlevels)
    record: dict[str, Any] = {
        "origin": day_label(forecast.origin),
        "horizon": horizon,
        "days_per_step": days,
        "dates": [day_label(date) for date in forecast.targets],
        "assets": [str(asset) for asset in assets],
        "level": forecast.level,
    }
    for key in ("mean", "lower", "upper"):
        record[key] = getattr(forecast, key).to_numpy().reshape(shape).tolist()
    if forecast.portfolio is not None:
        columns = forecast.portfolio.to_dict("list")
        record["portfolio"] = {"weights": held, "var_level": var_level, **columns}
    return record


def _text(
    forecast: SimulatedForecast, held: dict[str, float], var_level: float, exchange: str | None
) -> str:
    import pandas as pd

    from covdyn._frequency import period_name
    from covdyn._matrices import day_label

    dates, assets = [day_label(date) for date in forecast.targets], forecast.mean.columns
    count = len(assets) if len(assets) <= MOST_PRINTED else FEW
    cells = [
        [f"{mean:.4g} [{low:.4g}, {high:.4g}]" for low, mean, high in day.T[:count]]
        for day in forecast._variances.transpose(1, 0, 2)
    ]
    table = pd.DataFrame(cells, dates, assets[:count])
    step = period_name(forecast._past[0].index)
    calendar = f"Each step is a {step}."
    if step == "day":
        calendar = "The dates do not skip holidays; use --exchange for that."
        calendar = f"The dates are the sessions of {exchange.upper()}." if exchange else calendar
    blocks = [
        f"Variances forecast on {day_label(forecast.origin)}, with {100 * forecast.level:g}% "
        f"intervals.\n{calendar}\n{table.to_string(line_width=100)}"
    ]
    if forecast.mean.index.nlevels > 1 and len(assets) > 1:
        first = forecast.mean.iloc[:count, :count].droplevel(0).rename_axis(None)
        shown = first.to_string(float_format="{:.4g}".format, line_width=100)
        blocks.append(f"Covariance matrix of {dates[0]}\n{shown}")
    if count < len(assets):
        blocks.append(f"These are the first {count} of {len(assets):,} assets; -o writes them all.")
    if forecast.portfolio is not None:
        named = [f"{name} {weight:.4g}" for name, weight in held.items() if weight]
        weights = listing(named, MOST_PRINTED if len(named) <= MOST_PRINTED else FEW)
        shown = forecast.portfolio.set_axis(dates).to_string(float_format="{:.4g}".format)
        blocks.append(
            f"Portfolio: {weights}.\nThe last three columns run from the origin to the date; "
            f"losses are at {100 * var_level:g}%, in the units of the returns.\n{shown}"
        )
    return "\n\n".join(blocks)
