"""`covdyn replicate` as a user meets it: targets, mistakes, failures and the run's record."""

import hashlib
import sys

import pytest

from covdyn.studies import catalog
from runs import last_record, rebuilt, replicate, run, stamps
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


def test_a_failed_job_names_its_cause_and_its_log(tmp_path):
    broken = tmp_path / "data/derived/daily/gold_spot.parquet"
    replicate(tmp_path, "", "daily")
    broken.write_text("not Parquet")
    output = replicate(tmp_path, "", "vector_har/figure6", status=1)
    log = tmp_path / "results/quick/logs/vector_har/sample.log"
    assert f"in rule vector_har_sample; log: {log}" in output
    assert "Parquet" in output
    assert "Parquet" in log.read_text()
    assert "Traceback" not in output
    assert last_record(tmp_path)["unfinished_jobs"] == [str(log)]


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
