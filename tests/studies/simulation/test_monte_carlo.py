import sys
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from covdyn import InputError
from covdyn.studies.matrix_f.simulation_tables import write_table1
from covdyn.studies.simulation import draws
from covdyn.studies.simulation.monte_carlo import run_chunk
from covdyn.studies.simulation.seeds import stream


def run(experiment, bounds, folder):
    paths = [folder / f"{first}-{stop}.parquet" for first, stop in bounds]
    for (first, stop), path in zip(bounds, paths, strict=True):
        run_chunk(experiment, first, stop, 7, path)
    return paths


def test_the_table_does_not_depend_on_the_chunks(tmp_path):
    for name, bounds in {"one": [(0, 4)], "two": [(3, 4), (0, 3)]}.items():
        chunks = run("matrix_f.estimators_experiment", bounds, tmp_path)
        write_table1(chunks, tmp_path / f"{name}.csv", tmp_path / f"{name}.tex")
    assert (tmp_path / "one.csv").read_bytes() == (tmp_path / "two.csv").read_bytes()
    assert "REDUCED RUN: 4 replications" in (tmp_path / "one.tex").read_text()


@pytest.mark.parametrize("name", ["cusum", "cusumsq", "rates", "efficiency"])
def test_replications_done_together_equal_those_done_alone(tmp_path, name):
    together, alone = run(f"exp_har.{name}_experiment", [(0, 23), (20, 21)], tmp_path)
    expected = pd.read_parquet(together).query("replication == 20").reset_index(drop=True)
    pd.testing.assert_frame_equal(pd.read_parquet(alone), expected, check_exact=True)


def test_each_part_of_the_key_changes_the_stream():
    keys = [(1, "a", 0), (2, "a", 0), (1, "b", 0), (1, "a", 1), (1, "a", 0)]
    assert len({stream(*key).random() for key in keys}) == 4


def test_failures_are_counted_and_reported(tmp_path, monkeypatch):
    outcomes = iter([True, False, None, True, True])

    def replicate(design, rng):
        if (converged := next(outcomes)) is None:
            raise InputError("no test")
        return {"converged": converged, "x": rng.random()}

    module = SimpleNamespace(DESIGNS={"d": None}, replicate=replicate)
    monkeypatch.setitem(sys.modules, "covdyn.studies.flaky", module)
    loaded = draws.Draws.load(run("flaky", [(0, 5)], tmp_path))
    assert loaded.by_design["d"]["replication"].tolist() == [0, 3, 4]
    assert "left out: 2 in d" in loaded.note()


@pytest.mark.parametrize("summary", [draws.mean, draws.deviation, draws.median])
def test_monte_carlo_errors_match_the_spread_over_runs(summary):
    runs = np.random.default_rng(0).laplace(size=(400, 1000))
    values, errors = np.array([summary(pd.Series(run)) for run in runs]).T
    assert errors.mean() == pytest.approx(values.std(), rel=0.12)
