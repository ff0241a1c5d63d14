"""Both HAR studies from prices and draws to the scorecard, without Snakemake."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import covdyn as cd
from covdyn.studies.data.daily import from_daily
from covdyn.studies.data.pins import load_pins
from covdyn.studies.exhibits.cells import read_cells
from covdyn.studies.exhibits.scorecard import COLUMNS, score
from covdyn.studies.exp_har import application as stocks
from covdyn.studies.exp_har import estimate_tables, memory, rejection_tables
from covdyn.studies.exp_har import sample_paths as paths
from covdyn.studies.exp_har.application_tables import write_application_tables as stock_tables
from covdyn.studies.exp_har.text import write_text_numbers
from covdyn.studies.har_shared import forecasts
from covdyn.studies.har_shared.frames import window_of
from covdyn.studies.simulation.monte_carlo import run_chunk
from covdyn.studies.vector_har import application as gold
from covdyn.studies.vector_har import simulation_tables
from covdyn.studies.vector_har.application_tables import write_application_tables as gold_tables
from covdyn.studies.vector_har.spillover import write_spillover

ROOT = Path(__file__).parents[2]
PAPERS = {"vector_har": "hlh2020", "exp_har": "hh2022"}
pytestmark = pytest.mark.filterwarnings("ignore::covdyn.CovdynWarning")


def outputs(folder, items):
    return {kind: [folder / f"{item}.{kind}" for item in items.split()] for kind in ("csv", "tex")}


def scored(study, folder, items):
    rows = []
    for item in items.split():
        printed = ROOT / f"data/published/{PAPERS[study]}_{item}.csv"
        rows += score(study, item, printed, read_cells(folder / f"{item}.csv"))
    return pd.DataFrame(rows, columns=COLUMNS).query("verdict != 'input'")


def prices(name, folder, mirror=None):
    """From the mirror, or else the stand-in."""
    pin = load_pins(ROOT / "data/sources.yaml")[name]
    source = {**pin, "name": name, "stand_in": mirror is None, "changed": []}
    raw = [mirror / "daily" / file for file in pin["files"]] if mirror else []
    from_daily(raw, source, folder / f"{name}.parquet")
    return folder / f"{name}.parquet"


def stock_card(folder, mirror=None):
    stocks.prepare(prices("big_tech", folder, mirror), folder / "sample")
    stock_tables(folder / "sample", 1, **outputs(folder, "table8 table9 table10 conventions"))
    return scored("exp_har", folder, "table8 table9 table10")


def gold_card(folder, mirror=None):
    pair = (prices(name, folder, mirror) for name in ("gold_spot", "sp500_index"))
    gold.prepare(*pair, folder / "sample")
    gold_tables(
        folder / "sample", 1, **outputs(folder, "table4 table5 x"), text=folder / "text.csv"
    )
    return scored("vector_har", folder, "table4 table5 text")


def test_the_stock_tables_match_the_paper(tmp_path, mirror):
    card = stock_card(tmp_path, mirror)
    assert card["verdict"].isin(["reproduced", "explained"]).mean() > 0.9
    exact = card.query("column.str.endswith('_ols') and statistic in ['rmse', 'mae']")
    np.testing.assert_allclose(exact["ours"], exact["published"], atol=2e-4)
    rates = card.query("statistic == 'lambda'")
    np.testing.assert_allclose(rates["ours"], rates["published"], atol=1e-4)


def test_the_lag_search_finds_the_published_three(tmp_path, mirror):
    card = gold_card(tmp_path, mirror)
    lags = card.query("row == 'optimal p=3' and statistic == 'lag'")
    assert list(lags["verdict"]) == ["explained"] * 2
    assert "reproduced" not in set(card["verdict"])


def test_stand_ins_are_marked_and_the_text_is_covered(tmp_path):
    for card in (gold_card(tmp_path), stock_card(tmp_path)):
        assert set(card["verdict"]) == {"other-data"}
        assert card["reason"].str.contains("STAND-IN").all()
    paths.simulate_paths(1, tmp_path / "paths", tmp_path / "table6.csv", tmp_path / "table6.tex")
    run_chunk("exp_har.efficiency_experiment", 0, 3, 1, tmp_path / "draws")
    estimate_tables.write_efficiency_tables([tmp_path / "draws"], **outputs(tmp_path, "table7 x"))
    tables = [tmp_path / f"table{number}.csv" for number in range(6, 11)]
    write_text_numbers(tmp_path / "paths", tables, tmp_path / "text.csv")
    assert set(scored("exp_har", tmp_path, "table6 table7")["verdict"]) == {"not-computable"}
    text = scored("exp_har", tmp_path, "text")
    assert set(text.query("verdict == 'reproduced'")["row"]) == {"brownian_bridge"}


@pytest.mark.parametrize(
    ("experiment", "write", "items"),
    [
        ("vector_har.estimates", simulation_tables.write_estimate_tables, "table1 table2"),
        ("vector_har.rate", simulation_tables.write_rate_tables, "table3"),
        ("exp_har.cusum", rejection_tables.write_cusum_tables, "table1 table3 table4"),
        ("exp_har.cusumsq", rejection_tables.write_cusumsq_tables, "table2"),
        ("exp_har.rates", estimate_tables.write_rate_tables, "table5"),
    ],
)
def test_reduced_simulations_cover_the_paper_and_say_so(tmp_path, experiment, write, items):
    run_chunk(f"{experiment}_experiment", 0, 5, 1, tmp_path / "draws")
    write([tmp_path / "draws"], **outputs(tmp_path, f"{items} extra"))
    card = scored(experiment.split(".")[0], tmp_path, items).query("verdict != 'not-computable'")
    assert card["ours"].notna().all() and card["reason"].str.contains("REDUCED RUN").all()


@pytest.mark.parametrize("real", [True, False])
def test_the_spillover_with_closes_is_that_of_table_5(tmp_path, request, real):
    mirror = request.getfixturevalue("mirror") if real else None
    table5 = gold_card(tmp_path, mirror).query("item == 'table5' and column == 'Gold'")
    pin = load_pins(ROOT / "data/sources.yaml")["gold_spot"]
    raw = [mirror / "daily" / file for file in pin["files"]] if real else []
    source = {**pin, "name": "gold_spot", "stand_in": not real, "changed": []}
    write_spillover(tmp_path / "sample", raw, source, tmp_path / "s.csv", tmp_path / "s.tex")
    ours = pd.read_csv(tmp_path / "s.csv").pivot(
        index=["column", "statistic"], columns="row", values="value"
    )
    expected = table5.set_index(["row", "statistic"])["ours"][ours.index]
    np.testing.assert_allclose(ours["Close"], expected, rtol=1e-6)
    assert ours.T.drop_duplicates().shape[0] == (4 if real else 1)


def test_the_population_autocorrelations_are_those_of_a_long_path(tmp_path):
    memory.write_autocorrelations(tmp_path / "a.csv", tmp_path / "a.tex")
    ours = pd.read_csv(tmp_path / "a.csv").query("row == 'figure1'").set_index("column")["value"]
    path = pd.DataFrame(memory.designs.PATHS["figure1"].simulate(200_000, seed=0))
    assert ours["pair"] == pytest.approx(path[0].corr(path[1]), abs=0.02)
    assert ours["lag=22"] == pytest.approx(path[0].autocorr(22), abs=0.04)


def test_the_threshold_rule_centres_the_smallest_means():
    rows = pd.DataFrame({"x mean": np.arange(-50, 50) + 0.1, "x raw": 0.0, "x centred": 9.0})
    assert list(np.flatnonzero(rejection_tables.rejections(rows, "x"))) == [48, 49, 50, 51, 52]


def test_only_the_published_fit_sees_the_future():
    walk = 100 + np.random.default_rng(0).standard_normal((90, 2)).cumsum(axis=0)
    series = pd.DataFrame(walk, pd.bdate_range("2020-01-01", periods=90), ["A", "B"])
    changed = series.copy()
    changed.iloc[80:] += 5
    rivals = {"joint": forecasts.joint_har, "ratio": stocks.rate_adopted, "ls": stocks.restricted}

    def made(data):
        fitted = data - cd.ExpHAR(data).fit(method="ratio").adjusted_residuals()
        return forecasts.forecast_rows(data, fitted, rivals, 75, [1, 3])

    before, after = made(series), made(changed)
    origin = series.index.get_indexer(before["date"]) - before["horizon"]
    honest = (origin < 80) & (before["model"] != forecasts.PUBLISHED)
    assert ((before["forecast"] == after["forecast"]) == honest).all()


def test_prices_that_miss_the_window_are_refused():
    table = pd.DataFrame({"A": 1.0}, pd.bdate_range("2020-01-01", "2020-12-31"))
    with pytest.raises(cd.InputError, match="do not all cover 2020-05-07 to 2021-05-06"):
        window_of(table, "2020-05-07", "2021-05-06", "CHANGED DATA")
