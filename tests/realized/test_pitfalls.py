"""Faults that users of other software have met, each on a tiny input."""

import math
import time
from contextlib import nullcontext

import numpy as np
import pandas as pd
import pytest

import covdyn as cd
from covdyn.realized.estimators import one_day as estimators
from covdyn.realized.settings import ESTIMATORS
from support import stacked, ticks_of
from tick_support import HOURS, ONE_PERCENT, one_asset, random_day, variances

NEW_YORK = {"tz": "America/New_York", **HOURS}


def rising(*spans, tz=None):
    """A price that rises by 1% every five minutes, so that a variance counts its returns."""
    parts = [pd.date_range(*span, freq="5min", tz=tz) for span in spans]
    times = parts[0].append(parts[1:])
    return pd.DataFrame({"A": 1.01 ** np.arange(len(times))}, times)


def counts(ticks, **options):
    return [round(variance / ONE_PERCENT, 6) for variance in variances(ticks, **options)]


def of_log_prices(**assets):
    start = pd.Timestamp("2024-03-04 09:30")
    rows = [(start + pd.Timedelta(seconds=t), a, p) for a in assets for t, p in assets[a].items()]
    return ticks_of(*rows).assign(price=lambda frame: np.exp(frame["price"]))


@pytest.mark.parametrize("computer", ["UTC", "Asia/Tokyo"])
def test_pitfall_1_daylight_saving(computer):
    spans = ("2024-03-08 13:00", "2024-03-08 22:00"), ("2024-03-11 13:00", "2024-03-11 22:00")
    ticks = rising(*spans, tz="UTC")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TZ", computer)
        time.tzset()
        found = [counts(t, **NEW_YORK) for t in (ticks, ticks.tz_convert("America/New_York"))]
    time.tzset()
    assert found == [[78, 78]] * 2


@pytest.mark.parametrize(
    ("stamp", "tz", "message"),
    [
        ("2024-03-04 10:00", "EDT", "unknown time zone"),
        ("2024-11-03 01:30", "America/New_York", "row 1.*occurs twice"),
        ("2024-03-10 02:30", "America/New_York", "row 1.*does not exist"),
    ],
)
def test_pitfall_1_zones_are_never_guessed(stamp, tz, message):
    with pytest.raises(cd.InputError, match=message):
        variances(one_asset(("2024-01-02 10:00", 100), (stamp, 101), day=""), tz=tz)


def test_pitfall_2_days_are_cut_in_the_exchanges_zone():
    ticks = one_asset(("09 23:30Z", 100), ("10 01:00Z", 101), day="2024-01-")
    rcov = cd.realized_covariance(ticks, tz="Australia/Sydney")
    assert rcov.index.tolist() == [(pd.Timestamp("2024-01-10"), "A")]


def test_pitfall_2_round_the_clock():
    assert counts(rising(("2024-03-04", "2024-03-06 01:00"))) == [288, 288, 12]


@pytest.mark.parametrize("options", [NEW_YORK, {"exchange": "XNYS"}])
def test_pitfall_3_half_days(options):
    ticks = rising(
        ("2024-11-27 09:30", "2024-11-27 16:00"), ("2024-11-29 09:30", "2024-11-29 13:05")
    )
    assert counts(ticks, **options) == [78, 42]
    report = cd.realized_covariance(ticks, **options).attrs["report"]
    assert report["short"] == {"2024-11-29": "13:00"}


@pytest.mark.parametrize("name", ["threshold", "subsampled", "preaveraged", "two-scale", "tarvm"])
def test_pitfall_3_formulas_count_a_half_days_own_returns(name):
    ticks = random_day(0, size=3000)[1]
    ticks["time"] += pd.Timestamp("2024-11-29") - pd.Timestamp("2024-03-04")
    ticks = ticks[ticks["time"] < "2024-11-29 13:06"]
    pd.testing.assert_frame_equal(
        cd.realized_covariance(ticks, name, **NEW_YORK),
        cd.realized_covariance(ticks, name, session="09:30-13:00"),
    )


@pytest.mark.parametrize("split", [1, 2])
@pytest.mark.parametrize("options", [HOURS, {}])
def test_pitfall_4_overnight_gaps_and_splits(options, split):
    rows = [("04 10:00", 100), ("04 15:00", 101), ("05 10:00", 110 / split)]
    ticks = one_asset(*rows, ("05 15:00", 111.1 / split), day="2024-03-")
    assert variances(ticks, **options) == pytest.approx([9.90091e-5] * 2)
    expected = [ONE_PERCENT, ONE_PERCENT + math.log(110 / split / 101) ** 2]
    with pytest.warns(cd.CovdynWarning, match="split") if split == 2 else nullcontext():
        assert variances(ticks, overnight=True, **options) == pytest.approx(expected)


@pytest.mark.parametrize("second", ["09:34:59", "09:35:00"])
def test_pitfall_5_the_grid_does_not_look_ahead(second):
    ticks = one_asset(("09:30:00", 100), (second, 101), ("09:35:01", 150))
    assert variances(ticks, **HOURS) == pytest.approx([ONE_PERCENT + math.log(150 / 101) ** 2])


