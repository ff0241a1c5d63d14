"""Generated tables go out through each format, and must come back as they were."""

import pickle

import numpy as np
import pandas as pd
import pytest
import rdata
from scipy.io import savemat

import covdyn as cd
from covdyn.io.detect import kind_of
from covdyn.io.prices.reader import read_returns
from support import labelled

pytestmark = pytest.mark.parametrize("seed", range(3))
NAMES = ["AAA", "Gold", "BRK_B", "x7", "Zinc", "EURUSD", "Q"]


def generated(seed, kind):
    rng = np.random.default_rng([seed, len(kind)])
    days, n = rng.integers(30, 80), rng.integers(2, 6)
    start = pd.Timestamp("1975-01-01") + pd.Timedelta(days=rng.integers(17_000))
    dates = pd.date_range(start, periods=days, freq=["B", "W-FRI", "MS"][seed], unit="ns")
    values = rng.normal(0, 0.015, (days, n))
    if kind == "prices":
        values = 10 ** rng.uniform(0, 4, n) * np.exp(values.cumsum(axis=0))
    return pd.DataFrame(values, dates.rename("date"), list(rng.permutation(NAMES)[:n]))


def arrays(table):
    dates, names = table.index.to_numpy().astype("M8[D]"), np.array(table.columns, dtype=str)
    return {"values": table.to_numpy(), "dates": dates, "names": names}


def datenums(dates):
    return np.array([day.toordinal() + 366.0 for day in dates])


def for_r(table):
    frame = table.reset_index(drop=True)
    frame.insert(0, "date", pd.array(table.index.strftime("%Y-%m-%d"), "string[python]"))
    return frame


def long(table):
    return table.rename_axis(columns="symbol").stack().rename("value").reset_index()


def compact(table):
    return np.column_stack([table.index.strftime("%Y%m%d").astype(int), table])


WRITERS = {
    "csv": lambda t, p: t.to_csv(p),
    "csv.gz": lambda t, p: t[::-1].to_csv(p, sep=";", decimal=",", date_format="%d.%m.%Y"),
    "txt": lambda t, p: t.to_csv(p, sep=" "),
    "long.csv": lambda t, p: long(t).to_csv(p, index=False),
    "xlsx": lambda t, p: t.to_excel(p),
    "parquet": lambda t, p: t.to_parquet(p),
    "feather": lambda t, p: t.reset_index().to_feather(p),
    "dta": lambda t, p: t.to_stata(p, convert_dates={"date": "td"}),
    "118.dta": lambda t, p: long(t).astype({"symbol": "category"}).to_stata(p, version=118),
    "rds": lambda t, p: rdata.write_rds(p, for_r(t)),
    "npz": lambda t, p: np.savez_compressed(p, **arrays(t)),
    "records.npy": lambda t, p: np.save(p, t.to_records()),
    "mat": lambda t, p: savemat(
        p, {"P": t.to_numpy(), "dn": datenums(t.index), "tickers": np.array(t.columns, object)}
    ),
    "struct.mat": lambda t, p: savemat(
        p,
        {"s": {"date": compact(t)[:, 0], **{name: t[name].to_numpy() for name in t}}},
        do_compression=True,
    ),
    # These have no names, and the last two no dates either.
    "unnamed.txt": lambda t, p: np.savetxt(p, compact(t)),
    "unnamed.mat": lambda t, p: savemat(p, {"x": np.column_stack([datenums(t.index), t])}),
    "unnamed.undated.npy": lambda t, p: np.save(p, t.to_numpy().astype(">f8", order="F")),
    "unnamed.undated.txt": lambda t, p: np.savetxt(p, t, "%25.16e"),
}


@pytest.mark.parametrize("kind", ["prices", "returns"])
@pytest.mark.parametrize("ending", WRITERS)
def test_daily_values(tmp_path, seed, ending, kind):
    table = generated(seed, kind)
    WRITERS[ending](table, path := tmp_path / f"x.{ending}")
    assert kind_of(path) == kind
    found = (cd.read_prices if kind == "prices" else read_returns)(path)
    if "unnamed" in ending:
        table.columns = [str(k + 1) for k in range(table.shape[1])]
    if "undated" in ending:
        table.index = pd.RangeIndex(len(table), name="date")
    pd.testing.assert_frame_equal(found, table, check_freq=False, check_like=True, rtol=1e-14)


def rows(matrices):
    return matrices.reshape(len(matrices), -1)


