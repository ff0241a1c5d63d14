"""Intervals, bootstrap tests, spillovers and impulse responses of the models with BEKK dynamics."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import bekk_oracle as oracle
import covdyn as cd
from covdyn._matrices import pack, unpack
from covdyn.models.numerics import packed
from covdyn.models.precision import effective_days
from covdyn.models.returns.multiplicative import initial_errors

ONE_WAY = cd.BEKKProcess(A=[[0.3, 0], [0.25, 0.3]], B=[[0.85, 0], [0, 0.85]])
PERSISTENT = cd.BEKKProcess(A=0.05**0.5 * np.eye(2), B=0.94**0.5 * np.eye(2))


@pytest.fixture(scope="module")
def fit():
    days = pd.bdate_range("2015", periods=2000)
    returns = pd.DataFrame(ONE_WAY.simulate(2000, 0) * [1, 3], days, ["oil", "air"])
    return cd.BEKK(returns).fit()


def test_the_bootstrap_mends_the_constancy_tests_size_at_high_persistence():
    """One draw for each sample, pooled, gives the bootstrap's critical value."""
    rng, pairs = np.random.default_rng(0), []
    for _ in range(400):
        model = cd.MultiplicativeBEKK(
            PERSISTENT.simulate(1500, rng), bandwidth=1, structure="scalar"
        )
        test = model.fit(efficient=False)._constancy()
        pairs.append((test.statistic, test.draw(rng)))
    observed, drawn = np.transpose(pairs)
    assert np.mean(observed > stats.chi2(12).isf(0.05)) > 0.12
    assert 0.02 < np.mean(observed > np.quantile(drawn, 0.95)) < 0.09


@pytest.mark.parametrize("name", ["constancy_test", "split_sample_test"])
def test_a_bootstrap_test_keeps_the_score_statistic_and_follows_its_seed(name):
    test = getattr(cd.MultiplicativeBEKK(ONE_WAY.simulate(600, 1), structure="scalar").fit(), name)
    first, again = test(draws=39), test(draws=39, seed=0)
    pd.testing.assert_series_equal(first, again)
    assert first["statistic"] == test(method="score")["statistic"]
    assert first["pvalue"] * 40 == pytest.approx(round(first["pvalue"] * 40))
    assert len({test(draws=39, seed=seed)["pvalue"] for seed in range(4)}) > 1
    with pytest.raises(cd.InputError, match="draws"):
        test(draws=5)


def test_the_default_bandwidth_is_cross_validated():
    model = cd.MultiplicativeBEKK
    y = ONE_WAY.simulate(1500, 2, long_run=oracle.moving_covariance(1500))
    fit = model(y, structure="scalar").fit()
    assert fit.bandwidth == model(y, structure="scalar", bandwidth="cv").fit().bandwidth != 0.05
    assert "by cross-validation" in fit.summary()
    assert fit.tests()["p"].iloc[-1] == fit.constancy_test()["pvalue"]
    regime = np.arange(1500) > 700
    assert model(y, structure="scalar", regime=regime).fit().bandwidth == pytest.approx(0.05)


@pytest.mark.filterwarnings("ignore::covdyn.CovdynWarning")
def test_the_persistence_interval_covers_when_sigma_moves():
    process, held = cd.BEKKProcess(A=[[0.28]], B=[[0.92]]), []
    sigma = oracle.moving_covariance(1500)[:, :1, :1]
    for seed in range(40):
        y = process.simulate(1500, seed, long_run=sigma)
        interval = cd.MultiplicativeBEKK(y).fit(efficient=False).persistence_interval(draws=24)
        held.append(interval["lower"] < process.persistence < interval["upper"])
    assert np.mean(held) > 0.87


def test_interval_methods(fit):
    normal, student = (fit.conf_int(0.9, method=method) for method in ("normal", "t"))
    np.testing.assert_allclose(normal["upper"], fit.params + stats.norm.isf(0.05) * fit.std_errors)
    assert (student["upper"] > normal["upper"]).all()
    resampled = fit.conf_int(0.9, draws=59)
    ratios = (resampled["upper"] - fit.params) / (normal["upper"] - fit.params)
    assert ratios.between(0.7, 1.6).all()
    with pytest.warns(cd.CovdynWarning, match="too few for a level"):
        fit.conf_int(0.999, draws=59)
    a, b = (fit.params.to_numpy()[k : k + 4].reshape(2, 2) for k in (0, 4))

    def radius(phi):
        a, b = phi.reshape(2, 2, 2)
        return np.abs(np.linalg.eigvals(np.kron(a, a) + np.kron(b, b))).max()

    phi, steps = np.append(a, b), 1e-6 * np.eye(8)
    slope = np.array([radius(phi + s) - radius(phi - s) for s in steps]) / 2e-6
    error = np.sqrt(slope @ fit.cov_params.iloc[:8, :8] @ slope)
    assert fit.persistence_interval(method="t")["std_error"] == pytest.approx(error, rel=1e-4)
    assert effective_days(np.array([[1.0, -1, 1, 0], [9, 0, 0, 0]])) == pytest.approx([3, 1])


def test_the_spillover_test_is_walds_and_finds_the_direction(fit):
    names = ["A[air,oil]", "B[air,oil]"]
    gaps, covariance = fit.params[names], fit.cov_params.loc[names, names]
    test = fit.spillover_test("oil", "air", method="asymptotic")
    assert test["statistic"] == pytest.approx(gaps @ np.linalg.solve(covariance, gaps))
    assert test["df"] == 2
    assert fit.spillover_test("oil", ["air"], draws=39)["pvalue"] == 1 / 40
    assert fit.spillover_test("air", "oil", draws=39)["pvalue"] > 0.1
    for source, message in (("gold", "among the assets oil, air"), ("air", "different assets")):
        with pytest.raises(cd.InputError, match=message):
            fit.spillover_test(source, "air")
    with pytest.raises(cd.InputError, match='structure="full"'):
        cd.BEKK(fit.resid, structure="diagonal").fit().spillover_test("oil", "air")


