import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from arch.univariate import HARX
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.stats.stattools import jarque_bera
from statsmodels.tsa.vector_ar.var_model import forecast_interval

import covdyn as cd
import har_oracle as oracle
from covdyn.models.variances.har.regression import regression_rows


@pytest.fixture(scope="module")
def y():
    return oracle.decaying().simulate(400, seed=1)


@pytest.fixture
def series(y):
    return pd.DataFrame(y, pd.bdate_range("2020-01-01", periods=len(y)), ["A", "B"])


def test_the_means_end_the_day_before():
    assert regression_rows(np.arange(1.0, 24)[:, None], (1, 5, 22)).tolist() == [[22, 20, 11.5, 23]]


@pytest.mark.parametrize("lags", [(1, 5, 22), (2, 7), (1, 3, 6, 40)])
def test_one_series_agrees_with_arch(series, lags):
    ours = cd.HAR(series["A"], lags=lags).fit()
    theirs = HARX(series["A"], lags=list(lags), rescale=False).fit(disp="off")
    np.testing.assert_allclose(ours.params, theirs.params.iloc[:-1], rtol=1e-9)
    assert ours.loglik == pytest.approx(theirs.loglikelihood, rel=1e-11)
    forecast, reference = ours.forecast(30), theirs.forecast(horizon=30)
    np.testing.assert_allclose(forecast.mean["A"], reference.mean.iloc[-1], rtol=1e-9)
    unbiased = ours.nobs / (ours.nobs - len(ours.params))
    np.testing.assert_allclose(
        forecast.std_errors["A"] ** 2, unbiased * reference.variance.iloc[-1]
    )


def test_estimates_and_errors_agree_with_statsmodels(y):
    x, target = oracle.design(y)
    fit, hac = cd.HAR(y).fit(), cd.HAR(y).fit(std_errors="hac", hac_lags=7)
    for j, rows in enumerate((slice(0, 7), slice(7, 14))):
        model = sm.OLS(target[:, j], x)
        np.testing.assert_allclose(fit.params.iloc[rows], model.fit().params)
        np.testing.assert_allclose(fit.std_errors.iloc[rows], model.fit().bse)
        robust = model.fit(cov_type="HAC", cov_kwds={"maxlags": 7})
        np.testing.assert_allclose(hac.cov_params.iloc[rows, rows], robust.cov_params())
        np.testing.assert_allclose(hac.conf_int(level=0.9).iloc[rows], robust.conf_int(0.1))


def test_each_error_model_has_its_theorems_covariance(y):
    x, residuals = oracle.design(y)[0], cd.HAR(y).fit().residuals
    psi = residuals.T @ residuals / (len(x) - 7)
    shapes = {
        "correlated": psi,
        "independent": np.diag(np.diag(psi)),
        "identical": np.eye(2) * psi.trace() / 2,
    }
    for errors, shape in shapes.items():
        expected = np.kron(shape, np.linalg.inv(x.T @ x))
        np.testing.assert_allclose(cd.HAR(y).fit(errors=errors).cov_params, expected, atol=1e-12)


def test_a_long_sample_has_the_theoretical_moments():
    process = oracle.decaying()
    fit = cd.HAR(path := process.simulate(300_000, seed=2)).fit()
    assert (np.abs(fit.params - process.coefficients.to_numpy().ravel()) < 4 * fit.std_errors).all()
    np.testing.assert_allclose(path.mean(axis=0), process.unconditional_mean, atol=0.06)
    limit = process.asymptotic_covariance()
    np.testing.assert_allclose(fit.nobs * np.diag(fit.cov_params), np.diag(limit), rtol=0.05)


def test_simulation_is_the_plain_recursion():
    process = oracle.decaying()
    root = np.linalg.cholesky(oracle.CORRELATED)
    errors = np.random.default_rng(3).standard_normal((90, 2)) @ root.T
    expected = oracle.continued(process.coefficients.to_numpy(), np.zeros((22, 2)), errors)
    np.testing.assert_allclose(process.simulate(60, 3, burn=30), expected[30:], atol=1e-12)


