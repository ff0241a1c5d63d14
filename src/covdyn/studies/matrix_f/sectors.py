"""The paper's four sectors of the S&P 500, with its choices for each (section 7.2)."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Sector:
    title: str
    stocks: int
    factors: int
    q: int


SECTORS = {
    "financial": Sector("Financial", stocks=31, factors=3, q=3),
    "industrial": Sector("Industrial", stocks=31, factors=2, q=1),
    "health_care": Sector("Health care", stocks=25, factors=2, q=2),
    "consumer_discretionary": Sector("Consumer discretionary", stocks=25, factors=1, q=4),
}
FIRST_DAY, LAST_DAY, DAYS = "2009-07-01", "2016-12-30", 1890
