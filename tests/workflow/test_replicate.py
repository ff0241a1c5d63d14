"""The real workflow, through `covdyn replicate`, in folders of its own."""

import os
import subprocess
import sys

import pandas as pd
import pytest

from support import ROOT

US = ["realized/check_us_15min_3", "matrix_f/fits_us_15min_3"]


def replicate(folder, mirror, *words, status=0):
    command = [
        sys.executable,
        "-m",
        "covdyn",
        "replicate",
        "--quick",
        "--directory",
        folder,
        *words,
    ]
    environment = {**os.environ, "COVDYN_DATA_MIRROR": str(mirror)}
    result = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert result.returncode == status, result.stderr
    return result.stdout + result.stderr


def stamps(folder):
    files = [path for kind in ("csv", "parquet", "json") for path in folder.rglob(f"*.{kind}")]
    return {path: path.stat().st_mtime_ns for path in files if "raw" not in path.parts}


def rebuilt(folder, before):
    return {path.name for path, stamp in stamps(folder).items() if before.get(path) != stamp}


def test_with_no_data_everything_is_built_marked_and_then_left_alone(tmp_path):
    folder = tmp_path / "a folder"
    output = replicate(folder, "")
    assert "us_15min_3: NOT AVAILABLE, so a stand-in takes its place" in output
    assert [path.name for path in (folder / "results").iterdir()] == ["quick"]

    card = pd.read_csv(folder / "results/quick/scorecard.csv")
    assert len(card) == sum(len(pd.read_csv(p)) for p in (ROOT / "data/published").glob("*.csv"))
    assert not card.duplicated(["study", "item", "row", "column", "statistic"]).any()
    card = card.query("study == 'matrix_f'")
    applications = card[card["item"].isin(["table3", "table4", "table5", "table6", "table7"])]
    assert set(applications["verdict"]) == {"other-data"}
    assert applications["reason"].str.contains("STAND-IN").all()
    assert card.query("verdict == 'reproduced'")["reason"].str.contains("REDUCED RUN").all()
    assert "quick run" in (folder / "results/quick/report.md").read_text()

    before = stamps(folder)
    output = replicate(folder, "")
    assert "Nothing to be done" in output
    assert "Data sources:" in output
    assert rebuilt(folder, before) == set()


def test_rebuilds_follow_the_data(tmp_path, mirror):
    targets = [*US, "matrix_f/fits_nss_dow10", "matrix_f/table1"]
    table = tmp_path / "results/quick/matrix_f/fits_us_15min_3.tex"
    replicate(tmp_path, "", *targets)
    assert "STAND-IN" in table.read_text()

    before = stamps(tmp_path)
    assert "the mirror; matches the pin" in replicate(tmp_path, mirror, *targets)
    assert "STAND-IN" not in table.read_text()
    assert "table1.csv" not in rebuilt(tmp_path, before)

    raw = tmp_path / "data/raw/intraday/us_15min_3/AAPLUSUSD_M15.csv"
    raw.touch()
    assert "Nothing to be done" in replicate(tmp_path, mirror, *targets)

    before, edited = stamps(tmp_path), raw.read_text().replace("\t128.103\t", "\t129.103\t", 1)
    raw.write_text(edited)
    os.utime(raw, (0, 0))
    assert "DIFFERS from the pin" in replicate(tmp_path, mirror, *targets)
    assert rebuilt(tmp_path, before) == {
        "us_15min_3.parquet",
        "check_us_15min_3.csv",
        "fits_us_15min_3.json",
        "fits_us_15min_3.csv",
    }
    assert "differs from the pin" in table.read_text()
    assert raw.read_text() == edited

    raw.write_text(edited.replace("129.103", "oops", 1))
    output = replicate(tmp_path, mirror, *US, status=1)
    assert "AAPLUSUSD_M15.csv, line 3, column 'Close': 'oops' is not a number" in output
    assert "Traceback" not in output


def test_a_dry_run_makes_nothing_and_the_users_config_keeps_it_quick(tmp_path):
    output = replicate(tmp_path, "", "matrix_f/table1", "--dry-run", "--", "--config", "seed=1")
    assert "results/quick/matrix_f/table1.csv" in output
    assert not (tmp_path / "results").exists()


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (["matrix_f/tabel1"], 2, "did you mean 'matrix_f/table1'"),
        (["--dry-run", "--", "--config", "sead=1"], 1, "'sead' was unexpected"),
    ],
)
def test_mistakes_are_named(tmp_path, words, status, message):
    assert message in replicate(tmp_path, "", *words, status=status)