@pytest.mark.parametrize("seed", range(4))
def test_pitfall_6_equal_stamps_become_their_median_in_any_order(seed):
    rows = [("09:30", "A", 100), *(("10:00", "A", price) for price in (100, 101, 105))]
    rows += [("10:00", "B", 50), ("11:00", "B", 50.5)]
    ticks = ticks_of(*((f"2024-03-04 {t}", *rest) for t, *rest in rows))
    rcov = cd.realized_covariance(ticks.sample(frac=1, random_state=seed))
    assert np.diag(rcov) == pytest.approx([ONE_PERCENT] * 2)
    assert rcov.attrs["report"]["dropped"] == {"ties": {"A": 2}}


@pytest.mark.parametrize("trades", [0, 1])
@pytest.mark.parametrize("name", ESTIMATORS)
def test_pitfall_7_an_asset_without_trades_is_a_gap(name, trades):
    first = random_day(0)[1]
    second = first.iloc[: 800 + trades].assign(time=lambda f: f["time"] + pd.Timedelta(days=1))
    with pytest.warns(cd.CovdynWarning, match=r"incomplete.*2024-03-05 \(C\)"):
        rcov = cd.realized_covariance(pd.concat([first, second]), name, incomplete="keep")
    day = stacked(rcov)[1]
    assert np.isnan([day[2], day[:, 2]]).all()
    assert (day[:2, :2] > 0).all()


def test_pitfall_7_an_empty_column_is_named():
    prices = rising(("2024-03-04 09:30", "2024-03-04 16:00")).assign(C=np.nan)
    with pytest.raises(cd.InputError, match="C has under two"):
        cd.realized_covariance(prices)


def test_pitfall_7_a_price_that_never_moves_is_refused_by_date(frame):
    with pytest.warns(cd.CovdynWarning, match="singular.*2024-03-04"):
        rcov = cd.realized_covariance(random_day(0)[1].eval("price = price ** (asset != 'C')"))
    assert rcov["C"].tolist() == [0, 0, 0]
    names = dict(zip("ABC", frame.columns, strict=True))
    with pytest.raises(cd.InputError, match="2024-03-04"):
        cd.CBF(pd.concat([frame, rcov.rename(index=names, columns=names)])).fit()


@pytest.mark.parametrize("bad", [0, -1, np.nan, np.inf])
def test_pitfall_8_bad_prices_are_dropped_and_counted(bad):
    rcov = cd.realized_covariance(one_asset(("10:00", 100), ("11:00", bad), ("12:00", 101)))
    assert rcov.iloc[0, 0] == pytest.approx(9.90091e-5)
    assert rcov.attrs["report"]["dropped"] == {"price": {"A": 1}}


@pytest.mark.parametrize(
    ("options", "expected"),
    [({"sync": "refresh"}, 0), ({"estimator": "hayashi-yoshida"}, 4e-4), ({"every": "1s"}, -2e-4)],
)
def test_pitfall_9_asynchronous_trades(options, expected):
    ticks = of_log_prices(A={0: 0, 2: 0.01, 4: 0.03}, B={0: 0, 3: 0.02, 4: 0.01})
    assert cd.realized_covariance(ticks, **options).iloc[0, 1] == pytest.approx(expected)


def test_pitfall_9_intervals_that_only_touch_do_not_overlap():
    ticks = of_log_prices(A={0: 0, 2: 0.01}, B={2: 0, 4: 0.02})
    assert cd.realized_covariance(ticks, "hayashi-yoshida").iloc[0, 1] == 0


def test_pitfall_10_the_kernel_is_never_negative():
    ticks = of_log_prices(A=dict(enumerate([0, 1, 0, 1, 0])))
    assert variances(ticks, estimator="kernel", bandwidth=1) == pytest.approx([2.5])


def test_pitfall_10_a_repair_keeps_the_variances_and_is_strictly_definite():
    matrix = np.array([[1, 1.2], [1.2, 1]])
    assert estimators.project(matrix)
    assert np.diag(matrix) == pytest.approx([1, 1])
    assert np.linalg.eigvalsh(matrix)[0] > 1e-7


def test_pitfall_10_every_repair_and_singular_day_is_reported():
    ticks = of_log_prices(A={0: 0, 1: 1, 2: 3}, B={0: 0, 1: 2, 2: 1}, C={0: 0, 1: -1, 2: 1})
    with pytest.warns(cd.CovdynWarning, match="singular.*2024-03-04"):
        cd.realized_covariance(ticks, every="1s")
    rcov = cd.realized_covariance(ticks, "hayashi-yoshida")
    assert rcov.attrs["report"]["projected"] == ["2024-03-04"]
    assert np.linalg.eigvalsh(rcov)[0] > 0


@pytest.mark.parametrize("name", ESTIMATORS)
def test_pitfall_11_the_order_of_assets_only_permutes(name):
    wide = random_day(1, noise=3e-4)[1].pivot(index="time", columns="asset", values="price")
    plain, turned = (cd.realized_covariance(wide[list(o)], name) for o in ("ABC", "CAB"))
    assert turned.columns.tolist() == list("CAB")
    np.testing.assert_allclose(turned.sort_index()[list("ABC")], plain, rtol=1e-10)
