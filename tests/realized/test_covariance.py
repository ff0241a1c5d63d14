import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import covdyn as cd
import oracle
from covdyn.realized.cleaning import _cleaning
from support import stacked
from tick_support import HOURS, ONE_PERCENT, one_asset, random_day, variances


@given(st.integers(0, 999), st.sampled_from([60, 300, 420]))
def test_matches_the_plain_version_in_any_row_order(seed, step):
    series, ticks = random_day(seed)
    ours = cd.realized_covariance(ticks.sample(frac=1, random_state=0), every=f"{step}s", **HOURS)
    np.testing.assert_allclose(ours, oracle.realized(series, np.arange(0, 23400 + step, step)))


def test_a_wide_frame_keeps_its_order_and_scale_is_squared():
    ticks = random_day(0)[1]
    wide = ticks.pivot(index="time", columns="asset", values="price")[["C", "A", "B"]]
    ours, plain = cd.realized_covariance(wide, scale=100), cd.realized_covariance(ticks)
    np.testing.assert_allclose(ours, 1e4 * stacked(plain)[0][np.ix_([2, 0, 1], [2, 0, 1])])


def test_sessions_follow_daylight_saving():
    rows = [("08T14:29", 50), ("08T14:30", 100), ("08T21:00", 101), ("08T21:01", 50)]
    rows += [("11T13:29", 50), ("11T13:30", 100), ("11T20:00", 101), ("11T20:01", 50)]
    naive = one_asset(*rows, day="2024-03-")
    zoned = naive.assign(time=naive["time"].dt.tz_localize("UTC").dt.tz_convert("Asia/Tokyo"))
    options = {"tz": "America/New_York", **HOURS}
    assert variances(naive, input_tz="UTC", **options) == pytest.approx([ONE_PERCENT] * 2)
    assert variances(zoned, **options) == pytest.approx([ONE_PERCENT] * 2)


@pytest.mark.parametrize("shift", ["0s", "-1s"])
def test_round_the_clock_every_return_counts_once(shift):
    times = pd.date_range("2024-03-04", periods=3 * 288, freq="5min") + pd.Timedelta(shift)
    prices = pd.DataFrame({"A": 1.01 ** np.arange(len(times))}, times).loc["2024-03-04":]
    ours = np.array(variances(prices, clean=False)) / ONE_PERCENT
    assert ours[1] == pytest.approx(288)
    assert ours.sum() == pytest.approx(len(prices) - 1)


def test_an_asset_without_trades_is_a_reported_gap():
    first = random_day(0)[1]
    second = first[first["asset"] != "C"].assign(time=lambda f: f["time"] + pd.Timedelta(days=1))
    ticks = pd.concat([first, second])
    with pytest.warns(cd.CovdynWarning, match=r"left out.*2024-03-05 \(C\)"):
        assert len(cd.realized_covariance(ticks)) == 3
    with pytest.warns(cd.CovdynWarning, match="missing entries"):
        kept = stacked(cd.realized_covariance(ticks, incomplete="keep"))
    assert np.isnan(kept[1, 2]).all()
    np.testing.assert_allclose(kept[1, :2, :2], kept[0, :2, :2])


@given(st.integers(0, 999), st.integers(40, 200))
def test_outlier_kernel_matches_the_plain_version(seed, size):
    x = (0.001 * np.random.default_rng(seed).standard_cauchy(2 * size)).round(3)
    flags = np.zeros(len(x), dtype=np.uint8)
    _cleaning.flag_outliers(x, np.array([0, size, size, 2 * size]), 10, 0.005, flags)
    assert flags.tolist() == [*oracle.outliers(x[:size]), *oracle.outliers(x[size:])]


def test_cleaning_drops_a_misprint_and_keeps_a_jump():
    ticks = random_day(0)[1].query("asset == 'A'")
    misprint, jump = ticks.copy(), ticks.copy()
    misprint.loc[200, "price"] *= 1.1
    jump.loc[200:, "price"] *= 1.1
    assert (
        variances(misprint, every="1s")[0] < 2e-4 < variances(misprint, every="1s", clean=False)[0]
    )
    assert variances(jump) == variances(jump, clean=False)


def test_tarvm_matches_the_plain_version():
    series, ticks = random_day(0, size=2000, noise=5e-4)
    grids = [np.arange(shift - 300, 23400 + 300, 300).clip(0, 23400) for shift in range(0, 300, 60)]
    expected = np.mean([oracle.realized(series, grid) for grid in grids], axis=0)
    share = (78 + 4 / 5) / 1999
    for k, (_, prices) in enumerate(series):
        expected[k, k] = (expected[k, k] - share * np.sum(np.diff(np.log(prices)) ** 2)) / (
            1 - share
        )
    np.testing.assert_allclose(cd.realized_covariance(ticks, "tarvm", **HOURS), expected)
    sparse = cd.realized_covariance(ticks, "tarvm", threshold=5, **HOURS)
    np.testing.assert_allclose(sparse, np.diag(np.diag(expected)))


def test_tarvm_removes_the_bias_that_noise_gives_the_plain_estimator():
    days = [random_day(seed, size=3000, noise=8e-4)[1] for seed in range(40)]
    plain, tarvm = (
        np.mean([cd.realized_covariance(d, e) for d in days], axis=0) for e in ("rcov", "tarvm")
    )
    assert np.diag(plain).min() > 1.7e-4
    assert tarvm == pytest.approx(1e-4 * (0.5 + 0.5 * np.eye(3)), abs=1e-5)


def test_projection_keeps_variances_and_names_the_days():
    ticks = random_day(0, size=2)[1].assign(time=lambda f: f["time"].iloc[[0, 1] * 3].to_numpy())
    raw, projected = (cd.realized_covariance(ticks, "tarvm", project=p) for p in (False, True))
    assert np.linalg.eigvalsh(raw)[0] < 1e-15 < np.linalg.eigvalsh(projected)[0]
    np.testing.assert_allclose(np.diag(projected), np.diag(raw))
    assert "projected to positive definite: 2024-03-04" in projected.attrs["notes"][-1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tz": "EDT"}, "unknown time zone"),
        ({"session": "12:00-15:00,09:00-13:00"}, "in order"),
        ({"session": "18:00-19:00"}, "no day has prices"),
        ({"every": "5"}, "such as 5min"),
        ({"estimator": "rcv"}, "did you mean 'rcov'"),
        ({"threshold": 0.1}, "is a setting of tarvm"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(cd.InputError, match=message):
        cd.realized_covariance(random_day(0)[1], **options)


@pytest.mark.parametrize(("step", "moved"), [("5min", slice(40, 41)), ("7s", slice(2, None))])
def test_cleaning_keeps_moves_in_sampled_prices_and_at_the_open(step, moved):
    prices = pd.DataFrame({"A": 100.0}, pd.date_range("2024-03-04 09:30", periods=79, freq=step))
    prices.iloc[moved] = 103
    assert variances(prices) == variances(prices, clean=False)


def test_a_session_on_instants_needs_the_exchanges_zone():
    with pytest.raises(cd.InputError, match="--tz"):
        variances(one_asset(("14:30Z", 100), ("15:00Z", 101)), **HOURS)


def test_projecting_most_days_draws_a_warning():
    times = pd.to_datetime([f"2024-03-0{day} 1{hour}:00" for day in (4, 5) for hour in (0, 1)])
    prices = pd.DataFrame({"A": [1, 2, 3, 4], "B": [2, 3, 4, 5]}, times)
    with pytest.warns(cd.CovdynWarning, match="most days had to be projected"):
        cd.realized_covariance(prices, "tarvm")
