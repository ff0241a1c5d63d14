"""The DCC model, against its plain twin, finite differences, known truth and its peers."""

import json
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from arch import arch_model
from scipy import integrate

import covdyn as cd
import dcc_oracle as oracle
from covdyn.cli.main import main
from covdyn.models.numerics import _build, newton
from covdyn.models.returns.dcc import likelihood, shrinkage
from covdyn.models.returns.dcc.diagnostics import constant_correlation_test
from covdyn.models.returns.dcc.likelihood import LIKELIHOODS, Dynamics, Likelihood, Targets
from covdyn.models.returns.dcc.margins import MarginLikelihoods

close = np.testing.assert_allclose
EVERYTHING = {"margins": "gjr", "distribution": "t", "asymmetric": True}


@pytest.fixture(scope="module")
def returns():
    return oracle.simulate(3000, 3)


@pytest.fixture(scope="module")
def skewed():
    return oracle.simulate(4000, 4, a=0.03, g=0.06, gamma=0.1, nu=7)


def central(function, x, step=1e-5):
    """The Jacobian, with the arguments last."""
    moves = step * np.eye(len(x))
    return np.stack([(function(x + m) - function(x - m)) / (2 * step) for m in moves], axis=-1)


def factor_returns(days, n, seed=0):
    rng = np.random.default_rng(seed)
    common = oracle.simulate(days, 1, seed=seed) * rng.uniform(0.5, 1.5, n)
    return common + rng.standard_normal((days, n))


@pytest.mark.parametrize("kind", LIKELIHOODS)
@pytest.mark.parametrize("dynamics", [(0.04, 0.9, 0.0, 0.0), (0.03, 0.85, 0.05, 6.0)])
def test_the_second_step_and_its_scores(skewed, kind, dynamics, monkeypatch):
    monkeypatch.setattr(likelihood, "SPAN", 1)  # several spans, the last one short
    z, losses = skewed[:53], np.minimum(skewed[:53], 0)
    targets = Targets(z.T @ z / len(z), losses.T @ losses / len(z))
    value, scores = Likelihood(z.T, targets, kind)(Dynamics(*dynamics))
    assert value == pytest.approx(oracle.second_step(z, kind, *dynamics).sum())
    x = np.array(dynamics[: 3 + bool(dynamics[3])])
    expected = central(lambda x: oracle.second_step(z, kind, *x), x)
    close(scores[: len(x)].T, expected, rtol=1e-5, atol=1e-6)


@pytest.mark.parametrize("gjr", [False, True])
@pytest.mark.parametrize("heavy", [False, True])
def test_the_margins_derivatives(skewed, gjr, heavy):
    margins = MarginLikelihoods(skewed[:203].T.copy(), gjr, heavy)
    x = np.array([0.1, 0.9, 0.05, *[0.15] * gjr, *[0.2] * heavy])

    def at(x):
        return [part[0] for part in margins.evaluate(np.array([2]), x[None])]

    close(at(x)[1], central(lambda x: at(x)[0], x, 1e-6), rtol=1e-6)
    close(at(x)[2], central(lambda x: at(x)[1], x, 1e-6), rtol=1e-6)


@pytest.mark.parametrize("gjr", [False, True])
@pytest.mark.parametrize("distribution", ["gaussian", "t"])
def test_margins_and_their_errors_are_those_of_arch(skewed, gjr, distribution):
    fit = cd.DCC(skewed[:, :2], margins="gjr" if gjr else "garch", distribution=distribution).fit()
    r = skewed[:, 1]
    model = arch_model(r, mean="Zero", o=int(gjr), dist=distribution)
    peer, own = (
        model.fit(disp="off", backcast=np.mean(r**2), tol=1e-10),
        slice(-len(fit.margins.T) + 1, None),
    )
    close(fit.params[own], peer.params, rtol=1e-3)
    close(fit.std_errors[own], peer.std_err, rtol=0.01)
    close(fit.forecast(5).variances[:, 1], peer.forecast(horizon=5).variance.iloc[-1], rtol=1e-3)
    alone = cd.DCC(r, margins="gjr" if gjr else "garch", distribution=distribution).fit()
    assert alone.loglik == pytest.approx(peer.loglikelihood, abs=1e-4)


@pytest.mark.parametrize("kind", LIKELIHOODS)
def test_it_finds_the_truth(returns, skewed, kind):
    plain = cd.DCC(returns, likelihood=kind).fit()
    rich = cd.DCC(skewed, likelihood=kind, **EVERYTHING).fit()
    for fit, truth in [(plain, [0.05, 0.9]), (rich, [0.03, 0.9, 0.06, 7])]:
        assert fit.converged
        errors = fit.std_errors[: len(truth)]
        assert (np.abs(fit.params[: len(truth)] - truth) < 3 * errors).all()
        assert (errors < 0.3 * np.array(truth)).all()


