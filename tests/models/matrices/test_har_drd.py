"""HAR-DRD, against a plain twin that loops over days and assets, and on awkward matrices."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy.optimize import minimize

import covdyn as cd
from covdyn._matrices import positive_definite

close = np.testing.assert_allclose


def realized(days, n, returns_a_day, seed=0):
    """With persistent log variances and a persistent common factor."""
    rng = np.random.default_rng(seed)
    logs, matrices = np.zeros(n + 1), []
    for _ in range(days):
        logs = 0.95 * logs + 0.2 * rng.standard_normal(n + 1)
        r = rng.standard_normal((returns_a_day, n + 1)) * np.exp(logs / 2)
        r = (r[:, 1:] + r[:, :1]) * np.arange(1, n + 1)
        matrices.append(r.T @ r)
    return np.array(matrices)


def twin(y, h):
    """The forecast h days after the last, and the regression of the log variances."""
    days, n = y.shape[:2]
    v = np.array([np.diag(day) for day in y])
    r = np.array([day / np.sqrt(np.outer(own, own)) for day, own in zip(y, v, strict=True)])
    level, mean = v.mean(axis=0), r.mean(axis=0)

    def terms(t):
        own = np.log([v[t + 1 - k : t + 1].mean(axis=0) / level for k in (1, 5, 22)]).T
        return np.array([[1, *row, *own.mean(axis=0)] for row in own])

    def gaps(t):
        return np.stack([r[t + 1 - k : t + 1].mean(axis=0) - mean for k in (1, 5, 22)], axis=-1)

    origins = range(21, days - h)
    clusters = {"groups": np.repeat(origins, n), "use_correction": False}
    ols = sm.OLS(np.log(v[21 + h :] / level).ravel(), np.vstack([terms(t) for t in origins]))
    ols = ols.fit(cov_type="cluster", cov_kwds=clusters)
    x = np.array([gaps(t) for t in origins])
    weights = minimize(
        lambda w: np.sum((r[21 + h :] - mean - x @ w) ** 2) / days,
        np.full(3, 0.2),
        bounds=[(0, 1)] * 3,
        constraints={"type": "ineq", "fun": lambda w: 0.999 - w.sum()},
        tol=1e-15,
    ).x
    variances = level * np.exp(terms(days - 1) @ ols.params + np.mean(ols.resid**2) / 2)
    return (mean + gaps(days - 1) @ weights) * np.sqrt(np.outer(variances, variances)), ols


@pytest.fixture(scope="module")
def y():
    return realized(300, 3, 20)


@pytest.mark.parametrize("h", [1, 5, 22])
def test_forecasts_are_the_twins(y, h):
    fit, (expected, ols) = cd.HARDRD(y).fit(), twin(y, h)
    close(fit.forecast(h).mean[-1], expected, rtol=1e-5)
    close(fit.by_horizon.loc[h][:7], ols.params, rtol=1e-7)
    if h == 1:
        close(fit._errors[:7], ols.bse, rtol=1e-7)


def test_the_weights_of_trending_correlations_stop_short_of_one(y):
    trend = 0.95 * np.linspace(0, 1, 300)[:, None, None] ** 3
    sizes = np.sqrt(np.diagonal(y, 0, 1, 2))
    drifting = (trend + (1 - trend) * np.eye(3)) * sizes[:, :, None] * sizes[:, None]
    fit = cd.HARDRD(drifting).fit()
    assert fit.params[-3:].sum() == pytest.approx(0.999)
    close(fit.forecast(5).mean[-1], twin(drifting, 5)[0], rtol=1e-5)
    assert "no standard error for corr_day" in fit.notes[0]


def test_far_forecasts_revert_to_the_sample_means(y):
    ahead = cd.HARDRD(y).fit().forecast(2000)
    close(ahead.variances[-1], np.diagonal(y.mean(axis=0)), rtol=1e-6)
    close(ahead.mean[22], ahead.mean[21], rtol=0.05)
    assert positive_definite(ahead.mean).all()


def test_units_and_order_change_nothing(y):
    units, order = np.outer([1e-4, 1, 1e3], [1e-4, 1, 1e3]), [2, 0, 1]
    other = cd.HARDRD((y * units)[:, order][:, :, order]).fit().forecast(30).mean
    close(other, (cd.HARDRD(y).fit().forecast(30).mean * units)[:, order][:, :, order])


@pytest.mark.parametrize("fault", ["singular", "halted", "closed", "indefinite", "diagonal", "one"])
def test_awkward_matrices_give_definite_forecasts(fault):
    y = realized(120, 8, 2 if fault == "singular" else 30)
    if fault == "halted":
        y[-30:, 0] = y[-30:, :, 0] = 0
    elif fault == "closed":
        y[::7] = 0
    elif fault == "indefinite":
        y[-40:, 0, 1] = y[-40:, 1, 0] = -3 * y[-40:, 1, 1]
    elif fault == "diagonal":
        y = y * np.eye(8)
    elif fault == "one":
        y = y[:, :1, :1]
    fit = cd.HARDRD(y).fit()
    assert positive_definite(np.concatenate([fit.fitted, fit.forecast(60).mean])).all()
    assert np.isfinite([fit.loglik, *fit.tests()["p"]]).all()
    assert ("without trading" in fit.summary().replace("\n", " ")) == (
        fault in ("halted", "closed")
    )
    if fault != "indefinite":
        assert np.isfinite(cd.simulated_forecast(fit, 3, draws=100).upper).all()


def test_a_day_without_trading_hardly_moves_the_forecast(y):
    halted = y.copy()
    halted[[100, -1], 0] = halted[[100, -1], :, 0] = 0
    found, expected = (cd.HARDRD(data).fit().forecast().variances for data in (halted, y))
    close(found, expected, rtol=0.25)


def test_the_paths_variances_average_to_the_forecast(y):
    fit = cd.HARDRD(y).fit()
    first, *_, last = fit.paths(6, 10_000, np.random.default_rng(0))
    close(np.diag(last.state.mean(axis=0)), fit.forecast(6).variances[-1], rtol=0.03)
    near, far = (
        np.log(np.diagonal(day.state, 0, 1, 2)).var(axis=0).mean() for day in (first, last)
    )
    assert near < far
    close([near, far], fit.by_horizon["residual_variance"][[1, 6]], rtol=0.25)


def test_bad_matrices_are_refused_with_the_cause(y):
    negative, flat = y.copy(), y.copy()
    negative[7, 1, 1] = -1
    flat[:, 2] = flat[:, :, 2] = 0
    twins = y[:, [0, 1, 1]][:, :, [0, 1, 1]]
    for data, cause in [
        (negative, "at index 7 has a negative variance for 2"),
        (flat, "3 has no variance"),
        (twins, "2, 3 are collinear"),
        (np.tile(y[0], (60, 1, 1)), "variances are constant"),
        (y[:49], "at least 50 days"),
    ]:
        with pytest.raises(cd.InputError, match=cause):
            cd.HARDRD(data).fit()
