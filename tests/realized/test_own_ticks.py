"""A user's tick files in the workflow, month by month."""

import json
import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import covdyn as cd
from covdyn.realized.covariance import realize
from covdyn.studies.data import market, tick_files, tick_months
from covdyn.studies.data.provenance import load_series
from covdyn.studies.matrix_f.sectors import SECTORS
from support import ROOT, stacked

pytestmark = pytest.mark.filterwarnings("ignore::covdyn.CovdynWarning")


def chain(files, settings, folder):
    """The rules' functions, one after another."""
    folders = [folder / f"sorted{k}" for k in range(len(files))]
    for file, place in zip(files, folders, strict=True):
        tick_files.sort_file(file, settings, False, place)
    tick_files.plan_months(folders, settings, folder / "plan.json")
    plan = json.loads((folder / "plan.json").read_text())
    outputs = {m: (folder / f"{m}.rcov", folder / f"{m}.returns") for m in plan["months"]}
    for month, its in plan["months"].items():
        needed = [folder / name for name in its["folders"]]
        tick_months.realize_month(needed, month, its["days"], plan["settings"], *outputs[month])
    joined = folder / "rcov.parquet", folder / "returns.parquet"
    tick_months.join_months(*map(list, zip(*outputs.values(), strict=True)), "mine", *joined)
    return load_series(joined[0])[0], pd.read_parquet(joined[1]), plan


def round_the_clock(folder, split, shift="0s"):
    times = pd.date_range("2024-01-30", "2024-02-02 23:00", freq="20min") + pd.Timedelta(shift)
    walks = np.random.default_rng(0).normal(0, 1e-3, (len(times), 2)).cumsum(axis=0)
    wide = pd.DataFrame(100 * np.exp(walks), times.rename("time"), ["A", "B"])
    ticks = wide.melt(var_name="symbol", value_name="price", ignore_index=False).reset_index()
    for key, part in ticks.groupby(ticks["time"].dt.date if split == "day" else "symbol"):
        part.to_csv(folder / f"{key}.csv", index=False)
    return sorted(folder.glob("*.csv"))


@pytest.mark.parametrize(
    ("split", "shift", "settings"),
    [
        ("day", "0s", {}),
        ("day", "7s", {}),
        ("symbol", "0s", {"session": "18:00-17:00", "estimator": "kernel"}),
        ("day", "7s", {"session": "09:30-16:00", "overnight": True}),
        ("day", "0s", {"tz": "Asia/Tokyo", "input_tz": "UTC", "date_order": "dmy"}),
    ],
)
def test_month_by_month_is_the_same_as_all_at_once(tmp_path, split, shift, settings):
    files = round_the_clock(tmp_path, split, shift)
    series, returns, _ = chain(files, settings, tmp_path)
    whole = realize(files, scale=100, **settings)
    pd.testing.assert_frame_equal(series.to_frame(), whole.series.to_frame())
    pd.testing.assert_frame_equal(returns, whole.returns)


def test_a_month_needs_no_other_months_files_if_the_market_closes(tmp_path):
    plan = chain(round_the_clock(tmp_path, "day"), {"session": "09:30-16:00"}, tmp_path)[2]
    assert [len(month["folders"]) for month in plan["months"].values()] == [2, 2]


def test_a_month_without_an_asset_is_a_reported_gap(tmp_path):
    files = round_the_clock(tmp_path, "day")
    for file in files[:2]:
        pd.read_csv(file).query("symbol == 'A'").to_csv(file, index=False)
    with pytest.warns(cd.CovdynWarning, match="2 days are left out.*2024-01-30, 2024-01-31"):
        assert len(chain(files, {"session": "09:30-16:00"}, tmp_path)[0]) == 2
    with pytest.raises(cd.InputError, match="mine: no day has prices for every asset: C"):
        chain(files, {"assets": ["A", "C"]}, tmp_path)


def test_in_snakemake_a_new_days_file_costs_its_month(tmp_path):
    tickers = {name: [f"{name[0].upper()}{k}" for k in range(4)] for name in SECTORS}
    tickers["financial"][:3] = stocks = ["HPQ", "IBM", "MSFT"]
    assets, rng = [t for names in tickers.values() for t in names], np.random.default_rng(0)
    dates = pd.bdate_range("2009-07-30", periods=4)
    (ticks,) = market.simulate_ticks([*assets, "UNLISTED"], dates, np.ones((17, 1)), rng)
    ticks["time"] = ticks["time"].dt.floor("ms")
    taq = pd.DataFrame({"DATE": ticks["time"].dt.strftime("%Y%m%d"), "SYM_ROOT": ticks["asset"]})
    taq = taq.assign(TIME_M=ticks["time"].dt.strftime("%H:%M:%S.%f"), PRICE=ticks["price"])
    days = dict(list(taq.groupby("DATE")))
    patterns = {"files": ["trades *.csv"], "application1": ["trades 200907*.csv"]}
    (tmp_path / "taq.json").write_text(
        json.dumps({"matrix_f": {"taq": {**patterns, "tickers": tickers}}})
    )
    targets = ["results/work/matrix_f/pooled.json", "data/derived/rcov/application1.parquet"]

    def jobs_after_writing(*names):
        for name in names:
            days[name].to_csv(tmp_path / f"trades {name}.csv", index=False)
        before = {log: log.stat().st_mtime_ns for log in tmp_path.rglob("logs/**/*.log")}
        command = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "-c1", *targets]
        result = subprocess.run(
            [*command, "--configfile", "taq.json"],
            cwd=tmp_path,
            env={**os.environ, "COVDYN_DATA_MIRROR": ""},
            capture_output=True,
            text=True,
        )
        assert result.returncode == 0, result.stderr
        logs = tmp_path.rglob("logs/**/*.log")
        return {log.stem[:15] for log in logs if before.get(log) != log.stat().st_mtime_ns}

    assert {"2009-07", "2009-08"} < jobs_after_writing(*list(days)[:3])
    redone = {"trades_20090804", "plan", "2009-08", "series", "sector_data"}
    assert jobs_after_writing("20090804") == redone
    assert jobs_after_writing("20090730") == set()

    options = {"session": "09:30-16:00", "scale": 100}
    tarvm = cd.realized_covariance(ticks, "tarvm", assets=assets, project=False, **options)
    series, provenance = load_series(tmp_path / "results/work/matrix_f/tarvm_industrial.parquet")
    np.testing.assert_allclose(series.values, stacked(tarvm)[:, 4:8, 4:8])
    assert "OTHER DATA: the user's trades of 16 stocks on 4 days" in provenance["caveat"]
    kernels = cd.realized_covariance(ticks, "composite-kernel", assets=stocks, **options)
    series, provenance = load_series(tmp_path / targets[1])
    np.testing.assert_allclose(series.values, stacked(kernels)[:2])
    assert "OTHER DATA: the user's trades on 2 days" in provenance["caveat"]