def test_impulse_responses_follow_hafner_and_herwartz(fit):
    a, b = fit.params.to_numpy()[:8].reshape(2, 2, 2)
    day = fit.resid.index[700]
    for response, h in (
        (fit.impulse_response({"oil": -3}, horizon=4), fit.forecast().mean),
        (fit.impulse_response(day=str(day.date()), horizon=4), fit.fitted.loc[day]),
    ):
        root, e = oracle.power(h.to_numpy(), 0.5), response.shock.to_numpy()
        expected = a @ root @ (np.outer(e, e) - np.eye(2)) @ root @ a.T
        for step in range(1, 5):
            np.testing.assert_allclose(response.mean.loc[step], expected, rtol=1e-7)
            expected = a @ expected @ a.T + b @ expected @ b.T
    np.testing.assert_allclose(response.shock, fit.residuals.loc[day])
    assert list(response.variances) == ["oil", "air"]
    plt.close(response.plot())
    for bad in ({}, {"shock": [1]}, {"shock": {"gold": 1}}, {"day": "2016"}, {"day": "soon"}):
        with pytest.raises(cd.InputError):
            fit.impulse_response(**bad)


def test_asymmetric_responses_average_to_zero_and_weigh_losses_more():
    y = cd.BEKKProcess(A=0.2 * np.eye(2), B=0.85 * np.eye(2), gamma=[0.5, 0.5]).simulate(1500, 0)
    fit = cd.BEKK(y, structure="diagonal", asymmetric=True).fit()
    loss, gain = (fit.impulse_response([e, e], horizon=1).mean[0] for e in (-2, 2))
    assert (loss > gain).all()
    nodes, weights = np.polynomial.hermite_e.hermegauss(24)
    weights /= weights.sum()
    mean = sum(
        v * w * fit.impulse_response([e, f], horizon=1).mean[0]
        for e, v in zip(nodes, weights, strict=True)
        for f, w in zip(nodes, weights, strict=True)
    )
    assert np.abs(mean).max() < 0.005 * loss.max()


def test_the_effect_of_sigma_on_the_scores_equals_a_finite_difference():
    process = cd.BEKKProcess(A=oracle.A, B=0.9 * oracle.B, gamma=[0.4, 0.3])
    y = process.simulate(300, 0, long_run=oracle.moving_covariance(300))
    fit = cd.MultiplicativeBEKK(y, bandwidth=0.3, asymmetric=True).fit(efficient=False, n_starts=1)
    state, root = fit._final, fit._standardised.root
    rho = state.standardised(state.derivatives())
    day, found = 120, initial_errors.smoothing_scores(state, root, rho)
    theta, z = unpack(root[:, day]), unpack(initial_errors.level_surprises(state)[:, day])
    moved = [oracle.power(theta @ (np.eye(2) + s * z) @ theta, 0.5) for s in (1e-6, -1e-6)]
    change = np.linalg.solve(theta, moved[0] - moved[1]) / 2e-6
    response = state.standardised([state.rescaled(np.repeat(change[..., None], 300, axis=2))])[0]
    np.testing.assert_allclose(found[:, day], -np.einsum("ket,et->k", rho, response) / 300, 1e-5)


def test_theorem_1_gives_the_spread_of_a_long_mean():
    process, sigma = cd.BEKKProcess(A=0.3 * np.eye(2), B=0.8 * np.eye(2)), np.eye(2) + 1
    theta = oracle.power(sigma, 0.5)
    y = process.simulate(200_000, 0) @ theta
    fit = cd.MultiplicativeBEKK(y[:20_000], bandwidth=1, structure="scalar").fit(efficient=False)
    variance = initial_errors.long_run_variance(pack(theta)[:, None], fit._final)[0]
    means = packed.outer(y.T.copy()).reshape(3, -1, 200).mean(axis=2)
    np.testing.assert_allclose(variance, 200 * np.cov(means), atol=1.5)


def test_results_warn_where_their_level_does_not_hold():
    y = PERSISTENT.simulate(1000, 3)
    with pytest.warns(cd.CovdynWarning, match="constancy test may reject up to twice"):
        cd.MultiplicativeBEKK(y, structure="scalar").fit().constancy_test(draws=19)
    with pytest.warns(cd.CovdynWarning, match="1,000 days are few for 8 parameters"):
        cd.MultiplicativeBEKK(y).fit(efficient=False).conf_int(method="t")
    with pytest.warns(cd.CovdynWarning, match="intervals for S are too narrow"):
        cd.BEKK(y, structure="scalar", targeting=True).fit().conf_int()


@pytest.mark.parametrize("extension", ["regime", "covariates", "rank"])
def test_the_extensions_have_bootstrap_tests_and_intervals(extension):
    y = cd.BEKKProcess(A=0.4 * np.eye(2), B=0.7 * np.eye(2)).simulate(1500, 0)
    options = {"regime": np.arange(1500) > 700, "covariates": np.arange(1500) % 5, "rank": 2}
    y = np.column_stack([y, y.sum(axis=1)]) if extension == "rank" else y
    model = cd.MultiplicativeBEKK(y, structure="scalar", **{extension: options[extension]})
    for fit in (model.fit(), model.fit(efficient=False)):
        assert 0.05 < fit.constancy_test(draws=19)["pvalue"] <= 1
        assert 0.05 < fit.split_sample_test(draws=19)["pvalue"] <= 1
        assert (fit.conf_int(draws=19).diff(axis=1)["upper"] < 0.5).all()