def test_forecasts_and_stability_are_those_of_the_var(y):
    fit = cd.HAR(y).fit()
    table = fit.process.coefficients.to_numpy()
    slopes = table[:, 1:].reshape(2, 2, 3)
    phi = np.array([slopes @ [(lag <= h) / h for h in oracle.LAGS] for lag in range(1, 23)])
    forecast = fit.forecast(40, level=0.8)
    psi = fit.process.covariance.to_numpy()
    expected = forecast_interval(y[-22:], phi, table[:, :1].T, psi, 40, 0.2, np.ones((40, 1)))
    np.testing.assert_allclose([forecast.mean, forecast.lower, forecast.upper], expected)
    companion = np.vstack([np.hstack(list(phi)), np.eye(42, 44)])
    assert fit.process.spectral_radius == pytest.approx(np.abs(np.linalg.eigvals(companion)).max())


def test_a_unit_root_is_not_stationary():
    assert cd.HARProcess([0, 0.5, 0.3, 0.19]).stationary
    unit = cd.HARProcess([0, 0.5, 0.3, 0.2])
    with pytest.raises(cd.InputError, match="not stationary"):
        unit.asymptotic_covariance()
    with pytest.warns(cd.CovdynWarning, match="not stationary"):
        cd.HAR(np.random.default_rng(0).standard_normal(99) + 1.1 ** np.arange(99)).fit()
    with pytest.raises(cd.InputError, match="overflows"):
        cd.HARProcess([0, 9], lags=[1]).simulate(10, 0)


@pytest.mark.parametrize("model", [cd.HAR, cd.ExpHAR])
def test_a_forecast_does_not_see_the_future(series, model):
    changed = series.copy()
    changed.iloc[300:] += 50
    fit = model(series[:300]).fit()
    before, after = (fit.filter(data).conditional_mean for data in (series, changed))
    tomorrow = series.index[300]
    pd.testing.assert_frame_equal(before[:tomorrow], after[:tomorrow])
    assert (before.loc[series.index[301]] != after.loc[series.index[301]]).all()
    np.testing.assert_allclose(fit.forecast().mean.loc[1], after.loc[tomorrow])
    assert fit.forecast().origin == series.index[299]


def test_labels_order_and_units(series):
    fit = cd.HAR(series).fit()
    assert list(fit.params.index[:5]) == ["A:const", "A:A[1]", "A:A[5]", "A:A[22]", "A:B[1]"]
    assert fit.residuals.index.equals(series.index[22:])
    other = cd.HAR(series.iloc[::-1, ::-1] * [1e-8, 1e6]).fit()
    np.testing.assert_allclose(other.tvalues[fit.params.index], fit.tvalues, rtol=1e-8)
    pd.testing.assert_frame_equal(fit.filter(series[["B", "A"]]).residuals, fit.residuals)
    assert "A:B[22]" in fit.summary() and len(fit.plot().axes) == 4
    assert list(fit.simulate(5, 0).columns) == ["A", "B"]


@pytest.mark.filterwarnings("ignore:.*rate lies outside")
@pytest.mark.parametrize("model", [cd.HAR, cd.ExpHAR])
def test_realized_covariances_give_their_variances(frame, sample, model):
    expected = model(np.diagonal(sample, axis1=1, axis2=2)).fit().params
    np.testing.assert_allclose(model(frame).fit().params, expected)
    np.testing.assert_allclose(model(sample).fit().params, expected)
    rolled = cd.rolling_forecasts({"HAR": model}, sample, window=590).forecasts("HAR")
    np.testing.assert_allclose(np.diag(rolled[0]), model(sample[:590]).fit().forecast().mean[0])


def test_diagnostics_agree_with_statsmodels(y):
    fit = cd.HAR(y).fit()
    ours, errors = fit.diagnostics(lags=8).loc[2], fit.residuals[:, 1]
    for name, values in (("ljung_box", errors), ("ljung_box_squares", errors**2)):
        np.testing.assert_allclose(
            ours[[name, f"{name}_pvalue"]], acorr_ljungbox(values, [8]).iloc[0]
        )
    np.testing.assert_allclose(ours[["jarque_bera", "jarque_bera_pvalue"]], jarque_bera(errors)[:2])
    assert ours["r2"] == pytest.approx(sm.OLS(y[22:, 1], oracle.design(y)[0]).fit().rsquared)


