"""Small made-up files of kinds that were once misread or refused, each with its right result."""

import json
from pathlib import Path

import pytest

import covdyn as cd
from covdyn.cli.main import main

FOLDER = Path(__file__).parent / "cases"
CASES = json.loads((FOLDER / "index.json").read_text())


def having(part):
    chosen = [case for case in CASES if part in case]
    return pytest.mark.parametrize("case", chosen, ids=lambda case: case["files"][0])


def test_every_file_is_a_case_with_a_result():
    named = {name for case in CASES if {"inspect", "result"} & set(case) for name in case["files"]}
    assert named == {path.name for path in FOLDER.iterdir()} - {"index.json"}


@having("inspect")
def test_inspect(case, capsys):
    expected = dict(case["inspect"])
    options = expected.pop("inspect_options", "").split()
    assert main(["inspect", str(FOLDER / case["files"][0]), "--json", *options]) == 0
    found = json.loads(capsys.readouterr().out)
    for key, value in expected.items():
        assert found[key] == (pytest.approx(value) if key.endswith("values") else value), key


@having("result")
def test_command(case, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status = main([str(FOLDER / w) if w in case["files"] else w for w in case["command"]])
    (out, err), expected = capsys.readouterr(), case["result"]
    assert status in ((0, 2) if "no_traceback" in expected else (0,)), err
    warnings = "".join(line for line in err.splitlines() if line.startswith("warning: "))
    for name in expected.get("warning_names", []):
        assert name in warnings
    if "variances" in expected:
        rcov = cd.read_rcov("out.csv")
        assert list(rcov) == list(expected["variances"])
        for asset, days in expected["variances"].items():
            found = rcov.xs(asset, level="asset")[asset].rename(lambda day: str(day.date()))
            assert found.to_dict() == pytest.approx(days, rel=1e-5)
    if "mean" in expected:
        record = json.loads(out)
        assert record["mean"][0] == pytest.approx(expected["mean"], rel=1e-5)
        for key in {"nobs", "origin"} & set(expected):
            assert record[key] == expected[key]