@pytest.mark.parametrize("options", [{}, EVERYTHING, {"shrinkage": True, "asymmetric": True}])
def test_fitted_values_forecasts_and_loglik_are_the_twins(skewed, options):
    r = skewed[:400]
    fit = cd.DCC(r, **options).fit()
    margins = {k: v.to_numpy() for k, v in fit.margins.items() if k not in ("nu", "persistence")}
    h = oracle.variances(r, **margins)
    (a, b), g, level = fit.params[["a", "b"]], fit.params.get("g", 0), fit.target.to_numpy()
    q = oracle.q_path(r / np.sqrt(h[:-1]), a, b, g, level)
    expected = np.array(
        [oracle.correlation(m) * np.sqrt(np.outer(v, v)) for m, v in zip(q, h, strict=True)]
    )
    close(fit.fitted, expected[:-1])
    close(fit.conditional_volatility, np.sqrt(h[:-1]))
    close(fit.conditional_correlation[-1], oracle.correlation(q[-2]))
    close(fit._leading_means(2), expected[:-1, :2, :2])
    close(fit.forecast(2).mean[0], expected[-1])
    later = oracle.correlation((1 - a - b) * level + (a + b) * q[-1])
    close(oracle.correlation(fit.forecast(2).mean[1]), later)
    densities = oracle.log_densities(r, expected[:-1], fit.params.get("nu", 0))
    assert fit.loglik == pytest.approx(densities.sum())


@pytest.mark.parametrize("kind", ["full", "contiguous"])
def test_two_step_errors_are_those_of_the_stacked_moments(kind):
    r = oracle.simulate(300, 3, a=0.06, b=0.8, g=0.1, seed=3)
    fit = cd.DCC(r, asymmetric=True, likelihood=kind).fit()
    assert fit.std_errors.notna().all()
    lower = np.tril_indices(3)

    def matrix(entries):
        full = np.zeros((3, 3))
        full[lower] = full.T[lower] = entries
        return full

    def margin_terms(x):
        h = oracle.variances(r, *x.reshape(3, 3).T)[:-1]
        return -(np.log(h) + r**2 / h).sum(axis=1) / 2

    def products(x):
        z = r / np.sqrt(oracle.variances(r, *x.reshape(3, 3).T)[:-1])
        return z, np.hstack([v[:, lower[0]] * v[:, lower[1]] for v in (z, np.minimum(z, 0))])

    def moments(x):
        z, daily = products(x[3:12])
        targets = {"level": matrix(x[12:18]), "loss_level": matrix(x[18:])}
        second = central(lambda p: oracle.second_step(z, kind, *p, **targets), x[:3])
        return np.hstack([second, central(margin_terms, x[3:12]), daily - x[12:]])

    x = np.append(fit.params, products(fit.params.to_numpy()[3:])[1].mean(axis=0))
    close(moments(x).sum(axis=0), 0, atol=5e-3)
    effects = np.linalg.solve(central(lambda x: moments(x).sum(axis=0), x), moments(x).T)[:12]
    close(fit.cov_params, effects @ effects.T, rtol=2e-3, atol=2e-7)


def test_units_order_and_a_start_change_nothing(returns):
    frame = pd.DataFrame(returns[:800], columns=list("xyz"))
    fit, units = cd.DCC(frame).fit(), np.array([1e-4, 1.0, 1e3])
    other = cd.DCC((frame * units)[list("zxy")]).fit()
    close(other.forecast().variances[list("xyz")], fit.forecast().variances * units**2, rtol=1e-5)
    close(other.std_errors[["a", "b", "beta[x]"]], fit.std_errors[["a", "b", "beta[x]"]], rtol=1e-3)
    for start in (fit.params, 0 * fit.params, 1 + fit.params):
        close(cd.DCC(frame).fit(start=start).params, fit.params, rtol=1e-4)


def test_the_hilbert_transform_is_the_kernels():
    def kernel(x):
        return 3 / (4 * np.sqrt(5)) * (1 - x**2 / 5) / np.pi

    x, edge = np.array([-1e6, -101, -99, -3, 0.7, 40, 1e4]), np.sqrt(5)
    expected = [integrate.quad(kernel, -edge, edge, weight="cauchy", wvar=at)[0] for at in x]
    close(shrinkage._hilbert(x), expected, rtol=1e-8)


@pytest.mark.parametrize("days", [60, 118, 120, 122, 240, 1000])
def test_shrinkage_nears_the_best_eigenvalues(days):
    truth = np.repeat([1.0, 3.0, 10.0], [24, 48, 48])
    x = np.random.default_rng(0).standard_normal((days, 120)) * np.sqrt(truth)
    values, vectors = np.linalg.eigh(x.T @ x / days)
    best, found = truth @ vectors**2, shrinkage.shrunk_eigenvalues(values, days)
    assert np.sum((found - best) ** 2) < 0.15 * np.sum((values - best) ** 2)
    assert (found > best / 3).all()


def test_more_assets_than_days():
    r = factor_returns(60, 80)
    fit = cd.DCC(r).fit()
    assert np.linalg.eigvalsh(oracle.correlation(fit.forecast(3).mean[0]))[0] > 0.05
    assert np.isfinite(fit.loglik)
    with pytest.raises(cd.InputError, match="without shrinkage"):
        cd.DCC(r, shrinkage=False)
    with pytest.raises(cd.InputError, match="1, 81 are collinear"):
        cd.DCC(np.column_stack([r, 2 * r[:, 0]]))


