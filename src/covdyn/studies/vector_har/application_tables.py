"""Tables 4 and 5, the numbers in the text, and other readings of "volatility"."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from covdyn.models.precision import normal_quantile
from covdyn.models.variances.har.model import HAR
from covdyn.models.variances.proxies import absolute_returns, rolling_volatility, squared_returns
from covdyn.studies.exhibits.cells import Cell, Kind, write_cells
from covdyn.studies.exhibits.tables import Table, Tex, number, write_all
from covdyn.studies.har_shared.frames import load_frame
from covdyn.studies.har_shared.reporting import fit_measures, lags_label
from covdyn.studies.simulation.seeds import stream
from covdyn.studies.vector_har.application import ASSETS, PAPERS_LAGS, best_lags, volatility_of

LAG_SETS = ((1, 5, 22), PAPERS_LAGS, (1, 5, 22, 66), (1, 3, 6, 7))
DECIMALS = {"mse": 4, "r2": 3, "aic": 1, "bic": 1}
PROXY = "Volatility is the 5-day standard deviation of standardised log returns."
UNDEFINED = (
    "The paper does not define its volatility or calendar, and no reading that we tried gives "
    "the whole table."
)
CHOSEN = (
    "Experiment vector_har/proxies: the paper does not define its volatility, and this matches "
    "with the reading that comes nearest."
)
# The readings in vector_har/proxies, and a search outside the workflow over definitions of
# volatility, calendars and prices of gold. The count is to the nearest hundred.
READINGS = 3900
NOT_THE_OPTIMUM = (
    "The published lags cannot be the best four: they fit worse than the paper's best three."
)


def write_application_tables(
    sample: Path, seed: int, csv: list[Path], tex: list[Path], text: Path
) -> None:
    data, caveat = load_frame(sample)
    volatility = data["volatility"].dropna()
    tables = [_table4(volatility), _table5(volatility), _proxies(data["price"], seed)]
    for table in tables[:2]:
        table.cells = [c if c.variant else _assumed(c) for c in table.cells]
    write_all((replace(table, caveat=caveat) for table in tables), csv, tex)
    write_cells((replace(_assumed(cell), caveat=caveat) for cell in _text(volatility)), text)


def _assumed(cell: Cell) -> Cell:
    return replace(cell, assumes=CHOSEN, tried=READINGS)


def _measures(volatility: pd.DataFrame, lags: tuple[int, ...]) -> pd.DataFrame:
    fit = HAR(volatility, lags).fit()
    measures = pd.DataFrame(fit_measures(fit.residuals.to_numpy(), 1 + 2 * len(lags)), ASSETS)
    return measures.assign(mse=measures["rmse"] ** 2, r2=fit.diagnostics()["r2"])[list(DECIMALS)]


def _table4(volatility: pd.DataFrame) -> Table:
    above = ["", *(asset for asset in ASSETS for _ in DECIMALS)]
    header = [above, ["Lags", *["MSE", Tex("$R^2$"), "AIC", "BIC"] * 2]]
    table = Table("Fit of bivariate HAR models of volatility", header, 1, blocks=[[]])
    for lags in LAG_SETS:
        cells = [
            Cell(f"lags={lags_label(lags)}", asset, name, value, Kind.LOSS, note=UNDEFINED)
            for (asset, name), value in _measures(volatility, lags).stack().items()
        ]
        table.cells += cells
        values = (number(cell.value, DECIMALS[cell.statistic]) for cell in cells)
        table.blocks[0].append([lags_label(lags, ", "), *values])
    table.notes = [
        PROXY,
        "Each row uses all the days it can, so the rows' criteria do not compare.",
    ]
    return table


def _table5(volatility: pd.DataFrame) -> Table:
    model = HAR(volatility, PAPERS_LAGS)
    fit, robust = model.fit(std_errors="classical"), model.fit(std_errors="hac")
    margin = normal_quantile(0.95) * fit.std_errors
    columns = {
        ("estimate", ""): fit.params,
        ("se", ""): fit.std_errors,
        ("ci95_low", ""): fit.params - margin,
        ("ci95_high", ""): fit.params + margin,
        ("se", "hac"): robust.std_errors,
    }
    above = ["", *(asset for asset in ASSETS for _ in columns)]
    header = [above, ["", *["Estimate", "s.e.", "2.5%", "97.5%", "HAC s.e."] * 2]]
    table = Table(f"Estimates with lags {lags_label(PAPERS_LAGS, ', ')}", header, 1, blocks=[[]])
    terms = {"beta_j0": ("const", r"$\beta_{j0}$")}
    for k, asset in enumerate(ASSETS, 1):
        for i, lag in enumerate(PAPERS_LAGS, 1):
            terms[f"beta_j{k}_{i}"] = f"{asset}[{lag}]", rf"$\beta_{{j{k}}}^{{({i})}}$"
    for row, (term, symbol) in terms.items():
        line: list[str] = [Tex(symbol)]
        for asset in ASSETS:
            for (statistic, variant), values in columns.items():
                value = values[f"{asset}:{term}"]
                kind = Kind.STATISTIC if statistic == "se" else Kind.ESTIMATE
                note = "" if variant else UNDEFINED
                table.cells.append(Cell(row, asset, statistic, value, kind, variant, note=note))
                line.append(number(value, 3))
        table.blocks[0].append(line)
    table.notes = [
        PROXY,
        "Gold is series 1. The intervals use the classical errors, as in the paper.",
    ]
    return table


def _proxies(prices: pd.DataFrame, seed: int) -> Table:
    shared = prices.dropna()
    returns = np.log(shared).diff()
    # Prices whose returns have variance one, so that all readings are in the same units.
    scaled = np.exp((returns / returns.std(ddof=0)).fillna(0).cumsum())
    noise = stream(seed, "vector_har.proxies").standard_normal(shared.shape).cumsum(axis=0)
    readings = {
        "5-day deviation (used)": volatility_of(prices),
        "the same, holidays filled": volatility_of(prices.ffill()),
        "the same, divisor 4": volatility_of(prices) * np.sqrt(5 / 4),
        "the same, percent returns": rolling_volatility(shared, scale=100),
        "5-day root mean square": rolling_volatility(shared, demean=False, standardize=True),
        **{
            f"{days}-day deviation": rolling_volatility(scaled, window=days) for days in (3, 10, 15)
        },
        "absolute returns": absolute_returns(scaled),
        "squared returns": squared_returns(scaled),
        "5-day deviation of noise": volatility_of(pd.DataFrame(np.exp(noise), columns=ASSETS)),
    }
    above = ["", "", "", "MSE", "MSE", Tex("$R^2$"), Tex("$R^2$")]
    header = [above, ["Reading", "Best lags", "Days", *ASSETS, *ASSETS]]
    table = Table("Readings of the undefined volatility", header, 2, blocks=[[]])
    for reading, series in readings.items():
        measures, lags = _measures(series, PAPERS_LAGS), best_lags(series, 3)["lags"]
        cells = [
            Cell(reading, asset, name, measures.loc[asset, name], Kind.LOSS)
            for name in ("mse", "r2")
            for asset in ASSETS
        ]
        table.cells += cells
        table.cells += [Cell(reading, f"h{i}", "lag", h, Kind.EXACT) for i, h in enumerate(lags, 1)]
        values = (number(cell.value, DECIMALS[cell.statistic]) for cell in cells)
        table.blocks[0].append([reading, lags_label(lags, ", "), str(len(series)), *values])
    table.notes = [
        f"The fit is that of lags {lags_label(PAPERS_LAGS, ', ')}.",
        "Two neighbouring windows pick out the return that is about to leave a rolling deviation,",
        "so the best lags follow its length.",
        "The last row is one simulated path of independent normal returns.",
    ]
    return table


def _text(volatility: pd.DataFrame) -> list[Cell]:
    cells = []
    for windows, note in ((3, UNDEFINED), (4, f"{NOT_THE_OPTIMUM} {UNDEFINED}")):
        row, lags = f"optimal p={windows}", best_lags(volatility, windows)["lags"]
        # The first window is one day by definition.
        cells.append(Cell(row, "h1", "lag", lags[0], Kind.INPUT))
        for i, lag in enumerate(lags[1:], 2):
            cells.append(Cell(row, f"h{i}", "lag", lag, Kind.EXACT, note=note))
        for asset, mse in _measures(volatility, lags)["mse"].items():
            cells.append(Cell(row, asset, "mse", mse, Kind.LOSS, note=note))
    return cells
