"""The docstrings' examples run, and everything in the API reference is documented."""

import doctest
import inspect
import re
import runpy
from enum import Enum
from functools import cache
from importlib import import_module

import matplotlib.pyplot as plt
import pytest

import covdyn as cd
from support import ROOT

SOURCE = ROOT / "src"
WITH_EXAMPLES = [
    ".".join(file.relative_to(SOURCE).with_suffix("").parts).removesuffix(".__init__")
    for file in sorted(SOURCE.rglob("*.py"))
    if ">>> " in file.read_text()
]


@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_examples_run(module, tmp_path, monkeypatch):
    """Each starts with no names, as it would for a reader who pastes it."""
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner(
        verbose=False, optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    )
    report = []
    for test in doctest.DocTestFinder().find(import_module(module), globs={}):
        runner.run(test, out=report.append)
    plt.close("all")
    assert runner.tries, "doctest did not find the module's examples"
    assert not runner.failures, "".join(report)


@cache
def documented():
    """Each public name and results class, and each public member of the classes."""
    api = runpy.run_path(str(ROOT / "docs/_ext/public_api.py"))
    things = api["exported"]() | {cls.__name__: cls for cls in api["returned"]()}
    members = {
        (cls, member): function
        for cls in filter(inspect.isclass, things.values())
        for member, function in api["members"](cls).items()
    }
    return things, members


def listed(docstring):
    """The names under Parameters."""
    sections = re.split(r"^(\w[\w ]*)\n-{3,}\n", docstring, flags=re.M)
    text = dict(zip(sections[1::2], sections[2::2], strict=True)).get("Parameters", "")
    entries = re.findall(r"^(\S[^:\n]*?)(?: :.*)?$", text, re.M)
    return {name.strip(" *\\") for entry in entries for name in entry.split(",")}


def faults(name, docstring, function=None):
    if not docstring:
        return [f"{name} has no docstring"]
    if function is None:
        return []
    taken = set(inspect.signature(function).parameters) - {"self", "cls"}
    # A function that passes keywords on may list them one by one.
    open_ended = {
        key
        for key, parameter in inspect.signature(function).parameters.items()
        if parameter.kind is parameter.VAR_KEYWORD
    }
    missing, extra = taken - listed(docstring), listed(docstring) - taken
    if open_ended and extra:
        missing, extra = missing - open_ended, set()
    return [
        *(f"{name} does not list {key}" for key in sorted(missing)),
        *(f"{name} lists {key}, which it does not take" for key in sorted(extra)),
    ]


def test_the_check_notices_a_missing_and_a_surplus_parameter():
    docstring = "Add.\n\nParameters\n----------\na, c : int\n    b\n\nReturns\n-------\nb : int"
    assert faults("f", docstring, lambda a, b: None) == [
        "f does not list b",
        "f lists c, which it does not take",
    ]


def test_each_public_name_and_results_class_lists_its_parameters():
    things, _ = documented()
    assert {"Comparison", "BEKKResults", "Forecast", "DieboldMariano"} <= set(things)
    found = []
    for name, thing in things.items():
        own = inspect.cleandoc(thing.__doc__ or "")
        if own.startswith(f"{name}("):  # what dataclass writes in place of none
            own = ""
        called = name in cd.__all__ and not (
            inspect.isabstract(thing)
            or (inspect.isclass(thing) and issubclass(thing, BaseException | Enum))
        )
        found += faults(name, own, thing if called else None)
        if name in cd.__all__ and ">>> " not in own:
            found.append(f"{name} has no example")
    assert not found, "\n".join(found)


def test_each_public_member_lists_its_parameters():
    found = {}
    for (cls, name), function in documented()[1].items():
        # A member with no docstring of its own shows that of the member which it overrides.
        versions = [vars(base)[name] for base in cls.__mro__ if name in vars(base)]
        docstring = inspect.cleandoc(next((own.__doc__ for own in versions if own.__doc__), ""))
        found.setdefault(function, faults(f"{cls.__name__}.{name}", docstring, function))
    report = "\n".join(fault for own in found.values() for fault in own)
    assert not report, report
