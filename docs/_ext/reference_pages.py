"""Write docs/api/: a page for each public name and results class, their index, and the commands."""

import inspect
import os
import re
import shutil
import textwrap
from contextlib import redirect_stdout, suppress
from io import StringIO
from unittest import mock

from docutils import nodes
from public_api import exported, members, returned
from sphinx.domains.python import PyXRefRole

import covdyn
from covdyn.cli.commands import COMMANDS, run
from covdyn.models.base import Filtered

# A name goes under the first heading with a prefix of its module.
TOPICS = {
    "Reading data": ("io", "inputs", "_panel"),
    "Realized covariance": ("realized",),
    "Averages": ("models.averages",),
    "Models of returns": ("models.returns",),
    "Models of realized matrices": ("models.matrices",),
    "Models of variances": ("models.variances",),
    "Forecasting and evaluation": ("forecasting", "evaluation"),
    "What all models share": ("models", "_dataset"),
    "Errors and warnings": ("_errors",),
    "Other names": ("",),
}

INTRODUCTION = """\
The names in the first table of each section are used as ``cd.name``, after ``import covdyn as cd``.
The second table has the classes that they return, which you never need to import or construct.
:doc:`../fits` describes the members that all results share."""


def _title(text, rule="="):
    return f"{text}\n{rule * len(text)}\n"


def _topic(thing):
    module = thing.__module__.removeprefix("covdyn.")
    return next(topic for topic, prefixes in TOPICS.items() if module.startswith(prefixes))


def _is_exported(thing):
    return exported().get(thing.__name__) is thing


def _target(thing):
    return f"covdyn.{thing.__name__}"


def _file(thing):
    """Names that differ only in case must not meet on a file system that ignores it."""
    return f"{'class' if inspect.isclass(thing) else 'function'}-{thing.__name__}"


def _class_lines(cls):
    """Members that come unchanged from the protocol's classes are links, and not copies."""
    bases = (covdyn.Results, Filtered, covdyn.Model)
    shared = next((base for base in bases if base in cls.__mro__[1:]), None)
    common = members(shared) if shared and cls is not covdyn.Results else {}
    linked = sorted(name for name, own in members(cls).items() if common.get(name) is own)
    shown = sorted(set(members(cls)) - set(linked))
    # A class that users do not construct is shown without its constructor's arguments.
    constructed = _is_exported(cls) and not inspect.isabstract(cls)
    lines = [f".. autoclass:: {cls.__name__}{'' if constructed else '()'}"]
    if shown:
        lines += [f"   :members: {', '.join(shown)}"]
    if linked:
        links = ", ".join(f":obj:`~{_target(shared)}.{name}`" for name in linked)
        lines += ["", f"From :class:`~{_target(shared)}`: {links}."]
    return lines


def _page(thing):
    lines = [_title(thing.__name__), ".. currentmodule:: covdyn", ""]
    if not _is_exported(thing):
        lines += ["*Objects of this class are returned by covdyn. It is not exported.*", ""]
    if inspect.isclass(thing):
        return "\n".join(lines + _class_lines(thing))
    return "\n".join([*lines, f".. autofunction:: {thing.__name__}"])


def _table(things, heading):
    lines = [".. list-table::", "   :header-rows: 1", "   :widths: 30 70", "   :width: 100%", ""]
    lines += [f"   * - {heading}", "     -"]
    for thing in things:
        summary = " ".join((inspect.getdoc(thing) or "").split("\n\n")[0].split())
        lines += [f"   * - :obj:`~{_target(thing)}`", f"     - {summary}"]
    return [*lines, ""] if things else []


def _index(things):
    lines = [_title("Python API"), ".. currentmodule:: covdyn", "", INTRODUCTION, ""]
    for topic in TOPICS:
        if here := [thing for thing in things if _topic(thing) == topic]:
            lines.append(_title(topic, "-"))
            lines += _table([thing for thing in here if _is_exported(thing)], "Name")
            lines += _table([thing for thing in here if not _is_exported(thing)], "Returned class")
    order = sorted(things, key=lambda thing: thing.__name__.lower())
    return "\n".join(
        [*lines, ".. toctree::", "   :hidden:", "", *(f"   {_file(t)}" for t in order)]
    )


def _command_line():
    lines = [_title("Command line"), "This is what ``--help`` prints for each command.", ""]
    for command in COMMANDS:
        text = StringIO()
        with mock.patch.dict(os.environ, COLUMNS="92"), redirect_stdout(text), suppress(SystemExit):
            run([command, "--help"])
        lines += [
            _title(f"covdyn {command}", "-"),
            "::",
            "",
            textwrap.indent(text.getvalue(), "  "),
        ]
    return "\n".join(lines)


def _write_pages(app):
    results = sorted(returned(), key=lambda cls: cls.__name__)
    things = [*exported().values(), *results]
    pages = {_file(thing): _page(thing) for thing in things}
    if len(pages) < len(things):
        raise ValueError("two classes of the API reference have the same name")
    pages |= {"index": _index(things), "command-line": _command_line()}
    folder = app.confdir / "api"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for name, text in pages.items():
        (folder / f"{name}.rst").write_text(text + "\n", encoding="utf-8")
    # In this process only: one namespace lets any docstring link to a results class by its name.
    vars(covdyn).update({cls.__name__: cls for cls in results})


class _Name(PyXRefRole):
    """Text between backticks in a docstring is code, and a link if it is a documented name."""

    def run(self):
        if not re.fullmatch(r"\w+(\.\w+)*", self.text):
            return [nodes.literal(self.rawtext, self.text)], []
        self.name = "py:obj"
        return super().run()


def setup(app):
    app.add_role("name", _Name())
    app.connect("builder-inited", _write_pages)
