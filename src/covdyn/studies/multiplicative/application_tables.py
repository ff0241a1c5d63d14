"""Tables 2 to 5, the local maxima of their likelihoods, and the tests side by side."""

from __future__ import annotations

import math
from dataclasses import replace
from pathlib import Path

from covdyn.studies.exhibits.cells import Cell, Kind
from covdyn.studies.exhibits.tables import Table, Tex, number, write_all
from covdyn.studies.multiplicative import records
from covdyn.studies.multiplicative.application import BANDWIDTH, PARAMETERS, PORTMANTEAU_LAGS
from covdyn.studies.multiplicative.records import Record

SAMPLES = {"full": "Full sample", "first_half": "First half", "second_half": "Second half"}
MODELS = {
    "stationary": "stationary asymmetric BEKK",
    "locally_stationary": "multiplicative model, step 2",
    "efficient": "multiplicative model, efficient step",
}
MOMENTS = {
    "mean": ("Mean", 6),
    "std": ("Standard deviation", 4),
    "skew": ("Skewness", 4),
    "kurt": ("Kurtosis", 2),
}
CHOSEN_STEP = (
    "Experiment multiplicative/table5_efficient: the paper does not say which step it reports, and "
    "this matches step 2 but not the efficient one."
)
SECOND_PEAK = (
    "Experiment multiplicative/peaks: the likelihood has several local maxima, and the published "
    "value is that of the second largest."
)
OTHER_MAXIMUM = (
    "Ours is at the largest local maximum of the second half's likelihood, and the published "
    "estimates are near the second largest, so any agreement is by chance."
)
# Both steps; Cholesky roots; the signs of the rescaled returns; and two other bandwidths.
TABLE5_READINGS = 6
PORTMANTEAU_READINGS = 13_488


def write_tables(fits: Path, csv: list[Path], tex: list[Path]) -> None:
    """table2 to table5, table5_efficient, peaks and tests."""
    record = records.load(fits)
    models = [_estimates(record, model) for model in MODELS]
    tables = [_moments(record), _var(record), *models, _peaks(record), _tests(record)]
    write_all(tables, csv, tex)


def _new(record: Record, what: str, header: list[list[str]], stubs: int = 1) -> Table:
    return Table(f"Dow Jones and NASDAQ, {record['span']}: {what}", header, stubs, record["caveat"])


def _symbol(name: str) -> Tex:
    letters = name.rstrip("0123456789")
    return Tex("$" + "\\" * (len(letters) > 1) + f"{letters}_{{{name[len(letters) :]}}}$")


def _moments(record: Record) -> Table:
    header = [["", *(title for title in SAMPLES.values() for _ in "12")], ["", *["DJ", "NQ"] * 3]]
    table, columns = _new(record, "daily log returns", header), record["moments"]
    table.blocks = [[], []]
    for row in columns["full_DJ"]:
        label, decimals = MOMENTS.get(row) or (_symbol(row), 3)
        line = [label, *(number(column[row][0], decimals) for column in columns.values())]
        table.blocks[row not in MOMENTS].append(line)
        table.cells += [
            Cell(row, name, "value", column[row][0], Kind.ESTIMATE, std_error=column[row][1])
            for name, column in columns.items()
        ]
    table.notes.append("The kurtosis is not in excess of 3. The last rows are autocorrelations.")
    if dropped := len(record["dropped_dates"]):
        table.notes.append(f"Dates with one price only, and dropped: {dropped}.")
    return table


def _pair_cells(
    row: str, column: str, value: float, error: float, variant: str = "", note: str = ""
) -> list[Cell]:
    return [
        Cell(row, column, "estimate", value, Kind.ESTIMATE, variant, std_error=error, note=note),
        Cell(row, column, "se", error, Kind.STATISTIC, variant, note=note),
    ]


def _paired_header() -> list[list[str]]:
    return [
        ["", *(title for title in SAMPLES.values() for _ in "12")],
        ["", *["Estimate", "Error"] * 3],
    ]


def _var(record: Record) -> Table:
    table = _new(record, "VAR(1) estimates", _paired_header())
    table.blocks = [[]]
    for row in record["var"]["full"]:
        line: list[str] = [_symbol(row)]
        for column in SAMPLES:
            value, error = record["var"][column][row]
            line += [number(value, 6), number(error, 6, brackets=True)]
            table.cells += _pair_cells(row, column, value, error)
        table.blocks[0].append(line)
    bic = record["bic"]
    table.notes.append(
        "Standard errors are robust to heteroskedasticity (HC1). Schwarz's criterion picks order "
        f"{bic.index(min(bic))} among 0 to {len(bic) - 1}, "
        f"and {bic.index(min(bic[1:]))} if 0 is barred."
    )
    return table


def _pairs(fit: Record) -> list[tuple[float, float]]:
    return [(value, math.sqrt(fit["covariance"][k][k])) for k, value in enumerate(fit["estimates"])]