def test_lag_selection_finds_the_truth_and_matches_single_fits():
    path = cd.HARProcess([0, 0.2, 0.7], lags=(1, 7)).simulate(5000, 4)
    assert cd.select_har_lags(path, longest=12)["lags"][0] == (1, 7)
    pair = oracle.decaying().simulate(200, 5)
    for row in cd.select_har_lags(pair, longest=5).itertuples():
        assert row.bic == pytest.approx(cd.HAR(pair[5 - row.lags[-1] :], row.lags).fit().bic)
    own = cd.select_har_lags(pair, windows=3, longest=6, criterion="mse", common_sample=False)
    errors = cd.HAR(pair, own["lags"][0]).fit().residuals
    assert own["mse"][0] == own["mse"].min() == pytest.approx((errors**2).mean(axis=0).sum())


def test_the_lasso_meets_its_optimality_conditions(y):
    fit = cd.HAR(y * [1, 1000]).fit(method="lasso")
    x = oracle.design(y)[0][:, 1:]
    pulls = fit.residuals.T @ ((x - x.mean(axis=0)) / x.std(axis=0))
    for pull, slopes in zip(pulls, fit.process.coefficients.to_numpy()[:, 1:], strict=True):
        active = slopes != 0
        np.testing.assert_allclose(
            pull[active], np.abs(pull).max() * np.sign(slopes[active]), atol=1e-6
        )
    assert (fit.params == 0).any()
    with pytest.warns(cd.CovdynWarning, match="no standard errors"):
        assert fit.std_errors.isna().all()


def test_proxies_agree_with_pandas(series):
    prices = 100 * np.exp(series.cumsum() / 100)
    returns = np.log(prices).diff().dropna()
    scores = (returns - returns.mean()) / returns.std(ddof=0)
    for ours, expected in (
        (cd.absolute_returns(prices, scale=100), 100 * returns.abs()),
        (cd.squared_returns(prices), returns**2),
        (cd.rolling_volatility(prices, standardize=True), scores.rolling(5).std(ddof=0)),
        (
            cd.rolling_volatility(prices, window=3, demean=False),
            (returns**2).rolling(3).mean() ** 0.5,
        ),
    ):
        pd.testing.assert_frame_equal(ours, expected.dropna(), check_freq=False)
    with pytest.raises(cd.InputError, match="series B on 2020-01-01 is not positive"):
        cd.rolling_volatility(prices * [1, 0])


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda s: cd.HAR(s, (1, 5, 5)), "repeat a window.*collinear"),
        (lambda s: cd.HAR(s, (5, 1)), "must increase"),
        (lambda s: cd.HAR(s, 22), "must list the windows"),
        (lambda s: cd.HAR(s, (0, 5)), "each lag"),
        (lambda s: cd.HAR(s.assign(C=2 * s["B"])), r"B\[1\].*C\[22\] are collinear"),
        (lambda s: cd.HAR(np.arange(60.0)), "collinear"),
        (lambda s: cd.HAR(np.resize([1, 4, 2, 8, 3.0], 60)), r"1\[5\] is collinear with the const"),
        (lambda s: cd.HAR(s.assign(C=s["A"].shift()).dropna(), [1]), "exact linear relation"),
        (lambda s: cd.ExpHAR(s.assign(B=0.1)), "series B is constant"),
        (lambda s: cd.ExpHAR(s[:30]), "too short.*at least 31 days.*are 30"),
        (lambda s: cd.HAR(s.assign(B=s["B"].drop("2020-01-03"))), "missing.*B on 2020-01-03"),
        (lambda s: cd.HAR(s.reset_index()), "dates belong in the index"),
        (lambda s: cd.HAR(s.reset_index(drop=True)[::-1]), "oldest first"),
        (lambda s: cd.HAR(pd.concat([s, s[:1]])), "two rows for 2020-01-01"),
        (lambda s: cd.HAR(s).fit(hac_lags=3), "no effect"),
        (lambda s: cd.HAR(s).fit(errors="corelated"), "did you mean 'correlated'"),
        (lambda s: cd.HAR(s).fit().forecast(level=95), "level must lie"),
        (lambda s: cd.HAR(s).fit().filter(s[["A"]]), "needs a column for B"),
        (lambda s: cd.HAR(s).fit().filter(s[:21]), "too short"),
        (lambda s: cd.ExpHAR(s, [1]), "at least two windows"),
        (lambda s: cd.select_har_lags(s, criterion="mse"), "give `windows`"),
        (lambda s: cd.select_har_lags(s.assign(C=s["A"])), "collinear"),
        (lambda s: cd.HARProcess([[0, 0.5]]), "shape"),
        (lambda s: cd.HARProcess([0, 0.5], covariance=-1, lags=[1]), "positive definite"),
    ],
)
def test_bad_input_is_named(series, attempt, message):
    with pytest.raises(cd.InputError, match=message):
        attempt(series)


