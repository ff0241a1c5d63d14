"""The jobs of the replication that version 0.1.0 had, beside that version.

The two workflows run at the same time, on one core each, so that both meet the same machine. The
experiments do a tenth of their replications, and count ten times. The report, the scorecard and the
notebooks are left out, as they now cover more studies.
"""

from __future__ import annotations

import os
import subprocess
import sys
import sysconfig
import tempfile
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import yaml

from benchmarks._data import MIRROR, ROOT
from benchmarks._measure import Row, agree
from covdyn.studies.run.jobs import cost_in

RELEASE = "8ba83a63f989723ee56bced9643ef17ee3506ad5"
SHARE = 10
LEFT_OUT = ("notebooks/", "comparison/overview", "comparison/own")
# These experiments use a default estimator or standard error that has changed since.
CHANGED = ("multiplicative", "vector_har.rate")


def _run(*command: object, **environment: str) -> str:
    done = subprocess.run(
        list(map(str, command)), env=os.environ | environment, capture_output=True, text=True
    )
    if done.returncode:
        raise SystemExit(f"{' '.join(map(str, command[:4]))} failed:\n{done.stderr}")
    return done.stdout


def _install(folder: Path) -> Path:
    """In an environment that borrows only its dependencies from this one. Return its Python."""
    source, environment, tools = folder / "source", folder / "venv", Path(sys.executable).parent
    _run("git", "clone", "--quiet", "--no-checkout", ROOT, source)
    _run("git", "-C", source, "checkout", "--quiet", RELEASE)
    _run(sys.executable, "-m", "venv", "--without-pip", environment)
    packages = Path(sysconfig.get_path("purelib", vars={"base": str(environment)}))
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"), encoding="utf-8")
    pip = "-m", "pip", "install", "--no-deps", "--no-build-isolation", "--no-index"
    python = environment / "bin/python"
    _run(python, *pip, source, PATH=f"{tools}{os.pathsep}{os.environ['PATH']}")
    return python


def _write_config(source: Path, path: Path) -> None:
    config = yaml.safe_load((source / "workflow/config.yaml").read_text(encoding="utf-8"))
    counts = {name: s["replications"] // SHARE for name, s in config["monte_carlo"].items()}
    settings = {name: {"replications": count, "chunk": count} for name, count in counts.items()}
    path.write_text(yaml.safe_dump({"monte_carlo": settings}), encoding="utf-8")


def _costs(python: Path, targets: list[str], config: Path, folder: Path) -> dict[Path, float]:
    """Each job's CPU seconds, by its log."""
    options = "--cores", 1, "--directory", folder, "--", "--configfile", config
    _run(python, "-m", "covdyn", "replicate", *targets, *options, COVDYN_DATA_MIRROR=str(MIRROR))
    costs = {log.relative_to(folder): cost_in(log) for log in folder.glob("[dr]*/**/*.log")}
    return {
        log: cost.cpu_seconds * (SHARE if log.parent.name.endswith("_experiment") else 1)
        for log, cost in costs.items()
        if cost is not None
    }


def _check_draws(theirs: Path, ours: Path) -> None:
    for path in sorted(theirs.glob("results/work/*_experiment/*.parquet")):
        if not path.parent.name.startswith(CHANGED):
            expected = pd.read_parquet(path).set_index(["design", "replication"])
            found = pd.read_parquet(ours / path.relative_to(theirs)).set_index(
                ["design", "replication"]
            )
            found = found.loc[expected.index, expected.columns]
            numbers = (draws.astype(float).fillna(-1) for draws in (found, expected))
            agree(path.parent.name, *numbers, rtol=1e-3, atol=1e-4)


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        release, config = _install(folder), folder / "config.yaml"
        _write_config(folder / "source", config)
        listed = [
            line.split()[0]
            for line in _run(release, "-m", "covdyn", "replicate", "--list").splitlines()
        ]
        targets = [item for item in listed if "/" in item and not item.startswith(LEFT_OUT)]
        sides = {folder / "theirs": release, folder / "ours": Path(sys.executable)}
        with ThreadPoolExecutor(2) as pool:
            theirs, ours = pool.map(lambda side: _costs(sides[side], targets, config, side), sides)
        _check_draws(*sides)
    before, after = Counter[str](), Counter[str]()
    for log in sorted(theirs.keys() & ours.keys()):
        study = "data" if log.parts[0] == "data" else log.parts[2].partition(".")[0]
        before[study] += theirs[log]
        after[study] += ours[log]
    for study in before:
        yield Row(f"the release's jobs: {study}", after[study], before[study], "version 0.1.0")
    work = f"all {len(theirs.keys() & ours.keys())} of them"
    yield Row(work, after.total(), before.total(), "version 0.1.0", ratio_goal=1.5)
