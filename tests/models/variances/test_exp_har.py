import numpy as np
import pandas as pd
import pytest

import covdyn as cd
import har_oracle as oracle
from covdyn.models.variances.har.rates import restricted_rates
from covdyn.models.variances.har.regression import Regression, regression_rows

pytestmark = pytest.mark.filterwarnings("ignore:.*rate lies outside")


@pytest.fixture(scope="module")
def y():
    return oracle.decaying((0.4, 0.6)).simulate(1500, seed=1)


@pytest.mark.parametrize("common", [False, True])
def test_restricted_least_squares_agrees_with_scipy(y, common):
    fit = cd.ExpHAR(y, common_rate=common).fit(std_errors="classical")
    reference = oracle.restricted(y, common, common)
    np.testing.assert_allclose(fit.params, reference.x, atol=1e-6)
    errors = cd.HAR(y).fit().process.covariance.to_numpy()
    bread = np.linalg.inv(reference.jac.T @ reference.jac)
    by_day = reference.jac.reshape(-1, 2, len(bread))
    meat = np.einsum("tja,jk,tkb->ab", by_day, np.eye(2) if common else errors, by_day)
    np.testing.assert_allclose(fit.cov_params, bread @ meat @ bread, rtol=1e-4, atol=1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_the_best_rate_is_the_global_one(seed):
    """Noise makes profiles with several local maxima, and maxima at the bounds."""
    lags = (1, 2, 4, 7, 9)
    noise = np.random.default_rng(seed).standard_normal((50, 2))
    x, target = oracle.design(noise, lags)

    def squares(rate):
        sums = np.column_stack([x[:, 0], x[:, 1:].reshape(-1, 2, 5) @ rate ** np.arange(5)])
        return np.linalg.lstsq(sums, target)[1]

    rates = restricted_rates(Regression(regression_rows(noise, lags), 5), False)
    least = np.min([squares(rate) for rate in np.linspace(-1, 1, 401)], axis=0)
    assert all(squares(rate)[j] <= least[j] + 1e-9 for j, rate in enumerate(rates))


@pytest.mark.parametrize("common", [False, True])
def test_ratios_and_their_delta_method(y, common):
    def estimates(slopes):
        b = slopes.reshape(2, 7)
        first, second = b[:, [1, 4]].sum(axis=1), b[:, [2, 5]].sum(axis=1)
        if common:
            return np.append(b[:, [0, 1, 4]], second.sum() / first.sum())
        return np.column_stack([b[:, [0, 1, 4]], second / first]).ravel()

    ordinary = cd.HAR(y).fit(std_errors="hac")
    fit = cd.ExpHAR(y, common_rate=common).fit(method="ratio", std_errors="hac")
    b = ordinary.params.to_numpy()
    np.testing.assert_allclose(fit.params, estimates(b))
    slope = np.array([estimates(b + h) - estimates(b - h) for h in 1e-6 * np.eye(14)]).T / 2e-6
    expected = slope @ ordinary.cov_params.to_numpy() @ slope.T
    np.testing.assert_allclose(fit.cov_params, expected, rtol=1e-6, atol=1e-12)
    expected = oracle.coefficients_of(estimates(b), 2, 3, common)
    np.testing.assert_allclose(fit.process.coefficients, expected)


def test_every_estimator_finds_the_rate():
    path = oracle.decaying().simulate(1_000_000, seed=2)
    table = cd.ExpHAR(path).fit().rate_estimates()
    assert list(table.index) == ["restricted", "ratio", "ratio 3/2", "regression"]
    np.testing.assert_allclose(table.stack().dropna(), 0.5, atol=0.08)


def test_the_valid_statistics_are_gains_in_fit(y):
    fit, ordinary = cd.ExpHAR(y).fit(), cd.HAR(y).fit()
    gain = (fit.residuals**2).sum(axis=0) - (ordinary.residuals**2).sum(axis=0)
    test = fit.restriction_test(method="asymptotic")
    np.testing.assert_allclose(test["statistic"], gain / np.diag(ordinary.process.covariance))
    assert list(test["df"]) == [3, 3]
    # A score statistic is close to the gain from freeing the rates.
    gain = 2 * (oracle.restricted(y, True, True).cost - oracle.restricted(y, False, True).cost)
    assert gain > 1
    assert fit.common_rate_test()["statistic"] == pytest.approx(gain, rel=0.05)


@pytest.mark.filterwarnings("ignore::covdyn.CovdynWarning")
def test_the_default_tests_hold_their_size_in_small_samples():
    process, rng, rejected = oracle.decaying(), np.random.default_rng(3), []
    for _ in range(700):
        fit = cd.ExpHAR(process.simulate(122, rng)).fit()
        decay, common = (
            fit.restriction_test(draws=39, seed=rng),
            fit.common_rate_test(draws=39, seed=rng),
        )
        rejected.append([*(decay["pvalue"] <= 0.05), common["pvalue"] <= 0.05])
    sizes = np.mean(rejected, axis=0)
    assert ((sizes >= 0.03) & (sizes <= 0.08)).all(), sizes


def test_the_default_tests_have_power():
    unequal = cd.ExpHAR(oracle.decaying((0.1, 0.7)).simulate(3000, 4)).fit()
    assert unequal.common_rate_test(draws=199)["pvalue"] < 0.01
    humped = cd.ExpHAR(cd.HARProcess([0, 0.2, 0.7, -0.4]).simulate(3000, 5)).fit()
    assert humped.restriction_test(draws=199)["pvalue"][1] < 0.01


def test_a_test_is_repeatable_and_free_of_units(y):
    first, second = cd.ExpHAR(y[:300]).fit(), cd.ExpHAR(y[:300] * [1e-5, 1e3] + [0, 1e6]).fit()
    np.testing.assert_allclose(first.restriction_test(), second.restriction_test(), rtol=1e-5)
    np.testing.assert_allclose(first.common_rate_test(), second.common_rate_test(), rtol=1e-4)


@pytest.mark.parametrize("lags", [(1, 5, 22), (1, 5, 7, 9, 14, 22)])
def test_the_published_tests_follow_the_paper(y, lags):
    three = np.column_stack([y[:200], y[200:400, 0] + 3])
    fit = cd.ExpHAR(three, lags).fit()
    raw, centred, squares = oracle.published_statistics(three, lags)
    with pytest.warns(cd.CovdynWarning, match="does not hold its size"):
        ours = [fit.restriction_test(method=m)["statistic"] for m in ("cusum", "cusum-centred")]
        assert fit.common_rate_test(method="cusumsq")["statistic"] == pytest.approx(squares)
    np.testing.assert_allclose(ours, [raw, centred], rtol=1e-3)


def test_adjusted_residuals_subtract_a_centred_mean(y):
    fit = cd.ExpHAR(pd.DataFrame(y)).fit(method="ratio")
    expected = fit.residuals - fit.residuals.rolling(7, center=True, min_periods=1).mean()
    pd.testing.assert_frame_equal(fit.adjusted_residuals(window=3), expected)


@pytest.mark.parametrize(
    ("slopes", "method", "message"),
    [
        ([0.6, -0.4, 0.2], "restricted", r"outside \(0, 1\) for X \(-0.*alternate in sign"),
        ([0.1, 0.25, 0.5], "ratio", r"outside \(0, 1\) for X \(2.*weigh no less"),
        ([0.1, 0.25, 0.5], "restricted", "held at its bound"),
    ],
)
def test_a_rate_outside_the_unit_interval_is_reported(slopes, method, message):
    path = pd.Series(cd.HARProcess([0, *slopes]).simulate(50_000, 6)[:, 0], name="X")
    with pytest.warns(cd.CovdynWarning, match=message):
        fit = cd.ExpHAR(path).fit(method=method)
    assert "outside (0, 1)" in fit.summary()


def test_tests_that_have_nothing_to_test_are_refused(y):
    fit = cd.ExpHAR(y[:, 0], (1, 5)).fit()
    with pytest.raises(cd.InputError, match="three windows"):
        fit.restriction_test()
    with pytest.raises(cd.InputError, match="two series"):
        fit.common_rate_test()


def test_the_ratio_test_compares_the_estimates_of_successive_windows():
    lags = (1, 3, 7, 12)
    process = cd.HARProcess.exponential([0, 0], oracle.LOADINGS, 0.5, lags=lags)
    y = process.simulate(400, seed=2)
    slopes = np.linalg.lstsq(*oracle.design(y, lags))[0][1:]
    a, b, c = (slopes[i + 1 :: 4].sum() / slopes[i::4].sum() for i in range(3))
    gaps = np.abs([a - b, a - c, b - c])
    test = cd.ExpHAR(y, lags).fit().ratio_test(draws=19)
    np.testing.assert_allclose(test["statistic"], [gaps.mean(), gaps.max()])
    with pytest.raises(cd.InputError, match="at least three windows"):
        cd.ExpHAR(y, (1, 5)).fit(method="ratio").ratio_test()


@pytest.mark.filterwarnings("ignore::covdyn.CovdynWarning")
@pytest.mark.parametrize(
    ("slopes", "least", "most"), [([0.4, 0.2, 0.1], 0.01, 0.1), ([0.3, 0.5, -0.4], 0.8, 1)]
)
def test_the_ratio_test_has_size_and_power(slopes, least, most):
    process, rng = cd.HARProcess([[0, *slopes]]), np.random.default_rng(0)
    fits = (cd.ExpHAR(process.simulate(3000, rng)).fit(method="ratio") for _ in range(150))
    rejected = [fit.ratio_test(draws=19, seed=rng)["pvalue"]["mean"] <= 0.05 for fit in fits]
    assert least <= np.mean(rejected) <= most


def test_the_full_sum_is_that_of_theorem_1_and_warns(y):
    """With three windows D is a multiple of W, whose size cancels."""
    x, target = oracle.design(y)
    w = x[:, 3::3] @ np.linalg.lstsq(x, target)[0][1::3]
    with pytest.warns(cd.CovdynWarning, match="full-sum test does not hold its size"):
        test = cd.ExpHAR(y).fit().restriction_test(method="sum")
    expected = w.sum(axis=0) / np.sqrt(len(w) * np.mean(w**2, axis=0))
    np.testing.assert_allclose(test["statistic"].abs(), np.abs(expected))


def test_the_constant_adjustment_subtracts_the_mean_residual(y):
    fit = cd.ExpHAR(y).fit(method="ratio")
    centred = fit.residuals - fit.residuals.mean(axis=0)
    np.testing.assert_allclose(fit.adjusted_residuals(window=None), centred, atol=1e-12)


@pytest.mark.parametrize("lag", [0, 1, 21, 22, 60])
def test_the_autocovariance_is_that_of_the_moving_average_form(lag):
    """In mixed units, and with effects that differ in the two directions."""
    units = np.array([1e-4, 1e3])
    loadings = np.array(oracle.LOADINGS) * units[:, None] / units
    covariance = oracle.CORRELATED * np.outer(units, units)
    process = cd.HARProcess.exponential([0, 0], loadings, [0.3, 0.6], covariance=covariance)
    impulses = np.zeros((2, 500, 2))
    impulses[:, 0] = np.eye(2)
    coefficients = process.coefficients.to_numpy()
    psi = np.stack([oracle.continued(coefficients, np.zeros((22, 2)), e) for e in impulses], -1)
    expected = (psi[lag:] @ covariance @ psi[: len(psi) - lag].mT).sum(axis=0)
    np.testing.assert_allclose(process.autocovariance(lag), expected, rtol=1e-8)


def test_a_unit_root_has_no_autocovariance():
    with pytest.raises(cd.InputError, match="not stationary"):
        cd.HARProcess([[0, 0.5, 0.3, 0.2]]).autocovariance()
