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
