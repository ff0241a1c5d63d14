"""Tables 8 to 10, and the experiment on the windows and samples behind them."""

from __future__ import annotations

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from covdyn._typing import FloatArray
from covdyn.models.variances.har.cusum import moving_mean
from covdyn.models.variances.har.exponential import ExpHAR
from covdyn.models.variances.har.model import HAR
from covdyn.models.variances.har.regression import USUAL_LAGS
from covdyn.studies.exhibits.cells import Cell, Kind
from covdyn.studies.exhibits.tables import Table, Tex, number, write_all
from covdyn.studies.exp_har.application import FITTED_GROUPS, WINDOW
from covdyn.studies.har_shared.frames import load_frame
from covdyn.studies.har_shared.reporting import fit_measures
from covdyn.studies.simulation.seeds import stream

TESTED_GROUPS = (*FITTED_GROUPS[:2], ["FB", "AAPL"], ["FB", "MSFT"], FITTED_GROUPS[2])
MONTH = USUAL_LAGS[-1]
SHORT = f"without the last {MONTH} days"
EXPERIMENT = "Experiment exp_har/conventions:"
EQUATION_11 = "t-5 to t+5 (m = 5)"
# Readings of equation 11: the days before and after t, and whether the last month is left out.
WINDOWS = {
    EQUATION_11: (WINDOW, WINDOW, False),
    "t-4 to t+3": (4, 3, False),
    "t-5 to t+4": (5, 4, False),
    f"t-5 to t+4, {SHORT}": (5, 4, True),
}
MATCHING_WINDOWS = {"AMZN-NFLX": "t-4 to t+3", "FB-AAPL-MSFT": f"t-5 to t+4, {SHORT}"}
COLUMNS = ["univariate_ols", "univariate_lasso", "multivariate_ols", "multivariate_lasso", "exp_re"]


def write_application_tables(sample: Path, seed: int, csv: list[Path], tex: list[Path]) -> None:
    data, caveat = load_frame(sample)
    prices = data["price"]
    fits = [_fit_cells(prices[group]) for group in FITTED_GROUPS]
    tables = [
        _table8(prices, seed),
        _comparison("Fits of two pairs of stocks", fits[0] + fits[1], prices[FITTED_GROUPS[0]]),
        _comparison("Fits of three stocks", fits[2], prices[FITTED_GROUPS[2]]),
        _conventions(fits),
    ]
    write_all((replace(table, caveat=caveat) for table in tables), csv, tex)


def _table8(prices: pd.DataFrame, seed: int) -> Table:
    above = ["", "", *["As published"] * 4, *["Valid counterparts"] * 4]
    below = ["Stocks", "", "Corr.", "CUSUM", "CUSUMSQ", "Rate", "Rate", "s.e."]
    header = [above, [*below, Tex("$p$, decay"), Tex("$p$, common")]]
    table = Table("Tests and rates of the stock prices", header, 2)
    for group in TESTED_GROUPS:
        row, model = "-".join(group), ExpHAR(prices[group])
        ratio, fit, rng = (
            model.fit(method="ratio", std_errors="classical"),
            model.fit(),
            stream(seed, f"exp_har.table8/{row}"),
        )
        correlation = prices[group].corr().iloc[0, 1] if len(group) == 2 else math.nan
        error = (1 - correlation**2) / math.sqrt(len(prices))
        joint = [
            Cell(row, "pair", "correlation", correlation, Kind.ESTIMATE, std_error=error),
            Cell(
                row,
                "all",
                "cusumsq_sup",
                fit.common_rate_test(method="cusumsq")["statistic"],
                Kind.STATISTIC,
            ),
            Cell(
                row,
                "all",
                "p_value",
                fit.common_rate_test(seed=rng)["pvalue"],
                Kind.P_VALUE,
                "valid",
            ),
        ]
        cusum, valid = fit.restriction_test(method="cusum"), fit.restriction_test(seed=rng)
        table.cells += [cell for cell in joint if not math.isnan(cell.value)]
        table.blocks.append([])
        for name in group:
            rate = f"{name}:rate"
            own = [
                Cell(row, name, "cusum_sup", cusum["statistic"][name], Kind.STATISTIC),
                Cell(
                    row,
                    name,
                    "lambda",
                    ratio.params[rate],
                    Kind.ESTIMATE,
                    "",
                    ratio.std_errors[rate],
                ),
                Cell(row, name, "lambda", fit.params[rate], Kind.ESTIMATE, "valid"),
                Cell(row, name, "se", fit.std_errors[rate], Kind.STATISTIC, "valid"),
                Cell(row, name, "p_value", valid["pvalue"][name], Kind.P_VALUE, "valid"),
            ]
            table.cells += own
            first = [number(c.value, 4) if name == group[0] else "" for c in joint]
            mine = [number(cell.value, 4) for cell in own]
            table.blocks[-1].append([row, name, first[0], mine[0], first[1], *mine[1:], first[2]])
    table.notes = [
        "The CUSUM has the raw variance. The valid rates are by restricted least squares, and the",
        "p-values by the bootstrap. Prices are close to a unit root, so both are only indicative.",
    ]
    return table


