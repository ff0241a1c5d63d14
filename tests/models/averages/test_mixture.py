import tracemalloc

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import covdyn as cd
import mixture_oracle
from support import labelled

quiet = pytest.mark.filterwarnings("ignore:The forecast (leaves out|of)")


def stocks(n, days, seed=0):
    """A market factor and own shocks, each a GARCH; pairs have a correlation of about 0.5."""
    rng, h, rows = np.random.default_rng(seed), np.ones(n + 1), []
    for _ in range(days):
        x = np.sqrt(h) * rng.standard_normal(n + 1)
        rows.append(x[0] + x[1:])
        h = 0.02 + 0.07 * x**2 + 0.91 * h
    dates = pd.bdate_range("2015-01-01", periods=days)
    return pd.DataFrame(rows, dates, [f"S{i}" for i in range(n)])


def blocks(returns, days):
    r = returns.to_numpy().reshape(-1, days, returns.shape[1])
    return r.mT @ r


def correlations(matrix):
    deviations = np.sqrt(np.diag(matrix))
    return matrix / np.outer(deviations, deviations)


def tomorrow(data):
    return cd.Mixture(data, horizons=1).fit().forecast().mean.loc[1]


@pytest.mark.parametrize(
    "data",
    [
        stocks(2, 300).to_numpy(),
        stocks(31, 300).to_numpy(),
        blocks(stocks(4, 3000), 10),
        blocks(stocks(14, 600), 3),
    ],
    ids=["2 returns", "31 returns", "matrices", "singular"],
)
def test_it_agrees_with_plain_numpy(data):
    fit = cd.Mixture(data, horizons=(1, 5)).fit()
    for horizon, (a, b, expected) in mixture_oracle.fit(data, (1, 5)).items():
        np.testing.assert_allclose(fit.weights[horizon], [*a, *b], atol=0.01)
        np.testing.assert_allclose(
            fit.forecast(5).mean[horizon - 1], expected, rtol=2e-3, atol=1e-3
        )


def test_the_twin_gives_the_prototypes_values_on_the_dow_stocks(mirror):
    """The prototype had no factor parts, which leave the variances alone."""
    rcov = cd.read_rcov(mirror / "rcov/nss_dow10/10_dim_realized_covar.csv")
    rcov = rcov.to_numpy().reshape(-1, 10, 10)[:1000]
    *_, plain = mixture_oracle.fit(rcov, [10], factors=False)[10]
    found = plain[0, 0], plain[0, 1], np.linalg.slogdet(plain)[1]
    assert found == pytest.approx((0.5774, 0.2623, -5.8624), rel=0.01)
    variances = cd.Mixture(rcov).fit().forecast(10).variances[[0, 4, 9], 0]
    assert variances == pytest.approx([0.5627, 0.5794, 0.5774], rel=0.01)


def test_weights_are_interpolated_in_the_log_of_the_horizon_and_then_held():
    variances = cd.Mixture(stocks(3, 300), horizons=(1, 4)).fit().forecast(6).variances
    np.testing.assert_allclose(variances.loc[2], variances.loc[[1, 4]].mean())
    np.testing.assert_allclose(variances.loc[6], variances.loc[4])


@pytest.mark.parametrize("gaps", [False, True])
def test_neither_units_nor_order_matter(gaps):
    returns = stocks(7, 400)
    if gaps:
        returns.iloc[:330, 1] = returns.iloc[100:120, 4] = np.nan
    units, order = pd.Series(10.0 ** np.arange(-3, 4), returns.columns), returns.columns[::-1]
    moved = tomorrow((returns * units)[order]).loc[returns.columns, returns.columns]
    np.testing.assert_allclose(moved / np.outer(units, units), tomorrow(returns), rtol=1e-7)


