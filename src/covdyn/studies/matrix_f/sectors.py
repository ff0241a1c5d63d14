"""The paper's four sectors of the S&P 500, with its choices for each (section 7.2)."""

from dataclasses import dataclass

from covdyn._errors import InputError, listing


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


def all_tickers(tickers: dict[str, list[str]]) -> list[str]:
    """In the order of SECTORS."""
    for name, sector in SECTORS.items():
        if len(tickers.get(name, [])) <= sector.factors:
            raise InputError(f"matrix_f.taq.tickers.{name} needs over {sector.factors} tickers")
    assets = [ticker for name in SECTORS for ticker in tickers[name]]
    if twice := [ticker for k, ticker in enumerate(assets) if ticker in assets[:k]]:
        raise InputError(f"matrix_f.taq.tickers names {listing(twice)} twice")
    return assets
