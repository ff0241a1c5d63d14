import json
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from statsmodels.regression.linear_model import OLS
from statsmodels.tsa.vector_ar.var_model import VAR

import bekk_oracle as oracle
import covdyn as cd
from bekk_oracle import A, B
from covdyn._matrices import pack, unpack
from covdyn.models.returns.bekk import process
from covdyn.models.returns.bekk.dynamics import Dynamics
from covdyn.models.returns.diagnostics import portmanteau
from support import ROOT, stacked


@pytest.fixture(scope="module")
def returns():
    return pd.read_csv(ROOT / "tests/reference/returns.csv", index_col=0, parse_dates=True)


@pytest.fixture(scope="module")
def fit(returns):
    return cd.BEKK(returns, asymmetric=True).fit(n_starts=1)


@pytest.mark.parametrize("structure", ["full", "diagonal", "scalar"])
def test_agrees_with_the_r_package_bekks(returns, structure):
    peer = json.loads((ROOT / "tests/reference/bekks.json").read_text())["fits"][structure]
    fit = cd.BEKK(returns, structure=structure).fit()
    assert 0 <= fit.loglik - peer["loglik_presample_start"] + 1e-5 < 0.01
    for ours, name in zip(fit._dynamics.matrices(fit._phi), "AB", strict=False):
        np.testing.assert_allclose(ours, peer[name], atol=1e-3)
    omega = np.array(peer["omega"])[np.tril_indices(2)]
    np.testing.assert_allclose(fit.params.filter(like="Omega"), omega, atol=1e-3)


@pytest.mark.parametrize("structure", ["full", "diagonal", "scalar"])
@pytest.mark.parametrize(("targeting", "distribution"), [(False, "t"), (True, "gaussian")])
@pytest.mark.parametrize("n", [1, 3])
def test_likelihood_and_gradient(structure, targeting, distribution, n):
    rng = np.random.default_rng(n)
    y = rng.standard_normal((70, n)) @ (np.eye(n) + 0.3)
    model = cd.BEKK(
        y, structure=structure, asymmetric=True, targeting=targeting, distribution=distribution
    )
    likelihood, dynamics = model._likelihood, model._likelihood.dynamics
    x = likelihood.completed(
        dynamics.parameters(0.3 * np.eye(n), 0.8 * np.eye(n), np.full(n, 0.2)), 0.2
    )
    x += 0.01 * rng.standard_normal(len(x))
    objective = likelihood.objective()
    (value, gradient), u = objective(x), likelihood.u.T
    matrices, s, omega = dynamics.matrices(x[: len(dynamics)]), u.T @ u / len(u), np.zeros((n, n))
    if not targeting:
        omega[np.tril_indices(n)] = x[likelihood.factor]
    g = oracle.covariances(
        u, *matrices, oracle.targeted(s, *matrices) if targeting else omega @ omega.T, s
    )
    assert value == pytest.approx(
        oracle.loglik(u, g, None if targeting else 1 / (0.002 + x[-1] ** 2))
    )
    numeric = [(objective(x + d)[0] - objective(x - d)[0]) / 2e-6 for d in 1e-6 * np.eye(len(x))]
    np.testing.assert_allclose(gradient, numeric, atol=1e-5)
    np.testing.assert_allclose(likelihood.scores(x).sum(axis=1), gradient, atol=1e-8)


def test_reported_parameters_give_the_reported_covariances_and_forecast(returns, fit):
    p, y = fit.params.to_numpy(), returns.to_numpy()
    omega = np.array([[p[10], p[11]], [p[11], p[12]]])
    g = oracle.covariances(
        y, p[:4].reshape(2, 2), p[4:8].reshape(2, 2), p[8:10], omega, y.T @ y / len(y)
    )
    np.testing.assert_allclose(stacked(fit.conditional_covariance), g[:-1])
    np.testing.assert_allclose(fit.forecast(3).mean.loc[1], g[-1])
    np.testing.assert_allclose(fit.residuals, (oracle.power(g[:-1], -0.5) @ y[..., None])[..., 0])
    assert fit.loglik == pytest.approx(oracle.loglik(y, g))
    assert fit.forecast().origin == returns.index[-1]
    assert "A[AAA,BBB]" in fit.summary()
    plt.close(fit.plot())


