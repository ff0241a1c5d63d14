from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import covdyn as cd
from covdyn._future_dates import future_dates
from covdyn.forecasting.portfolio import risk_of_variances
from support import paper_process, stacked

MODELS = {
    "cbf": (partial(cd.CBF, q=2), 0),
    "caw-har": (cd.CAWHAR, 0),
    "factor": (partial(cd.FactorCBF, factors=2), 0),
    "var-har": (cd.VARHAR, 0),
    "har": (cd.HAR, 0),
    "bekk": (partial(cd.BEKK, structure="diagonal", asymmetric=True), 1),
    "smooth": (partial(cd.MultiplicativeBEKK, structure="scalar", bandwidth=0.3), 1),
}


@pytest.mark.parametrize("name", MODELS)
def test_the_paths_average_to_the_forecast(market, name):
    model, which = MODELS[name]
    fit = model(market[which]).fit()
    *_, last = fit.paths(4, 20_000, np.random.default_rng(0))
    mean, expected = np.concatenate(list(last.pieces())).mean(axis=0), fit.forecast(4).mean.loc[4]
    np.testing.assert_allclose(np.diag(mean) if name == "har" else mean, expected, atol=0.03)
    if last.returns is not None:
        np.testing.assert_allclose(np.cov(last.returns.T), expected, atol=0.08)


def test_intervals_match_those_of_the_true_distribution():
    process = paper_process(nu1=20, nu2=14)
    filtered = process.filter(process.simulate(4000, seed=2))
    found = cd.simulated_forecast(filtered, level=0.8, weights=[1, -1, 0])
    truth = cd.MatrixF(found.mean[0], 20, 14).sample(100_000, seed=0)
    expected = np.quantile(truth, [0.1, 0.9], axis=0)
    np.testing.assert_allclose([found.lower[0], found.upper[0]], expected, atol=0.06)
    variance = truth[:, 0, 0] + truth[:, 1, 1] - 2 * truth[:, 0, 1]
    returns = np.sqrt(variance) * np.random.default_rng(1).standard_normal(len(variance))
    cut = np.quantile(returns, 0.01)
    risk = found.portfolio.iloc[0][["value_at_risk", "expected_shortfall"]]
    np.testing.assert_allclose(risk, [-cut, -returns[returns < cut].mean()], rtol=0.04)


def test_the_risk_of_a_known_variance_is_the_normal_one():
    z = stats.norm.ppf(0.99)
    expected = (2 * z, 2 * stats.norm.pdf(z) / 0.01)
    assert risk_of_variances(np.full(3, 4.0), 0.99) == pytest.approx(expected)


def test_a_gaussian_bekk_has_about_the_normal_value_at_risk():
    process = cd.BEKKProcess(A=0.2 * np.eye(2), B=0.9 * np.eye(2))
    fit = cd.BEKK(process.simulate(5000, seed=0), structure="scalar").fit()
    found = cd.simulated_forecast(fit, 5, weights=[0.5, 0.5], var_level=0.95)
    normal = stats.norm.ppf(0.95) * np.sqrt(found.portfolio["total_variance"])
    np.testing.assert_allclose(found.portfolio["value_at_risk"], normal, rtol=0.05)
    assert np.array_equal(found.lower[0], found.upper[0])
    assert found.lower[4, 0, 0] < found.mean[4, 0, 0] < found.upper[4, 0, 0]


def test_a_har_portfolio_takes_its_correlations_from_matrices(market):
    fit, weights = cd.HAR(market[0]).fit(), {"AAA": 1, "BBB": 1}
    with pytest.raises(cd.InputError, match="needs correlations"):
        cd.simulated_forecast(fit, weights=weights)
    found = cd.simulated_forecast(fit, weights=weights, correlations=market[0])
    recent = np.average(stacked(market[0]), axis=0, weights=0.94 ** np.arange(340)[::-1])
    a, b, _ = found.mean.iloc[0]
    expected = a + b + 2 * recent[0, 1] * np.sqrt(a * b / recent[0, 0] / recent[1, 1])
    assert found.portfolio["variance"].iloc[0] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weights": {"ZZZ": 1}}, "weight for ZZZ"),
        ({"weights": [1, 2]}, "3 assets need as many"),
        ({"weights": [1, np.nan, 0]}, "finite"),
        ({"weights": "equal"}, "must be numbers"),
        ({"var_level": 0.01}, "above 0.5"),
        ({"level": 95}, "level must be"),
        ({"horizon": 0}, "horizon must be"),
    ],
)
def test_bad_input(market, options, message):
    with pytest.raises(cd.InputError, match=message):
        cd.simulated_forecast(cd.VARHAR(market[0]).fit(), **options)


@pytest.mark.parametrize("frequency", ["B", "D", "W-FRI", "ME", "MS", "QE", "4h", "Sun Mon Tue"])
def test_dates_go_on_as_the_data_do(frequency):
    step = pd.offsets.CDay(weekmask=frequency) if " " in frequency else frequency
    dates = pd.date_range("2020-01-01", periods=48, freq=step)
    assert list(future_dates(dates[:40], 8)) == list(dates[40:])


def test_an_asset_with_a_constant_return_can_be_simulated():
    returns = np.random.default_rng(0).normal(0, 0.01, (400, 3))
    returns[:, 2] = 1e-4
    fit = cd.EWMA(returns, half_life=30).fit()
    risk = cd.simulated_forecast(fit, 3, weights=[1, 0, 1], draws=2000).portfolio
    np.testing.assert_allclose(
        risk["value_at_risk"], 2.33 * risk["total_variance"] ** 0.5, rtol=0.2
    )
