import numpy as np
import pandas as pd
import pytest

import covdyn as cd
from covdyn.io.output import write_parquet
from covdyn.studies.exhibits.cells import read_cells
from covdyn.studies.inference import dcc_experiment, outcomes, run, samples, table
from support import labelled


def test_a_warp_speed_rate_has_the_size_and_the_error_of_repeated_studies():
    rng, rates = np.random.default_rng(0), []
    for _ in range(40):
        observed, drawn = rng.chisquare(3, (2, 500))
        draws = pd.DataFrame({"size|m|t|at 0": observed, "size|m|t|drawn 0": drawn})
        rates.append(outcomes.default_rate(draws, "size|m|t"))
    values = [rate.value for rate in rates]
    assert np.mean(values) == pytest.approx(0.05, abs=0.008)
    assert np.mean([rate.error for rate in rates]) == pytest.approx(np.std(values), rel=0.3)
    too_small = draws.assign(**{"size|m|t|drawn 0": drawn / 2})
    assert outcomes.default_rate(too_small, "size|m|t").value > 0.2


def test_the_dcc_null_is_the_process_that_dcc_fits():
    eye = np.eye(2)
    returns = cd.BEKKProcess(A=0.3 * eye, B=0.9 * eye, omega=0.1 * (eye + 1)).simulate(1500, 0)
    known, shocks = dcc_experiment.null(returns)
    drawn = shocks[np.random.default_rng(0).integers(1500, size=30_000)]
    z = dcc_experiment._correlated(drawn, known.target.to_numpy(), *known.params[["a", "b"]])
    again = cd.DCC(dcc_experiment._returns(known, z)).fit()
    assert (np.abs(again.params - known.params) < 4 * again.std_errors).all()


def test_every_experiment_reaches_the_table_with_its_caveats(tmp_path, monkeypatch):
    monkeypatch.setattr(samples, "RETURN_DAYS", {"short": 300, "long": 400})
    monkeypatch.setattr(samples, "MATRIX_DAYS", {"short": 200, "long": 300})
    eye, provenance = np.eye(3), {"provenance": {"caveat": "STAND-IN."}}
    returns = cd.BEKKProcess(A=0.35 * eye, B=0.88 * eye).simulate(700, 1)
    prices = pd.DataFrame(np.exp(returns.cumsum(0) / 100), pd.bdate_range("2000", periods=700))
    process = cd.CBFProcess(0.1 * eye, [0.5 * eye] * 3, [], nu1=20, nu2=16, har=True)
    rcov = labelled(process.simulate(500, seed=0), samples.DOW_STOCKS)
    files = [tmp_path / f"{k}.parquet" for k in range(4)]
    for frame, path in zip([prices[[0]], prices[[1]], prices, rcov], files, strict=True):
        frame.attrs = provenance
        write_parquet(frame.rename(columns=str), path)
    chunks = [tmp_path / name / "0-2.parquet" for name in table.FULL]
    for chunk in chunks:
        chunk.parent.mkdir()
        data = files[:3] if chunk.parent.name in run.OF_RETURNS else files[3:] * 2
        run.run_chunk(chunk.parent.name, data, 0, 2, 1, chunk)
    table.write_table(chunks, tmp_path / "levels.csv", tmp_path / "levels.tex")
    cells = read_cells(tmp_path / "levels.csv")
    assert {cell.caveat.count("STAND-IN") + cell.caveat.count("REDUCED") for cell in cells} == {2}
    rates = {c.key: c.value for c in cells if c.statistic in ("size", "coverage")}
    assert (
        len(rates) > 120 and np.nanmean([v for k, v in rates.items() if k[2] == "coverage"]) > 0.8
    )
    assert {("BEKK: spillover", "long", "size"), ("DCC: a", "short", "coverage")} <= set(rates)
