"""After any history of edits, deletions, failures and kills, a run that exits 0 leaves what a run
from nothing would. COVDYN_TEST_HISTORIES=20 tries more histories than the one that always runs."""

import os
import random
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress

import numpy as np
import pandas as pd
import psutil
import pytest

from runs import environment, rebuilt, run, stamps
from support import ROOT

# One follows from two raw files by way of three others, and one from the seed by way of its draws.
WANTED = [f"results/quick/vector_har/{name}" for name in ("figure6.png", "table3.csv")]
ROUNDS = 4


def write_prices(folder, version):
    """`version` None makes a file that is too short, and so fails the second job that sees it."""
    dates = pd.bdate_range("2017-06-01", "2020-12-31")
    prices = 100 * np.exp(
        np.random.default_rng(version or 0).normal(0, 0.01, (2, len(dates))).cumsum(1)
    )
    raw = folder / "data/raw/daily"
    raw.mkdir(parents=True, exist_ok=True)
    gold = pd.DataFrame({"Date": dates.strftime("%b %d, %Y"), "Price": prices[0]})
    gold[: 200 if version is None else None].to_csv(raw / "gold_spot.csv", index=False)
    index = pd.DataFrame({"Date": dates, "SP500": prices[1]})
    index.to_csv(
        raw / "sp500_index.csv.gz", index=False, compression={"method": "gzip", "mtime": 0}
    )
    for path in raw.iterdir():  # as old as can be, so that no date gives the change away
        os.utime(path, (0, 0))


def snakemake(folder, seed):
    words = [*WANTED, "--snakefile", ROOT / "Snakefile", "--directory", folder, "--cores", "2"]
    return [sys.executable, "-m", "snakemake", *words, "--config", "quick=True", f"seed={seed}"]


def contents(folder):
    return [(folder / name).read_bytes() for name in WANTED]


@pytest.fixture(scope="module")
def from_nothing(tmp_path_factory):
    """The two outputs, for each version of the prices and of the seed."""
    folders = [tmp_path_factory.mktemp("fresh") for _ in range(2)]
    for version, folder in enumerate(folders):
        write_prices(folder, version)
        run(snakemake(folder, version))
    figures, tables = zip(*map(contents, folders), strict=True)
    assert figures[0] != figures[1]
    assert tables[0] != tables[1]
    return folders[0], figures, tables


class History:
    def __init__(self, folder, rng):
        self.folder, self.rng, self.version, self.seed, self.story = folder, rng, 0, 0, []

    def some_file(self, *endings):
        made = [*(self.folder / "results").rglob("*"), *(self.folder / "data/derived").rglob("*")]
        files = sorted(path for path in made if path.suffix in endings)
        self.story.append(path := self.rng.choice(files or [self.folder / "nothing"]))
        path.touch()
        return path

    def change_the_data(self):
        self.version = 1 - self.version
        write_prices(self.folder, self.version)

    def change_the_seed(self):
        self.seed = 1 - self.seed

    def edit_an_output(self):
        path = self.some_file(".parquet", ".csv", ".png")
        status, content = path.stat(), path.read_bytes()
        path.write_bytes(content[:-1] + b"?")
        os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))

    def cut_a_file_short(self):
        os.truncate(self.some_file(".parquet", ".csv", ".png", ".stamp"), 100)

    def delete_a_file(self):
        self.some_file(".parquet", ".csv", ".png", ".stamp").unlink()

    def lose_the_hidden_folder(self):
        shutil.rmtree(self.folder / ".snakemake", ignore_errors=True)

    def fail_on_bad_data(self):
        write_prices(self.folder, None)
        assert "do not all cover" in run(snakemake(self.folder, self.seed), status=1)
        write_prices(self.folder, self.version)

    def kill_one_job(self):
        self._interrupt(lambda run, job: job.kill())

    def kill_the_run(self):
        how = self.rng.choice([signal.SIGKILL, signal.SIGTERM, signal.SIGINT])
        self._interrupt(lambda run, job: os.killpg(run.pid, how))

    def _interrupt(self, strike):
        """After a change that gives the run work, strike as one of its jobs starts."""
        self.rng.choice([self.change_the_data, self.change_the_seed])()
        spared, seen = self.rng.randrange(2), set()
        quiet = {"stderr": subprocess.DEVNULL, "start_new_session": True}
        with psutil.Popen(snakemake(self.folder, self.seed), env=environment(), **quiet) as process:
            while process.poll() is None and len(seen) <= spared:
                with suppress(psutil.Error, ProcessLookupError):
                    # The jobs are the children of the server that forks them.
                    jobs = {job for child in process.children() for job in child.children()} - seen
                    if jobs and len(seen := seen | jobs) > spared:
                        strike(process, jobs.pop())
                time.sleep(0.005)


QUIET = ["change_the_data", "change_the_seed", "edit_an_output", "cut_a_file_short"]
QUIET += ["delete_a_file", "lose_the_hidden_folder"]
VIOLENT = ["fail_on_bad_data", "kill_one_job", "kill_the_run", "change_the_data"]


@pytest.mark.parametrize("seed", range(int(os.environ.get("COVDYN_TEST_HISTORIES", 1))))
def test_a_run_that_exits_0_is_never_stale(tmp_path, from_nothing, seed):
    built, figures, tables = from_nothing
    rng = random.Random(seed)
    history = History(shutil.copytree(built, tmp_path / "run"), rng)
    for violent in rng.sample(VIOLENT, ROUNDS):
        events = [violent, *rng.sample(QUIET, 3)]
        rng.shuffle(events)
        for event in events:
            history.story.append(event)
            getattr(history, event)()
        run(snakemake(history.folder, history.seed))
        expected = [figures[history.version], tables[history.seed]]
        assert contents(history.folder) == expected, history.story


def test_nothing_reruns_without_need(tmp_path, from_nothing):
    folder = tmp_path / "a copy"
    shutil.copytree(from_nothing[0], folder, ignore=shutil.ignore_patterns(".*"))
    for place, name in enumerate(["results", "data/derived", "data/raw"]):
        for path in (folder / name).rglob("*"):
            os.utime(path, (place, place))
    next(folder.rglob("0-20.parquet")).unlink()
    assert "Nothing to be done" in run(snakemake(folder, 0))

    (folder / "data/derived/daily/gold_spot.parquet").write_text("not Parquet")
    before = stamps(folder)
    run(snakemake(folder, 0))
    assert rebuilt(folder, before) == {"gold_spot.parquet"}


def test_results_without_stamps_as_the_release_left_them_are_remade(tmp_path, from_nothing):
    folder = shutil.copytree(from_nothing[0], tmp_path / "run", ignore=lambda *_: ["stamps"])
    (folder / WANTED[1]).write_text("from older code")
    run(snakemake(folder, 0))
    assert contents(folder) == contents(from_nothing[0])
