"""A backtest's forecasts, and the tests of their breaches."""

from __future__ import annotations

import html
import textwrap
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from covdyn._frequency import period_name
from covdyn._matrices import day_label
from covdyn._typing import FloatArray
from covdyn.models.results import Summary

if TYPE_CHECKING:
    from matplotlib.figure import Figure

BASEL_DAYS = 250
LEAST_BREACHES, DRAWS = 5, 1999
KUPIEC = "the breaches have the promised rate (Kupiec)"
SHORTFALL = "the expected shortfall is not too small (McNeil-Frey)"


@dataclass(frozen=True, eq=False, repr=False)
class Backtest:
    """The result of `backtest`. Risks are positive losses, in the units of the returns.

    Attributes
    ----------
    model : str
    level : float
    window : int
        The days in the first fit.
    daily : DataFrame
        Each day's `return`, its forecast `value_at_risk` and `expected_shortfall`, and whether the
        loss was a `breach` of the first.
    next_day : Series
        Both risks for the day after the last, by the same method.
    weights : Series
        The portfolio of that day.
    notes : list of str

    Examples
    --------
    >>> import covdyn as cd
    >>> returns = cd.BEKKProcess(A=[[0.3]], B=[[0.9]]).simulate(1000, seed=0)
    >>> result = cd.backtest(returns, "ewma", level=0.95)
    >>> round(result.expected_breaches), list(result.tests())
    (25, ['statistic', 'p'])
    """

    model: str
    level: float
    window: int
    daily: pd.DataFrame
    next_day: pd.Series
    weights: pd.Series
    notes: list[str]

    @property
    def breaches(self) -> int:
        """The number of days whose loss exceeded the Value at Risk."""
        return int(self.daily["breach"].sum())

    @property
    def expected_breaches(self) -> float:
        """The number that the level promises."""
        return len(self.daily) * (1 - self.level)

    @cached_property
    def _light(self) -> Any:
        from arch.univariate import traffic_light

        daily, days = self.daily, min(BASEL_DAYS, len(self.daily))
        return traffic_light(daily["return"], daily["value_at_risk"], 1 - self.level, days)

    @property
    def zone(self) -> str:
        """The Basel traffic light of the last 250 days: "green", "yellow" or "red"."""
        return str(self._light.zone)

    def tests(self) -> pd.DataFrame:
        """Test the rate and the independence of the breaches, and their size.

        The likelihood ratio tests are those of the `arch` package. The last test is of the mean
        loss beyond the expected shortfall, by a bootstrap, and needs five breaches.

        Returns
        -------
        DataFrame
            A row for each null hypothesis, with `statistic` and `p`.

        References
        ----------
        Kupiec (1995), Journal of Derivatives 3; Christoffersen (1998), International Economic
        Review 39; McNeil and Frey (2000), Journal of Empirical Finance 7.
        """
        from arch import univariate

        pair, p = (self.daily["return"], self.daily["value_at_risk"]), 1 - self.level
        found = {
            KUPIEC: univariate.kupiec_pof(*pair, p),
            "the breaches are independent (Christoffersen)": (
                univariate.christoffersen_independence(*pair)
            ),
            "both: conditional coverage (Christoffersen)": (
                univariate.christoffersen_conditional_coverage(*pair, p)
            ),
        }
        rows = {name: (test.stat, test.pval) for name, test in found.items()}
        breached = self.daily[self.daily["breach"] & (self.daily["expected_shortfall"] > 0)]
        excess = (-breached["return"] / breached["expected_shortfall"] - 1).to_numpy()
        if len(excess) >= LEAST_BREACHES and np.ptp(excess) > 0:
            rows[SHORTFALL] = _mean_is_positive(excess)
        table = pd.DataFrame.from_dict(rows, "index", float, ["statistic", "p"])
        return table.rename_axis("null hypothesis")

    def summary(self) -> Summary:
        """Describe the breaches and their tests.

        Returns
        -------
        str
        """
        dates, step, light = self.daily.index, period_name(self.daily.index), self._light
        tests = self.tests().rename_axis(None)
        lines = [
            f"Backtest of {self.model}: {100 * self.level:g}% Value at Risk, one {step} ahead",
            f"{len(dates):,} {step}s, {day_label(dates[0])} to {day_label(dates[-1])}, after a "
            f"window of {self.window:,}",
            "",
            f"Breaches       {self.breaches:,}, against {self.expected_breaches:,.1f} expected",
            f"Traffic light  {self.zone}, with {light.exceptions} in the last {light.nobs} {step}s",
            f"{f'Next {step}':15}Value at Risk {self.next_day['value_at_risk']:.4g}, expected "
            f"shortfall {self.next_day['expected_shortfall']:.4g}",
            "",
            "Tests, by null hypothesis",
            tests.to_string(formatters={"statistic": "{:.2f}".format, "p": "{:.4f}".format}),
        ]
        notes = self.notes + [
            f"Testing the expected shortfall needs {LEAST_BREACHES} breaches."
        ] * (SHORTFALL not in tests.index)
        return Summary("\n".join(lines + [textwrap.fill(f"Note: {note}", 88) for note in notes]))

    def plot(self) -> Figure:
        """Plot the returns with the Value at Risk and its breaches, and their running count.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from covdyn.plotting.backtest import plot_breaches

        return plot_breaches(self.daily, self.level, self.model)

    def __repr__(self) -> str:
        days = f"{len(self.daily):,} {period_name(self.daily.index)}s"
        return f"<Backtest of {self.model}: {self.breaches:,} breaches in {days}>"

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(self.summary())}</pre>"


def _mean_is_positive(values: FloatArray) -> tuple[float, float]:
    """The t statistic of the mean, and its one-sided p-value from the centred resamples."""

    def studentised(samples: FloatArray) -> FloatArray:
        spread = np.maximum(samples.std(axis=-1, ddof=1), 1e-12)
        return np.asarray(samples.mean(axis=-1) / spread * np.sqrt(samples.shape[-1]))

    draws = np.random.default_rng(0).choice(values - values.mean(), (DRAWS, len(values)))
    statistic = float(studentised(values))
    return statistic, float(1 + np.sum(studentised(draws) >= statistic)) / (DRAWS + 1)
