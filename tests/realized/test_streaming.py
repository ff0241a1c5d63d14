"""Files and iterables are taken in pieces, with the same result as a whole frame."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest

import covdyn as cd
from covdyn.cli.main import main
from covdyn.realized.cleaning import sample
from covdyn.realized.settings import ESTIMATORS
from covdyn.studies.data import market
from tick_support import HOURS


@pytest.fixture(scope="module")
def ticks():
    dates, rng = pd.bdate_range("2024-03-04", periods=5), np.random.default_rng(0)
    return next(market.simulate_ticks("ABC", dates, np.ones((3, 1)), rng))


@pytest.mark.parametrize("budget", [0, 40_000, 10**9])
def test_files_in_any_order_match_the_frame(ticks, tmp_path, monkeypatch, budget):
    monkeypatch.setattr(sample, "MEMORY_BUDGET", budget)
    shuffled, paths = (
        ticks.sample(frac=1, random_state=0),
        [tmp_path / f"{k}.parquet" for k in "xyz"],
    )
    for k, path in enumerate(paths):
        shuffled.iloc[k::3].to_parquet(path, index=False)
    streamed, whole = (cd.realized_covariance(t, "kernel", **HOURS) for t in (paths, ticks))
    pd.testing.assert_frame_equal(streamed, whole, check_exact=True)
    assert streamed.attrs["report"] == whole.attrs["report"]


def test_a_file_has_its_assets_in_one_order_however_it_is_read(tmp_path):
    times = pd.date_range("2024-03-04", periods=700_000, freq="100ms")
    walk = 100 + np.random.default_rng(0).normal(0, 1e-3, len(times)).cumsum()
    symbols = np.where(np.arange(len(times)) < 699_000, "Z", "A")
    pd.DataFrame({"time": times, "symbol": symbols, "price": walk}).to_parquet(
        tmp_path / "t.parquet"
    )
    pd.testing.assert_frame_equal(
        cd.realized_covariance(tmp_path / "t.parquet", every="10s"),
        cd.realized_covariance(cd.read_ticks(tmp_path / "t.parquet"), every="10s"),
    )


def test_memory_does_not_follow_the_number_of_days(monkeypatch):
    monkeypatch.setattr(sample, "MEMORY_BUDGET", 0)
    times = pd.date_range("2024-03-04 10:00", periods=20_000, freq="1s")
    day = pd.DataFrame({"A": 100 + np.sin(np.arange(len(times)))}, times)

    def peak(days):
        tracemalloc.start()
        cd.realized_covariance((day.shift(k, freq="D") for k in range(days)), clean=False)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(40) < 1.5 * peak(4)


def test_a_full_temporary_folder_is_a_clear_error(ticks, tmp_path, monkeypatch):
    monkeypatch.setattr(sample, "MEMORY_BUDGET", 0)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "absent"))
    with pytest.raises(cd.InputError, match="set TMPDIR"):
        cd.realized_covariance([ticks])


@pytest.mark.parametrize("bad", [None, 3, [], [1, 2], np.ones((3, 3)), pd.DataFrame()])
def test_what_is_not_ticks_is_refused(bad):
    with pytest.raises(cd.InputError, match="ticks"):
        cd.realized_covariance(bad)


@pytest.mark.parametrize("name", ESTIMATORS)
def test_the_command_gives_what_the_library_does(ticks, tmp_path, name):
    ticks.to_csv(tmp_path / "t.csv", index=False)
    words = f"--estimator {name} --session 09:30-16:00 --assets C,A --overnight --scale 100"
    assert main(["realized", f"{tmp_path}/t.csv", *words.split(), "-o", f"{tmp_path}/o.csv"]) == 0
    options = {"assets": ["C", "A"], "overnight": True, "scale": 100, **HOURS}
    np.testing.assert_allclose(
        cd.read_rcov(tmp_path / "o.csv"), cd.realized_covariance(ticks, name, **options)
    )
