"""Every build of the compiled kernels against NumPy, at sizes that take each of their branches."""

import os
import subprocess
import sys

import numpy as np
import pytest
from scipy import stats

import bekk_oracle
import covdyn as cd
import oracle
from covdyn._matrices import pack, unpack
from covdyn.models.matrices.cbf.distribution import log_density
from covdyn.models.numerics import _build, _sweep, packed
from covdyn.models.numerics.recursion import Recursion, lag_windows, with_start_up
from covdyn.models.numerics.structure import cholesky_map, make_structure
from covdyn.models.returns.bekk import _density

close = np.testing.assert_allclose
# Unrolled and general code; one short block, and whole ones with a short last.
SIZES = [(1, 9), (2, 1), (2, 11), (3, 8), (3, 13), (4, 7), (5, 10), (9, 6), (14, 5)]


@pytest.fixture(params=["portable", "avx2"])
def build(request):
    if request.param not in _build.AVAILABLE:
        pytest.skip(f"this processor cannot run the {request.param} build")
    _build.use(request.param)
    yield request.param
    _build.use()


@pytest.fixture(params=[None, 1], ids=["sweeps", "lapack"])
def factorisation(build, request):
    _build.use(build, lapack_from=request.param)


def matrices(n, days, seed=0):
    factors = np.random.default_rng(seed).normal(size=(days, n, n + 4))
    return factors @ factors.mT


def columns(stack):
    return np.ascontiguousarray(pack(stack).T)


@pytest.mark.parametrize(("n", "days"), SIZES)
def test_functions_of_each_days_matrix(factorisation, n, days):
    a, b = matrices(n, days), matrices(n, days, 1)
    close(packed.log_determinants(columns(a)), np.linalg.slogdet(a)[1], atol=1e-12)
    close(packed.inverse(columns(a)), columns(np.linalg.inv(a)), atol=1e-12)
    close(packed.sandwich(columns(a), columns(b)), columns(a @ b @ a), rtol=1e-9)
    for found, exponent in zip(packed.roots(columns(a)), (0.5, -0.5), strict=True):
        close(found, columns(bekk_oracle.power(a, exponent)), atol=1e-11)


def test_a_sandwich_is_weighted_and_fills_a_slice(build):
    a, b, out = matrices(3, 11), matrices(3, 14, 1), np.zeros((6, 13))
    packed.sandwich(columns(a), columns(b)[:, 2:-1], (3, -2), out[:, 1:-1])
    close(out[:, 1:-1], columns(a @ b[2:-1] @ a * (5 * np.eye(3) - 2)), rtol=1e-9)
    assert not out[:, [0, -1]].any()


@pytest.mark.parametrize(("rows", "others"), [(1, 1), (3, 7), (8, 2), (45, 45)])
@pytest.mark.parametrize("days", [1, 6, 2051])
def test_products_of_rows(build, rows, others, days):
    rng = np.random.default_rng(0)
    a, b = rng.normal(size=(rows, days + 2))[:, 2:], rng.normal(size=(days, others)).T
    for left, right in [(a, b), (a, a), (a[::-1], a), (a, a[:1])]:
        close(packed.row_products(left, right), left @ right.T, atol=1e-10)


@pytest.mark.parametrize(("n", "days"), SIZES)
@pytest.mark.parametrize("bad", [-1.0, 0.0, np.nan])
def test_one_bad_day_is_noticed_wherever_it_is(factorisation, n, days, bad):
    for day in range(days):
        a = columns(matrices(n, days))
        a[-1, day] = bad
        assert not packed.all_definite(a)
        with pytest.raises(packed.NotDefiniteError):
            packed.roots(a)


def test_a_matrix_that_is_definite_by_rounding_alone_is_not_safe(build):
    a = columns(np.array([np.eye(2), [[1, 1 - 1e-14], [1 - 1e-14, 1]]]))
    assert packed.all_definite(a) and packed.safe_log_determinants(a) is None


def test_logarithms_are_right_to_rounding_over_the_whole_range(build):
    x = np.concatenate([np.geomspace(1e-320, 1e308, 4001), np.linspace(0.5, 2, 4001)])
    close(packed.log_determinants(x[None]), np.log(x), rtol=7e-16)


