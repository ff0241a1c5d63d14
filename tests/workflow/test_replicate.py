"""`covdyn replicate` as a user meets it: targets, mistakes, failures and the run's record."""

import hashlib
import json
import resource
import signal
import subprocess
import sys
import time

import psutil
import pytest

from covdyn.cli.main import main
from covdyn.studies import catalog
from runs import command, last_record, rebuilt, replicate, run, stamps
from support import ROOT

SNAKEMAKE = [sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile"]


def test_one_figure_is_built_from_nothing_and_then_from_cached_fits(tmp_path):
    output = replicate(tmp_path, "", "multiplicative/figure3")
    figure = tmp_path / "results/quick/multiplicative/figure3.png"
    assert {path.name for path in figure.parent.iterdir()} == {"figure3.png", "figure3.pdf"}
    assert rebuilt(tmp_path, {}) == {
        *("djia.parquet", "nasdaq.parquet", "fits.json", "daily.parquet", "figure3.png")
    }
    assert "4 jobs finished in" in output
    assert "jobid:" not in output
    assert len(output.splitlines()) < 25

    before, picture = stamps(tmp_path), figure.read_bytes()
    figure.unlink()
    replicate(tmp_path, "", "multiplicative/figure3")
    assert rebuilt(tmp_path, before) == {"figure3.png"}
    assert figure.read_bytes() == picture


def test_the_record_has_versions_commit_seed_checksums_and_times(tmp_path, mirror):
    replicate(tmp_path, mirror, "vector_har/figure6", "--", "--config", "seed=7")
    record = last_record(tmp_path)
    assert record["seed"] == 7
    assert record["versions"].keys() >= {"python", "covdyn", "numpy", "snakemake"}
    assert record["commit"].startswith(run(["git", "rev-parse", "HEAD"], cwd=ROOT).strip())
    checksums = record["data"]["sha256"]
    assert len(checksums) == 2
    for path, checksum in checksums.items():
        assert hashlib.sha256((tmp_path / path).read_bytes()).hexdigest() == checksum
    assert {name: study["jobs"] for name, study in record["studies"].items()} == {
        "data": 2,
        "vector_har": 2,
    }
    assert record["studies"]["vector_har"]["cpu_seconds"] > 0


def test_a_table_that_a_failed_run_left_is_stale_until_it_is_remade(tmp_path, mirror, capsys):
    run_it = [sys.executable, "-m", "covdyn", "replicate", "multiplicative/table2"]
    verify = ["verify", "multiplicative/table2", "--directory", str(tmp_path)]
    raw, log = "data/raw/daily/djia.csv", "results/logs/multiplicative/paper/application.log"
    run(run_it, 0, mirror, cwd=tmp_path)
    assert main(verify) == 0

    lines = (tmp_path / raw).read_text().splitlines(keepends=True)
    (tmp_path / raw).write_text("".join(lines[:200]))
    assert main(verify) == 1
    assert f"stale, as {raw} has changed" in capsys.readouterr().out
    for _ in range(2):
        output = run(run_it, 1, mirror, cwd=tmp_path)
        assert "covdyn: error: djia and nasdaq share 0 days" in output
        assert f"in rule multiplicative_application; log: {tmp_path / log}" in output
        assert output.lower().count("error") == 1
    record = json.loads(max((tmp_path / "results/runs").iterdir()).read_text())
    assert record["unfinished_jobs"] == [str(tmp_path / log)]
    assert main(verify) == 1


def test_a_folder_that_cannot_be_written_gets_one_line(tmp_path, capsys):
    if sys.platform == "linux":  # not even root can write here
        assert main(["replicate", "daily", "--directory", "/proc/self"]) == 2
        assert "cannot be the working directory" in capsys.readouterr().err
    (tmp_path / "results").write_text("a file in the folder's place")
    output = replicate(tmp_path, "", "vector_har/table3", status=1)
    assert "covdyn: error: results: Not a directory" in output
    assert "Traceback" not in output


def test_a_full_disk_gets_one_line(tmp_path):
    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))

    output = run(command(tmp_path, "vector_har/table3"), 1, preexec_fn=little_room)
    assert "File too large" in output
    assert "Traceback" not in output


def test_ctrl_c_while_snakemake_loads_gets_one_line(tmp_path):
    with subprocess.Popen(command(tmp_path, "daily"), stderr=subprocess.PIPE, text=True) as process:
        while "covdyn.studies.run" not in psutil.Process(process.pid).cmdline():
            time.sleep(0.005)
        process.send_signal(signal.SIGINT)
        assert process.stderr.read() == "covdyn: interrupted\n"
    assert process.returncode == 130


def test_a_dry_run_makes_nothing_and_the_users_config_keeps_it_quick(tmp_path):
    output = replicate(tmp_path, "", "matrix_f/table1", "--dry-run", "--", "--config", "seed=1")
    assert "results/quick/matrix_f/table1.csv" in output
    assert not (tmp_path / "results").exists()


def test_the_list_has_every_target(tmp_path):
    listed = [line.split()[0] for line in replicate(tmp_path, "", "--list").splitlines()]
    assert sorted(listed) == sorted(catalog.targets(quick=True))
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["matrix_f/tabel1"], "did you mean 'matrix_f/table1'"),
        (["--", "--config", "sead=1"], "unknown config key 'sead' (did you mean 'seed'?)"),
        (
            ["--", "--config", "data={ofline: true}"],
            "under data: 'ofline' (did you mean 'offline'?)",
        ),
    ],
)
def test_mistakes_are_named(tmp_path, words, message):
    output = replicate(tmp_path, "", *words, status=2)
    assert message in output
    assert "Traceback" not in output


def test_the_workflow_passes_snakemakes_lint(tmp_path):
    assert "in a good condition" in run([*SNAKEMAKE, "--lint", "--directory", tmp_path])
