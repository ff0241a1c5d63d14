"""The examples in the README and docs/ run, on files of the names that they use."""

import re
import runpy
import shlex

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import covdyn as cd
from covdyn.cli.main import main
from covdyn.studies import catalog
from covdyn.studies.data import market
from support import ROOT, write_gold_and_oil

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# The tutorial writes its own files, and its steps must run in order.
TUTORIAL = ROOT / "docs/tutorial.md"
MANUAL = [page for page in PAGES if page != TUTORIAL]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.S | re.M)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder, dates = tmp_path_factory.mktemp("docs"), pd.bdate_range("2023-01-02", periods=240)
    rng = np.random.default_rng(0)
    (ticks,) = market.simulate_ticks("XYZ", dates, np.array([[1.0], [0.8], [1.2]]), rng)
    ticks.iloc[::3].rename(columns={"asset": "symbol"}).to_csv(folder / "trades.csv", index=False)
    cd.write_rcov(cd.realized_covariance(ticks), folder / "rcov.csv")
    write_gold_and_oil(folder)
    return folder


@pytest.mark.parametrize("page", [p for p in MANUAL if blocks(p, "python")], ids=lambda p: p.name)
def test_python_examples_run(folder, monkeypatch, page):
    monkeypatch.chdir(folder)
    exec(compile("\n".join(blocks(page, "python")), page.name, "exec"), {})
    plt.close("all")


def test_the_documented_model_gets_the_shared_members(folder, monkeypatch):
    monkeypatch.chdir(folder)
    source, names = blocks(ROOT / "docs/contributing.md", "python")[0], {"__name__": "mine"}
    exec(source, names)
    returns = cd.log_returns(cd.read_prices(["gold.csv", "oil.csv"]), scale=100)
    fit = names["MovingAverage"](returns[:300]).fit()
    assert (len(fit.tests()), fit.std_resid.shape) == (2, (300, 2))
    assert "Moving average" in fit.summary()
    plt.close(fit.plot())
    later, recent = fit.append(returns[300:]), returns[-60:]
    np.testing.assert_allclose(later.forecast().mean, recent.T @ recent / 60)
    np.testing.assert_allclose(later.fitted.loc[returns.index[300]], fit.forecast().mean)


def commands(page):
    """Those of `replicate` are run in tests/workflow."""
    lines = "".join(blocks(page, "sh")).splitlines()
    words = [shlex.split(line, comments=True) for line in lines if line.startswith("covdyn ")]
    return [line[1:] for line in words if line[1] != "replicate"]


@pytest.mark.parametrize("page", list(filter(commands, MANUAL)), ids=lambda p: p.name)
def test_commands_run(folder, monkeypatch, page):
    monkeypatch.chdir(folder)
    assert {main(words) for words in commands(page)} == {0}


def test_the_tutorial_runs_in_an_empty_folder_and_draws_its_pictures(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    script = runpy.run_path(str(ROOT / "tools/draw_tutorial.py"))
    renewed = script["run"](TUTORIAL.read_text())
    assert renewed.count("```text") == renewed.count("<!-- output from:") > 0
    committed = {picture.name for picture in TUTORIAL.with_suffix("").iterdir()}
    assert set(script["pictures"](renewed)) == committed


def test_the_map_has_every_table_and_figure():
    mapped = set()
    for section in (ROOT / "docs/exhibits.md").read_text().split("\n## `")[1:]:
        cells = "".join(re.findall(r"^\| ([^|]+)\|", section, re.M))
        mapped |= {f"{section.partition('`')[0]}/{item}" for item in cells.split("`")[1::2]}
    items = {name for name in catalog.targets(False) if "/" in name}
    assert mapped == {name for name in items if not name.startswith("notebooks/")}


def test_the_readmes_counts_are_those_of_the_reference_scorecard():
    card = pd.read_csv(ROOT / "reference/scorecard.csv").query("verdict != 'input'")
    verdicts = card["verdict"].replace({"not-computable": "other-data"})
    classes = verdicts.mask(
        verdicts.eq("reproduced") | card["evidence"].eq("weak"), card["evidence"]
    )
    columns = ["exact", "firm", "explained", "weak", "differs", "other-data"]
    counts = pd.crosstab(card["study"], classes)[columns]
    shown = re.findall(r" (\d+) \|" * len(columns), PAGES[0].read_text())
    order = ["multiplicative", "matrix_f", "vector_har", "exp_har"]
    assert [list(map(int, row)) for row in shown] == counts.loc[order].to_numpy().tolist()


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_what_the_docs_say_of_the_mixture_is_in_the_reference_tables():
    def cells(*items):
        return pd.concat(pd.read_csv(ROOT / f"reference/comparison/{item}.csv") for item in items)

    excess = cells("overview", "overview_daily").query("row == 'mixture'")["value"]
    assert f"in {(excess == 0).sum()} of {len(excess)} pairs" in PAGES[0].read_text()
    regret = cells("regret").query("statistic == 'mean'").set_index(["row", "column"])["value"]
    assert (regret["mixture"] < regret["their CM-IEWMA"]).all()
    tests = cells("backtests").pivot(index="row", columns="statistic", values="value")
    assert (tests["kupiec"] > 0.05).all()
    assert set(tests.index[tests["independence"] < 0.05]) == set(tests["days"].nlargest(3).index)
