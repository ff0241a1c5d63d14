import numpy as np
import pytest

import covdyn as cd
import oracle
from support import OMEGA, A, B, paper_process


@pytest.mark.filterwarnings("ignore:.*estimated as zero")
@pytest.mark.parametrize("targeting", [True, False])
def test_only_the_valid_variances_give_chi_squared_statistics(targeting):
    """A chi-squared(2) has mean 2, and 400 draws give that mean a standard error of 0.1."""
    truth, statistics = paper_process(nu1=25, nu2=30), []
    for seed in range(400):
        fit = cd.CBF(truth.simulate(700, seed), targeting=targeting).fit()
        variances = ("valid", "outer-product", "published")
        statistics.append([fit.inner_product_test(2, variance=v).iloc[0, 0] for v in variances])
    valid, outer, published = np.mean(statistics, axis=0)
    assert valid == pytest.approx(2, abs=0.35)
    assert outer == pytest.approx(2, abs=0.35)
    assert published < 1


def test_a_missing_lag_is_found():
    y = cd.CBFProcess(OMEGA, [A, 0.5 * np.eye(3)], [B], nu1=20, nu2=20).simulate(2000, seed=0)
    assert cd.CBF(y).fit().inner_product_test()["pvalue"].max() < 1e-4
    assert cd.CBF(y, p=2).fit().inner_product_test()["pvalue"].min() > 0.01


def test_published_statistic_follows_theorem_4_1(sample):
    fit = cd.CBF(sample, targeting=False).fit()
    likelihood, z, days = fit._found.likelihood, fit.residuals, len(sample)
    values, vectors = np.linalg.eigh(fit.conditional_mean)
    roots = vectors / np.sqrt(values)[:, None] @ vectors.transpose(0, 2, 1)

    def expected_products(theta):
        sigma = likelihood.at(theta).sigma[:, 1:].T[:, [[0, 1, 3], [1, 2, 4], [3, 4, 5]]]
        return np.array([-np.sum((roots @ sigma @ roots)[j:] * z[:-j]) for j in (1, 2, 3)])

    drift = oracle.gradient(expected_products, fit.params.to_numpy()).T
    second = z.reshape(days, 9).T @ z.reshape(days, 9) / days
    variance = (
        days * np.trace(second @ second) * np.eye(3) + drift @ fit.cov_params.to_numpy() @ drift.T
    )
    sums = np.array([np.sum(z[3:] * z[3 - j : -j]) for j in (1, 2, 3)])
    statistic = fit.inner_product_test(3, variance="published").loc[3, "statistic"]
    assert statistic == pytest.approx(sums @ np.linalg.solve(variance, sums), rel=1e-5)


def test_a_result_does_not_depend_on_the_other_lags_asked_for(sample):
    alone = cd.CBF(sample).fit().inner_product_test(3)
    assert cd.CBF(sample).fit().inner_product_test().loc[[3]].to_numpy() == pytest.approx(
        alone.to_numpy()
    )
