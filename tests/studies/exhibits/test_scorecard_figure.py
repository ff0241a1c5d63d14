"""The figure of all verdicts, and the README's counts of them."""

import runpy
import shutil

import matplotlib.pyplot as plt
import pandas as pd
import pytest

from covdyn.studies import catalog
from covdyn.studies.exhibits import scorecard_figure
from support import ROOT

CARD, TABLES = ROOT / "reference/scorecard.csv", ROOT / "reference/scorecard_tables.csv"


def drawn(monkeypatch, card):
    saved = []
    monkeypatch.setattr(scorecard_figure, "save_figure", lambda *given: saved.extend(given))
    scorecard_figure.draw_scorecard(card, TABLES, catalog.CITATIONS, None, None)
    figure, _, caveat, *_ = saved
    plt.close(figure)
    return figure, caveat


def test_each_table_has_a_bar_with_its_weak_matches_apart(monkeypatch):
    figure, caveat = drawn(monkeypatch, CARD)
    tables = pd.read_csv(TABLES, index_col=["study", "item"])
    judged = tables[["reproduced", "explained", "differs", "other_data", "not_computable"]]
    assert caveat == ""
    for panel, study in zip(figure.axes, catalog.CITATIONS, strict=True):
        items = [label.get_text().lower().replace(" ", "") for label in panel.get_yticklabels()]
        widths = pd.DataFrame([bars.datavalues for bars in panel.containers], columns=items)
        assert sorted(items) == sorted(tables.loc[study].index)
        assert widths.sum().to_numpy() == pytest.approx(1)
        weak = (tables["weak"] / judged.sum(axis=1))[study]
        assert widths.loc[3].to_dict() == pytest.approx(weak.to_dict())


def test_the_figure_of_a_reduced_run_says_so(monkeypatch, tmp_path):
    pd.read_csv(CARD).assign(reason="REDUCED RUN: 5 draws.").to_csv(tmp_path / "card.csv")
    assert drawn(monkeypatch, tmp_path / "card.csv")[1].startswith("REDUCED RUN")


def test_renewing_the_reference_rewrites_the_readmes_counts(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOT / "README.md", tmp_path)
    (tmp_path / "reference").mkdir()
    card = pd.read_csv(CARD).query("verdict != 'input'").groupby("study").head(3)
    card.assign(verdict="explained", evidence="weak").to_csv("reference/scorecard.csv")
    runpy.run_path(str(ROOT / "tools/update_reference.py"))["write_counts"]()
    assert (tmp_path / "README.md").read_text().count("| 0 | 0 | 0 | 3 | 0 | 0 |\n") == 4
