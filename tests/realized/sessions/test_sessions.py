import numpy as np
import pandas as pd
import pytest

import covdyn as cd
from covdyn.realized.covariance import realize
from tick_support import HOURS, ONE_PERCENT, random_day


def counts(start, end, zone=None, **options):
    """Each day's variance, in squares of the 1% by which the price rises every five minutes."""
    times = pd.date_range(start, end, freq="5min", tz=zone)
    rcov = cd.realized_covariance(
        pd.DataFrame({"A": 1.01 ** np.arange(len(times))}, times), **options
    )
    return {f"{day:%m-%d}": round(v / ONE_PERCENT, 6) for (day, _), v in rcov["A"].items()}


def test_a_lunch_break_is_one_return():
    tokyo = counts("2024-03-04 08:00", "2024-03-04 16:00", session="09:00-11:30,12:30-15:00")
    assert tokyo == {"03-04": 30 + 13**2 + 29}
    assert counts("2024-03-04 08:00", "2024-03-04 16:00", exchange="XTKS") == tokyo


def test_a_session_across_midnight_belongs_to_the_day_it_ends():
    days = counts("2024-03-03 17:30", "2024-03-05 17:30", session="18:00-17:00")
    assert days == {"03-04": 276, "03-05": 276}


def test_round_the_clock_days_follow_the_changes_of_the_clocks():
    days = counts("2024-03-09", "2024-03-11 00:30", "America/New_York")
    assert days == {"03-09": 288, "03-10": 276, "03-11": 6}
    assert counts("2024-11-03", "2024-11-04 00:30", "America/New_York")["11-03"] == 300


def test_currencies_roll_over_at_five():
    days = counts("2024-03-04 17:00", "2024-03-06 17:30", session="17:00-17:00")
    assert days == {"03-05": 288, "03-06": 288, "03-07": 6}


def test_an_exchange_knows_its_holidays():
    days = counts("2024-11-27", "2024-11-30 23:00", "UTC", exchange="XNYS")
    assert days == {"11-27": 78, "11-29": 42}


def test_a_market_that_trades_on_through_a_half_day_is_not_cut():
    assert counts("2024-11-29", "2024-11-29 23:00", "America/New_York", **HOURS) == {"11-29": 78}


def test_half_days_can_be_turned_off():
    span = "2024-11-29 09:30", "2024-11-29 13:05", "America/New_York"
    assert counts(*span, half_days=False, **HOURS) == {"11-29": 43}


@pytest.mark.parametrize("overnight", [False, True])
def test_returns_span_the_same_prices_as_the_matrices(overnight):
    first, second = (random_day(seed)[1] for seed in (0, 1))
    second["time"] += pd.Timedelta(days=1)
    returns = realize([first, second], overnight=overnight, scale=100).returns
    before, prices = (ticks.groupby("asset")["price"] for ticks in (first, second))
    start = before.last() if overnight else prices.first()
    np.testing.assert_allclose(returns.iloc[1], 100 * np.log(prices.last() / start))


def six_hours_a_day(start):
    days = [pd.date_range(start, periods=73, freq="5min") + pd.Timedelta(days=k) for k in range(4)]
    times = days[0].append(days[1:])
    return pd.DataFrame({"A": 100.0 + np.arange(len(times)) % 3}, times)


def test_days_that_cut_through_a_session_draw_a_warning():
    sydney = six_hours_a_day("2024-01-14 23:00Z")
    with pytest.warns(cd.CovdynWarning, match="parts of two sessions"):
        cd.realized_covariance(sydney)
    assert len(cd.realized_covariance(sydney, tz="Australia/Sydney")) == 4


def test_a_session_with_only_the_stamps_zone_draws_a_warning():
    with pytest.warns(cd.CovdynWarning, match="taken to be in UTC"):
        cd.realized_covariance(
            six_hours_a_day("2024-01-16 14:30"), session="09:30-16:00", input_tz="UTC"
        )


def test_a_file_that_ends_early_has_a_short_day_without_any_session():
    rcov = cd.realized_covariance(six_hours_a_day("2024-01-16 10:00")[:-60])
    assert rcov.attrs["report"]["short"] == {"2024-01-19": "11:00"}
