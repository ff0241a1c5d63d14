"""Installing as a user does, with pip choosing the dependencies. The wheel has its own tests."""

import os
import sys

import pytest

from runs import copy_checkout, last_record, run

pytestmark = pytest.mark.skipif(
    not os.environ.get("COVDYN_TEST_INSTALL"),
    reason="downloads every dependency; set COVDYN_TEST_INSTALL=1",
)


@pytest.mark.parametrize("kind", ["sdist", "git"])
def test_the_quick_run_works_in_an_empty_folder(tmp_path, kind):
    source = copy_checkout(tmp_path / "source")
    run([sys.executable, "-m", "venv", tmp_path / "my environment"])
    programs = tmp_path / "my environment/bin"
    pip = [programs / "python", "-m", "pip", "install"]
    if kind == "sdist":
        run([*pip, "build"])
        run([programs / "python", "-m", "build", "--sdist", "--outdir", tmp_path, source])
        run([*pip, *tmp_path.glob("covdyn-*.tar.gz")])
    else:
        run([*pip, f"git+{source.as_uri()}"])

    folder = tmp_path / "an empty folder"
    folder.mkdir()
    run([programs / "covdyn", "replicate", "--quick"], cwd=folder)
    assert (folder / "results/quick/report.pdf").read_bytes().startswith(b"%PDF")
    if kind == "git":
        assert (
            last_record(folder)["commit"] == run(["git", "rev-parse", "HEAD"], cwd=source).strip()
        )
