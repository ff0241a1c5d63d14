"""Each pinned set, from its raw files to the figures that were worked out apart from covdyn."""

import pandas as pd
import pytest
import yaml

from covdyn.studies import catalog
from covdyn.studies.data.daily import from_daily
from covdyn.studies.data.matrices import from_intraday, from_matrices
from covdyn.studies.data.pins import load_pins
from covdyn.studies.data.resolve import Resolver
from covdyn.studies.exhibits.cells import read_cells
from covdyn.studies.realized.check import write_check
from support import ROOT

PINS = load_pins(ROOT / "data/sources.yaml")
SETTINGS = yaml.safe_load((ROOT / "workflow/config.yaml").read_text())["realized"]
pytestmark = pytest.mark.filterwarnings("ignore:.*(incomplete|singular)")


def find(name, folder, mirrors):
    return Resolver(PINS, folder, mirrors, None, print).resolve(name, look_only=True)


def agreement(name, source, folder):
    rcov, facts = folder / "rcov.parquet", source.as_parameter()
    if name in SETTINGS:
        from_intraday(source.files, facts, SETTINGS[name], 0, rcov)
    else:
        from_matrices(source.files, facts, 0, rcov)
    write_check(rcov, PINS[name], folder / "check.csv", folder / "check.tex")
    return [cell for cell in read_cells(folder / "check.csv") if cell.statistic == "agrees"]


@pytest.mark.filterwarnings("ignore:.*(spike|possible split) on")
@pytest.mark.parametrize("name", [*catalog.INTRADAY_SETS, "nss_dow10"])
def test_matrices_agree_with_the_pin(mirror, tmp_path, name):
    cells = agreement(name, find(name, tmp_path, [mirror]), tmp_path)
    assert len(cells) > 10
    assert all(cell.value == 1 and not cell.caveat for cell in cells)


def test_a_stand_in_is_marked_and_does_not_pass_the_check(tmp_path):
    cells = agreement("lean_ticks", find("lean_ticks", tmp_path, []), tmp_path)
    assert all("STAND-IN" in cell.caveat for cell in cells)
    assert not any(cell.value for cell in cells if cell.row != "days")
    assert "STAND-IN" in (tmp_path / "check.tex").read_text()


def daily(source, folder):
    from_daily(source.files, source.as_parameter(), folder / "prices.parquet")
    return pd.read_parquet(folder / "prices.parquet")


@pytest.mark.parametrize(
    ("name", "asset", "date", "price"),
    [
        ("gold_spot", "GOLD", "2017-09-18", 1307.57),
        ("sp500_index", "SP500", "2020-09-17", 3357.01),
        ("big_tech", "NFLX", "2020-05-07", 436.529999),
        ("djia", "DJIA", "1990-01-02", 2810.149902),
        ("nasdaq", "NASDAQ", "2009-01-07", 1599.060059),
        ("sp500_1950_2018", "SP500", "2009-01-07", 906.650024),
    ],
)
def test_daily_prices(mirror, tmp_path, name, asset, date, price):
    prices = daily(find(name, tmp_path, [mirror]), tmp_path)
    assert prices.loc[date, asset] == pytest.approx(price)
    span = [str(day.date()) for day in prices.index[[0, -1]]]
    assert span == [PINS[name]["first_day"], PINS[name]["last_day"]]


def test_the_daily_stand_in_is_real_and_marked(tmp_path):
    prices = daily(find("big_tech", tmp_path, []), tmp_path)
    assert prices.loc["2009-01-07", "SP500"] == pytest.approx(906.65)
    assert "STAND-IN: SP500, NASDAQ, WTI" in prices.attrs["provenance"]["caveat"]
