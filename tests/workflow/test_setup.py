import ast
import os
import re
import subprocess
import sys
import tomllib
from importlib import metadata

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


def test_every_import_is_a_declared_dependency():
    def plain(name):
        return re.match(r"[\w-]+", name)[0].lower().replace("_", "-")

    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    declared = set(map(plain, project["dependencies"]))
    imported = set()
    for path in [*(ROOT / "src").rglob("*.py"), *(ROOT / "paper").rglob("*.py")]:
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    owners = metadata.packages_distributions()
    foreign = imported - sys.stdlib_module_names - {"covdyn"}
    assert {name for name in foreign if not declared & set(map(plain, owners[name]))} == set()
