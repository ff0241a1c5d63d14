"""What the API reference covers: the exported names, and the classes that users get from them.

The site and tests/test_docstrings.py both read this list.
"""

import ast
import inspect
import re
from functools import cache, cached_property
from importlib import import_module

import covdyn

# Only covdyn's own code calls these, so the classes that they return are internal.
PLUMBING = {"history", "paths"}


def is_ours(thing):
    return (getattr(thing, "__module__", None) or "").startswith("covdyn.")


def members(cls):
    """The functions behind the public methods and properties that covdyn defines, by name."""
    found = {}
    for base in filter(is_ours, reversed(cls.__mro__)):
        for name, member in vars(base).items():
            if isinstance(member, property):
                member = member.fget
            elif isinstance(member, cached_property):
                member = member.func
            elif isinstance(member, classmethod | staticmethod):
                member = member.__func__
            if inspect.isfunction(member) and not name.startswith("_"):
                found[name] = inspect.unwrap(member)
    return found


@cache
def _imports(module):
    """Where each imported name comes from, those under `TYPE_CHECKING` included."""
    tree = ast.parse(inspect.getsource(import_module(module)))
    lines = [node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)]
    return {alias.name: line.module for line in lines for alias in line.names}


def _classes_in(annotation, module):
    text = annotation.__name__ if inspect.isclass(annotation) else str(annotation)
    for name in re.findall(r"\b[A-Z]\w*", text):
        home = _imports(module).get(name, module)
        if home.startswith("covdyn."):
            found = getattr(import_module(home), name, None)
            if inspect.isclass(found) and is_ours(found) and not issubclass(found, str):
                yield found


def _handed_out(thing):
    """The classes that a function returns, or that a class's methods and attributes do."""
    if not inspect.isclass(thing):
        yield from _classes_in(inspect.get_annotations(thing).get("return"), thing.__module__)
        return
    for name, function in members(thing).items():
        if name not in PLUMBING:
            yield from _handed_out(function)
    for base in filter(is_ours, thing.__mro__):
        for name, annotation in inspect.get_annotations(base).items():
            if re.search(rf"^[\w, ]*\b{name}\b[\w, ]*( :|$)", inspect.getdoc(base) or "", re.M):
                yield from _classes_in(annotation, base.__module__)


def exported():
    return {name: getattr(covdyn, name) for name in covdyn.__all__}


def returned():
    """The classes that are not exported, but that some exported name leads to."""
    known = list(exported().values())
    for thing in known:  # which grows
        known += [cls for cls in dict.fromkeys(_handed_out(thing)) if cls not in known]
    return known[len(covdyn.__all__) :]
