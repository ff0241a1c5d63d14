from itertools import combinations

import numpy as np
import pytest
from arch import arch_model
from scipy.optimize import approx_fprime

from covdyn.models.numerics import packed
from covdyn.models.returns.dcc.model import DCC, pairwise_loss


def correlation(q):
    return q / np.sqrt(np.outer(np.diag(q), np.diag(q)))


def q_path(z, a, b):
    path = [level := z.T @ z / len(z)]
    for day in z:
        path.append((1 - a - b) * level + a * np.outer(day, day) + b * path[-1])
    return path


@pytest.fixture(scope="module")
def returns():
    rng, level = np.random.default_rng(0), 0.5 + 0.5 * np.eye(3)
    q, h, days = level, np.ones(3), []
    for _ in range(3000):
        z = np.linalg.cholesky(correlation(q)) @ rng.standard_normal(3)
        days.append(np.sqrt(h) * z)
        q, h = 0.05 * level + 0.05 * np.outer(z, z) + 0.9 * q, 0.05 + 0.1 * days[-1] ** 2 + 0.85 * h
    return np.array(days)


def test_the_pairwise_loss_and_its_gradient(returns):
    z = returns[:80]

    def slow(weights):
        total = 0
        for day, q in zip(z, q_path(z, *weights), strict=False):
            for pair in map(list, combinations(range(3), 2)):
                r = correlation(q)[np.ix_(pair, pair)]
                total += np.log(np.linalg.det(r)) + day[pair] @ np.linalg.solve(r, day[pair])
        return total / 3

    news = packed.outer(z.T)
    loss, gradient = pairwise_loss(news, news.mean(axis=1), 3, 0.04, 0.9)
    assert loss == pytest.approx(slow([0.04, 0.9]))
    np.testing.assert_allclose(gradient, approx_fprime([0.04, 0.9], slow), rtol=1e-4)


def test_it_finds_the_truth_and_forecasts_as_arch_does(returns):
    fit = DCC(returns / 100).fit()
    assert fit.converged
    a, b = fit.params[["a", "b"]]
    assert (a, b) == pytest.approx((0.05, 0.9), abs=0.025)
    ahead = fit.forecast(5).mean
    margins = [
        arch_model(r, mean="Zero").fit(disp="off", backcast=np.mean(r**2)) for r in returns.T
    ]
    variances = np.array([margin.forecast(horizon=5).variance.iloc[-1] for margin in margins]).T
    np.testing.assert_allclose(1e4 * np.diagonal(ahead, axis1=1, axis2=2), variances, rtol=1e-3)
    z = np.column_stack([margin.std_resid for margin in margins])
    expected = correlation(q_path(z, a, b)[-1])
    np.testing.assert_allclose(correlation(ahead[0]), expected, atol=1e-3)
