import shutil

import pytest

from covdyn.studies.code_hash import PACKAGE, code_hash

EXPERIMENT = "covdyn.studies.matrix_f.estimators_experiment"
FIGURES = "covdyn.studies.matrix_f.figures"


@pytest.mark.parametrize(
    ("file", "addition", "changed"),
    [
        ("models/optimize.py", "# a comment", []),
        ("models/optimize.py", "X = 1", [EXPERIMENT]),
        ("models/_recursion.pyx", "X = 1", [EXPERIMENT, FIGURES]),
        ("models/_blocks.pxd", "X = 1", [EXPERIMENT, FIGURES]),
        ("plotting/style.py", "X = 1", [FIGURES]),
        ("realized/_kernels.pyx", "X = 1", []),
    ],
)
def test_only_the_code_that_a_job_runs_counts(tmp_path, file, addition, changed):
    package = shutil.copytree(PACKAGE, tmp_path / "covdyn")
    with (package / file).open("a") as source:
        source.write(f"\n{addition}\n")
    moved = [m for m in (EXPERIMENT, FIGURES) if code_hash(m, package=package) != code_hash(m)]
    assert moved == changed
