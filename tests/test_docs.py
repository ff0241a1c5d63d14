"""The examples in the README and docs/ run, on files of the names that they use."""

import re
import shlex

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import covdyn as cd
from covdyn.cli.main import main
from covdyn.studies.data import market
from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.S | re.M)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder, dates = tmp_path_factory.mktemp("docs"), pd.bdate_range("2023-01-02", periods=240)
    rng = np.random.default_rng(0)
    (ticks,) = market.simulate_ticks("XYZ", dates, np.array([[1.0], [0.8], [1.2]]), rng)
    ticks.iloc[::3].rename(columns={"asset": "symbol"}).to_csv(folder / "trades.csv", index=False)
    cd.write_rcov(cd.realized_covariance(ticks), folder / "rcov.csv")
    return folder


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_python_examples_run(folder, monkeypatch, page):
    monkeypatch.chdir(folder)
    exec(compile("\n".join(blocks(page, "python")), page.name, "exec"), {})
    plt.close("all")


def test_the_readmes_commands_run(folder, monkeypatch):
    monkeypatch.chdir(folder)
    lines = [line for line in "".join(blocks(PAGES[0], "sh")).splitlines() if "covdyn " in line]
    assert [main(shlex.split(line)[1:]) for line in lines] == [0, 0]


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
