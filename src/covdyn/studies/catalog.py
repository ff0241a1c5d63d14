"""Every table and figure that the workflow builds, and the names to ask for them by."""

from __future__ import annotations

import difflib
from importlib.resources import files
from pathlib import Path, PurePosixPath

from covdyn._errors import InputError

INTRADAY_SETS = ("us_15min_3", "b3_5min_10", "binance_1h_30", "lean_ticks")
DAILY_SETS = ("djia", "nasdaq", "sp500_index", "sp500_1950_2018", "gold_spot", "big_tech")
FITTED_SETS = ("us_15min_3", "nss_dow10")
# The sets on which all models are compared, with their titles in a table's header.
COMPARED_SETS = {
    "nss_dow10": "Dow stocks",
    "b3_5min_10": "Brazilian stocks",
    "binance_1h_30": "Coins",
    "dow_daily": "Dow stocks, daily",
    "stocks_112": "112 stocks",
    "late_listings": "Late listings",
}
# Each table of daily returns, and the pin that it is taken from.
PANELS = {
    "dow_daily": "nss_dow10_returns",
    "dow_sessions": "nss_dow10_returns",
    "stocks_112": "sp500_stocks",
    "late_listings": "sp500_stocks",
    "jb_stocks": "jb_cov_pred",
    "jb_factors": "jb_cov_pred",
}
BENCHMARK_SETS = {"jb_stocks": "25 stocks", "jb_factors": "Five factors"}
# The multiplicative study. Its tables of the two indices are made for both periods, in this order.
INDEX_TABLES = ("table2", "table3", "table4", "table5", "table5_efficient", "peaks", "tests")
INDEX_FIGURES = {"paper": range(1, 12), "later": (1, 5, 6, 7)}
SIMULATED_TABLES = ("simulated_steps", "simulated_long_run", "simulated_bands", "simulated_tests")

TABLES = {
    "realized": [
        *("estimators", "estimators_lean_ticks"),
        *(f"check_{name}" for name in (*INTRADAY_SETS, "nss_dow10")),
    ],
    "matrix_f": [
        *(f"table{number}" for number in range(1, 8)),
        *("power_designs", "power_bound", "orders", "table6_coins", "table7_coins", "conclusions"),
        *("other_degrees", *(f"fits_{name}" for name in FITTED_SETS)),
    ],
    "multiplicative": [
        *("table1", "table1_blocks", *INDEX_TABLES, "placebo", *SIMULATED_TABLES),
        *(f"{name}_later" for name in INDEX_TABLES),
    ],
    "vector_har": [
        *(f"table{number}" for number in range(1, 6)),
        *("correlations", "rate_variance", "proxies", "spillover", "forecasts"),
    ],
    "exp_har": [
        *(f"table{number}" for number in range(1, 11)),
        *("cusum_variances", "cusumsq_readings", "valid_tests", "rate_estimators"),
        *("look_ahead", "conventions", "autocorrelations", "volatility", "forecasts"),
    ],
    "comparison": [
        *("overview", "overview_daily", "regret", "backtests"),
        *(f"ranking_{name}" for name in COMPARED_SETS),
    ],
    "inference": ["levels"],
}
FIGURES = {
    "realized": [
        *("signature", "epps", "signature_lean_ticks", "epps_lean_ticks"),
        *(f"series_{name}" for name in INTRADAY_SETS),
    ],
    "matrix_f": [
        *(f"figure{number}" for number in range(1, 6)),
        "figure4_coins",
        *(f"fitted_{name}" for name in FITTED_SETS),
    ],
    "multiplicative": [
        *(f"figure{number}" for number in INDEX_FIGURES["paper"]),
        *(f"figure{number}_later" for number in INDEX_FIGURES["later"]),
        *("cumulants", "eigenvalues", "placebo_falls"),
    ],
    "vector_har": [*(f"figure{number}" for number in range(1, 9)), "forecast_errors"],
    "exp_har": [*(f"figure{number}" for number in range(1, 9)), "forecast_errors"],
    "comparison": [f"losses_{name}" for name in COMPARED_SETS],
}
NOTEBOOKS = ("realized", "matrix_f", "multiplicative", "vector_har", "exp_har", "comparison")
# The key of each study's paper among the printed numbers.
PAPERS = {
    "matrix_f": "zjzl2022",
    "multiplicative": "hl2010",
    "vector_har": "hlh2020",
    "exp_har": "hh2022",
}
# In the order of the README and the report.
CITATIONS = {
    "multiplicative": "Hafner and Linton (2010)",
    "matrix_f": "Zhou, Jiang, Zhu and Li (2022)",
    "vector_har": "Hong, Lee and Hwang (2020)",
    "exp_har": "Hong and Hwang (2022)",
}


def project_folder() -> Path:
    """Where the workflow is: in the installed package, or else in the checkout."""
    return Path(str(files("covdyn").joinpath("project").joinpath("Snakefile"))).parent


def results_folder(quick: bool) -> str:
    return "results/quick" if quick else "results"


def targets(quick: bool) -> dict[str, list[str]]:
    """The files behind each name that `covdyn replicate` takes."""
    results = results_folder(quick)
    named: dict[str, list[str]] = {study: [] for study in TABLES}
    for items, suffixes in ((TABLES, ("csv", "tex")), (FIGURES, ("pdf", "png"))):
        for study, names in items.items():
            for item in names:
                paths = [f"{results}/{study}/{item}.{suffix}" for suffix in suffixes]
                named[f"{study}/{item}"] = paths
                named[study] += paths
    named["comparison"].append(f"{results}/comparison/index.html")
    named["comparison/own"] = [f"{results}/comparison/own/index.html"]
    named["daily"] = [f"data/derived/daily/{name}.parquet" for name in DAILY_SETS]
    named["scorecard"] = [
        f"{results}/scorecard{end}" for end in (".csv", "_tables.csv", ".pdf", ".png")
    ]
    named["paper"] = [f"{results}/report.{suffix}" for suffix in ("md", "html", "pdf")]
    named["notebooks"] = [f"{results}/notebooks/{study}.ipynb" for study in NOTEBOOKS]
    named |= {f"notebooks/{study}": [f"{results}/notebooks/{study}.ipynb"] for study in NOTEBOOKS}
    return named


def files_of(names: list[str], quick: bool) -> list[str]:
    named = targets(quick)
    for name in names:
        if name not in named:
            nearest = difflib.get_close_matches(name, named, n=1, cutoff=0.4)
            hint = f" (did you mean {nearest[0]!r}?)" if nearest else ""
            raise InputError(f"unknown target {name!r}{hint}; covdyn replicate --list has them all")
    return list(dict.fromkeys(file for name in names for file in named[name]))


def tables_of(names: list[str]) -> list[str]:
    """The tables, and the scorecard, that those targets build; with no targets, all of them."""
    built = [PurePosixPath(file) for file in files_of(names or list(targets(False)), False)]
    tables = [path.relative_to(results_folder(False)) for path in built if path.suffix == ".csv"]
    known = {"scorecard", *(f"{study}/{item}" for study in TABLES for item in TABLES[study])}
    return [name for path in tables if (name := str(path.with_suffix(""))) in known]
