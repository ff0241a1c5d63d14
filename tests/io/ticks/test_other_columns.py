"""Columns that could say what a row is are used, or the file is refused with the way out."""

import numpy as np
import pandas as pd
import pytest

import covdyn as cd
from covdyn.cli.main import main
from covdyn.io.formats import text_lines, text_table


@pytest.fixture
def trades():
    times = pd.date_range("2024-03-13 10:00", periods=60, freq="1min")
    prices = 50 * np.exp(np.random.default_rng(0).normal(0, 3e-4, 60).cumsum())
    return pd.DataFrame({"time": times, "price": prices.round(4)})


@pytest.fixture
def read(tmp_path):
    def read(frame, name="X.csv", **column_map):
        frame.to_csv(tmp_path / name, index=False)
        return cd.read_ticks(tmp_path / name, column_map=column_map)

    return read


def beside(trades, column, own, other):
    """Rows at another level of prices come between the trades."""
    others = trades.assign(time=trades["time"] + pd.Timedelta("9s"), price=trades["price"] + 1)
    both = [trades.assign(**{column: own}), others.assign(**{column: other})]
    return pd.concat(both).sort_values("time")


@pytest.mark.parametrize(
    ("column", "own", "other"),
    [("Type", "Trade", "Quote"), ("event_type", "TRADE", "ADD"), ("action", "T", "F")],
)
def test_only_trades_are_read(trades, read, column, own, other):
    assert read(beside(trades, column, own, other))["price"].tolist() == trades["price"].tolist()


@pytest.mark.parametrize(
    ("column", "own", "other"),
    [
        ("msg_type", 4, 1),
        ("type", "bid", "ask"),
        ("cancelled", False, True),
        ("strike", 50, 55),
        ("market_id", 7, 8),
        ("whatever", 1, 2),
        ("conditions", 0, 29),
    ],
)
def test_rows_of_unknown_kinds_are_refused_until_the_user_chooses(trades, read, column, own, other):
    mixed = beside(trades, column, own, other)
    with pytest.raises(cd.InputError, match=f"'{column}'.*--map only={column}:"):
        read(mixed)
    assert read(mixed, only=f"{column}:{own}")["price"].tolist() == trades["price"].tolist()
    assert len(read(mixed, ignore=column)) == 120
    assert read(mixed, symbol=column)["asset"].nunique() == 2


def test_instruments_of_one_symbol_are_not_merged(trades, read):
    with pytest.raises(cd.InputError, match="'tenor' may name"):
        read(beside(trades, "tenor", 1, 2).assign(symbol="CL"))


def test_a_second_id_far_down_the_file_is_seen(trades, read, monkeypatch):
    monkeypatch.setattr(text_table, "_HEAD_BYTES", 600)
    monkeypatch.setattr(text_lines, "PIECE_BYTES", 600)
    with pytest.raises(cd.InputError, match="'feed_id' tells rows apart"):
        read(beside(trades, "feed_id", 1, 2).sort_values(["feed_id", "time"]))


def test_other_columns_are_named_unless_known_to_be_harmless(trades, read):
    more = trades.assign(type=["buy", "sell"] * 30, trade_id=range(60), latency=[1, 2, 3] * 20)
    ticks = read(more)
    assert len(ticks) == 60
    assert ticks.attrs["notes"] == ["X.csv: did not use the columns 'type', 'latency'"]


@pytest.mark.parametrize(
    ("stamp", "regular", "irregular"),
    [
        ("sip_timestamp", "[14, 41, 37]", "[12]"),
        ("sip_timestamp", "", "53,14,37,41"),
        ("timestamp", "['@', 'I']", "['@', 'Z']"),
    ],
)
def test_lists_of_sale_conditions(trades, read, stamp, regular, irregular):
    ticks = read(beside(trades, "conditions", regular, irregular).rename(columns={"time": stamp}))
    assert cd.realized_covariance(ticks).attrs["report"]["dropped"] == {"condition": {"X": 60}}


