"""`covdyn replicate`: hand the packaged workflow to Snakemake."""

from __future__ import annotations

import argparse
import os
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.resources import files
from pathlib import Path

from covdyn._errors import InputError, check_count
from covdyn.studies import catalog

HELP = "build the papers' tables and figures, and the scorecard"
EXAMPLES = (
    "covdyn replicate",
    "covdyn replicate matrix_f/table1 --cores 2",
    "covdyn replicate --quick -- --keep-going",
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
        "--quick", action="store_true", help="few replications, into results/quick/"
    )
    parser.add_argument("--cores", type=int, metavar="N", help="default: all")
    parser.add_argument(
        "--directory", default=".", metavar="DIR", help="where data/ and results/ go; default: here"
    )
    parser.add_argument("--dry-run", action="store_true", help="list the jobs, and run none")


@contextmanager
def _python_for_a_shell() -> Iterator[str]:
    """Snakemake hands its interpreter's path to a shell unquoted, so link round any space in it."""
    python = Path(sys.executable)
    if shlex.quote(sys.executable) == sys.executable or not python.is_relative_to(sys.prefix):
        yield sys.executable
        return
    with tempfile.TemporaryDirectory() as folder:
        link = Path(folder, "environment")
        link.symlink_to(sys.prefix)
        yield str(link / python.relative_to(sys.prefix))


def run(arguments: argparse.Namespace) -> int:
    wanted = catalog.files_of(arguments.targets, arguments.quick)
    cores = "all" if arguments.cores is None else check_count("--cores", arguments.cores)
    directory = Path(arguments.directory).absolute()
    try:
        directory.mkdir(parents=True, exist_ok=True)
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
    snakefile = files("covdyn").joinpath("project").joinpath("Snakefile")
    command = ["-m", "snakemake", *wanted, "--snakefile", str(snakefile)]
    command += ["--directory", str(directory), "--cores", str(cores), "--rerun-incomplete"]
    command += ["--dry-run"] * arguments.dry_run + options

    environment = dict(os.environ)
    if mirrors := environment.get("COVDYN_DATA_MIRROR"):  # Snakemake changes the directory
        folders = (Path(name).expanduser().absolute() for name in mirrors.split(os.pathsep) if name)
        environment["COVDYN_DATA_MIRROR"] = os.pathsep.join(map(str, folders))
    with _python_for_a_shell() as python:
        status = subprocess.run([python, *command], env=environment).returncode
    if status == 0 and not arguments.dry_run:
        print(
            f"Results are in {directory / catalog.results_folder(arguments.quick)}", file=sys.stderr
        )
    return status
