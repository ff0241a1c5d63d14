import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import covdyn as cd
import oracle
from support import OMEGA


@given(
    st.integers(1, 9),
    st.floats(0.5, 80),
    st.floats(0.5, 80) | st.just(math.inf),
    st.integers(0, 99),
)
def test_density_matches_the_plain_formula(n, extra1, extra2, seed):
    rng = np.random.default_rng(seed)
    mean, *ys = stats.wishart(n + 5, np.eye(n)).rvs(4, random_state=rng).reshape(4, n, n)
    nu1, nu2 = n - 1 + extra1, n + 1 + extra2
    expected = [oracle.log_density(y, mean, nu1, nu2) for y in ys]
    matrix_f = cd.MatrixF(mean, nu1, nu2)
    assert matrix_f.logpdf(np.array(ys)) == pytest.approx(expected, rel=1e-9)
    assert matrix_f.logpdf(ys[0]) == pytest.approx(expected[0], rel=1e-9)


def test_one_dimension_is_the_scaled_f_distribution():
    scale = 2.0 * (9 - 2) / 9
    expected = stats.f(5, 9, scale=scale).pdf(1.3)
    assert cd.MatrixF([[2.0]], 5, 9).pdf([[1.3]]) == pytest.approx(expected)


@pytest.mark.parametrize("nu2", [25, math.inf])
def test_draws_have_the_stated_moments(nu2):
    matrix_f = cd.MatrixF(OMEGA, 12, nu2)
    draws = matrix_f.sample(200_000, seed=0)
    assert draws.mean(axis=0) == pytest.approx(OMEGA, abs=0.003)
    assert np.cov(draws.reshape(-1, 9).T) == pytest.approx(
        matrix_f.covariance().reshape(9, 9), abs=0.002
    )
    assert draws.var(axis=0) == pytest.approx(matrix_f.variance(), rel=0.03)


def test_a_drawn_variance_is_a_scaled_f():
    draws = cd.MatrixF(OMEGA, 10, 8).sample(20_000, seed=0)[:, 2, 2]
    assert stats.kstest(draws, stats.f(10, 6, scale=0.5 * 4 / 6).cdf).pvalue > 0.001


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cd.MatrixF(OMEGA, 10, 4), "nu2 above 4"),
        (lambda: cd.MatrixF(-OMEGA, 10, 8), "positive definite"),
        (lambda: cd.MatrixF([[1, 0.5], [0, 1]], 10, 8), "symmetric"),
        (lambda: cd.MatrixF(OMEGA, 10, 6).variance(), "infinite"),
        (lambda: cd.MatrixF(OMEGA, 10, 8).logpdf(np.ones((3, 3))), "not positive definite"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(cd.InputError, match=message):
        call()