@pytest.mark.parametrize("as_matrices", [False, True])
def test_a_young_asset_moves_no_other_and_leans_on_them(as_matrices):
    returns = stocks(9, 1000)
    returns.iloc[:-40, -1] = np.nan
    old = list(returns.columns[:-1])
    data, without = returns, returns[old]
    if as_matrices:
        data, without = (labelled(blocks(r, 1), list(r.columns)) for r in (data, without))
    found = tomorrow(data)
    np.testing.assert_allclose(found.loc[old, old], tomorrow(without), rtol=1e-4)
    together = correlations(found.to_numpy())
    assert together[-1, :-1].mean() == pytest.approx(together[0, 1:-1].mean(), abs=0.12)


def test_a_young_hedge_is_not_taken_for_a_stock():
    returns = stocks(6, 1000)
    returns["S5"] = -returns["S5"].iloc[-150:]
    assert correlations(tomorrow(returns).to_numpy())[-1, :-1].mean() < -0.3


def test_days_missing_at_random_do_not_shrink_the_correlations():
    returns = stocks(6, 1000)
    holes = returns.mask(np.random.default_rng(0).random(returns.shape) < 0.2)
    whole, holed = (correlations(tomorrow(r).to_numpy()).mean() for r in (returns, holes))
    assert holed == pytest.approx(whole, abs=0.06)


def test_the_dead_and_the_newborn_are_named_and_left_out():
    returns = stocks(5, 300)
    returns.iloc[-50:, 0] = returns.iloc[:-5, 1] = returns.iloc[-3:, 2] = np.nan
    fit = cd.Mixture(returns).fit()
    with pytest.warns(cd.CovdynWarning, match="S1, with fewer than 22 .* S0, with no data"):
        forecast = cd.simulated_forecast(fit, 3, weights={"S2": 1, "S4": 1}, draws=200)
    assert list(forecast.mean.columns) == list(fit.covered) == ["S2", "S3", "S4"]
    assert forecast.origin == returns.index[-1]
    assert (forecast.portfolio["value_at_risk"] > 0).all()
    assert "S0" in fit.summary()
    assert fit.plot().axes
    assert len(fit.tests()) == 4


@quiet
@given(st.integers(0, 10**6), st.integers(1, 9), st.booleans())
def test_any_pattern_of_gaps_gives_a_definite_forecast_that_append_repeats(seed, n, as_matrices):
    rng = np.random.default_rng(seed)
    r = rng.standard_t(3, (120, n)) + rng.uniform(-2, 2, n) * rng.standard_normal((120, 1))
    r[rng.random(r.shape) < rng.choice([0, 0.3])] = np.nan
    for column in r.T[1:]:
        column[slice(*np.sort(rng.integers(-60, 180, 2).clip(0, 120)))] = rng.choice([np.nan, 0])
    data = r[:, :, None] * r[:, None, :] if as_matrices else r
    fit = cd.Mixture(data[:80]).fit()
    whole = fit.filter(data).forecast(3).mean
    assert np.linalg.eigvalsh(correlations(whole[0]))[0] > 1e-7
    np.testing.assert_allclose(fit.append(data[80:]).forecast(3).mean, whole, rtol=1e-7)


@quiet
@pytest.mark.parametrize(
    "spoil",
    [
        lambda r: r.assign(S1=r["S0"]),
        lambda r: r.assign(S1=r["S1"].where(r.index < "2015-03-01", 0)),
        lambda r: r.assign(S1=r["S1"].where(r.index != "2015-06-01", 1e4)),
        lambda r: r * 1e-80,
        lambda r: stocks(90, 40),
    ],
    ids=["twins", "stale", "outlier", "tiny", "more assets than days"],
)
def test_awkward_returns_give_a_definite_forecast(spoil):
    fit = cd.Mixture(spoil(stocks(3, 300))).fit()
    assert fit.converged
    assert np.linalg.eigvalsh(correlations(fit.forecast().mean.to_numpy()))[0] > 1e-8
    assert np.isfinite(cd.simulated_forecast(fit, 2, draws=100).upper).all(axis=None)


