import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import bekk_oracle as oracle
import covdyn as cd
from bekk_oracle import A, B
from covdyn.models.numerics import packed
from covdyn.models.returns.multiplicative import bandwidth, published
from covdyn.models.returns.multiplicative.bands import Quantity

PROCESS = cd.BEKKProcess(A=A, B=B)
MILD = cd.BEKKProcess(A=0.25 * np.eye(2), B=0.7 * np.eye(2))


def sample(days, seed=0, process=PROCESS):
    return process.simulate(days, seed, long_run=oracle.moving_covariance(days))


def unit_covariances(y, sigma, params):
    u, a, b = (oracle.power(sigma, -0.5) @ y[..., None])[..., 0], *params[:8].reshape(2, 2, 2)
    gamma = np.append(params[8:], [0, 0])[:2]
    return u, oracle.covariances(
        u, a, b, gamma, oracle.targeted(np.eye(2), a, b, gamma), np.eye(2), y
    )


@pytest.fixture(scope="module")
def y():
    return sample(600, process=cd.BEKKProcess(A=A, B=0.9 * B, gamma=[0.4, 0.4]))


@pytest.fixture(scope="module")
def model(y):
    return cd.MultiplicativeBEKK(y, bandwidth=0.1, asymmetric=True)


def test_steps_1_and_2_equal_plain_numpy(y, model):
    fit = model.fit(efficient=False, n_starts=1)
    sigma = np.einsum("ts,si,sj->tij", oracle.weights(600, 0.1), y, y)
    np.testing.assert_allclose(fit.long_run_covariance, sigma)
    g, root = unit_covariances(y, sigma, fit.params.to_numpy())[1], oracle.power(sigma, 0.5)
    np.testing.assert_allclose(fit.conditional_covariance, root @ g[:-1] @ root)
    np.testing.assert_allclose(fit.forecast().mean[0], root[-1] @ g[-1] @ root[-1])
    assert fit.loglik == pytest.approx(oracle.loglik(y, root @ g[:-1] @ root))


def test_step_3_is_a_scoring_step_on_the_local_likelihood(y, model):
    initial, updated = (
        model.fit(efficient=False, n_starts=1),
        model.fit(n_starts=1).long_run_covariance,
    )
    g = unit_covariances(y, initial.long_run_covariance, initial.params.to_numpy())[1][:-1]
    directions = np.array([[[1, 0], [0, 0]], [[0, 1], [1, 0]], [[0, 0], [0, 1]]])
    for day in (0, 301, 599):
        w, theta = (
            oracle.weights(600, 0.1)[day],
            oracle.power(initial.long_run_covariance[day], 0.5),
        )
        inverse = np.linalg.inv(theta @ g @ theta)
        slopes = np.array([inverse @ (e @ g @ theta + theta @ g @ e) for e in directions])
        surprise = inverse @ (y[:, :, None] * y[:, None, :]) - np.eye(2)
        score = np.einsum("t,ktij,tji->k", w, slopes, surprise)
        step = np.linalg.solve(np.einsum("t,ktij,ltji->kl", w, slopes, slopes), score)
        root = theta + np.tensordot(step, directions, 1)
        np.testing.assert_allclose(updated[day], root @ root)


def test_step_4_and_its_errors_follow_the_efficient_score(y, model):
    start, fit = model.fit(efficient=False, n_starts=1).params.to_numpy(), model.fit(n_starts=1)

    def influence(phi):
        def g_at(p):
            return unit_covariances(y, fit.long_run_covariance, p)[1][:-1]

        u, w = unit_covariances(y, fit.long_run_covariance, phi)[0], oracle.power(g_at(phi), -0.5)
        rho = np.array([w @ (g_at(phi + d) - g_at(phi - d)) @ w / 2e-6 for d in 1e-6 * np.eye(10)])
        rho -= rho.mean(axis=1, keepdims=True)
        e = w @ u[..., None]
        scores = np.einsum("ktij,tij->kt", rho, e @ e.mT - np.eye(2))
        return np.linalg.solve(np.einsum("ktij,ltij->kl", rho, rho), scores)

    expected = start + fit._step_share * influence(start).sum(axis=1)
    assert fit._step_share > 0
    np.testing.assert_allclose(np.abs(fit.params), np.abs(expected), atol=1e-5)
    np.testing.assert_allclose(
        fit.std_errors, np.linalg.norm(influence(fit.params.to_numpy()), axis=1), rtol=1e-4
    )