@pytest.mark.parametrize("kind", ["contiguous", "pairs"])
def test_many_assets_take_little_memory_and_a_short_summary(kind):
    r = factor_returns(900, 100)
    cd.DCC(r[:, :2]).fit().summary()  # imports
    tracemalloc.start()
    fit = cd.DCC(r, likelihood=kind).fit()
    summary, _, _ = fit.summary(), fit.tests(), fit.forecast(5)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 0.3 * 8 * 900 * 100**2
    assert len(summary.splitlines()) < 40
    assert "nonlinear shrinkage" in summary


def test_constant_correlations_end_on_the_boundary_with_a_note():
    fits = [cd.DCC(oracle.simulate(300, 2, a=0, b=0, seed=s)).fit() for s in range(6)]
    assert all(fit.converged for fit in fits)
    fit = next(fit for fit in fits if fit.params["a"] == 0)
    assert fit.params["b"] == 0
    assert "they are constant" in fit.notes[0]
    with pytest.warns(cd.CovdynWarning, match="no standard error for a, b"):
        assert fit.std_errors[["a", "b"]].isna().all()


@pytest.mark.parametrize("n", [3, 60])
def test_the_test_of_constant_correlations_has_size_and_power(n):
    def p(z):
        return constant_correlation_test(z, z.T @ z / len(z), 10)[1]

    rng = np.random.default_rng(0)
    draws = (rng.standard_t(6, (400, n)) + rng.standard_normal((400, 1)) for _ in range(200))
    assert 0.01 < np.mean([p(z) < 0.05 for z in draws]) < 0.1
    assert p(oracle.simulate(2000, n)) < 1e-3


def test_the_paths_variances_average_to_the_forecast(skewed):
    fit = cd.DCC(skewed, **EVERYTHING).fit()
    first, *_, last = fit.paths(8, 20_000, np.random.default_rng(0))
    close(first.state[0], fit.forecast().mean[0])
    close(np.mean(last.returns**2, axis=0), fit.forecast(8).variances[-1], rtol=0.06)


def test_an_unfinished_search_warns(returns, monkeypatch):
    monkeypatch.setattr(newton, "MOST_EVALUATIONS", 2)
    with pytest.warns(cd.ConvergenceWarning, match="the variance of 1"):
        assert not cd.DCC(returns).fit().converged


@pytest.mark.parametrize(
    "options",
    [{"margins": "egarch"}, {"likelihood": "cl"}, {"shrinkage": 0.3}, {"distribution": 1}],
)
def test_bad_options_are_named(returns, options):
    with pytest.raises(cd.InputError, match=next(iter(options))):
        cd.DCC(returns, **options)


def test_the_options_are_flags(skewed, tmp_path, capsys):
    frame = pd.DataFrame(skewed, pd.bdate_range("2001-01-01", periods=4000), list("wxyz"))
    frame.to_csv(path := tmp_path / "returns.csv", index_label="date")
    flags = "--margins gjr --distribution t --asymmetric --likelihood full --shrinkage --json"
    assert main(["fit", "dcc", str(path), *flags.split()]) == 0
    expected = cd.DCC(frame, likelihood="full", shrinkage=True, **EVERYTHING).fit().params
    assert json.loads(capsys.readouterr().out)["params"] == pytest.approx(expected.to_dict(), 1e-5)


def test_the_portable_build_finds_the_same_estimates(skewed):
    def estimates():
        fit = cd.DCC(skewed[:2001], **EVERYTHING).fit()
        return fit.params, fit.std_errors

    expected = estimates()
    _build.use("portable")
    try:
        close(estimates(), expected, rtol=1e-4)
    finally:
        _build.use()


def test_a_stale_price_draws_a_warning(returns):
    stale = returns[:500].copy()
    stale[-80:, 1] = 0
    with pytest.warns(cd.CovdynWarning, match="variance of 2 falls almost to zero"):
        cd.DCC(stale).fit()


@pytest.mark.parametrize(
    ("asymmetric", "kind", "dynamics", "loglik", "covariance"),
    [
        (False, "full", [0.04281, 0.90834], -11297.157, 0.46670),
        (False, "contiguous", [0.04267, 0.90586], -11297.217, 0.46921),
        (True, "full", [0.02623, 0.88865, 0.08441], -18292.737, 0.40178),
        (True, "contiguous", [0.01881, 0.88640, 0.10535], -18296.848, 0.46909),
    ],
)
def test_the_numbers_of_multigarch(returns, skewed, asymmetric, kind, dynamics, loglik, covariance):
    """Of its version 0.5.0, which starts its recursions otherwise and centres its target."""
    data, margins = (skewed, "gjr") if asymmetric else (returns, "garch")
    fit = cd.DCC(data, margins=margins, asymmetric=asymmetric, likelihood=kind).fit()
    close(fit.params[: len(dynamics)], dynamics, atol=1e-3)
    assert fit.loglik == pytest.approx(loglik, abs=1)
    assert fit.forecast(5).mean[-1, 0, 1] == pytest.approx(covariance, rel=1e-3)
