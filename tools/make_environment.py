"""Make .venv from the lock file and compile covdyn into it. Needs only the standard library."""

from __future__ import annotations

import os
import shlex
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

UV = "uv==0.13.15"
VENV = Path(".venv").absolute()

NO_COMPILER = """covdyn needs a C compiler, and {command} is missing or does not work. Install one:
  Debian, Ubuntu   sudo apt install build-essential
  Fedora, RHEL     sudo dnf install gcc
  macOS            xcode-select --install
  conda            conda install -c conda-forge c-compiler
If yours has another name, give it: make CC=clang replicate"""

NO_HEADERS = """covdyn needs Python's C headers, and Python.h is missing. Install them:
  Debian, Ubuntu   sudo apt install python3-dev
  Fedora, RHEL     sudo dnf install python3-devel"""

NO_VENV = """Python could not make a virtual environment. On Debian and Ubuntu:
  sudo apt install python3-venv"""


def compiles(command: str) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "probe.c")
        source.write_text("#include <stdio.h>\nint main(void) { return 0; }\n")
        try:
            call = [*shlex.split(command), str(source), "-o", str(Path(folder, "probe"))]
            return subprocess.run(call, capture_output=True).returncode == 0
        except OSError:
            return False


def check_machine() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036 (this script is what meets an old Python)
        sys.exit(
            f"covdyn needs Python 3.11 or later, and this is {sys.version.split()[0]}. "
            "Name another: make PYTHON=python3.11 replicate"
        )
    candidates = [os.environ["CC"]] if os.environ.get("CC") else ["cc", "gcc", "clang"]
    if not any(map(compiles, candidates)):
        sys.exit(NO_COMPILER.format(command=candidates[0]))
    if not Path(sysconfig.get_path("include"), "Python.h").exists():
        sys.exit(NO_HEADERS)


def succeeds(*arguments: str) -> bool:
    """Run the environment's Python."""
    tools = VENV / "bin"
    environment = {
        **os.environ,
        "PATH": f"{tools}{os.pathsep}{os.environ['PATH']}",
        # Recorded in full, so that recompiling on import works without activating .venv.
        "CYTHON": shlex.quote(str(tools / "cython")),
        "NINJA": str(tools / "ninja"),
    }
    return subprocess.run([tools / "python", *arguments], env=environment).returncode == 0


def main() -> None:
    check_machine()
    print("Setting up .venv and compiling the kernels (about a minute).", flush=True)
    if subprocess.run([sys.executable, "-m", "venv", VENV]).returncode:
        sys.exit(NO_VENV)
    pip = ("-m", "pip", "install", "--quiet", "--disable-pip-version-check")
    uv = ("-m", "uv", "pip", "install", "--quiet", "--compile-bytecode")
    locked = ("--require-hashes", "-r", "requirements.txt")
    # uv is several times faster, but only pip reads a site's pip.conf.
    if not ((succeeds(*pip, UV) and succeeds(*uv, *locked)) or succeeds(*pip, *locked)):
        sys.exit("The dependencies could not be installed; the installer's message is above.")
    if not succeeds(*pip, "--no-deps", "--no-build-isolation", "--editable", "."):
        sys.exit("covdyn could not be compiled; the compiler's message is above.")


if __name__ == "__main__":
    main()
