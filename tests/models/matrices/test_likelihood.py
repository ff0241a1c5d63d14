"""The compiled likelihood and its derivatives, against the plain version and differences."""

import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import covdyn as cd
import oracle
from covdyn._matrices import MatrixSeries, pack, unpack
from covdyn.models.matrices.cbf import _likelihood
from covdyn.models.matrices.cbf.estimation import _Search, _start_at
from covdyn.models.matrices.cbf.likelihood import Evaluator
from covdyn.models.matrices.cbf.residuals import Standardised
from covdyn.models.numerics import _recursion, _sweep

FORMS = [
    (model, {**order, "structure": structure, "targeting": targeting})
    for model, order in [
        (cd.CBF, {"p": 1, "q": 1}),
        (cd.CBF, {"p": 2, "q": 3, "k": 2}),
        (cd.CBF, {"p": 1, "q": 0}),
        (cd.CBFHAR, {}),
        (cd.CAW, {"p": 2, "q": 2}),
        (cd.CAWHAR, {}),
    ]
    for structure in ("full", "diagonal", "scalar")
    for targeting in (True, False)
    if not (structure == "scalar" and "k" in order)
]


@pytest.fixture(params=FORMS, ids=lambda form: f"{form[0].__name__}-{list(form[1].values())}")
def case(request, sample):
    """A likelihood on 101 days, which is no whole number of blocks, and an ordinary point."""
    model, options = request.param
    likelihood = model(sample[:101], **options)._likelihood
    lags = len(likelihood.structure.index)
    theta = _start_at(likelihood, Evaluator(likelihood.wishart()), np.full(lags, 0.6 / lags))[1]
    return likelihood, theta + np.random.default_rng(0).uniform(-0.02, 0.02, len(theta))


def test_value(case):
    likelihood, theta = case
    matrices, p = likelihood.structure.matrices(theta[likelihood.dynamics]), len(likelihood.windows)
    omega = level = unpack(theta[likelihood.level])
    if likelihood.targeting:
        omega = level - sum(m @ level @ m.T for m in matrices.reshape(-1, 3, 3))
    nu = dict(zip(("nu1", "nu2"), theta[: likelihood.degrees], strict=False))
    har = likelihood.windows[-1] == (1, 22)
    process = cd.CBFProcess(omega, matrices[:p], matrices[p:], har=har, **nu)
    expected = oracle.daily_loglik(likelihood.series.values, process)
    assert likelihood.at(theta).daily[0] == pytest.approx(expected, rel=1e-9)
    assert process.filter(likelihood.series.values).loglik == pytest.approx(expected.sum())


def test_gradient_and_daily_scores(case):
    likelihood, theta = case
    point = likelihood.at(theta)
    expected = oracle.gradient(lambda x: likelihood.at(x).daily[0], theta)
    scores = likelihood.scores(point)
    assert len(scores) == (likelihood.dynamics.stop if likelihood.targeting else len(theta))
    np.testing.assert_allclose(scores, expected[: len(scores)], rtol=1e-5, atol=1e-6)
    np.testing.assert_allclose(
        Evaluator(likelihood)(theta)[1], expected.sum(axis=1), rtol=1e-5, atol=1e-5
    )


def test_derivative_of_the_means(case):
    likelihood, theta = case
    direction, point = np.random.default_rng(1).normal(size=len(theta)), likelihood.at(theta)
    (expected,) = oracle.gradient(lambda s: likelihood.at(theta + s * direction).sigma, np.zeros(1))
    change = likelihood.sweep_at(point).tangent(direction[likelihood.degrees :])
    np.testing.assert_allclose(change, expected[:, point.recursion.q :], atol=1e-6)


def test_gradient_in_the_optimisers_coordinates(case):
    likelihood, theta = case
    search = _Search(likelihood, hold_nu1=False)
    x = search.to_free(theta)
    expected = oracle.gradient(lambda x: search.objective(x)[0], x)
    np.testing.assert_allclose(search.objective(x)[1], expected, rtol=1e-5, atol=1e-5)


@pytest.mark.parametrize("b", [1.5, 1e200])
def test_explosive_parameters_give_no_likelihood(sample, b):
    likelihood = cd.CBF(sample)._likelihood
    theta = np.concatenate([[10, 10], [0.9] * 3, [b] * 3, likelihood.mean])
    with np.errstate(all="ignore"):
        assert likelihood.at(theta) is None


@pytest.mark.parametrize("kernel", ["forward", "sweep", "matrix_f"])
def test_kernels_release_the_gil(kernel):
    """This thread can see a kernel's output half written only if the kernel has let go."""
    days = 1_000_000
    y = np.repeat(pack(np.eye(3))[:, None], days, axis=1)
    out, coefficients = np.zeros_like(y), np.full((1, 6, 1), 0.5)
    if kernel == "forward":
        watched, call = out, lambda: _recursion.forward(np.ones(6), coefficients, y[None], out)
    elif kernel == "sweep":
        triples = np.array([np.arange(6)] * 3)
        sweep = _sweep.Sweep(triples, 6, (1, 6, 1), y[None], np.ones(6), None, None)
        watched, call = sweep.sigma, lambda: sweep.forward(np.full(6, 0.5))
    else:
        watched, daily = out[0], np.empty((3, days))

        def call():
            _likelihood.log_density(y, np.zeros(days), 2 * y, 3, np.full(2, 10.0), daily, out)

    flat, seen = watched.reshape(-1), False
    for _ in range(50):
        flat[:] = 0
        worker = threading.Thread(target=call)
        worker.start()
        while worker.is_alive() and not seen:
            seen = flat[0] != 0 and flat[-1] == 0
        worker.join()
        if seen:
            break
    assert seen


@given(st.integers(1, 12), st.integers(0, 99), st.floats(-8, 8), st.floats(0, 3))
def test_symmetric_roots(n, seed, size, spread):
    rng = np.random.default_rng(seed)
    factors = 10 ** (size + spread * rng.uniform(-1, 1, (n, 1))) * rng.normal(size=(40, n, n + 3))
    series = MatrixSeries.of(factors @ factors.transpose(0, 2, 1))
    standardised = Standardised.of(series, series.packed)
    roots = unpack(standardised.roots.T)
    deviations = np.sqrt(np.diagonal(series.values, axis1=1, axis2=2))
    error = (roots @ roots - series.values) / deviations[:, :, None] / deviations[:, None, :]
    assert np.abs(error).max() < 1e-9
    assert np.abs(standardised.residuals).max() < 1e-8