def _fit_cells(fit: Record, column: str, variant: str = "", note: str = "") -> list[Cell]:
    persistence, error = fit["persistence"]
    return [
        *(
            cell
            for row, pair in zip(PARAMETERS, _pairs(fit), strict=True)
            for cell in _pair_cells(row, column, *pair, variant, note)
        ),
        Cell(
            "pers", column, "value", persistence, Kind.ESTIMATE, variant, std_error=error, note=note
        ),
        Cell("port", column, "value", fit["portmanteau"], Kind.STATISTIC, variant, note=note),
    ]


def _estimates(record: Record, model: str) -> Table:
    table, best = _new(record, MODELS[model], _paired_header()), []
    table.notes.append(
        "Fitted to the VAR(1) residuals. Standard errors are robust. pers is the persistence, and "
        f"port the portmanteau statistic with {PORTMANTEAU_LAGS} lags."
    )
    if model != "stationary":
        table.notes.append(f"The bandwidth is {BANDWIDTH} of each sample.")
    for column, (highest, *lower) in record[model].items():
        best.append(highest)
        cells = _fit_cells(highest, column)
        if model == "locally_stationary":
            cells += _fit_cells(record["efficient"][column][0], column, "efficient step")
            cells = [replace(cell, assumes=CHOSEN_STEP, tried=TABLE5_READINGS) for cell in cells]
        # Elsewhere the published estimates are at the largest maximum.
        if lower and column == "second_half":
            tried = cells[0].tried + len(lower)
            second = _fit_cells(lower[0], column, "second peak", SECOND_PEAK)
            cells = [replace(cell, disqualified=OTHER_MAXIMUM) for cell in cells]
            cells += [replace(cell, tried=tried) for cell in second]
        if (other := record["one_var"].get(model, {}).get(column)) is not None:
            cells.append(Cell("port", column, "value", other, Kind.STATISTIC, "one VAR"))
        table.cells += [
            replace(cell, tried=PORTMANTEAU_READINGS) if cell.row == "port" else cell
            for cell in cells
        ]
        table.notes += [f"{SAMPLES[column]}: {note}" for note in highest["notes"]]
    table.blocks = [
        [
            [
                _symbol(row),
                *(number(v, 4, k == 1) for fit in best for k, v in enumerate(_pairs(fit)[at])),
            ]
            for at, row in enumerate(PARAMETERS)
        ],
        [
            [
                "pers",
                *(number(v, 4, k == 1) for fit in best for k, v in enumerate(fit["persistence"])),
            ],
            ["port", *(text for fit in best for text in (number(fit["portmanteau"], 2), ""))],
        ],
    ]
    return table


def _peaks(record: Record) -> Table:
    header = [["", "", "Gap", *map(_symbol, PARAMETERS), "pers"]]
    table = _new(record, "the local maxima of each likelihood", header, 2)
    for model, label in {
        "stationary": "Stationary",
        "locally_stationary": "Multiplicative",
    }.items():
        table.blocks.append([])
        for column, peaks in record[model].items():
            for rank, fit in enumerate(peaks, 1):
                gap, values = (
                    peaks[0]["loglik"] - fit["loglik"],
                    [*fit["estimates"], fit["persistence"][0]],
                )
                line = [
                    label,
                    SAMPLES[column],
                    number(gap, 2),
                    *(number(v, 2) for v in values[:-1]),
                    number(values[-1], 3),
                ]
                table.blocks[-1].append(line)
                table.cells.append(Cell(f"{model} {column}", f"peak {rank}", "gap", gap, Kind.LOSS))
    table.notes.append(
        "From the default starting points. Gap is the log-likelihood below the largest."
    )
    return table


def _tests(record: Record) -> Table:
    header = [["Hypothesis", "Test", "Statistic", "df", "p-value"]]
    table = _new(record, "the published tests, and ours", header, 2)
    tests = {
        "The long-run covariance is constant": {
            "as published": record["constancy"]["published"],
            "score": record["constancy"]["score"],
            "bootstrap": record["constancy"]["bootstrap"],
        },
        "Multiplicative model: equal halves": {
            "as published": record["wald"]["locally_stationary"][0][0],
            "score": record["split"]["score"],
            "bootstrap": record["split"]["bootstrap"],
        },
        "Stationary model: equal halves": {"as published": record["wald"]["stationary"][0][0]},
    }
    for hypothesis, methods in tests.items():
        table.blocks.append([])
        for method, test in methods.items():
            numbers = [
                number(test["statistic"], 2),
                number(test["df"], 0),
                number(test["pvalue"], 4),
            ]
            table.blocks[-1].append([hypothesis, method, *numbers])
            table.cells += [
                Cell(hypothesis, method, "statistic", test["statistic"], Kind.STATISTIC),
                Cell(hypothesis, method, "df", test["df"], Kind.EXACT),
                Cell(hypothesis, method, "p_value", test["pvalue"], Kind.P_VALUE),
            ]
    table.notes.append(
        "The published tests reject true hypotheses far too often. Our score statistic is compared "
        f"with its chi-squared limit, and with {record['draws']} bootstrap draws under the null, "
        "which is covdyn's default."
    )
    return table
