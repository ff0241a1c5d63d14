"""A user's own sets in the workflow, from the config that docs/comparison.md shows."""

import re

import numpy as np
import pandas as pd

from covdyn.studies.data import market
from runs import rebuilt, replicate, stamps
from support import ROOT, write_gold_and_oil


def test_each_set_gets_its_chain_and_follows_its_own_files(tmp_path):
    manual = (ROOT / "docs/comparison.md").read_text()
    (tmp_path / "mine.yaml").write_text(re.search(r"```yaml\n(.*?)```", manual, re.S)[1])
    write_gold_and_oil(tmp_path, 390)
    dates, rng = pd.bdate_range("2023-01-02", periods=260), np.random.default_rng(0)
    (ticks,) = market.simulate_ticks("XY", dates, np.ones((2, 1)), rng)
    (tmp_path / "ticks").mkdir()
    ticks.iloc[::5].to_csv(tmp_path / "ticks/2023.csv", index=False)
    words = ["comparison/own", "--", "--configfile", tmp_path / "mine.yaml"]
    own = tmp_path / "results/quick/comparison/own"

    replicate(tmp_path, "", *words)
    assert set(pd.read_csv(own / "desk/ranking.csv")["model"]) == {"cbf", "dcc", "ewma"}
    assert "# bekk" in (own / "metals/fits.txt").read_text()
    links = re.findall(r'href="([^"]+)"', (own / "index.html").read_text())
    assert {"desk/index.html", "metals/index.html"} <= set(links)
    assert all((own / link).is_file() for link in links)
    days = pd.read_csv(own / "metals/losses.csv")["date"].nunique()

    before = stamps(tmp_path)
    write_gold_and_oil(tmp_path, 400)
    replicate(tmp_path, "", *words)
    assert pd.read_csv(own / "metals/losses.csv")["date"].nunique() == days + 10
    assert {path.parent.name for path, at in stamps(tmp_path).items() if before[path] != at} == {
        "metals"
    }

    before = stamps(tmp_path)
    (tmp_path / "gold.csv").touch()
    replicate(tmp_path, "", *words)
    assert rebuilt(tmp_path, before) == set()
