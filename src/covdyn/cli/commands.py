"""From the words of a command line to its subcommand, which imports what it needs as it runs."""

from __future__ import annotations

import argparse
import io
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

import covdyn
from covdyn._errors import InputError
from covdyn._progress import print_above
from covdyn.cli import backtest, compare, fit, forecast, inspect, realized, replicate, verify
from covdyn.cli.printing import show

COMMANDS = {
    "replicate": replicate,
    "verify": verify,
    "inspect": inspect,
    "realized": realized,
    "fit": fit,
    "forecast": forecast,
    "compare": compare,
    "backtest": backtest,
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")

    def print_help(self, file: Any = None) -> None:
        show(self.format_help().rstrip("\n"))  # argparse would ignore a failure to write


def _parser() -> _Parser:
    parser = _Parser(
        prog="covdyn",
        description="Multivariate volatility models, and the replication of their papers.",
        epilog="example: covdyn replicate matrix_f/table1",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, module in COMMANDS.items():
        command = commands.add_parser(
            name,
            help=module.HELP,
            description=f"{module.HELP[0].upper()}{module.HELP[1:]}.",
            epilog="examples:\n" + "\n".join(f"  {line}" for line in module.EXAMPLES),
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        module.add_arguments(command)
    return parser


def run(argv: Sequence[str] | None) -> int:
    """Without `argv`, the command is that of `sys.argv`, and the process is its own."""
    words, passed_on = list(sys.argv[1:] if argv is None else argv), []
    if words[:1] == ["replicate"] and "--" in words:
        words, passed_on = words[: words.index("--")], words[words.index("--") + 1 :]
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name may not fit its encoding
        sys.stdout.reconfigure(errors="backslashreplace")
    parser = _parser()
    given = argparse.Namespace(snakemake=passed_on, owns_process=argv is None)
    arguments = parser.parse_args(words, given)
    if arguments.version:
        show(f"covdyn {covdyn.__version__}")
        return 0
    if arguments.command is None:
        parser.error("name a command: " + ", ".join(COMMANDS))
    with warnings.catch_warnings(action="default", category=covdyn.CovdynWarning):
        warnings.showwarning = lambda text, *_, **__: print_above(f"warning: {text}")
        return COMMANDS[arguments.command].run(arguments)