def test_unknown_conditions_may_all_be_accepted(trades, tmp_path):
    trades.assign(cond=["regular", "odd lot"] * 30).to_csv(path := tmp_path / "X.csv", index=False)
    assert cd.realized_covariance(path, conditions="all").attrs["report"]["dropped"] == {}


def test_the_national_best_of_daily_taq(trades, read):
    mid = trades.pop("price")
    quotes = trades.assign(Bid_Price=1.5, Offer_Price=99.5)
    ticks = read(quotes.assign(Best_Bid_Price=mid - 0.01, Best_Offer_Price=mid + 0.01))
    np.testing.assert_allclose(ticks["price"], mid)
    assert "'Best_Bid_Price' and 'Best_Offer_Price'" in ticks.attrs["notes"][-1]


def test_databentos_quotes_in_billionths(trades, read):
    bid = (trades.pop("price") * 1e9).round().astype(int)
    quotes = trades.assign(rtype=195, bid_px_00=bid, ask_px_00=bid + 10**7)
    quotes.loc[3, "ask_px_00"] = 2**63 - 1
    expected = (bid / 1e9 + 0.005).mask(bid.index == 3)
    np.testing.assert_allclose(read(quotes)["price"], expected)


def test_opens_in_other_units_are_refused(trades, read):
    with pytest.raises(cd.InputError, match="not in the units of the closes"):
        read(trades.assign(open=100 * trades["price"]))


def test_lobster(tmp_path):
    events = ["34200.01,1,11,18,5853300,1", "34200.5,4,11,9,5853300,1", "34201.25,5,0,7,5854000,-1"]
    name = "AAPL_2012-06-21_34200000_57600000_{}_1.csv"
    (tmp_path / name.format("message")).write_text("\n".join([*events, "34209.1,7,0,0,-1,-1"]))
    (tmp_path / name.format("orderbook")).write_text("5859400,200,5853300,18\n" * 4)
    ticks = cd.read_ticks(tmp_path)
    assert ticks["asset"].tolist() == ["AAPL"] * 2
    assert ticks["price"].tolist() == [585.33, 585.4]
    assert ticks["time"][1] == pd.Timestamp("2012-06-21 09:30:01.25")
    with pytest.raises(cd.InputError, match="give the message file"):
        cd.read_ticks(tmp_path / name.format("orderbook"))


def test_a_map_names_the_columns_of_a_file_without_a_header(trades, tmp_path, capsys):
    path, out = str(tmp_path / "X.csv"), str(tmp_path / "out.csv")
    trades.assign(n=7)[["time", "n", "price"]].to_csv(path, index=False, header=False)
    assert main(["realized", path, "-o", out]) == 2
    assert "--map" in capsys.readouterr().err
    assert main(["realized", f"IBM={path}", "-o", out, "--map", "time=1,price=3"]) == 0
    expected = cd.realized_covariance(trades.assign(asset="IBM"))
    pd.testing.assert_frame_equal(cd.read_rcov(out), expected)


def test_one_asset_in_yearly_files(trades, tmp_path):
    for year in (2023, 2024):
        shifted = trades.assign(time=trades["time"] - pd.DateOffset(years=2024 - year))
        shifted.to_csv(tmp_path / f"SPY_1min_{year}.csv", index=False)
    assert cd.realized_covariance(tmp_path).index.get_level_values(1).tolist() == ["SPY"] * 2


def test_bars_of_two_assets_without_symbols_are_refused(trades, read):
    bars = trades.assign(open=trades["price"])
    with pytest.raises(cd.InputError, match="several bars at different prices"):
        read(pd.concat([bars, bars.assign(open=51, price=51)]))


def test_a_stray_full_stop_makes_no_asset(trades, read):
    assert read(trades.assign(symbol=["AAA"] * 59 + ["AAA."]))["asset"].nunique() == 1
    assert read(trades.assign(symbol=["BP", "BP."] * 30))["asset"].nunique() == 2


@pytest.mark.parametrize(("column", "own", "other"), [("id", 1, 2), ("side", "bid", "ask")])
def test_a_usual_name_does_not_hide_what_rows_are(trades, read, column, own, other):
    with pytest.raises(cd.InputError, match=f"--map only={column}:"):
        read(beside(trades, column, own, other))
