"""How a rule calls its one function."""

from __future__ import annotations

import sys
import traceback
import warnings
from contextlib import redirect_stdout
from importlib import import_module
from pathlib import Path
from typing import Any

from covdyn._errors import InputError
from covdyn.studies.code_hash import code_hash


def call(function: str, *also: str) -> str:
    """A rule's `call` parameter, from "module:function" under covdyn.studies.

    It carries a digest of that module's code, and of the modules `also`, so that the rule reruns
    when they change.
    """
    modules = [f"covdyn.studies.{name}" for name in (function.partition(":")[0], *also)]
    return f"covdyn.studies.{function}#{code_hash(*modules)}"


def run(job: Any) -> None:
    """Call the function with the rule's named inputs, outputs and parameters as keywords."""
    arguments = dict(job.params.items())
    module, _, function = arguments.pop("call").partition("#")[0].partition(":")
    for name, paths in [*job.input.items(), *job.output.items()]:
        arguments[name] = Path(paths) if isinstance(paths, str) else [Path(p) for p in paths]
    with Path(job.log[0]).open("w", encoding="utf-8") as log, redirect_stdout(log):
        warnings.showwarning = lambda message, *_, **__: print(f"warning: {message}")
        try:
            getattr(import_module(module), function)(**arguments)
        except InputError as error:
            print(f"error: {error}")
            sys.exit(f"covdyn: error: {error}")
        except Exception:
            traceback.print_exc(file=log)
            raise
