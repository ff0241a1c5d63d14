import os
import re
import subprocess
import sys
import tomllib

from support import ROOT


def test_a_missing_compiler_gets_advice(tmp_path):
    environment = {name: value for name, value in os.environ.items() if name != "CC"}
    result = subprocess.run(
        [sys.executable, ROOT / "tools/make_environment.py"],
        cwd=tmp_path,
        env={**environment, "PATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 1
    assert "apt install build-essential" in result.stderr
    assert "Traceback" not in result.stderr
    assert list(tmp_path.iterdir()) == []


def test_every_dependency_is_locked():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    groups = [project["project"]["dependencies"], *project["dependency-groups"].values()]
    wanted = {re.match(r"[\w-]+", line)[0].lower() for group in groups for line in group}
    assert wanted <= set(re.findall(r"^([\w-]+)==", (ROOT / "requirements.txt").read_text(), re.M))
