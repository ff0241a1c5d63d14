"""What a change of data, settings or machine rebuilds. test_installed.py has changes of code."""

import os
import signal
import subprocess
import time

import pytest

from runs import command, environment, rebuilt, replicate, stamps, tables

US = ["realized/check_us_15min_3", "matrix_f/fits_us_15min_3"]
SIMULATED = ["matrix_f/table1", "vector_har/table3", "exp_har/table1"]
EXPERIMENTS = ["matrix_f.estimators", "vector_har.rate", "exp_har.cusum"]


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    folder = tmp_path_factory.mktemp("one core")
    replicate(folder, "", *SIMULATED, "--cores", "1")
    assert len(tables(folder)) >= 6
    return tables(folder)


@pytest.fixture
def small_chunks(tmp_path):
    lines = [f"  {name}_experiment: {{chunk: 7}}" for name in EXPERIMENTS]
    (tmp_path / "small.yaml").write_text("\n".join(["monte_carlo:", *lines]))
    return ["--", "--configfile", tmp_path / "small.yaml"]


def test_pitfall_21_rebuilds_follow_the_data(tmp_path, mirror):
    targets = [*US, "matrix_f/fits_nss_dow10", "vector_har/table3"]
    descendants = {
        *("us_15min_3.parquet", "check_us_15min_3.csv"),
        *("fits_us_15min_3.json", "fits_us_15min_3.csv"),
    }
    table = tmp_path / "results/quick/matrix_f/fits_us_15min_3.tex"
    replicate(tmp_path, "", *targets)
    assert "STAND-IN" in table.read_text()

    before = stamps(tmp_path)
    assert "the mirror; checksum verified" in replicate(tmp_path, mirror, *targets)
    assert "STAND-IN" not in table.read_text()
    assert "table3.csv" not in rebuilt(tmp_path, before)

    raw = tmp_path / "data/raw/intraday/us_15min_3/AAPLUSUSD_M15.csv"
    raw.touch()
    (tmp_path / "data/derived/rcov/us_15min_3.parquet").touch()
    assert "Nothing to be done" in replicate(tmp_path, mirror, *targets)

    before, edited = stamps(tmp_path), raw.read_text().replace("\t128.103\t", "\t129.103\t", 1)
    raw.write_text(edited)
    os.utime(raw, (0, 0))
    assert "DIFFERS from the expected checksum" in replicate(tmp_path, mirror, *targets)
    assert rebuilt(tmp_path, before) == descendants
    assert "differs from the pin" in table.read_text()
    assert raw.read_text() == edited

    before, last = stamps(tmp_path), edited.splitlines()[-1]
    raw.write_text(f"{edited.rstrip()}\n{int(last[:4]) + 1}{last[4:]}\n")
    replicate(tmp_path, mirror, *targets)
    # One bar makes no day, so the matrices come out the same, and spare all that follows.
    assert rebuilt(tmp_path, before) == {"us_15min_3.parquet"}

    raw.write_text(edited.replace("129.103", "oops", 1))
    output = replicate(tmp_path, mirror, *US, status=1)
    assert "AAPLUSUSD_M15.csv, line 3, column 'Close': 'oops' is not a number" in output
    assert "Traceback" not in output


def test_two_cores_and_small_chunks_give_the_same_bytes(tmp_path, expected, small_chunks):
    replicate(tmp_path, "", *SIMULATED, "--cores", "2", *small_chunks)
    assert len(list(tmp_path.rglob("7-14.parquet"))) == len(EXPERIMENTS)
    assert tables(tmp_path) == expected


def test_the_run_after_a_killed_one_finishes_with_the_same_results(
    tmp_path, expected, small_chunks
):
    words = [*SIMULATED, "--cores", "2", *small_chunks]
    with subprocess.Popen(
        command(tmp_path, *words),
        env=environment(),
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    ) as process:
        while not any(tmp_path.glob("results/quick/work/*/*.parquet")):
            assert process.poll() is None
            time.sleep(0.02)
        os.killpg(process.pid, signal.SIGKILL)
    assert any((tmp_path / ".snakemake/locks").iterdir())
    assert tables(tmp_path).keys() < expected.keys()

    replicate(tmp_path, "", *words)
    assert tables(tmp_path) == expected
    assert not any(tmp_path.rglob("*.part"))


def test_a_live_runs_lock_holds(tmp_path):
    with subprocess.Popen(
        command(tmp_path, "matrix_f/table1"),
        env=environment(),
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    ) as process:
        while not any(tmp_path.glob("results/quick/logs/*/*.log")):
            assert process.poll() is None
            time.sleep(0.02)
        os.killpg(process.pid, signal.SIGSTOP)
        try:
            output = replicate(tmp_path, "", "matrix_f/table1", status=1)
        finally:
            os.killpg(process.pid, signal.SIGKILL)
    assert "cannot be locked" in output