def test_units_do_not_matter_and_labels_come_back(y, model):
    frame = pd.DataFrame(y / 100, pd.bdate_range("2020", periods=600), ["a", "b"])
    fit = cd.MultiplicativeBEKK(frame, bandwidth=0.1, asymmetric=True).fit()
    np.testing.assert_allclose(fit.params, model.fit().params, atol=1e-4)
    assert fit.bands("correlation", draws=19)["upper", "a,b"].index.equals(frame.index)
    assert list(fit.simulate(50, seed=1)) == ["a", "b"]
    assert "gamma[b]" in fit.summary()
    plt.close(fit.plot())


def test_published_variance_is_wisharts_without_dynamics():
    y = np.random.default_rng(3).standard_normal((40_000, 2)) * 2
    data = cd.MultiplicativeBEKK(y, bandwidth=1)._design.standardise(
        y.T, np.tile([[4.0], [0], [4]], 40_000)
    )
    variance = published.variance(data.root[:, :1], data.likelihood.state(np.zeros(8)))[0]
    np.testing.assert_allclose(variance, np.diag([32, 16, 32]), atol=1.5)


@pytest.mark.parametrize("kind", ["variance", "correlation", "eigenvalue"])
def test_gradients_of_banded_quantities(kind):
    rng, of = np.random.default_rng(4), Quantity(kind, pd.Index(list("abc")), 3)
    sigma, change = (np.cov(rng.standard_normal((3, 9)))[None] for _ in range(2))
    numeric = (of(sigma + 1e-6 * change) - of(sigma - 1e-6 * change)) / 2e-6
    np.testing.assert_allclose((of.gradient(sigma) * change).sum(axis=(2, 3)), numeric, atol=1e-7)


def test_bootstrap_bands_cover_and_published_ones_do_not():
    truth, held = np.diagonal(oracle.moving_covariance(2000), axis1=1, axis2=2), {}
    for seed in range(12):
        fit = cd.MultiplicativeBEKK(sample(2000, seed), bandwidth=0.1, structure="diagonal").fit()
        for method in ("bootstrap", "published"):
            bands = fit.bands(method=method, draws=23, seed=seed)
            held.setdefault(method, []).append((bands["lower"] < truth) & (truth < bands["upper"]))
    assert np.mean(held["published"]) < 0.8 < 0.87 < np.mean(held["bootstrap"]) < 0.995


def test_score_tests_have_uniform_p_values_under_the_null_and_power_otherwise():
    process = cd.BEKKProcess(A=0.3 * np.eye(2), B=0.88 * np.eye(2))
    fits = [
        cd.MultiplicativeBEKK(process.simulate(2000, s), bandwidth=0.1, structure="scalar").fit()
        for s in range(60)
    ]
    for test in ("constancy_test", "split_sample_test"):
        pvalues = np.array([getattr(fit, test)(method="score")["pvalue"] for fit in fits])
        assert 0.38 < pvalues.mean() < 0.62 and np.mean(pvalues < 0.05) < 0.13
    assert np.mean([fit.constancy_test(method="published")["pvalue"] < 0.05 for fit in fits]) > 0.9
    moving = cd.MultiplicativeBEKK(sample(4000)).fit(n_starts=1)
    assert moving.constancy_test(method="score")["pvalue"] < 1e-3
    assert moving.constancy_test(draws=19)["pvalue"] == 0.05
    strong = cd.BEKKProcess(A=0.55 * np.eye(2), B=0.7 * np.eye(2))
    broken = cd.MultiplicativeBEKK(
        np.vstack([MILD.simulate(2000, 1), strong.simulate(2000, 2)]), structure="diagonal"
    ).fit()
    assert all(broken.split_sample_test(method=m)["pvalue"] < 1e-3 for m in ("score", "published"))