def _fit_cells(prices: pd.DataFrame) -> list[Cell]:
    """Every fit of one group: as stated, and by the other conventions."""
    values, cells = prices.to_numpy(), []

    def add(column: str, errors: FloatArray, terms: int, variant: str = "", note: str = "") -> None:
        for statistic, measures in fit_measures(errors, terms).items():
            for name, value in zip(prices, measures, strict=True):
                cells.append(Cell(name, column, statistic, value, Kind.LOSS, variant, note=note))

    lasso_note = f"{EXPERIMENT} the published lasso was fitted {SHORT}, as its AIC and BIC show."
    for method, days, variant, note in (
        ("ols", values, "", ""),
        ("lasso", values, "", ""),
        ("lasso", values[:-MONTH], SHORT, lasso_note),
    ):
        alone, joint = [HAR(s).fit(method=method) for s in days.T], HAR(days).fit(method=method)
        errors = np.hstack([fit.residuals for fit in alone])
        add(f"univariate_{method}", errors, len(alone[0].params), variant, note)
        add(f"multivariate_{method}", joint.residuals, len(joint.params), variant, note)
    adopted, restricted = ExpHAR(values).fit(method="ratio"), ExpHAR(values).fit()
    for reading, (before, after, short) in WINDOWS.items():
        kept = adopted.residuals[:-MONTH] if short else adopted.residuals
        note = ""
        if reading == MATCHING_WINDOWS.get("-".join(prices)):
            note = f"{EXPERIMENT} the published fit averages the residuals of the days {reading}."
        variant = "" if reading == EQUATION_11 else reading
        add("exp_re", kept - moving_mean(kept, before, after), len(adopted.params), variant, note)
    add("exp_restricted", restricted.residuals, len(restricted.params))
    return cells


def _comparison(caption: str, cells: list[Cell], group: pd.DataFrame) -> Table:
    above = ["", "", *["Univariate HAR"] * 2, *["Joint HAR"] * 2, *["Exponential HAR"] * 2]
    header = [above, ["", "", *["OLS", "Lasso"] * 2, "Rate-adopted", "Restricted"]]
    counts = {
        "univariate": sum(len(HAR(group[name]).fit().params) for name in group),
        "multivariate": len(HAR(group).fit().params),
        "exp_re": len(ExpHAR(group).fit().params),
    }
    table = Table(caption, header, 2, cells=list(cells))
    table.cells += [Cell("model", k, "n_parameters", n, Kind.EXACT) for k, n in counts.items()]
    table.blocks.append([["Parameters", "", *(str(n) for n in counts.values() for _ in (1, 2))]])
    stated = {cell.key: cell.value for cell in cells if not cell.variant}
    for name in dict.fromkeys(cell.row for cell in cells):
        table.blocks.append([])
        for statistic, decimals in (("rmse", 4), ("mae", 4), ("aic", 2), ("bic", 2)):
            values = (stated[name, column, statistic] for column in [*COLUMNS, "exp_restricted"])
            table.blocks[-1].append(
                [name, statistic.upper(), *(number(v, decimals) for v in values)]
            )
    table.notes = [
        f"All fits are in sample, on the same days. The rate-adopted one, with m = {WINDOW}, also",
        "uses later residuals. As in the paper, the criteria of a joint model are those of one",
        "equation, charged for the parameters of all.",
    ]
    return table


def _conventions(fits: list[list[Cell]]) -> Table:
    groups = ["-".join(group) for group in FITTED_GROUPS]
    above = ["", "", *(label for label, g in zip(groups, FITTED_GROUPS, strict=True) for _ in g)]
    header = [above, ["", "", *(name for group in FITTED_GROUPS for name in group)]]
    table = Table("Tables 9 and 10 under other conventions", header, 2)
    readings = [("exp_re", "" if w == EQUATION_11 else w, f"Window {w}") for w in WINDOWS]
    readings += [("multivariate_lasso", "", "Joint lasso")]
    readings += [("multivariate_lasso", SHORT, f"Joint lasso, {SHORT}")]
    for statistic, decimals in (("rmse", 4), ("aic", 2)):
        table.blocks.append([])
        for column, variant, label in readings:
            cells = [
                Cell(label, f"{group} {cell.row}", statistic, cell.value, cell.kind)
                for group, of_group in zip(groups, fits, strict=True)
                for cell in of_group
                if (cell.column, cell.statistic, cell.variant) == (column, statistic, variant)
            ]
            table.cells += cells
            values = (number(cell.value, decimals) for cell in cells)
            table.blocks[-1].append([statistic.upper(), label, *values])
    table.notes = ["The window is that of the rate-adopted fit's mean residual, equation 11."]
    return table
