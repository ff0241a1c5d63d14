import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit

import covdyn as cd


@pytest.fixture
def returns(market):
    return market[1] / 100


def test_it_holds_the_mean_forecast_and_scores_by_likelihood(returns):
    estimator = cd.CovarianceForecaster(horizon=5).fit(returns[:300])
    forecast = cd.Mixture(returns[:300]).fit().forecast(5).mean
    np.testing.assert_allclose(estimator.covariance_, forecast.groupby("asset").mean())
    np.testing.assert_allclose(estimator.precision_ @ estimator.covariance_, np.eye(3), atol=1e-9)
    density = stats.multivariate_normal(cov=estimator.covariance_).logpdf(returns[300:])
    assert estimator.score(returns[300:]) == pytest.approx(density.mean())
    assert list(estimator.feature_names_in_) == list(returns)


@pytest.mark.parametrize("model", ["mixture", "dcc", "bekk", "ewma"])
def test_partial_fit_appends(returns, model):
    estimator = cd.CovarianceForecaster(model).partial_fit(returns[:300])
    expected = estimator.results_.filter(returns.to_numpy()).forecast().mean[0]
    estimator.partial_fit(returns[300:301]).partial_fit(returns[301:])
    np.testing.assert_allclose(estimator.covariance_, expected)


def test_it_can_be_cloned_and_tuned(returns):
    estimator = cd.CovarianceForecaster("ewma")
    grid = {"options": [{"half_life": 1}, {"half_life": 100}]}
    search = GridSearchCV(estimator, grid, cv=TimeSeriesSplit(3)).fit(returns)
    assert search.best_params_ == {"options": {"half_life": 100}}
    with pytest.raises(NotFittedError):
        clone(search.best_estimator_).score(returns)


def test_an_asset_that_has_left_keeps_its_place(returns):
    returns.iloc[-60:, 1] = np.nan
    with pytest.warns(cd.CovdynWarning, match="leaves out BBB"):
        estimator = cd.CovarianceForecaster().fit(returns)
    assert np.isnan(np.diag(estimator.covariance_)).tolist() == [False, True, False]
    assert np.isfinite(estimator.score(returns))
    with pytest.raises(cd.InputError, match="missing"):
        cd.CovarianceForecaster("dcc").fit(returns)


def test_skfolio_finds_the_minimum_variance_portfolio_of_the_forecast(returns):
    moments = pytest.importorskip("skfolio.moments")
    from skfolio.optimization import MeanRisk
    from skfolio.prior import EmpiricalPrior

    moments.BaseCovariance.register(cd.CovarianceForecaster)
    prior = EmpiricalPrior(covariance_estimator=cd.CovarianceForecaster())
    weights = MeanRisk(prior_estimator=prior, min_weights=None).fit(returns).weights_
    inverse = cd.CovarianceForecaster().fit(returns).precision_
    np.testing.assert_allclose(weights, inverse.sum(axis=1) / inverse.sum(), atol=1e-3)


def test_days_seen_twice_and_singular_forecasts_are_refused():
    values = np.random.default_rng(0).standard_normal((100, 2))
    dated = pd.DataFrame(values, pd.bdate_range("2024-01-01", periods=100))
    with pytest.raises(cd.InputError, match="partial_fit takes days after"):
        cd.CovarianceForecaster().fit(dated[:80]).partial_fit(dated[79:])
    with pytest.warns(cd.CovdynWarning), pytest.raises(cd.InputError, match="positive definite"):
        cd.CovarianceForecaster("random-walk").fit(dated)
