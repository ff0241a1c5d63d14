"""The ranking on each data set, and the sets side by side."""

from __future__ import annotations

import math
from pathlib import Path

import pandas as pd

from covdyn.evaluation import findings
from covdyn.evaluation.page import write_tables
from covdyn.evaluation.scores import MEASURES
from covdyn.studies.comparison.saved import Saved
from covdyn.studies.data.provenance import joined
from covdyn.studies.exhibits.cells import Cell, Kind
from covdyn.studies.exhibits.tables import Table, Tex, number

_STAR = r"$^{*}$"  # before the number, so that the digits stay aligned


def write_ranking(saved: list[Path], csv: Path, tex: Path) -> None:
    """Cells are keyed by model, horizon and statistic; the LaTeX table shows the least horizon."""
    found = Saved.read(saved)
    report, first = found.report, found.report.horizons[0]
    losses = list(report.ranking["loss"].unique())
    header = [["Model", *(MEASURES[loss] for loss in losses), "p-value", "Days replaced"]]
    table = Table(f"{found.title}: mean losses {findings.ahead(first)}", header, 1, found.caveat)
    table.cells += [Cell("design", "", key, n, Kind.INPUT) for key, n in found.design.items()]
    table.cells.append(Cell("design", "", "level", report.level, Kind.INPUT))
    for horizon in report.horizons:
        table.cells += _cells(report, horizon)

    ranked = {loss: report.ranked(loss, first) for loss in losses}
    pvalues, rows = report.against_best(report.main_loss, first), []
    for model in findings.cells(report, first).index:
        means = [_starred(ranked[loss], model, _decimals(loss)) for loss in losses]
        replaced = ranked["frobenius"].loc[model, "replaced"]
        rows.append([model, *means, number(pvalues.get(model), 3), number(replaced, 0)])
    table.blocks.append(rows)
    table.notes += [
        report.setting,
        findings.legend(report),
        f"The p-values are of Diebold-Mariano tests against the first row, by "
        f"{MEASURES[report.main_loss]}.",
        *findings.caveats(report),
    ]
    table.write(csv, tex)


def _cells(report: findings.Report, horizon: int) -> list[Cell]:
    cells, column = [], str(horizon)
    for row in report.ranking[report.ranking["horizon"] == horizon].itertuples():
        cells.append(Cell(row.model, column, row.loss, row.mean, Kind.LOSS))
        if not math.isnan(row.mcs_pvalue):
            cells.append(Cell(row.model, column, f"{row.loss}_mcs", row.mcs_pvalue, Kind.P_VALUE))
        if row.loss == "frobenius":
            cells.append(Cell(row.model, column, "replaced", row.replaced, Kind.EXACT))
    for model, pvalue in report.against_best(report.main_loss, horizon).items():
        cells.append(Cell(model, column, "against_best", pvalue, Kind.P_VALUE))
    return cells


def _decimals(loss: str) -> int:
    return 2 if loss in ("frobenius", "spectral") else 3


def _starred(ranked: pd.DataFrame, model: str, decimals: int, less: float = 0.0) -> str:
    if model not in ranked.index:
        return number(None, 0)
    mark = _STAR if ranked["in_mcs"].fillna(False)[model] else ""
    return Tex(mark + number(ranked.loc[model, "mean"] - less, decimals))


def write_page_tables(saved: list[Path], tables: list[Path]) -> None:
    write_tables(Saved.read(saved).report, tables[0].parent)


def write_overview(saved: list[Path], names: dict[str, str], csv: Path, tex: Path) -> None:
    """`saved` has the files of each set in turn, and `names` their short titles."""
    sets = dict(zip(names, Saved.read_several(saved), strict=True))
    columns = [
        (name, horizon, found.report.ranked("qlike", horizon))
        for name, found in sets.items()
        for horizon in found.report.horizons
    ]
    header = [
        ["", *(names[name] for name, _, _ in columns)],
        ["Days ahead", *(str(horizon) for _, horizon, _ in columns)],
    ]
    table = Table("Mean QLIKE loss, less that of the best model", header, 1, blocks=[[]])
    table.caveat = joined(*(found.caveat for found in sets.values()))
    report = next(iter(sets.values())).report
    for model in dict.fromkeys(name for found in sets.values() for name in found.report.about):
        row = [model]
        for name, horizon, ranked in columns:
            row.append(_starred(ranked, model, 3, least := ranked["mean"].min()))
            if model in ranked.index:
                excess = ranked.loc[model, "mean"] - least
                table.cells.append(Cell(model, f"{name} {horizon}", "excess", excess, Kind.LOSS))
        table.blocks[0].append(row)
    table.notes += [
        findings.legend(report),
        "A dash marks a model that the data do not allow, or whose forecasts are mostly singular.",
    ]
    table.write(csv, tex)
