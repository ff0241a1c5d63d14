import numpy as np
import pytest
import statsmodels.api as sm

import covdyn as cd
from support import labelled, stacked


@pytest.fixture(scope="module")
def market():
    """Twelve assets on two factors, with singular matrices."""
    rng = np.random.default_rng(0)
    loadings = np.linalg.qr(rng.normal(size=(12, 2)))[0]
    truth = cd.CBFProcess(np.diag([3.0, 2.0]), [0.5 * np.eye(2)], [0.8 * np.eye(2)], nu1=15, nu2=15)
    noise = 0.1 * rng.normal(size=(900, 12, 3))
    y = loadings @ truth.simulate(900, rng) @ loadings.T + noise @ noise.transpose(0, 2, 1)
    return loadings, y


def test_factors_follow_equation_5_12(market):
    loadings, y = market
    centred = y - y.mean(axis=0)
    values, vectors = np.linalg.eigh((centred @ centred).mean(axis=0))
    ratios = cd.eigenvalue_ratios(y)
    assert ratios.tolist() == pytest.approx(values[:0:-1] / values[-2::-1], rel=1e-6)

    fit = cd.FactorCBF(y).fit()
    f = fit.loadings.to_numpy()
    assert f.shape == (12, 2)
    assert (f.sum(axis=0) > 0).all()
    assert np.abs(f.T @ vectors[:, :-3:-1]) == pytest.approx(np.eye(2), abs=1e-8)
    assert f @ f.T == pytest.approx(loadings @ loadings.T, abs=0.01)
    small = cd.CBF(f.T @ y @ f).fit()
    static = y.mean(axis=0) - f @ f.T @ y.mean(axis=0) @ f @ f.T
    assert fit.loglik == pytest.approx(small.loglik)
    np.testing.assert_allclose(
        fit.forecast(5).mean, f @ small.forecast(5).mean @ f.T + static, atol=1e-6
    )


@pytest.mark.parametrize("dynamics", ["cbf", "cbf-har", "caw", "caw-har", "var-har"])
@pytest.mark.filterwarnings("ignore:the simulated matrix")
def test_every_factor_form_filters_and_simulates(market, dynamics):
    y = labelled(market[1], assets=list("abcdefghijkl"))
    fit = cd.FactorCBF(y.iloc[: 12 * 800], 2, dynamics=dynamics).fit()
    assert " F-" in fit.model
    np.testing.assert_allclose(stacked(fit.filter(y).conditional_mean)[800], fit.forecast().mean)
    simulated = stacked(fit.simulate(5000, seed=0)).mean(axis=0)
    assert np.trace(simulated) == pytest.approx(np.trace(market[1].mean(axis=0)), rel=0.15)


def test_too_many_factors(market):
    with pytest.raises(cd.InputError, match="at most 12"):
        cd.FactorCBF(market[1], 13)
    with pytest.raises(cd.InputError, match=r"6 factors.*not positive definite"):
        cd.FactorCBF(market[1], 6)


def test_var_har_is_least_squares(sample):
    fit, y = cd.VARHAR(sample).fit(), list(sample[:, 2, 1])

    def row(t):
        return [1, y[t - 1], np.mean(y[t - 5 : t]), np.mean(y[t - 22 : t])]

    ols = sm.OLS(y[22:], [row(t) for t in range(22, 600)]).fit(cov_type="HC0")
    names = [f"{term}[3,2]" for term in ("const", "day", "week", "month")]
    assert fit.params[names].tolist() == pytest.approx(ols.params)
    assert fit.std_errors[names].tolist() == pytest.approx(ols.bse)
    assert cd.VARHAR(sample[:, 1:2, 1:2]).fit().nobs == 578
    for t in range(600, 610):
        y.append(ols.params @ row(t))
    assert fit.forecast(10).mean[:, 1, 2] == pytest.approx(y[600:])


def test_an_indefinite_forecast_draws_a_warning(sample):
    with pytest.warns(cd.CovdynWarning, match="forecast for step 1.* not positive definite"):
        cd.VARHAR(sample - 5 * np.eye(3)).fit().forecast()


def test_a_constant_entry_is_named(sample):
    with pytest.raises(cd.InputError, match=r"entry \[2,1\] is constant"):
        cd.VARHAR(sample * np.eye(3)).fit()
