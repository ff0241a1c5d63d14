import pandas as pd
import pytest

from covdyn._frequency import frequency_name, period_name


@pytest.mark.parametrize(
    ("step", "noun", "adjective"),
    [
        ("B", "day", "daily"),
        ("D", "day", "daily"),
        ("W-FRI", "week", "weekly"),
        ("BME", "month", "monthly"),
        ("MS", "month", "monthly"),
        ("QE", "quarter", "quarterly"),
        ("YE", "year", "yearly"),
        ("14D", "period", "periodic"),
        ("h", "period", "periodic"),
    ],
)
def test_a_missing_row_does_not_change_the_name(step, noun, adjective):
    dates = pd.date_range("2001-01-01", periods=20, freq=step).delete(7)
    assert (period_name(dates), frequency_name(dates)) == (noun, adjective)


def test_periods_and_numbered_rows():
    assert period_name(pd.period_range("2020-01", periods=5, freq="M")) == "month"
    assert period_name(pd.RangeIndex(5)) == "day"