def test_the_order_of_days_is_never_guessed(y):
    frame = pd.DataFrame(np.asarray(y), pd.bdate_range("2020-01-01", periods=len(y)))
    iso = frame.set_axis(frame.index.strftime("%Y-%m-%d")).sample(frac=1, random_state=0)
    np.testing.assert_allclose(cd.HAR(iso).fit().params, cd.HAR(frame).fit().params)
    with pytest.raises(cd.InputError, match="to_datetime"):
        cd.HAR(frame.set_axis(frame.index.strftime("%b %d, %Y")))
    with pytest.raises(cd.InputError, match="oldest first"):
        cd.HAR(frame.reset_index(drop=True).sample(frac=1, random_state=0))
    with pytest.raises(cd.InputError, match="missing"):
        cd.HAR(np.ma.masked_greater(frame.to_numpy(), frame.to_numpy().mean()))


def test_a_process_reads_its_labels(y):
    table = (
        cd.HAR(pd.DataFrame(np.asarray(y), columns=["A", "B"]), (1, 3, 10))
        .fit()
        .process.coefficients
    )
    swapped = cd.HARProcess(table.loc[["B", "A"]], lags=(1, 3, 10)).coefficients
    assert swapped.loc["A", "B[3]"] == table.loc["A", "B[3]"]
    with pytest.raises(cd.InputError, match="pass the lags"):
        cd.HARProcess(table)
    with pytest.raises(cd.InputError, match="same order"):
        cd.HARProcess.exponential(table["const"], np.eye(2) / 4, pd.Series({"B": 0.1, "A": 0.9}))


def test_the_asymptotic_covariance_does_not_depend_on_units(y):
    plain, mixed = (cd.HAR(np.asarray(y) * s).fit().process for s in (1, [1e-4, 1e6]))
    own_slope = [p.asymptotic_covariance().iloc[1, 1] for p in (plain, mixed)]
    assert own_slope[1] == pytest.approx(own_slope[0])


def growing_errors(days, seed):
    """A HAR of two series whose errors are in proportion to their level."""
    eye = np.eye(2)
    process = cd.CBFProcess(
        0.2 * eye, [0.6 * eye, 0.5 * eye, 0.4 * eye], [], nu1=8, nu2=16, har=True
    )
    return np.diagonal(process.simulate(days, seed), 0, 1, 2).copy()


def test_the_default_errors_are_the_jackknifes_where_the_variance_changes():
    from statsmodels.regression.linear_model import OLS

    y = growing_errors(800, 0)
    fit = cd.HAR(y).fit()
    peer = OLS(y[22:, 1], fit._regression.design).fit(cov_type="HC3")
    np.testing.assert_allclose(fit.std_errors[7:], peer.bse)
    assert "HC3" in fit.summary() and "HC3" in cd.ExpHAR(y).fit(hac_lags=None).summary()
    assert "Newey-West, 3 lags" in cd.ExpHAR(y).fit(hac_lags=3).summary()
    with pytest.warns(cd.CovdynWarning, match="intervals for the constants are too narrow"):
        limits = fit.conf_int()
    assert (limits["upper"] > fit.params + 1.96 * fit.std_errors).all()
    even = cd.HAR(cd.HARProcess.exponential([0.1], [[0.3]], rates=0.5).simulate(800, seed=0))
    pd.testing.assert_series_equal(
        even.fit().std_errors, even.fit(std_errors="classical").std_errors
    )


def test_the_residuals_test_holds_its_size_where_the_textbooks_does_not():
    fits = [cd.HAR(growing_errors(600, seed)).fit() for seed in range(100)]
    assert np.mean([fit.diagnostics()["ljung_box_pvalue"] < 0.05 for fit in fits]) > 0.11
    assert 0.015 < np.mean([fit.tests()["p"] <= 0.05 for fit in fits]) < 0.09
    np.testing.assert_allclose(fits[0].tests()["statistic"], fits[0].diagnostics()["ljung_box"])
    seasonal = np.random.default_rng(0).standard_normal(603)
    assert cd.HAR(seasonal[3:] + 0.4 * seasonal[:-3]).fit().tests()["p"].item() < 0.01
