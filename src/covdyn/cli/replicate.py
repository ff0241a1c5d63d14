"""`covdyn replicate`: hand the packaged workflow to Snakemake."""

from __future__ import annotations

import argparse
import os
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

from covdyn._errors import InputError, check_count
from covdyn.studies import catalog

HELP = "build the papers' tables and figures, and the scorecard"
EXAMPLES = (
    "covdyn replicate",
    "covdyn replicate matrix_f/table1 --cores 2",
    "covdyn replicate --quick -- --configfile mine.yaml",
    "covdyn replicate --list",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [TARGET ...] [options] [-- SNAKEMAKE OPTIONS]"
    parser.add_argument(
        "targets",
        nargs="*",
        metavar="TARGET",
        help="a study (matrix_f), an item (matrix_f/table1), scorecard or paper; default: all",
    )
    parser.add_argument(
        "--quick", action="store_true", help="use few replications, and write to results/quick/"
    )
    parser.add_argument(
        "--cores", type=int, metavar="N", help="processor cores to use; default: all"
    )
    parser.add_argument(
        "--directory", default=".", metavar="DIR", help="where data/ and results/ go; default: here"
    )
    parser.add_argument("--dry-run", action="store_true", help="list the jobs without running them")
    parser.add_argument(
        "--list", action="store_true", help="list the targets without building them"
    )
    parser.add_argument("--slurm", action="store_true", help="submit the jobs to a Slurm cluster")


def _python_for_a_shell(directory: Path) -> str:
    """Snakemake hands its interpreter's path to a shell unquoted, so link round any space in it."""
    python = Path(sys.executable)
    link = directory / ".snakemake/environment"
    spaced = [shlex.quote(str(path)) != str(path) for path in (python, link)]
    if spaced != [True, False] or not python.is_relative_to(sys.prefix):
        return sys.executable
    link.parent.mkdir(exist_ok=True)
    link.unlink(missing_ok=True)
    link.symlink_to(sys.prefix)
    return str(link / python.relative_to(sys.prefix))


def _list_targets(within: list[str], quick: bool) -> None:
    named = catalog.targets(quick)
    width = max(map(len, named))
    for name in sorted(named, key=lambda name: name.partition("/")[0]):
        if within and name not in within and name.partition("/")[0] not in within:
            continue
        first, *others = map(Path, named[name])
        if all(other.stem == first.stem for other in others):
            built = ", ".join([str(first), *(other.suffix for other in others)])
        else:
            built = f"{1 + len(others)} files in {first.parent}/"
        print(f"{name:{width}}  {built}")


def run(arguments: argparse.Namespace) -> int:
    wanted = catalog.files_of(arguments.targets, arguments.quick)
    if arguments.list:
        _list_targets(arguments.targets, arguments.quick)
        return 0
    cores = "all" if arguments.cores is None else check_count("--cores", arguments.cores)
    if arguments.slurm and not shutil.which("sbatch"):
        raise InputError("--slurm needs Slurm's sbatch, which is not on the PATH")
    directory = Path(arguments.directory).absolute()
    try:
        directory.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=directory).close()
    except OSError as error:
        raise InputError(
            f"{directory}: cannot be the working directory: {error.strerror}"
        ) from None

    options = list(arguments.snakemake)
    if arguments.quick:  # Snakemake reads only the last --config, so join the user's
        given = [place for place, word in enumerate(options) if word in ("--config", "-C")]
        if given:
            options.insert(given[-1] + 1, "quick=True")
        else:
            options += ["--config", "quick=True"]
    project = catalog.project_folder()
    command = ["-m", "covdyn.studies.run", *wanted, "--snakefile", str(project / "Snakefile")]
    command += ["--directory", str(directory)]
    if arguments.slurm:
        command += ["--profile", str(project / "workflow/profiles/slurm")]
    if arguments.cores or not arguments.slurm:
        command += ["--cores", str(cores)]
    command += ["--dry-run"] * arguments.dry_run + options

    environment = dict(os.environ)
    if mirrors := environment.get("COVDYN_DATA_MIRROR"):  # Snakemake changes the directory
        folders = (Path(name).expanduser().absolute() for name in mirrors.split(os.pathsep) if name)
        environment["COVDYN_DATA_MIRROR"] = os.pathsep.join(map(str, folders))
    python = _python_for_a_shell(directory) if arguments.slurm else sys.executable
    if arguments.owns_process:  # so that whatever stops the command stops the run
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        os.execve(python, [python, *command], environment)
    return subprocess.run([python, *command], env=environment).returncode