def test_decimals_and_percent_give_the_same_dynamics(returns, fit):
    small = cd.BEKK(returns / 100, asymmetric=True).fit(n_starts=1)
    np.testing.assert_allclose(small.params * np.repeat([1, 1e4], [10, 3]), fit.params, rtol=1e-5)
    np.testing.assert_allclose(small.tvalues, fit.tvalues, rtol=1e-3)
    assert small.loglik - fit.loglik == pytest.approx(returns.size * np.log(100))


def test_filter_matches_columns_by_name_and_never_looks_ahead(returns, fit):
    early = fit.filter(returns.iloc[:500, ::-1])
    np.testing.assert_allclose(early.forecast().mean, stacked(fit.conditional_covariance)[500])


def test_simulation_equals_the_plain_recursion_with_three_assets():
    rng = np.random.default_rng(1)
    a, b = (s * np.eye(3) + 0.02 * rng.standard_normal((3, 3)) for s in (0.3, 0.8))
    gamma, sigma = np.array([0.3, 0.2, 0.1]), np.eye(3) + 0.8
    y = cd.BEKKProcess(A=a, B=b, gamma=gamma).simulate(200, 5, long_run=np.tile(sigma, (200, 1, 1)))
    u = y @ oracle.power(sigma, -0.5)
    g = oracle.covariances(u, a, b, gamma, oracle.targeted(np.eye(3), a, b, gamma), np.eye(3), y)
    shocks = np.random.default_rng(5).standard_normal((700, 3))[500:]
    np.testing.assert_allclose(
        (oracle.power(g[:-1], -0.5) @ u[..., None])[100:, :, 0], shocks[100:], atol=1e-8
    )


@pytest.mark.parametrize("spillover", [0, 0.04])
@pytest.mark.parametrize("gamma", [None, np.array([0.3, 0.2])])
def test_simulation_equals_the_plain_recursion_with_two_assets(spillover, gamma):
    a, b = (
        np.diag(own) + spillover * np.array([[0, 1], [-2, 0]]) for own in [(0.3, 0.2), (0.8, 0.7)]
    )
    sigma, weights = np.eye(2) + 0.8, np.zeros(2) if gamma is None else gamma
    y = cd.BEKKProcess(A=a, B=b, gamma=gamma).simulate(200, 5, long_run=np.tile(sigma, (200, 1, 1)))
    u, omega = y @ oracle.power(sigma, -0.5), oracle.targeted(np.eye(2), a, b, weights)
    g = oracle.covariances(u, a, b, weights, omega, np.eye(2), y)
    shocks = np.random.default_rng(5).standard_normal((700, 2))[500:]
    np.testing.assert_allclose(
        (oracle.power(g[:-1], -0.5) @ u[..., None])[100:, :, 0], shocks[100:], atol=1e-8
    )


@pytest.mark.parametrize(("structure", "asymmetric"), [("full", True), ("diagonal", False)])
def test_derivative_in_a_factor_before_the_returns(structure, asymmetric):
    rng = np.random.default_rng(0)
    y, change = rng.standard_normal((61, 3)), rng.standard_normal((3, 3, 61))
    likelihood = cd.BEKK(y, structure=structure, asymmetric=asymmetric, targeting=True)._likelihood
    x = likelihood.dynamics.parameters(0.3 * np.eye(3) + 0.02, 0.8 * np.eye(3), np.full(3, 0.2))

    def covariances(step):
        factor = np.eye(3) + step * change.transpose(2, 0, 1)
        u = np.linalg.solve(factor, likelihood.u.T[..., None])[..., 0].T.copy()
        return pack(factor @ unpack(replace(likelihood, u=u).state(x).g.T) @ factor.mT).T

    expected = (covariances(1e-6) - covariances(-1e-6)) / 2e-6
    np.testing.assert_allclose(likelihood.state(x).rescaled(change), expected, atol=1e-7)


