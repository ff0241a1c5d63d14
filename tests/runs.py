"""Running the real workflow in a folder of its own, and seeing what it rebuilt."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

from support import ROOT


def command(folder, *words, python=sys.executable):
    return [python, "-m", "covdyn", "replicate", "--quick", "--directory", folder, *words]


def environment(mirror=""):
    return {**os.environ, "COVDYN_DATA_MIRROR": str(mirror)}


def run(words, status=0, mirror="", **options):
    options.setdefault("env", environment(mirror))
    result = subprocess.run(words, capture_output=True, text=True, **options)
    assert result.returncode == status, result.stdout + result.stderr
    return result.stdout + result.stderr


def replicate(folder, mirror, *words, status=0, python=sys.executable):
    return run(command(folder, *words, python=python), status, mirror)


def planned(folder, *words, python=sys.executable):
    """The files that a run would write."""
    listing = replicate(folder, "", "--dry-run", *words, python=python)
    lines = re.findall(r"^\s+output: (.*)$", listing, re.MULTILINE)
    return {path for line in lines for path in line.split(", ")}


def stamps(folder):
    kinds = {".csv", ".parquet", ".json", ".png"}
    made = [*(folder / "results").rglob("*"), *(folder / "data/derived").rglob("*")]
    return {p: p.stat().st_mtime_ns for p in made if p.suffix in kinds and p.parent.name != "runs"}


def rebuilt(folder, before):
    return {path.name for path, stamp in stamps(folder).items() if before.get(path) != stamp}


def tables(folder):
    results = folder / "results/quick"
    files = [*results.glob("*.csv"), *results.glob("*/*.csv"), *results.glob("*/*.tex")]
    return {str(path.relative_to(results)): path.read_bytes() for path in files}


def last_record(folder):
    return json.loads(max((folder / "results/quick/runs").iterdir()).read_text())


def copy_checkout(folder):
    """The files that git tracks or would track, as they are now, in a repository of their own."""
    listed = run(["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"], cwd=ROOT)
    for name in filter(None, listed.split("\0")):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(ROOT / name, folder / name)
    git = ["git", "-c", "user.name=covdyn", "-c", "user.email=", "-c", "commit.gpgsign=false"]
    for words in (["init", "-q"], ["add", "-A"], ["commit", "-q", "-m", "A copy"]):
        run([*git, *words], cwd=folder)
    return folder


def install(folder, *words):
    """Install covdyn in a new environment, which borrows only its dependencies from this one."""
    run([sys.executable, "-m", "venv", "--without-pip", folder])
    packages = Path(sysconfig.get_path("purelib", vars={"base": str(folder)}))
    # A plain path in a .pth file does not bring that folder's own .pth files, so not its covdyn.
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    python, tools = folder / "bin/python", Path(sys.executable).parent
    pip = [python, "-m", "pip", "install", "--no-deps", "--no-build-isolation", "--no-index"]
    building = {
        "PATH": f"{tools}{os.pathsep}{os.environ['PATH']}",
        "CYTHON": shlex.quote(str(tools / "cython")),
        "NINJA": str(tools / "ninja"),
    }
    run([*pip, "--ignore-installed", *words], env={**os.environ, **building})
    return python