MATRIX_WRITERS = {
    "csv": lambda m, d, a, p: cd.write_rcov(labelled(m, a, d[0]), p),
    "parquet": lambda m, d, a, p: cd.write_rcov(labelled(m, a, d[0]), p),
    "dta": lambda m, d, a, p: labelled(m, a, d[0]).to_stata(p),
    "npz": lambda m, d, a, p: np.savez(p, rc=m, days=d.to_numpy(), assets=a),
    "mat": lambda m, d, a, p: savemat(p, {"RC": m.T, "dates": datenums(d), "names": a}),
    "bare.npy": lambda m, d, a, p: np.save(p, m),
    "bare.rds": lambda m, d, a, p: rdata.write_rds(p, m.T),
    "bare.txt": lambda m, d, a, p: np.savetxt(p, rows(m)),
    "bare.vech.mat": lambda m, d, a, p: savemat(p, {"v": m[:, *np.triu_indices(len(a))]}),
}


@pytest.mark.parametrize("ending", MATRIX_WRITERS)
def test_matrices(tmp_path, seed, ending):
    rng, assets = np.random.default_rng(seed), NAMES[: 2 + seed]
    returns = rng.normal(0, 0.01, (40, len(assets), 12))
    matrices, dates = returns @ returns.mT, pd.bdate_range("2021-03-01", periods=40)
    MATRIX_WRITERS[ending](matrices, dates, assets, path := tmp_path / f"x.{ending}")
    assert kind_of(path) == "rcov"
    found = cd.read_rcov(path)
    np.testing.assert_allclose(found.to_numpy().reshape(matrices.shape), matrices, rtol=1e-14)
    if "bare" not in ending:
        assert found.index.equals(labelled(matrices, assets, dates[0]).index)


TICK_WRITERS = {
    "csv": lambda t, p: t.to_csv(p, index=False),
    "parquet": lambda t, p: t.to_parquet(p),
    "dta": lambda t, p: t.to_stata(p, write_index=False),
    "npz": lambda t, p: np.savez(p, **{name: t[name].to_numpy() for name in t}),
    "kibot.txt": lambda t, p: (
        t.assign(time=t["time"].dt.strftime("%m/%d/%Y,%H:%M:%S"))
        .astype(str)
        .apply(",".join, axis=1)
        .pipe(lambda lines: p.write_text("\n".join(lines)))
    ),
    "kraken.csv": lambda t, p: t.assign(
        time=t["time"].astype("int64") // 10**9, size=t["size"] / 997
    ).to_csv(p, header=False, index=False),
}


@pytest.mark.parametrize("ending", TICK_WRITERS)
def test_trades(tmp_path, seed, ending):
    rng = np.random.default_rng(seed)
    times = pd.Timestamp("2024-03-13 09:30") + pd.to_timedelta(
        rng.integers(1, 90, 60).cumsum(), "s"
    )
    prices = (10 ** (seed + 1) * np.exp(rng.normal(0, 1e-3, 60).cumsum())).round(3)
    trades = pd.DataFrame({"time": times.as_unit("ns"), "price": prices})
    trades["size"] = rng.integers(1, 900, 60)
    TICK_WRITERS[ending](trades, path := tmp_path / f"x.{ending}")
    assert kind_of(path) == "ticks"
    found = cd.read_ticks(path)
    assert found["time"].dt.tz_localize(None).tolist() == times.tolist()
    assert found["price"].tolist() == prices.tolist()


class Planted:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return self.path.touch, ()


def test_nothing_is_unpickled(tmp_path, seed):
    planted = np.array([Planted(tmp_path / "ran")], dtype=object)
    name, write = [
        ("x.npy", lambda p: np.save(p, planted)),
        ("x.npz", lambda p: np.savez(p, x=np.ones((3, 2)), names=planted)),
        ("x.pkl", lambda p: p.write_bytes(pickle.dumps(planted))),
    ][seed]
    write(tmp_path / name)
    with pytest.raises(cd.InputError, match="can run any code"):
        cd.read_prices(tmp_path / name)
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("ending", ["dta", "npz", "records.npy", "mat", "rds"])
def test_a_file_that_is_cut_short_is_refused(tmp_path, seed, ending):
    WRITERS[ending](generated(seed, "prices"), path := tmp_path / f"x.{ending}")
    path.write_bytes(path.read_bytes()[: path.stat().st_size * (seed + 1) // 5])
    with pytest.raises(cd.InputError, match=path.name):
        cd.read_prices(path)
