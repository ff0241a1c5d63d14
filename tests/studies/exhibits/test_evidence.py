"""What a match is worth: its grade, its count of tries, and the measures of a whole table."""

import math

import numpy as np
import pandas as pd
import pytest

from covdyn.studies.exhibits.cells import Cell, Kind, read_cells, write_cells
from covdyn.studies.exhibits.scorecard import score, write_scorecard
from support import ROOT

RUNS = {"replications": 1000, "paper_replications": 1000}


@pytest.fixture
def judge(tmp_path):
    """From lines of published values and our cells to the two files, as a run writes them."""

    def judge(lines, cells):
        paths = [tmp_path / f"{name}.csv" for name in ("published", "ours", "card", "tables")]
        paths[0].write_text("\n".join(["row,column,statistic,value,note", *lines]))
        write_cells(cells, paths[1])
        write_scorecard(paths[:1], paths[1:2], ["study/table1"], *paths[2:])
        return pd.read_csv(paths[2]), pd.read_csv(paths[3]).iloc[0]

    return judge


@pytest.mark.parametrize(
    ("statistic", "published", "ours", "kind", "error", "evidence"),
    [
        ("s", "0.002", 0.0022, Kind.ESTIMATE, 0.02, "exact"),
        ("s", "-0.012809", -0.012781, Kind.ESTIMATE, 0.04, "firm"),
        ("s", "-0.012809", -0.001, Kind.ESTIMATE, 0.04, "weak"),
        ("s", "3", 3, Kind.EXACT, math.nan, "exact"),
        ("s", "10.0", 11.9, Kind.STATISTIC, math.nan, "firm"),
        ("s", "10.0", 12.1, Kind.STATISTIC, math.nan, "weak"),
        ("s", "0.50", 0.501, Kind.SIMULATED, 0.001, "exact"),
        # Equal digits by the luck of the draws.
        ("rate", "0.050", 0.050, Kind.RATE, math.nan, "weak"),
        ("rate", "0.885", 0.870, Kind.RATE, math.nan, "firm"),
        # The same gap, where the estimator's spread is 0.032.
        ("bias", "0.0003", -0.001, Kind.SIMULATED, 0.001, "firm"),
        ("mean", "0.0003", -0.001, Kind.SIMULATED, 0.001, "weak"),
        ("bias", "0.0003", -0.004, Kind.SIMULATED, 0.001, "weak"),
    ],
)
def test_one_rule_grades_every_kind(judge, statistic, published, ours, kind, error, evidence):
    cell = Cell("r", "c", statistic, ours, kind, std_error=error, **RUNS)
    row = judge([f"r,c,{statistic},{published},"], [cell])[0].iloc[0]
    assert (row["verdict"], row["evidence"]) == ("reproduced", evidence)
    assert math.isnan(row["tried"])


def test_an_outlier_in_our_run_does_not_widen_the_tolerance_of_a_spread(judge):
    cell = Cell("r", "c", "se", 0.619, Kind.SIMULATED, std_error=0.19, **RUNS)
    assert judge(["r,c,se,0.037,"], [cell])[0]["verdict"][0] == "differs"


@pytest.mark.parametrize(
    ("note", "verdict"), [("misprint: why", "differs"), ("doubtful: why", "not-computable")]
)
def test_an_unreliable_published_value_is_no_match(judge, note, verdict):
    row = judge([f"r,c,s,3,{note}"], [Cell("r", "c", "s", 3, Kind.EXACT)])[0].iloc[0]
    assert row["verdict"] == verdict
    assert note in row["reason"]
    assert pd.isna(row["evidence"])


def test_the_known_misprint_of_hafner_and_linton_is_not_reproduced():
    cells = read_cells(ROOT / "reference/multiplicative/table2.csv")
    rows = score("multiplicative", "table2", ROOT / "data/published/hl2010_table2.csv", cells)
    assert [row[2:4] for row in rows if row[8] != "reproduced"] == [["skew", "second_half_DJ"]]


@pytest.mark.parametrize(("other", "verdict"), [(10.0, "explained"), (20.0, "differs")])
def test_a_number_at_another_maximum_matches_only_through_the_papers(judge, other, verdict):
    cells = [
        Cell("r", "c", "s", 10.0, Kind.STATISTIC, disqualified="Another maximum."),
        Cell("r", "c", "s", other, Kind.STATISTIC, "second", note="The second maximum."),
    ]
    assert judge(["r,c,s,10.0,"], cells)[0]["verdict"][0] == verdict


@pytest.mark.parametrize(("declared", "tried"), [(1, 3), (3900, 3900)])
def test_an_explanation_counts_its_tries_and_is_graded_by_its_own_value(judge, declared, tried):
    cells = [
        Cell("r", "c", "s", value, Kind.STATISTIC, name, note="Why.", tried=declared)
        for name, value in (("", 1.0), ("a", 2.0), ("b", 10.01))
    ]
    row = judge(["r,c,s,10.0,"], cells)[0].iloc[0]
    assert list(row[["verdict", "evidence", "tried"]]) == ["explained", "exact", tried]
    assert f"Readings tried: {tried:,}." in row["reason"]


def test_the_placebo_swaps_values_within_a_statistic(judge):
    values = {("a", "s"): 100, ("b", "s"): 101, ("c", "s"): 200, ("a", "t"): 100}
    lines = [f"{row},c,{statistic},{value}.0," for (row, statistic), value in values.items()]
    cells = [Cell(row, "c", statistic, v, Kind.LOSS) for (row, statistic), v in values.items()]
    table = judge(lines, cells)[1]
    assert table["placebo_share"] == pytest.approx((1 / 2 + 1 / 2 + 0) / 3, abs=1e-4)
    assert math.isnan(table["rms_z"])


@pytest.mark.parametrize("shift", [0, 1.5])
def test_the_joint_measure_sees_a_shift_that_single_cells_do_not(judge, shift):
    """Both runs have an error of 0.01, and the shift is in errors of their difference."""
    theirs, ours = 1 + 0.01 * np.random.default_rng(0).standard_normal((2, 400))
    cells = [
        Cell(str(k), "c", "mean", value, Kind.SIMULATED, name, 0.01, note=name, **RUNS)
        for k, right in enumerate(ours)
        for name, value in (("", right + shift * 0.01 * 2**0.5), ("corrected", right))
    ]
    card, table = judge([f"{k},c,mean,{value:.4f}," for k, value in enumerate(theirs)], cells)
    assert (card["verdict"] == "reproduced").mean() > 0.95
    assert table["rms_z"] == pytest.approx(math.hypot(1, shift), rel=0.1)
    assert table["rms_z_corrected"] == pytest.approx(1, rel=0.1)