@pytest.mark.parametrize(("n", "days"), SIZES)
@pytest.mark.parametrize("degrees", [1, 2])
def test_matrix_densities(factorisation, n, days, degrees):
    y, sigma = matrices(n, days), matrices(n, days, 1)
    nu, direction = np.array([n + 3.5, n + 6.0])[:degrees], matrices(n, 1, 2) / n

    def plain(x):
        nu1, nu2 = [*x[1:], np.inf][:2]
        pairs = zip(y, sigma + x[0] * direction, strict=True)
        return np.array([oracle.log_density(*pair, nu1, nu2) for pair in pairs])

    daily, slope = log_density(columns(y), np.linalg.slogdet(y)[1], columns(sigma), n, nu)
    close(daily[0], plain([0, *nu]), rtol=1e-10)
    found = np.vstack([pack(direction) @ slope, daily[1:]])
    close(found, oracle.gradient(plain, np.array([0, *nu])), rtol=1e-5, atol=1e-6)


@pytest.mark.parametrize(("n", "days"), SIZES)
@pytest.mark.parametrize("nu", [0, 7.0])
def test_densities_of_returns(factorisation, n, days, nu):
    g, u = matrices(n, days), np.random.default_rng(1).normal(size=(n, days))
    daily, slope, direction = np.empty((2, days)), columns(g), matrices(n, 1, 2) / n
    total = _density.log_density(with_start_up(slope, slope[:, 0], 1), u, nu, daily, slope)

    def plain(x):
        return bekk_oracle.loglik(u.T, g + x[0] * direction, nu or None)

    at_zero = bekk_oracle.loglik(np.zeros((1, n)), [np.eye(n)], nu or None)
    assert total + days * at_zero == pytest.approx(plain([0]), rel=1e-10)
    close(pack(direction) @ slope.sum(axis=1), oracle.gradient(plain, np.zeros(1)), atol=1e-6)


@pytest.mark.parametrize("m", [1, 3, 6, 10, 21])
@pytest.mark.parametrize("q", [0, 1, 2, 3, 4])
@pytest.mark.parametrize("days", [2, 19, 300])
@pytest.mark.parametrize("dense", [False, True])
def test_recursion_with_its_adjoint_and_tangent(build, m, q, days, dense):
    rng, width = np.random.default_rng(0), m if dense else 1
    coefficients, changes = rng.uniform(-0.5, 1, (2, 2 + q, m, width)) / width / (q + 1)
    (omega, d_omega, start), x = rng.normal(size=(3, m)), rng.normal(size=(2, m, days))

    def plain(omega, coefficients):
        operators = coefficients if width > 1 else coefficients * np.eye(m)
        path = [start] * q
        for t in range(days):
            inputs = np.array([*x[:, :, t], *path[: -q - 1 : -1]])
            path.append(omega + np.einsum("ief,if->e", operators, inputs))
        return np.array(path[q:]).T

    recursion, slope = Recursion(omega, coefficients, lag_windows(2)), rng.normal(size=(m, days))
    sigma = recursion.filter(x, start)
    close(sigma[:, q:], plain(omega, coefficients), atol=1e-12)
    # The imaginary part of a tiny imaginary step is the derivative, with no cancellation.
    moved = plain(omega + 1e-20j * d_omega, coefficients + 1e-20j * changes).imag * 1e20
    # Each coefficient is a parameter times the last of them, which is one.
    size = coefficients.size
    triples = np.array([np.arange(size), np.arange(size), np.full(size, size)])
    sweep = _sweep.Sweep(triples, size + 1, coefficients.shape, x, start, None, None)
    sweep.forward(np.concatenate([coefficients.ravel(), [1], omega]))
    direction, gradient = np.concatenate([changes.ravel(), [0], d_omega]), np.empty(size + 1 + m)
    close(sweep.tangent(direction), moved, atol=1e-11)
    sweep.slope[:] = slope
    sweep.backward(gradient)
    assert gradient @ direction == pytest.approx(np.vdot(slope, moved), abs=1e-9)


