"""The docstrings' examples run."""

import doctest
from importlib import import_module

import matplotlib.pyplot as plt
import pytest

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