def test_an_indefinite_matrix_is_repaired_with_a_warning():
    matrices = blocks(stocks(3, 500), 5)
    matrices[-1] = 50 * np.array([[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]])
    with pytest.warns(cd.CovdynWarning, match="matrices of 99 have negative eigenvalues"):
        assert np.linalg.eigvalsh(cd.Mixture(matrices).fit().forecast().mean)[0, 0] > 0


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda r: cd.Mixture(r[:25]), "needs 30 days, but there are 25"),
        (lambda r: cd.Mixture(r * 0), "no asset can be forecast"),
        (lambda r: cd.Mixture(r.abs() + 1), "look like prices"),
        (lambda r: cd.Mixture(r, horizons=0), "horizon must be"),
        (lambda r: cd.Mixture(blocks(r, 1) * [[1, 1], [1, -1]]).fit(), "variance of 2 on 0 is -"),
    ],
)
def test_bad_input_is_named(attempt, message):
    with pytest.raises(cd.InputError, match=message):
        attempt(stocks(2, 60))


def test_the_paths_average_to_the_forecast():
    fit = cd.Mixture(stocks(3, 600)).fit()
    *_, last = fit.paths(5, 20_000, np.random.default_rng(0))
    found = last.returns.T @ last.returns / 20_000
    np.testing.assert_allclose(found, fit.forecast(5).mean.loc[5], rtol=0.1)


def test_memory_does_not_follow_the_days_times_the_pairs():
    returns = stocks(100, 3000)
    tracemalloc.start()
    cd.Mixture(returns, horizons=1).fit().forecast()
    _, most = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert most < 8 * 3000 * 100**2 / 2


def test_compare_scores_the_common_days_and_gives_the_mixture_the_rest():
    returns = stocks(4, 500)
    returns.iloc[:300, 3] = np.nan
    result = cd.compare(returns, models=["mixture", "ewma"], window=100, horizons=1, cores=1)
    assert "200 of 500 days" in result.notes[0]
    first = result.forecasts("mixture").loc[returns.index[400]]
    np.testing.assert_allclose(first, tomorrow(returns[:400]))


def test_a_dead_price_does_not_drag_the_forecasts_down():
    returns = stocks(4, 900)
    dead, gone = returns.copy(), returns.copy()
    dead.iloc[300:, 0], gone.iloc[300:, 0] = 0, np.nan
    with pytest.warns(cd.CovdynWarning, match="S0 rests on earlier days, .* the last 600"):
        found = tomorrow(dead)
    with pytest.warns(cd.CovdynWarning, match="leaves out S0"):
        np.testing.assert_allclose(found.iloc[1:, 1:], tomorrow(gone), rtol=0.05)
    assert found.loc["S0", "S0"] > 0.2 * returns["S0"][:300].var()


def test_a_dead_price_does_not_choose_the_half_life():
    returns = stocks(3, 600)
    returns.iloc[300:, 0] = 0
    with pytest.warns(cd.CovdynWarning, match="S0 has not moved"):
        found = cd.EWMA(returns).fit().params
    pd.testing.assert_series_equal(found, cd.EWMA(returns.iloc[:, 1:]).fit().params)


def test_matrices_with_gaps_are_standardised_among_the_assets_present():
    matrices = blocks(stocks(3, 1000), 5)
    matrices[:100, 2] = matrices[:100, :, 2] = np.nan
    fit = cd.Mixture(matrices).fit()
    values, vectors = np.linalg.eigh(fit.fitted[50, :2, :2])
    root = vectors / np.sqrt(values) @ vectors.T
    found = fit.std_resid
    np.testing.assert_allclose(found[50, :2, :2], root @ matrices[50, :2, :2] @ root - np.eye(2))
    assert np.isnan(found[50, 2]).all()
    assert np.isfinite(found[130:]).all()


@quiet
def test_a_weight_on_an_asset_without_a_forecast_is_explained():
    returns = stocks(3, 200)
    returns.iloc[-50:, 0] = np.nan
    fit = cd.Mixture(returns).fit()
    with pytest.raises(cd.InputError, match="S0, which the forecast leaves out"):
        cd.simulated_forecast(fit, weights={"S0": 1, "S1": 1})
    risk = cd.simulated_forecast(fit, weights={"S0": 0, "S1": 1}, draws=100).portfolio
    assert risk["variance"].iloc[0] == pytest.approx(fit.forecast().variances["S1"].iloc[0])
