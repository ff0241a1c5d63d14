"""Tables of estimates and diagnostic tests: Tables 3, 4 and 6, and their like on other data."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

from covdyn.studies.data.provenance import joined
from covdyn.studies.exhibits.cells import Cell, Kind
from covdyn.studies.exhibits.tables import Table, Tex, number
from covdyn.studies.matrix_f.designs import TEST_LAGS
from covdyn.studies.matrix_f.saved import load_fits

MODELS = ("VT-CBF", "VT-CBF-HAR")
VARIANCE_ERRATUM = (
    "Experiments matrix_f/table2 and matrix_f/table4: the published variance is too large, and "
    "the published statistic matches the test with a valid one."
)


def write_estimates(fits: list[Path], groups: dict[str, str], csv: Path, tex: Path) -> None:
    """`groups` has each file's key and title, and is empty for one file without factors."""
    records = [load_fits(path) for path in fits]
    models = [record["models"][name] for record in records for name in MODELS]
    size, lags = max(fit["size"] for fit in models), max(len(fit["lags"]) for fit in models)
    header = [
        ["", Tex(r"$\hat\nu$"), *[Tex(r"$\hat S$")] * size, *["Diagonals"] * lags, ""],
        ["", "", *(str(k + 1) for k in range(size)), *[""] * lags, "Persistence"],
    ]
    prefix, provenance = "F-" if groups else "", records[0]["provenance"]
    caption = f"{provenance['title']}: diagonal {prefix}VT-CBF and {prefix}VT-CBF-HAR estimates"
    table = Table(caption, header, 1, joined(*(r["provenance"]["caveat"] for r in records)))
    table.notes.append("Two-step standard errors are in brackets.")
    if groups:
        table.notes.append("They treat the factors as known.")
    else:
        table.notes.append(f"The rows are {', '.join(records[0]['assets'])}.")
    for name in MODELS:
        for record, (key, title) in zip(records, (groups or {"": ""}).items(), strict=True):
            fit, row = record["models"][name], f"{key} {prefix}{name}".strip()
            table.cells += _estimate_cells(row, fit)
            order = fit["title"].removeprefix("Diagonal ")
            table.blocks.append(_estimate_lines([prefix + order, title], fit, size, lags))
            table.notes += [
                f"{f'{title} {prefix}{order}'.strip()}: {note}" for note in fit["notes"]
            ]
    table.write(csv, tex)


def _estimate_cells(row: str, fit: dict[str, Any]) -> list[Cell]:
    cells = [Cell(row, "all", name, fit[name], Kind.LOSS) for name in ("loglik", "bic")]
    for name, (value, error) in fit["estimates"].items():
        note = "" if math.isfinite(error) else " ".join(fit["notes"])
        cells.append(Cell(row, name, "estimate", value, Kind.ESTIMATE, std_error=error, note=note))
        cells.append(Cell(row, name, "se", error, Kind.STATISTIC, note=note))
    return cells


def _estimate_lines(
    labels: list[str], fit: dict[str, Any], size: int, lags: int
) -> list[list[str]]:
    """As in the paper, a line of estimates and one of errors for each asset, with nu first."""
    padding = [""] * (lags - len(fit["lags"]))
    matrices = [Tex(rf"$\hat {lag[0]}_{lag[1]}$") for lag in fit["lags"]]
    lines = [[*[""] * (size + 1), *matrices, *padding, ""]]
    for i in range(1, max(fit["size"], 2) + 1):
        names = [f"nu{i}", *(f"S{max(i, j)}{min(i, j)}" for j in range(1, size + 1))]
        names += [*(f"{lag}_{i}{i}" for lag in fit["lags"]), *padding, f"persistence_{i}"]
        pairs = [fit["estimates"].get(name) for name in names]
        lines += [[number(p[k], 4, brackets=k == 1) if p else "" for p in pairs] for k in (0, 1)]
    stubs = [*filter(None, labels), Tex(rf"$\ell={fit['loglik']:.3f}$"), *[""] * len(lines)]
    return [[stub, *line] for stub, line in zip(stubs, lines, strict=False)]


def write_table4(fits: Path, csv: Path, tex: Path) -> None:
    record = load_fits(fits)
    header = [["Model", "Variance", "", *(Tex(f"$l={lags}$") for lags in TEST_LAGS)]]
    caption = f"{record['provenance']['title']}: inner-product tests of the two fits"
    table = Table(caption, header, 3, record["provenance"]["caveat"])
    statistics = {
        "statistic": (Tex(r"$\Pi_v(l)$"), Kind.STATISTIC),
        "p_value": ("p-value", Kind.P_VALUE),
    }
    for name in MODELS:
        fit = record["models"][name]
        table.blocks.append([])
        for variance, tests in fit["tests"].items():
            variant, note = ("", "") if variance == "published" else (variance, VARIANCE_ERRATUM)
            for place, (statistic, (label, kind)) in enumerate(statistics.items()):
                values = [math.nan if test[place] is None else test[place] for test in tests]
                table.blocks[-1].append([name, variance, label, *(number(v, 3) for v in values)])
                table.cells += [
                    Cell(name, f"l={lags}", statistic, value, kind, variant, note=note)
                    for lags, value in zip(TEST_LAGS, values, strict=True)
                ]
        table.notes += [f"{name}: {note}" for note in fit["notes"]]
    table.notes.append("The test with the published variance rejects too seldom.")
    table.write(csv, tex)


def write_orders(fits: Path, csv: Path, tex: Path) -> None:
    record = load_fits(fits)
    orders, best = record["orders"], min(order["bic"] for order in record["orders"])
    header = [["", *(Tex(f"$Q={order['q']}$") for order in orders if order["p"] == 1)]]
    caption = f"{record['provenance']['title']}: BIC of diagonal VT-CBF(P,Q), less the smallest"
    table = Table(caption, header, 1, record["provenance"]["caveat"])
    lines: dict[int, list[str]] = {}
    for order in orders:
        p, q = order["p"], order["q"]
        table.cells += [Cell(f"P={p}", f"Q={q}", s, order[s], Kind.LOSS) for s in ("loglik", "bic")]
        lines.setdefault(p, [Tex(f"$P={p}$")]).append(number(order["bic"] - best, 1))
        if not order["converged"]:
            table.notes.append(f"The fit of order ({p},{q}) did not converge.")
    table.blocks.append(list(lines.values()))
    table.notes.append("P counts lags of the data, and Q lags of the conditional mean.")
    table.write(csv, tex)