@pytest.mark.parametrize("n", [2, 3, 5, 8, 13])
@pytest.mark.parametrize(("p", "q", "terms"), [(1, 1, 1), (2, 0, 1), (2, 3, 2)])
@pytest.mark.parametrize("targeted", [False, True])
def test_products_of_matrices_equal_the_packed_operators(
    build, monkeypatch, n, p, q, terms, targeted
):
    rng, structure, m = (
        np.random.default_rng(0),
        make_structure("full", n, p + q, terms),
        n * (n + 1) // 2,
    )
    x, slope, start = rng.normal(size=(p, m, 23)), rng.normal(size=(m, 23)), rng.normal(size=m)
    level = (rng.uniform(size=p + q), None) if targeted else (None, cholesky_map(n).triples)
    parameters, operators = (
        rng.normal(size=len(structure) + m) / (2 * n),
        structure.operators.triples,
    )

    def sweep(products_from):
        monkeypatch.setattr(_sweep, "PRODUCTS_FROM", products_from)
        made = _sweep.Sweep(
            operators, len(structure), (p + q, m, m), x, start, *level, structure.index
        )
        gradient, scores = np.empty_like(parameters), np.empty((len(parameters) - m * targeted, 23))
        made.forward(parameters)
        made.slope[:] = slope
        made.scores(scores)
        made.backward(gradient)
        close(scores.sum(axis=1), gradient[: len(scores)], atol=1e-10)
        return np.append(made.sigma, gradient)

    close(sweep(1), sweep(1000), atol=1e-11)


@pytest.mark.parametrize("n", [3, 4, 5, 7])
@pytest.mark.parametrize(("asymmetric", "targeting"), [(False, False), (True, True)])
def test_outer_products_as_regressors_equal_the_packed_operators(
    build, monkeypatch, n, asymmetric, targeting
):
    rng = np.random.default_rng(0)
    model = cd.BEKK(rng.normal(size=(203, n)), asymmetric=asymmetric, targeting=targeting)
    likelihood, dynamics = model._likelihood, model._likelihood.dynamics
    phi = dynamics.parameters(0.3 * np.eye(n), 0.8 * np.eye(n), np.full(n, 0.2))
    x = likelihood.completed(phi + 0.01 * rng.normal(size=len(phi)), 0.2)
    found = np.append(*likelihood.objective()(x))
    monkeypatch.setattr(_sweep, "VECTORS_FROM", 1000)
    close(found, np.append(*likelihood.objective()(x)), atol=1e-9)


@pytest.mark.parametrize("n", [2, 3])
def test_simulated_matrices(build, n):
    a, b = 0.4 * np.eye(n) + 0.05, 0.6 * np.eye(n)
    process = cd.CBFProcess(np.eye(n), [a], [b], nu1=9)
    shocks = np.random.default_rng(0).normal(size=(20, n, n))
    y = unpack(process._recursion.simulate(pack(np.eye(n)), shocks))
    roots = np.linalg.cholesky(oracle.means(y, np.eye(n), process.a, process.b, start=np.eye(n)))
    close(y, roots @ shocks @ shocks.mT @ roots.mT, rtol=1e-9)


@pytest.mark.parametrize("kernel", ["quartic", "epanechnikov", "gaussian"])
@pytest.mark.parametrize(("bandwidth", "series"), [(0.02, 1), (0.1, 3), (1.5, 5)])
def test_smoother(build, kernel, bandwidth, series):
    x = stats.chi2(2).rvs((203, series), random_state=0)
    expected = bekk_oracle.weights(203, bandwidth, kernel) @ x
    close(cd.kernel_smooth(x, bandwidth=bandwidth, kernel=kernel), expected, rtol=1e-8)


def test_each_build_finds_the_same_estimates(build, sample):
    returns = cd.BEKKProcess(A=bekk_oracle.A, B=bekk_oracle.B).simulate(800, seed=0)

    def estimates():
        fits = cd.CBF(sample, structure="full").fit(), cd.BEKK(returns).fit(n_starts=1)
        return np.concatenate([(fit.params, fit.std_errors) for fit in fits], axis=1)

    found = estimates()
    _build.use("portable", lapack_from=1)
    close(found, estimates(), rtol=1e-4, atol=1e-6)


@pytest.mark.parametrize(("setting", "expected"), [("1", "portable"), ("", _build.AVAILABLE[-1])])
def test_the_environment_can_ask_for_the_portable_build(setting, expected):
    code = "from covdyn.models.numerics import _build; print(_build.in_use())"
    environment = os.environ | {"COVDYN_PORTABLE": setting}
    shown = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    assert shown.strip() == expected
