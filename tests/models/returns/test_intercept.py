"""Fits keep their intercept positive definite, and so their forecasts on any data."""

import numpy as np
import pandas as pd
import pytest

import bekk_oracle as oracle
import covdyn as cd
from covdyn._matrices import positive_definite
from covdyn.models.returns.bekk import intercept


@pytest.fixture(scope="module")
def stocks(mirror):
    rows = pd.read_csv(mirror / "daily/big_tech.csv")
    prices = rows.pivot(index="date", columns="stock_symbol", values="adj_close")
    return 100 * np.log(prices.set_axis(pd.to_datetime(prices.index))).diff()


@pytest.mark.parametrize("structure", ["full", "diagonal", "scalar"])
def test_the_penalty_is_log_det_w_with_its_gradient(structure):
    rng = np.random.default_rng(0)
    y = rng.standard_normal((90, 3)) @ (np.eye(3) + 0.3)
    likelihood = cd.BEKK(y, structure=structure, asymmetric=True, targeting=True)._likelihood
    dynamics, u = likelihood.dynamics, likelihood.u
    x = dynamics.parameters(0.3 * np.eye(3), 0.8 * np.eye(3), np.full(3, 0.2))
    x += 0.02 * rng.standard_normal(len(x))
    value, gradient = intercept.penalty(likelihood, x)
    w = oracle.targeted(u @ u.T / 90, *dynamics.matrices(x))
    assert value == pytest.approx(np.linalg.slogdet(w)[1])
    steps = 1e-6 * np.eye(len(x))
    ups, downs = ([intercept.penalty(likelihood, x + s)[0] for s in d] for d in (steps, -steps))
    np.testing.assert_allclose(gradient, np.subtract(ups, downs) / 2e-6, atol=1e-6)
    scores = intercept.penalty_scores(likelihood, x)
    np.testing.assert_allclose(-scores @ np.eye(3).ravel(), gradient, atol=1e-10)
    assert intercept.penalty(likelihood, 2 * x) is None
    assert intercept.least_share(likelihood, intercept.moved_inside(likelihood, 2 * x)) > 0


def test_a_maximum_inside_the_constraint_is_the_free_one():
    y = cd.BEKKProcess(A=oracle.A, B=oracle.B).simulate(3000, 0)
    for model in (cd.BEKK(y, targeting=True), cd.MultiplicativeBEKK(y, bandwidth=0.2)):
        fit = model.fit(n_starts=1)
        pd.testing.assert_series_equal(fit.params, model.fit(n_starts=1, constrained=False).params)
        assert fit.notes == ()


@pytest.mark.filterwarnings("ignore::covdyn.ConvergenceWarning")
def test_full_fits_of_five_stocks_converge(stocks):
    rng = np.random.default_rng(1)
    samples = [stocks[rng.choice(stocks.columns, 5, replace=False)].dropna() for _ in range(16)]
    fits = [cd.MultiplicativeBEKK(y).fit() for y in samples]
    assert sum(fit.converged for fit in fits) >= 15
    for fit in fits:
        a, b = fit.params.to_numpy().reshape(2, 5, 5)
        assert positive_definite(np.eye(5) - a @ a.T - b @ b.T)
    assert "log det W" in fits[0].notes[0]
    assert np.isfinite(fits[0].std_errors).all()


def test_rolling_forecasts_of_five_stocks_stay_definite_and_in_scale(stocks):
    y = stocks[["AAPL", "MSFT", "AMZN", "NVDA", "IBM"]].dropna()
    for end in range(2000, 2300, 22):
        model = cd.MultiplicativeBEKK(y[end - 1000 : end], bandwidth=0.25, structure="diagonal")
        ahead = model.fit(efficient=False).forecasts_from(y, range(end, end + 200), [1, 10])
        assert positive_definite(ahead).all()
        assert ahead.max() < 200


@pytest.mark.filterwarnings("ignore::covdyn.CovdynWarning")
@pytest.mark.parametrize(
    "make",
    [
        lambda y: cd.BEKK(y, targeting=True, asymmetric=True),
        lambda y: cd.BEKK(y, structure="diagonal", targeting=True),
        lambda y: cd.BEKK(y, structure="scalar"),
        lambda y: cd.MultiplicativeBEKK(y, bandwidth=0.3, asymmetric=True),
    ],
)
@pytest.mark.parametrize("seed", range(3))
def test_forecasts_are_definite_after_halts_twins_and_crashes(make, seed):
    rng = np.random.default_rng(seed)
    trend = np.geomspace(3, 0.5, 250)[:, None] ** [1, 0.5, 0]
    y = rng.standard_t(4, (250, 3)) @ (np.eye(3) + 0.5) * trend
    fit = make(y).fit(n_starts=1)
    twins = np.repeat(rng.standard_normal((500, 1)), 3, axis=1)
    new = np.vstack([y, np.zeros((3000, 3)), y[:5], twins, -100 * np.abs(y[:2]), y / 50])
    assert positive_definite(fit.forecasts_from(new, range(0, len(new), 7), [1, 3])).all()
    assert positive_definite(fit.filter(new).fitted).all()


def test_a_halt_in_new_data_is_named():
    y = cd.BEKKProcess(A=0.4 * np.eye(2), B=0.8 * np.eye(2)).simulate(300, 0)
    fit = cd.MultiplicativeBEKK(y, bandwidth=0.2, structure="scalar").fit()
    with pytest.warns(cd.CovdynWarning, match=r"window that ends on 35\d are all but zero"):
        fit.filter(np.vstack([y, y * [1, 0]]))
