"""The rules that drop rows, and their report."""

import numpy as np
import pandas as pd
import pytest

import covdyn as cd
from tick_support import HOURS, ONE_PERCENT, one_asset


def with_a_middle_row(**fields):
    """Prices 100, 150, 101, of which the first and the last are regular."""
    ticks = one_asset(("10:00", 100), ("11:00", 150), ("12:00", 101))
    return ticks.assign(**{name: [good, bad, good] for name, (good, bad) in fields.items()})


def dropped(ticks, **options):
    return cd.realized_covariance(ticks, **options).attrs["report"]["dropped"]


@pytest.mark.parametrize(
    ("fields", "options", "rule"),
    [
        ({"correction": (0, 12)}, {}, "correction"),
        ({"correction": ("00", "08")}, {}, "correction"),
        ({"condition": ("@F I", "@ Z")}, {}, "condition"),
        ({"condition": ("", "4")}, {}, "condition"),
        ({"condition": ("F", "I")}, {"conditions": "F"}, "condition"),
        ({"exchange": ("N", "D")}, {"venue": "N"}, "venue"),
        ({"exchange": ("T", "D")}, {"venue": "busiest"}, "venue"),
    ],
)
def test_codes(fields, options, rule):
    rcov = cd.realized_covariance(with_a_middle_row(**fields), **options)
    assert rcov.iloc[0, 0] == pytest.approx(ONE_PERCENT)
    assert rcov.attrs["report"]["dropped"] == {rule: {"A": 1}}


def test_codes_can_be_ignored_and_other_vendors_are():
    assert dropped(with_a_middle_row(condition=("@", "Z")), conditions="all") == {}
    assert dropped(with_a_middle_row(condition=("regular", "12,37"))) == {}


def test_no_clean_keeps_outliers_but_not_cancelled_trades():
    assert dropped(with_a_middle_row(correction=(0, 8)), clean=False) == {"correction": {"A": 1}}


def test_a_venue_that_is_not_there_is_named_beside_those_that_are():
    with pytest.raises(cd.InputError, match="the venues are D, N"):
        dropped(with_a_middle_row(exchange=("N", "D")), venue="X")


def test_quotes_become_mid_quotes():
    quotes = [(99.99, 100.01), (151, 149), (100, 200), (0, 101), (100.99, 101.01)]
    times = pd.date_range("2024-03-04 10:00", periods=5, freq="1h")
    frame = pd.DataFrame(quotes, columns=["bid", "ask"]).assign(time=times, asset="A")
    rcov = cd.realized_covariance(frame)
    assert rcov.iloc[0, 0] == pytest.approx(ONE_PERCENT)
    assert set(rcov.attrs["report"]["dropped"]) == {"price", "crossed", "spread"}


@pytest.mark.parametrize("name", ["T", "Q"])
def test_raw_taq_files_clean_to_what_highfrequency_ships(mirror, name):
    folder = mirror / "intraday/highfrequency_sample"
    options = {"tz": "America/New_York", **HOURS}
    raw = cd.realized_covariance(folder / f"sample{name}DataRaw.rda", venue="N", **options)
    clean = cd.realized_covariance(folder / f"sample{name}Data.rda", **options)
    assert raw.attrs["report"]["dropped"]["venue"]["XXX"] > 10_000
    np.testing.assert_allclose(raw, clean, rtol=0.01)
