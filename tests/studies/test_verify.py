"""`covdyn verify`, on the reference copy and on copies of it with one thing changed."""

import json
import shutil

import pandas as pd
import pytest

from covdyn.cli.main import main
from support import ROOT


@pytest.fixture
def results(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return shutil.copytree(ROOT / "reference", tmp_path / "results")


def edit(path, column, change):
    frame = pd.read_csv(path, dtype=str, keep_default_na=False)
    frame.loc[0, column] = str(change(frame.loc[0, column]))
    frame.to_csv(path, index=False)


def findings(capsys, status):
    assert main(["verify", "--json"]) == status
    tables = json.loads(capsys.readouterr().out)["tables"]
    return {table["table"]: table["state"] for table in tables if table["state"] != "identical"}


def test_the_copy_has_every_table(results, capsys):
    assert findings(capsys, 0) == {}


@pytest.mark.parametrize(
    ("factor", "state", "status"), [(1.00001, "close", 0), (9, "different", 1)]
)
def test_a_changed_number(results, capsys, factor, state, status):
    edit(results / "multiplicative/table4.csv", "value", lambda value: factor * float(value))
    assert findings(capsys, status) == {"multiplicative/table4": state}


def test_a_changed_verdict_and_a_missing_table(results, capsys):
    edit(
        results / "scorecard.csv",
        "verdict",
        lambda old: "explained" if old == "differs" else "differs",
    )
    (results / "exp_har/table1.csv").unlink()
    assert findings(capsys, 1) == {"scorecard": "different", "exp_har/table1": "missing"}


def test_other_data_are_named_as_the_cause(results, capsys):
    edit(results / "vector_har/table4.csv", "caveat", lambda _: "STAND-IN")
    assert main(["verify", "vector_har"]) == 1
    assert "yours is marked 'STAND-IN'" in capsys.readouterr().out


def test_no_run_and_a_broken_table_are_bad_input(results, capsys):
    assert main(["verify", "--directory", "elsewhere"]) == 2
    (results / "matrix_f/table1.csv").write_text("a,b\n")
    assert main(["verify"]) == 2
    assert "table1.csv: not one of covdyn's tables" in capsys.readouterr().err


def recast(results, change):
    """Give every cell that rests on the copy's substitute for Application 1 another fate."""
    for path in (results / "matrix_f").glob("*.csv"):
        cells = pd.read_csv(path, dtype=str, keep_default_na=False)
        if (marked := cells["caveat"].str.startswith("OTHER DATA")).any():
            change(cells, marked)
            cells.to_csv(path, index=False)


def test_another_reason_for_the_same_substitute_is_no_difference(results, capsys):
    def reword(cells, marked):
        cells["caveat"] = cells["caveat"].str.replace("could not be had", "is a picture")

    recast(results, reword)
    assert set(findings(capsys, 0).values()) == {"close"}
    edit(results / "matrix_f/table3.csv", "value", lambda value: 9 * float(value))
    assert findings(capsys, 1)["matrix_f/table3"] == "different"


def test_tables_on_the_papers_own_data_are_listed_apart(results, capsys):
    def on_the_papers_data(cells, marked):
        cells.loc[marked, ["caveat", "value"]] = ["", "1.5"]

    recast(results, on_the_papers_data)
    card = pd.read_csv(results / "scorecard.csv", dtype=str, keep_default_na=False)
    card.loc[(card["study"] == "matrix_f") & (card["item"] == "table3"), "verdict"] = "differs"
    card.to_csv(results / "scorecard.csv", index=False)
    found = findings(capsys, 0)
    assert set(found.values()) == {"other-data"}
    assert found.keys() >= {"scorecard", "matrix_f/table3", "matrix_f/conclusions"}

    cells = pd.read_csv(results / "matrix_f/conclusions.csv", dtype=str, keep_default_na=False)
    cells.loc[cells["row"] == "Coins", "value"] = "99"
    cells.to_csv(results / "matrix_f/conclusions.csv", index=False)
    assert findings(capsys, 1)["matrix_f/conclusions"] == "different"
