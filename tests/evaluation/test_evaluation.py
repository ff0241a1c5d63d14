from functools import partial
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import covdyn as cd
from support import labelled, stacked

MODELS = {
    "cbf": cd.CBF,
    "caw-har": cd.CAWHAR,
    "var-har": cd.VARHAR,
    "factor": partial(cd.FactorCBF, factors=2),
}


@pytest.fixture(scope="module")
def rolled(sample):
    return cd.rolling_forecasts(MODELS, labelled(sample[:420]), window=400, horizons=(1, 5))


@pytest.mark.parametrize("name", MODELS)
def test_a_rolling_forecast_is_that_of_a_fresh_fit(sample, rolled, name):
    fresh = MODELS[name](labelled(sample).iloc[3 * 7 : 3 * 407]).fit().forecast(5)
    target = fresh.origin + pd.offsets.BDay(5)
    ours = rolled.forecasts(name, 5).loc[target].to_numpy()
    np.testing.assert_allclose(ours, fresh.mean.loc[5], rtol=1e-4)
    error = ours - sample[411]
    assert rolled.losses("frobenius", 5).loc[target, name] == pytest.approx(np.linalg.norm(error))
    assert rolled.losses("spectral", 5).loc[target, name] == pytest.approx(np.linalg.norm(error, 2))
    assert (len(rolled.losses()), len(rolled.losses(horizon=5))) == (20, 16)


def test_changing_the_future_moves_no_forecast(sample, rolled):
    changed = labelled(np.concatenate([sample[:410], 3 * sample[410:420]]))
    other = cd.rolling_forecasts(MODELS, changed, window=400, horizons=(1, 5))
    for name in MODELS:
        for horizon in (1, 5):
            before, after = (stacked(r.forecasts(name, horizon)) for r in (rolled, other))
            assert np.array_equal(before[:11], after[:11])
            assert not np.allclose(before[11], after[11])


def test_problems_are_counted_and_warned_of_once(sample):
    with pytest.warns(cd.CovdynWarning, match="not positive definite in 5") as caught:
        result = cd.rolling_forecasts({"v": cd.VARHAR}, sample[:105] - 5 * np.eye(3), window=100)
    assert len(caught) == 1
    assert result.problems["origin"].tolist() == [99, 100, 101, 102, 103]


def test_a_short_sample_is_told_the_length_needed(sample):
    with pytest.raises(cd.InputError, match="at least 610 days"):
        cd.rolling_forecasts(MODELS, sample, window=600, horizons=10)


@pytest.mark.parametrize("horizon", [1, 5])
def test_diebold_mariano_is_a_t_test_with_overlap_allowed_for(horizon):
    difference = np.convolve(
        np.random.default_rng(0).normal(0.02, 1, 500), np.ones(horizon), "valid"
    )
    options = {"maxlags": horizon - 1, "kernel": "uniform", "use_correction": False}
    ols = sm.OLS(difference, np.ones_like(difference)).fit(cov_type="HAC", cov_kwds=options)
    test = cd.diebold_mariano(difference + 1, np.ones_like(difference), horizon=horizon)
    assert (test.statistic, test.pvalue) == pytest.approx((ols.tvalues[0], ols.pvalues[0]))


def test_diebold_mariano_sides_and_negative_variance():
    loss = np.tile([3.0, -1.0], 20)
    test = cd.diebold_mariano(loss, 0 * loss, horizon=2, alternative="greater")
    assert test.statistic == pytest.approx(1 / np.sqrt((4 - 4 * 39 / 40) / 40))
    assert test.pvalue < 0.01
    with pytest.raises(cd.InputError, match="same amount"):
        cd.diebold_mariano(loss, loss)


def test_a_model_of_ones_own_gets_a_frame(frame):
    def random_walk(window):
        last = window.loc[window.index[-1][0]]
        fit = SimpleNamespace(forecast=lambda horizon: SimpleNamespace(mean=[last] * horizon))
        return SimpleNamespace(fit=lambda: fit)

    result = cd.rolling_forecasts({"walk": random_walk}, frame.iloc[:60], window=10, horizons=2)
    assert np.array_equal(result.forecasts("walk", 2), frame.iloc[27:54])


def test_the_number_of_factors_may_change_between_windows(sample):
    counts = iter([1, 2, 2])
    models = {"f": lambda y: cd.FactorCBF(y, next(counts))}
    result = cd.rolling_forecasts(models, sample[:303], window=300)
    expected = cd.FactorCBF(sample[1:301], 2).fit().forecast().mean[0]
    np.testing.assert_allclose(result.forecasts("f")[1], expected)