@pytest.mark.parametrize("rule", ["cv", "plug-in"])
def test_chosen_bandwidths_shrink_when_the_long_run_moves_faster(rule):
    def chosen(cycles, kernel="quartic"):
        sigma = np.tile(oracle.moving_covariance(8000 // cycles), (cycles, 1, 1))
        y = MILD.simulate(8000, 1, long_run=sigma)
        return (
            cd.MultiplicativeBEKK(y, bandwidth=rule, kernel=kernel, structure="scalar")
            .fit()
            .bandwidth
        )

    assert 0.015 < chosen(4) < 0.7 * chosen(1) < 0.2
    assert chosen(4, "gaussian") == pytest.approx(0.38 * chosen(4), rel=0.3)


def test_the_pilot_recovers_a_cubics_curvature():
    x = np.arange(1000) / 1000
    np.testing.assert_allclose(bandwidth._second_derivative(x**3 - 2 * x**2), 6 * x - 4, atol=1e-6)


def test_filtering_uses_only_earlier_days(y, model):
    fit = model.fit(n_starts=1)
    whole, early = fit.filter(y), fit.filter(y[:400])
    np.testing.assert_allclose(early.conditional_covariance, whole.conditional_covariance[:400])
    np.testing.assert_allclose(early.forecast().mean[0], whole.conditional_covariance[400])
    w = oracle.weights(600, 0.1, side="past")[399]
    np.testing.assert_allclose(whole.long_run_covariance[400], y.T * w @ y)


def test_forecasts_beat_the_sample_covariance_and_follow_a_trend():
    y = sample(5000, 2)
    fit = cd.MultiplicativeBEKK(y[:3000], bandwidth=0.15).fit(n_starts=1)
    ahead = fit.filter(y).conditional_covariance[3000:]
    assert (
        oracle.loglik(y[3000::4], ahead[::4])
        > oracle.loglik(y[3000::4], [np.cov(y[:3000].T)] * 500) + 10
    )
    np.testing.assert_allclose(fit.forecast(500).mean[-1], fit.long_run_covariance[-1], rtol=1e-6)
    rising = np.linspace(1, 5, 20_000)[:, None, None] * np.eye(2)
    fit = cd.MultiplicativeBEKK(
        MILD.simulate(20_000, 3, long_run=rising), bandwidth=0.6, structure="scalar"
    ).fit()
    gain = fit.forecast(1000, trend=True).mean[-1] - fit.forecast(1000).mean[-1]
    np.testing.assert_allclose(gain, 0.2 * np.eye(2), atol=0.07)


def test_a_regime_shift_is_recovered():
    days, shift = 12_000, np.array([[3.0, 1.0], [1.0, 2.0]])
    regime = np.arange(days) // 1500 % 2 == 1
    sigma = oracle.moving_covariance(days) + regime[:, None, None] * shift
    y = MILD.simulate(days, 4, long_run=sigma)
    fit, plain = (
        cd.MultiplicativeBEKK(y, bandwidth=0.08, structure="scalar", regime=r).fit()
        for r in (regime, None)
    )
    np.testing.assert_allclose(fit.regime_shift, shift, atol=0.45)
    errors = [np.abs(f.long_run_covariance - sigma).mean() for f in (fit, plain)]
    assert errors[0] < 0.6 * errors[1]
    assert np.isfinite(fit.bands(draws=19)).all(axis=None)


def test_covariates_are_recovered_and_move_the_forecast():
    days, eta = 5000, np.array([0.05, -0.03])
    x = pd.Series(np.random.default_rng(5).normal(20, 10, days), name="vix")
    h = np.exp(np.outer(x, eta))
    u = MILD.simulate(days, 6) * np.sqrt(h / h.mean(axis=0))
    y = (oracle.power(oracle.moving_covariance(days), 0.5) @ u[..., None])[..., 0]
    fit = cd.MultiplicativeBEKK(y, structure="diagonal", asymmetric=True, covariates=x).fit()
    names = ["eta[1,vix]", "eta[2,vix]"]
    assert (np.abs(fit.params[names] - eta) < 3 * fit.std_errors[names]).all()
    assert (fit.std_errors[names] < 0.003).all()
    objective, at = fit._standardised.likelihood.objective(), fit._final.x + 0.01
    numeric = [(objective(at + d)[0] - objective(at - d)[0]) / 2e-6 for d in 1e-6 * np.eye(len(at))]
    np.testing.assert_allclose(objective(at)[1], numeric, atol=1e-4)
    low, high = (fit.forecast(covariates=[level]).mean[0, 0, 0] for level in (10, 40))
    assert high > 2 * low
    assert np.isfinite(fit.filter(y, covariates=x).residuals).all()
    assert np.isfinite(fit.bands(draws=19)).all(axis=None)
    with pytest.raises(cd.InputError, match="pass covariates="):
        fit.forecast(2)


def test_reduced_rank_recovers_the_factors_dynamics():
    days, basis = 6000, np.linalg.qr(np.random.default_rng(7).standard_normal((4, 2)))[0]
    y = sample(days, 8, cd.BEKKProcess(A=0.3 * np.eye(2), B=0.85 * np.eye(2))) @ basis.T
    with pytest.raises(cd.InputError, match="pass rank="):
        cd.MultiplicativeBEKK(y)
    fit = cd.MultiplicativeBEKK(y, rank=2, structure="scalar", bandwidth=0.1).fit()
    np.testing.assert_allclose(fit.params, [0.3, 0.85], atol=0.05)
    truth = basis @ oracle.moving_covariance(days) @ basis.T
    assert np.linalg.norm(fit.long_run_covariance - truth) < 0.2 * np.linalg.norm(truth)
    assert np.linalg.matrix_rank(fit.forecast(3).mean[-1], tol=1e-8) == 2
    assert fit.filter(y).conditional_covariance.shape == (days, 4, 4)
    assert fit.simulate(10, seed=1).shape == (10, 4)
    assert fit.bands("eigenvalue", draws=19)["lower"].shape == (days, 2)


@pytest.mark.parametrize("n", [1, 5])
def test_any_number_of_assets(n):
    sigma = np.linspace(1, 3, 3000)[:, None, None] * (np.eye(n) + 1)
    y = cd.BEKKProcess(A=0.3 * np.eye(n), B=0.85 * np.eye(n)).simulate(3000, 9, long_run=sigma)
    fit = cd.MultiplicativeBEKK(y, bandwidth=0.2, structure="diagonal").fit()
    assert (np.abs(fit.params - np.repeat([0.3, 0.85], n)) < 4 * fit.std_errors).all()
    assert packed.all_definite(fit._standardised.sigma)
    assert fit.constancy_test(method="score")["df"] == 2 * n * (n + 1)
    assert fit.bands(method="published").shape == (3000, 3 * n)


def test_bad_settings_are_refused_by_cause(y):
    with pytest.raises(cd.InputError, match="too few for 2 series"):
        cd.MultiplicativeBEKK(y, bandwidth=0.005)
    with pytest.raises(cd.InputError, match="regime must be"):
        cd.MultiplicativeBEKK(y, regime=np.ones(600))
    stale = y.copy()
    stale[200:300, 1] = 0
    with pytest.raises(cd.InputError, match="around 229 is not positive definite"):
        cd.MultiplicativeBEKK(stale, bandwidth=0.05).fit()


def test_the_observed_hessian_gives_newtons_step(y, model):
    initial = model.fit(efficient=False, n_starts=1)
    updated = model.fit(n_starts=1, hessian="observed").long_run_covariance[301]
    g = unit_covariances(y, initial.long_run_covariance, initial.params.to_numpy())[1][:-1]
    w, theta = oracle.weights(600, 0.1)[301], oracle.power(initial.long_run_covariance[301], 0.5)
    directions = 1e-4 * np.array([[[1, 0], [0, 0]], [[0, 1], [1, 0]], [[0, 0], [0, 1]]])

    def loss(change):
        u = y @ np.linalg.inv(theta + change)
        distances = np.einsum("ti,tij,tj->t", u, np.linalg.inv(g), u)
        return 2 * np.linalg.slogdet(theta + change)[1] + w @ distances

    slope = [(loss(e) - loss(-e)) / 2 for e in directions]
    curvature = [
        [(loss(e + f) - loss(e - f) - loss(f - e) + loss(-e - f)) / 4 for e in directions]
        for f in directions
    ]
    root = theta - np.tensordot(np.linalg.solve(curvature, slope), directions, 1)
    np.testing.assert_allclose(updated, root @ root, rtol=1e-5)


def test_repeated_updates_settle():
    model = cd.MultiplicativeBEKK(sample(3000, 0, MILD), bandwidth=0.2, structure="scalar")
    fits = [model.fit(updates=count) for count in (1, 2, 8, 9)]
    for name in ("params", "long_run_covariance"):
        first, last = (
            np.abs(getattr(a, name) - getattr(b, name)).max() for a, b in (fits[:2], fits[2:])
        )
        assert last < first / 20
    with pytest.raises(cd.InputError, match="no effect"):
        model.fit(efficient=False, updates=2)


def test_the_plug_in_rule_for_other_functions_and_for_each_day():
    fit = cd.MultiplicativeBEKK(sample(3000), bandwidth=0.1, update_bandwidth="plug-in").fit(
        n_starts=1
    )
    assert fit.plug_in_bandwidth() == pytest.approx(fit.update_bandwidth)
    assert fit.plug_in_bandwidth(trim=0) != fit.update_bandwidth
    each = fit.plug_in_bandwidth("determinant", pointwise=True)
    assert each.min() < fit.plug_in_bandwidth("determinant") < each.max()
    root, change = np.array([[2.0], [0.5], [1.0]]), np.array([0.3, -0.2, 0.5])
    sigma = packed.square(root)[:, 0]
    determinants = [np.linalg.det(packed.full(sigma + s * change)) for s in (1e-6, -1e-6, 0)]
    slope = (determinants[0] - determinants[1]) / 2e-6 / determinants[2]
    assert bandwidth._gradient("determinant", root)[0] @ change == pytest.approx(slope)


def test_theorem_1s_bands_cover_the_kernel_estimate():
    truth, held = np.diagonal(oracle.moving_covariance(3000), axis1=1, axis2=2), []
    for seed in range(15):
        model = cd.MultiplicativeBEKK(sample(3000, seed, MILD), bandwidth=0.08, structure="scalar")
        bands = model.fit(efficient=False).bands(method="published")
        held.append((bands["lower"] < truth) & (truth < bands["upper"]))
    assert 0.89 < np.mean(held) < 0.985


def test_local_cumulants_and_the_autocorrelation_matrix_equal_weighted_sums(y):
    w, eta = oracle.weights(600, 0.1)[30], packed.outer(y.T.copy()).T
    centred = y - w @ y
    z = centred / np.sqrt(w @ centred**2)
    expected = [w @ y, w @ centred**2, w @ z**3, w @ z**4 - 3]
    np.testing.assert_allclose(cd.local_cumulants(y, bandwidth=0.1).iloc[30], np.ravel(expected))
    z = (eta - w @ eta) / np.sqrt(w @ (eta - w @ eta) ** 2)
    found = cd.local_autocorrelation_matrix(y, lag=2, bandwidth=0.1).iloc[30]
    np.testing.assert_allclose(found, ((z[2:].T * w[2:]) @ z[:-2]).ravel())
