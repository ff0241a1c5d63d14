import numpy as np
import pandas as pd
import pytest
from arch import arch_model

import covdyn as cd
from covdyn.io.output import write_parquet
from covdyn.studies import catalog
from covdyn.studies.exhibits.cells import read_cells
from covdyn.studies.exhibits.scorecard import score
from covdyn.studies.multiplicative import (
    application,
    application_tables,
    ar_gjr,
    period_tables,
    periods,
    placebo,
    placebo_table,
    simulation_tables,
    text,
)
from covdyn.studies.simulation.monte_carlo import run_chunk
from support import ROOT


def outputs(folder, names):
    return [[folder / f"{name}.{suffix}" for name in names] for suffix in ("csv", "tex")]


def test_table_1s_model_agrees_with_arch():
    truth = [0.02, 0.1, -0.05, 0.03, 0.05, 0.1, 0.87]
    model = arch_model(None, mean="AR", lags=2, o=1)
    model.distribution = type(model.distribution)(seed=1)
    y = model.simulate(truth, 4000)["data"].to_numpy()
    peer, ours = arch_model(y, mean="AR", lags=2, o=1).fit(disp="off"), ar_gjr.fit(y)
    order = [0, 1, 2, 3, 6, 4, 5]
    np.testing.assert_allclose(ours.params, peer.params.iloc[order], atol=2e-3)
    np.testing.assert_allclose(
        np.sqrt(np.diag(ours.covariance)), peer.std_err.iloc[order], rtol=0.05
    )


def test_the_papers_sample_gives_the_values_of_an_independent_implementation(mirror):
    prices = cd.read_prices([mirror / "daily/djia.csv", mirror / "daily/nasdaq.csv"])
    y = cd.prewhiten(
        cd.log_returns(prices.loc["1990-01-02":"2009-01-07"], scale=100), order=1
    ).residuals
    stationary = cd.BEKK(y, asymmetric=True, targeting=True).fit(n_starts=1)
    assert stationary.loglik == pytest.approx(-11598.7926, abs=1e-3)
    model = cd.MultiplicativeBEKK(y, bandwidth=0.05, update_bandwidth=0.056, asymmetric=True)
    assert model.fit(efficient=False, n_starts=1).loglik == pytest.approx(
        -13185.2062 + 1750.556635, abs=1e-3
    )
    fit = model.fit(n_starts=1)
    np.testing.assert_allclose(
        fit.long_run_covariance.loc["2000-01-03"], [[1.4095, 1.2837], [1.2837, 5.2493]], atol=1e-3
    )
    expected = [0.0832, 0.0478, -0.1889, 0.0449, 0.9490, -0.0141, 0.0547, 0.8696, 0.2905, 0.3898]
    np.testing.assert_allclose(fit.params, expected, atol=2e-4)


def test_every_printed_number_is_scored_and_stand_ins_are_never_reproduced(tmp_path):
    process = cd.BEKKProcess(A=0.25 * np.eye(2), B=0.88 * np.eye(2), gamma=[0.35, 0.35])
    dates, files = pd.bdate_range(end="2009-01-07", periods=1500), []
    for place, returns in enumerate(process.simulate(1500, 1).T):
        table = pd.DataFrame({"x": np.exp(returns.cumsum() / 100)}, dates)
        table.attrs = {"provenance": {"caveat": "STAND-IN."}}
        files.append(tmp_path / f"{place}.parquet")
        write_parquet(table, files[-1])
    fits = tmp_path / "fits.json"
    periods.fit_periods(files[0], fits)
    period_tables.write_tables(fits, *outputs(tmp_path, ["table1", "table1_blocks"]))
    application.run(files, "paper", 19, 1, fits, tmp_path / "daily.parquet")
    application_tables.write_tables(fits, *outputs(tmp_path, catalog.INDEX_TABLES))
    text.write_text_numbers(fits, tmp_path / "text.csv")
    printed = sorted((ROOT / "data/published").glob("hl2010_*.csv"))
    assert len(printed) == 6
    for path in printed:
        item = path.stem.removeprefix("hl2010_")
        rows = score("multiplicative", item, path, read_cells(tmp_path / f"{item}.csv"))
        assert {row[8] for row in rows} - {"input"} == {"other-data"}
    assert "REDUCED" in pd.read_parquet(tmp_path / "daily.parquet").attrs["reduced"]

    # These returns are stationary, so their fall in persistence is a placebo's.
    drawn, (csv, tex) = tmp_path / "placebo.parquet", outputs(tmp_path, ["placebo"])
    placebo.run(tmp_path / "daily.parquet", "paper", 19, 1, drawn)
    placebo_table.write_table([drawn, drawn], *csv, *tex)
    found = {cell.key[1:]: cell.value for cell in read_cells(*csv)}
    assert found["fixed", "median"] > 0.02 > found["cv", "median"]
    assert found["fixed", "p"] > 0.05


def test_a_short_simulation_is_marked(tmp_path):
    chunks = []
    for name in ("steps", "bands", "size", "power"):
        chunks.append([tmp_path / f"{name}.parquet"])
        run_chunk(f"multiplicative.{name}_experiment", 0, 2, 1, *chunks[-1])
    csv, tex = outputs(tmp_path, catalog.SIMULATED_TABLES)
    simulation_tables.write_tables(*chunks, csv, tex)
    assert all("REDUCED RUN" in cell.caveat for path in csv for cell in read_cells(path))
