"""Tables of forecast errors (Tables 5 and 7), and whether the paper's conclusions hold."""

from __future__ import annotations

from pathlib import Path

from covdyn.evaluation.diebold_mariano import DieboldMariano
from covdyn.studies.data.provenance import joined
from covdyn.studies.exhibits.cells import Cell, Kind
from covdyn.studies.exhibits.tables import Table, Tex, number
from covdyn.studies.matrix_f.models import BENCHMARK
from covdyn.studies.matrix_f.saved import Losses, load_fits

MARKS = {1: r"\diamond", 5: "*", 10: r"\dagger"}
NOT_SIGNIFICANT = 100
# Each claim of the paper, as pairs (better, worse).
CLAIMS = {
    "CBF beats CAW": [("VT-CBF-HAR", "VT-CAW-HAR"), ("VT-CBF", "VT-CAW")],
    "HAR beats BEKK": [("VT-CBF-HAR", "VT-CBF"), ("VT-CAW-HAR", "VT-CAW")],
}


def significance(pvalue: float) -> int:
    """The smallest of the paper's levels, in percent, at which a test rejects."""
    return next((level for level in MARKS if pvalue < level / 100), NOT_SIGNIFICANT)


def write_errors(losses: list[Path], groups: dict[str, str], csv: Path, tex: Path) -> None:
    """`groups` has each file's key and title, and is empty for one file without factors."""
    saved, prefix = [Losses(path) for path in losses], "F-" if groups else ""
    columns = [column.split() for column in saved[0].by_column]
    stubs = ["", "Model"] if len(groups) > 1 else ["Model"]
    header = [
        [*[""] * len(stubs), *(Tex(f"${horizon}$") for horizon, _ in columns)],
        [*stubs, *(norm.capitalize() for _, norm in columns)],
    ]
    caption = f"{saved[0].provenance['title']}: mean forecast errors of diagonal models"
    table = Table(caption, header, len(stubs), joined(*(s.provenance["caveat"] for s in saved)))
    table.notes += [
        f"Each model is refitted daily to the last {saved[0].window:,} days.",
        Tex(r"The marks $\dagger$, $*$ and $\diamond$ say that"),
        f"{prefix}{BENCHMARK} is better at the 10%, 5% and 1% level, by a one-sided",
        "Diebold-Mariano test.",
    ]
    for group, (key, title) in zip(saved, (groups or {"": ""}).items(), strict=True):
        table.blocks.append([])
        for model in group.models:
            row, line = f"{key} {prefix}{model}".strip(), [title, prefix + model][-len(stubs) :]
            tests = {} if model == BENCHMARK else dict(group.compare(model, BENCHMARK))
            for column, daily in group.by_column.items():
                error, level = daily[model].mean(), NOT_SIGNIFICANT
                table.cells.append(Cell(row, column, "mean_error", error, Kind.LOSS))
                if test := tests.get(column):
                    level = significance(test.pvalue)
                    table.cells += [
                        Cell(row, column, "dm_statistic", test.statistic, Kind.STATISTIC),
                        Cell(row, column, "dm_level_percent", level, Kind.EXACT),
                    ]
                mark = rf"\rlap{{$^{{{MARKS[level]}}}$}}" if level in MARKS else ""
                line.append(number(error, 4, mark=mark))
            table.blocks[-1].append(line)
        for model, problem, count in group.problems:
            row = f"{key} {prefix}{model}".strip()
            table.cells.append(Cell(row, problem, "windows", count, Kind.EXACT))
            table.notes.append(
                f"{f'{title} {prefix}{model}'.strip()}: {problem} in {count:,} windows."
            )
    table.write(csv, tex)


def weigh(tests: list[DieboldMariano]) -> tuple[dict[str, int], str]:
    """Count the comparisons that favour a claim, and put the count into words."""
    counts = {
        "comparisons": len(tests),
        "lower": sum(test.mean_difference > 0 for test in tests),
        "significantly_lower": sum(test.pvalue < 0.05 for test in tests),
        "significantly_higher": sum(test.pvalue > 0.95 for test in tests),
    }
    _, lower, wins, defeats = counts.values()
    higher = sum(test.mean_difference < 0 for test in tests)
    if lower >= 0.75 * len(tests) and not defeats:
        return counts, "holds" if wins >= len(tests) / 2 else "leans that way"
    if higher >= 0.75 * len(tests) and not wins:
        return counts, "reversed" if defeats >= len(tests) / 2 else "leans the other way"
    return counts, "mixed"


def write_conclusions(
    fits: list[Path], losses: list[Path], titles: list[str], csv: Path, tex: Path
) -> None:
    header = [
        ["", "", "", *["Forecast error, of 12 comparisons"] * 3, ""],
        ["Claim", "Data", "BIC gain", "Lower", "Sig. lower", "Sig. higher", "Verdict"],
    ]
    table = Table("Do the paper's conclusions hold on the data at hand?", header, 2)
    records, saved = [load_fits(path) for path in fits], [Losses(path) for path in losses]
    for claim, pairs in CLAIMS.items():
        table.blocks.append([])
        for title, record, group in zip(titles, records, saved, strict=True):
            bic = {name: fit["bic"] for name, fit in record["models"].items()}
            gain = min(bic[worse] - bic[better] for better, worse in pairs)
            tests = [test for better, worse in pairs for _, test in group.compare(worse, better)]
            counts, verdict = weigh(tests)
            caveat = group.provenance["caveat"]
            for statistic, value in {"bic_gain": gain, **counts}.items():
                table.cells.append(
                    Cell(title, claim, statistic, value, Kind.EXACT, note=verdict, caveat=caveat)
                )
            label = title + " (simulated)" * ("STAND-IN" in caveat)
            shown = [str(count) for count in counts.values()][1:]
            table.blocks[-1].append([claim, label, number(gain, 1), *shown, verdict])
    table.notes += [
        "Each claim is tried on two pairs of models, at three horizons and in two norms.",
        "BIC gain is in sample, for the less favourable pair. Sig. is at 5%, one-sided.",
        "A claim leans one way if 9 comparisons do and none is significant the other way;",
        "it holds, or is reversed, if 6 are significant too.",
        joined(*(group.provenance["caveat"] for group in saved)),
    ]
    table.write(csv, tex)
