import math
import shutil
import subprocess

import pytest

from covdyn.studies.exhibits.cells import Cell, Kind, read_cells
from covdyn.studies.exhibits.scorecard import score
from covdyn.studies.exhibits.tables import Table, number

RUNS = {"replications": 1000, "paper_replications": 1000}


@pytest.fixture
def judge(tmp_path):
    def judge(printed, *cells):
        lines = "".join(f"r,c,{statistic},{value},\n" for statistic, value in printed.items())
        (tmp_path / "printed.csv").write_text("row,column,statistic,value,note\n" + lines)
        rows = score("study", "table1", tmp_path / "printed.csv", list(cells))
        return rows[0][7:10]

    return judge


def cell(value, kind, statistic="s", **fields):
    return Cell("r", "c", statistic, value, kind, **fields)


@pytest.mark.parametrize(
    ("printed", "kind", "fields", "tolerance"),
    [
        ("0.50", Kind.SIMULATED, {"std_error": 0.01, **RUNS}, 0.005 + 3.5 * 0.01 * 2**0.5),
        ("0.50", Kind.ESTIMATE, {"std_error": 0.1}, 0.055),
        ("2.0", Kind.STATISTIC, {}, 0.55),
        ("2.37E-04", Kind.LOSS, {}, 0.5e-6 + 4.74e-6),
        ("3", Kind.EXACT, {}, 0.5),
    ],
)
def test_the_verdict_turns_at_the_tolerance(judge, printed, kind, fields, tolerance):
    for share, verdict in ((0.99, "reproduced"), (-0.99, "reproduced"), (1.01, "differs")):
        result = judge({"s": printed}, cell(float(printed) + share * tolerance, kind, **fields))
        assert result[:2] == [pytest.approx(tolerance), verdict]


def test_a_rate_pools_the_two_runs(judge):
    tolerance = 0.0005 + 3.5 * math.sqrt(0.025 * 0.975 * 2 / 1000)
    assert judge({"s": "0.050"}, cell(0, Kind.RATE, **RUNS))[:2] == [
        pytest.approx(tolerance),
        "differs",
    ]


def test_the_printed_standard_error_comes_first(judge):
    cells = cell(1.2, Kind.ESTIMATE, std_error=9), cell(9, Kind.STATISTIC, "se")
    assert judge({"s": "1.000", "se": "0.100"}, *cells)[:2] == [pytest.approx(0.0505), "differs"]


@pytest.mark.parametrize(("statistic", "verdict"), [(4.9, "reproduced"), (5.1, "differs")])
def test_a_p_value_follows_its_statistic(judge, statistic, verdict):
    cells = cell(0.9, Kind.P_VALUE), cell(statistic, Kind.STATISTIC, "statistic")
    assert judge({"s": "0.135", "statistic": "4.000"}, *cells)[1] == verdict


@pytest.mark.parametrize(
    ("value", "note", "verdict"),
    [(3, "Why.", "explained"), (4, "Why.", "differs"), (3, "", "differs")],
)
def test_a_variant_explains_only_if_it_matches_and_says_why(judge, value, note, verdict):
    variant = cell(value, Kind.EXACT, variant="other", note=note)
    assert judge({"s": "3"}, cell(1, Kind.EXACT), variant)[1] == verdict


def test_a_match_by_a_choice_made_to_match_is_only_explained(judge):
    assert judge({"s": "3"}, cell(3, Kind.EXACT, assumes="Ours."))[1:] == [
        "explained",
        "Ours. Readings tried: 1.",
    ]
    for other, verdict in ((3, "reproduced"), (4, "explained")):
        choices = [
            cell(v, Kind.EXACT, variant=n, assumes="Ours.") for v, n in ((3, ""), (other, "b"))
        ]
        assert judge({"s": "3"}, *choices)[1] == verdict


def test_nothing_is_reproduced_by_accident(judge):
    assert judge({"s": "3"}, cell(3, Kind.EXACT, caveat="STAND-IN"))[1:] == [
        "other-data",
        "STAND-IN",
    ]
    assert judge({"s": "3"}, cell(math.nan, Kind.STATISTIC))[1] == "differs"
    assert judge({"s": "3"}, cell(9, Kind.ESTIMATE, std_error=math.inf))[1] == "differs"
    assert judge({"s": ""}, cell(3, Kind.EXACT))[1] == "not-computable"
    with pytest.raises(LookupError, match="no cell"):
        judge({"s": "3"}, cell(3, Kind.EXACT, "another"))


@pytest.fixture
def awkward_table(tmp_path):
    name = r"=\input{x} 5% & $_#^~"
    table = Table(
        name, [["", name], [name, "x"]], 1, name, [[["[a]", number(-1e-9, 2)], ["*", name]]]
    )
    table.cells.append(Cell(name, "c", "s", 1.5, Kind.EXACT))
    table.write(tmp_path / "t.csv", tmp_path / "t.tex")
    return name


def test_text_stays_text_in_tables(tmp_path, awkward_table):
    assert r"\input" not in (tmp_path / "t.tex").read_text()
    assert "$0.00$" in (tmp_path / "t.tex").read_text()
    assert (tmp_path / "t.csv").read_text().splitlines()[1].startswith("'=")
    assert read_cells(tmp_path / "t.csv")[0].row == awkward_table


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_a_table_compiles(tmp_path, awkward_table):
    document = (
        r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{t}\end{document}"
    )
    (tmp_path / "d.tex").write_text(document)
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "d.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0
