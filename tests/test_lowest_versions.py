"""The whole suite again, with each dependency at the lowest version that pyproject.toml allows."""

import os
import re
import sys
import tomllib

import pytest

from runs import copy_checkout, run
from support import MIRROR

pytestmark = pytest.mark.skipif(
    not os.environ.get("COVDYN_TEST_LOWEST"),
    reason="downloads every dependency and repeats the suite; set COVDYN_TEST_LOWEST=1",
)


def release(version):
    return re.sub(r"(\.0)+$", "", version)


def test_the_suite_passes_with_the_lowest_declared_versions(tmp_path):
    source, programs = copy_checkout(tmp_path / "source"), tmp_path / "environment/bin"
    project = tomllib.loads((source / "pyproject.toml").read_text())
    environment = {name: value for name, value in os.environ.items() if "COVDYN_TEST" not in name}
    environment["PATH"] = f"{programs}{os.pathsep}{os.environ['PATH']}"
    environment["COVDYN_DATA_MIRROR"] = str(MIRROR)

    def uv_pip(command, *words):
        uv = [sys.executable, "-m", "uv", "pip", command, "--python", programs / "python"]
        return run([*uv, *words], cwd=source, env=environment)

    run([sys.executable, "-m", "venv", programs.parent])
    uv_pip("install", "--resolution", "lowest-direct", "-r", "pyproject.toml", "--group", "build")
    uv_pip("install", "--group", "dev")  # the test tools have no floors, and upgrade nothing
    uv_pip("install", "--no-deps", "--no-build-isolation", "--editable", ".")

    # A floor that another package overrules would go untested.
    installed = dict(re.findall(r"^([\w-]+)==(.+)$", uv_pip("freeze"), re.M))
    floors = dict(line.partition(",")[0].split(">=") for line in project["project"]["dependencies"])
    assert {name: release(installed[name]) for name in floors} == {
        name: release(floor) for name, floor in floors.items()
    }
    workers = ["--numprocesses", "auto", "--maxprocesses", "4", "--dist", "loadfile"]
    run([programs / "python", "-m", "pytest", "-q", *workers], cwd=source, env=environment)