@pytest.mark.parametrize("structure", ["full", "diagonal", "scalar"])
def test_slopes_of_a_targeted_intercept(structure):
    rng, dynamics = np.random.default_rng(0), Dynamics(structure, 3, asymmetric=True)
    phi, target = rng.normal(size=len(dynamics)), rng.normal(size=6)
    expected = [
        (dynamics.recursion(phi - d, target).omega - dynamics.recursion(phi + d, target).omega) / 2
        for d in np.eye(len(phi))
    ]
    np.testing.assert_allclose(dynamics.target_slopes(phi, target), expected, atol=1e-12)


def test_negative_moment_equals_a_simulated_one():
    g, loadings = np.array([[1.5, -0.3], [-0.3, 0.7]]), np.array([[1.0, 0.6], [0.4, 2.0]])
    u = np.random.default_rng(2).multivariate_normal([0, 0], g, 400_000)
    bad = u * (u @ loadings.T < 0)
    np.testing.assert_allclose(
        process.negative_moment(g, loadings), bad.T @ bad / len(u), atol=0.008
    )


def test_long_forecasts_settle_at_the_target(returns):
    far = cd.BEKK(returns, structure="diagonal", targeting=True).fit().forecast(2000).mean.loc[2000]
    np.testing.assert_allclose(far, returns.T @ returns / len(returns))


@pytest.mark.parametrize("targeting", [False, True])
def test_standard_errors_match_the_spread_of_estimates(targeting):
    omega = np.array([[0.4, 0.2], [0.2, 0.8]])
    truth = cd.BEKKProcess(A=0.3 * np.eye(2), B=0.88 * np.eye(2), omega=omega, nu=8)
    options = {"structure": "scalar", "targeting": targeting, "distribution": "t"}
    fits = [cd.BEKK(truth.simulate(3000, seed), **options).fit() for seed in range(60)]
    estimates = pd.DataFrame(fit.params for fit in fits)
    np.testing.assert_allclose(
        np.median([f.std_errors for f in fits], axis=0), estimates.std(), rtol=0.3
    )
    np.testing.assert_allclose(estimates[["A", "B", "nu"]].mean(), [0.3, 0.88, 8], rtol=0.03)


def test_a_warm_start_at_the_maximum_stays_there(returns, fit):
    assert cd.BEKK(returns, asymmetric=True).fit(start=fit.params).n_iter <= 3


def test_an_unfinished_fit_warns(returns):
    with pytest.warns(cd.ConvergenceWarning):
        assert not cd.BEKK(returns).fit(max_iterations=1).converged


@pytest.mark.parametrize("model", [cd.BEKK, cd.MultiplicativeBEKK, cd.prewhiten])
@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda r: 100 * np.exp(r.cumsum() / 100), "AAA is positive.*look like prices"),
        (lambda r: r.assign(BBB=0.0), "BBB is constant"),
        (lambda r: r.assign(CCC=r.AAA - 2 * r.BBB), "AAA, BBB, CCC are collinear"),
        (lambda r: r.mask(r == r.iloc[1, 1]), "missing .* for BBB on 2015-01-06"),
        (lambda r: r.iloc[::-1], "oldest first"),
        (lambda r: r.reset_index(), "dates belong in the index"),
        (lambda r: r.to_numpy().T[:, :50], "too short"),
    ],
)
def test_bad_returns_are_refused_by_cause(returns, model, spoil, message):
    with pytest.raises(cd.InputError, match=message):
        model(spoil(returns))


def test_an_impossible_process_is_refused():
    with pytest.raises(cd.InputError, match="intercept"):
        cd.BEKKProcess(A=2 * A, B=B)


def test_prewhitening_and_portmanteau_agree_with_statsmodels(returns):
    x = (returns + 0.4 * returns.shift(1).fillna(0).to_numpy()[:, ::-1]).to_numpy()
    ours, order = cd.prewhiten(x), VAR(x).select_order(10)
    peer = VAR(x).fit(order.bic)
    assert ours.order == order.bic > 0
    np.testing.assert_allclose(ours.bic, order.ics["bic"])
    np.testing.assert_allclose(ours.params, peer.params)
    robust = OLS(x[order.bic :, 1], peer.endog_lagged).fit(cov_type="HC1")
    np.testing.assert_allclose(ours.std_errors[2], robust.bse)

    expected = peer.test_whiteness(10, adjusted=True).test_statistic
    assert portmanteau(ours.residuals.T, 10)["statistic"] == pytest.approx(expected)
