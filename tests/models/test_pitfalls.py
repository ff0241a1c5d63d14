"""Faults that users of similar software meet in models and forecasts, each on a tiny input."""

import math
from functools import partial

import numpy as np
import pandas as pd
import pytest

import covdyn as cd
from support import labelled, stacked

A, B = np.array([[0.3, 0.1], [0.0, 0.2]]), np.diag([0.9, 0.92])


@pytest.fixture(scope="module")
def returns():
    values = cd.BEKKProcess(A=A, B=B).simulate(1000, seed=4) / 100
    return pd.DataFrame(values, pd.bdate_range("2020-01-01", periods=1000), ["A", "B"])


def matrix(params, letter):
    return np.array([[params[f"{letter}[{i},{j}]"] for j in "AB"] for i in "AB"])


def test_pitfall_11_weights_are_matched_by_name():
    omega = pd.DataFrame(np.diag([1.0, 4.0]), ["A", "B"], ["A", "B"])
    process = cd.CBFProcess(omega, [np.zeros((2, 2))], nu1=10)
    filtered = process.filter(process.simulate(50, seed=0))
    for weights in ({"B": 0, "A": 1}, pd.Series({"B": 0, "A": 1}), {"A": 1}):
        found = cd.simulated_forecast(filtered, weights=weights)
        assert found.portfolio["variance"].tolist() == [1.0]


def test_pitfall_12_decimals_against_percent(returns):
    small, large = (cd.BEKK(scale * returns, asymmetric=True).fit(n_starts=1) for scale in (1, 100))
    np.testing.assert_allclose(large.params[:10], small.params[:10], atol=1e-4)
    np.testing.assert_allclose(large.tvalues[:10], small.tvalues[:10], atol=0.02)
    np.testing.assert_allclose(large.params[10:], 1e4 * small.params[10:], rtol=1e-3)
    np.testing.assert_allclose(large.forecast(3).mean, 1e4 * small.forecast(3).mean, rtol=1e-3)
    assert small.loglik - large.loglik == pytest.approx(9210.34, abs=0.01)
    with pytest.raises(cd.InputError, match="look like prices"):
        cd.BEKK(100 * np.exp(returns.cumsum()))


def test_pitfall_14_who_spills_over_to_whom(returns):
    process = cd.CBFProcess(1e-9 * np.eye(2), [A], nu1=5)
    ahead = process.filter(np.diag([1.0, 1e-9])[None]).forecast().mean[0]
    np.testing.assert_allclose(ahead, [[0.09, 0], [0, 0]], atol=1e-8)  # A r r' A', not A' r r' A

    fit = cd.BEKK(returns, asymmetric=True).fit(n_starts=1)
    assert "A[i,j] and B[i,j] run from j to i" in fit.summary()
    shocked, r = returns.copy(), np.array([-0.01, 0.02])
    shocked.iloc[-1] = r
    calm = shocked.copy()
    calm.iloc[-1] = 0.0
    effect = (fit.filter(shocked).forecast().mean - fit.filter(calm).forecast().mean).to_numpy()
    news, loss = matrix(fit.params, "A") @ r, fit.params["gamma[A]"] * np.array([-0.01, 0])
    assert abs(loss[0]) > 1e-4  # the negative part is taken entry by entry
    np.testing.assert_allclose(effect, np.outer(news, news) + np.outer(loss, loss), rtol=1e-6)

    flipped = fit.params * np.where(fit.params.index.str.startswith("A["), -1, 1)
    again = cd.BEKK(returns, asymmetric=True).fit(start=flipped)
    np.testing.assert_allclose(again.params, fit.params, atol=1e-4)


def test_pitfall_15_inference_is_printed_and_failure_is_admitted(returns):
    model = cd.BEKK(returns, structure="diagonal")
    fit = model.fit()
    assert (len(fit.params), fit.aic) == (7, pytest.approx(14 - 2 * fit.loglik))
    row = next(line for line in fit.summary().splitlines() if line.startswith("Omega[B,B]"))
    estimate, error, t, p = map(float, row.split()[1:])
    assert t == pytest.approx(estimate / error, abs=0.01)
    assert p == pytest.approx(math.erfc(abs(estimate / error) / math.sqrt(2)), abs=3e-4)
    assert "Standard errors  sandwich" in fit.summary()
    with pytest.warns(cd.ConvergenceWarning):
        stopped = model.fit(max_iterations=1)
    assert not stopped.converged
    assert "NO, stopped after 1 iteration" in stopped.summary()


def test_pitfall_16_results_do_not_depend_on_other_random_numbers(returns):
    def run():
        fit = cd.BEKK(returns).fit(n_starts=3)
        risk = cd.simulated_forecast(fit, 2, weights=[1, 1], draws=200).portfolio
        return fit.params, fit.simulate(20, seed=1), risk

    first = run()
    np.random.rand(7)  # noqa: NPY002
    assert all(one.equals(other) for one, other in zip(first, run(), strict=True))


def test_pitfall_17_a_forecast_names_its_origin_and_its_targets():
    """h' = 0.1 + 0.1 r^2 + 0.8 h, with h = 1 and r = 2 on a Friday."""
    squares = labelled(np.append(np.ones(199), 4.0), ["A"], start="2024-01-01")
    process = cd.CBFProcess([[0.1]], [[[0.1**0.5]]], [[[0.8**0.5]]], nu1=1)
    found = cd.simulated_forecast(process.filter(squares), 2, weights={"A": 1})
    assert found.origin.day_name() == "Friday"
    assert found.targets.day_name().tolist() == ["Monday", "Tuesday"]
    assert found.mean["A"].tolist() == pytest.approx([1.3, 1.27])
    assert found.portfolio["total_variance"].iloc[-1] == pytest.approx(2.57)


def test_pitfall_17_later_data_move_no_target_scale_or_long_run_component(returns):
    changed = returns.iloc[:530].copy()
    changed.iloc[510:] *= 5
    targeted = partial(cd.BEKK, structure="scalar", targeting=True)
    models = {"targeted": targeted, "multiplicative": "multiplicative"}
    old, new = (
        cd.compare(data, models=models, window=500, horizons=2, cores=1)
        for data in (returns.iloc[:530], changed)
    )
    for name in models:
        before, after = stacked(old.forecasts(name)), stacked(new.forecasts(name))
        np.testing.assert_allclose(after[:11], before[:11], rtol=1e-12)
        assert not np.allclose(after[11], before[11], atol=0)


@pytest.mark.parametrize(("window", "row", "ahead"), [(0, 22, 23), (1, 20, 21), (2, 11.5, 12.5)])
def test_pitfall_18_har_lags(window, row, ahead):
    filtered = cd.HARProcess(np.eye(4)[1 + window]).filter(np.arange(1.0, 24))
    assert filtered.conditional_mean.tolist() == [[pytest.approx(row)]]
    assert filtered.residuals.item() == pytest.approx(23 - row)
    assert filtered.forecast().mean.item() == pytest.approx(ahead)


def test_pitfall_19_a_misspelt_keyword_is_an_error_that_names_it(returns, frame):
    fit = cd.VARHAR(frame).fit()
    calls = [
        fit.forecast,
        partial(cd.simulated_forecast, fit),
        partial(cd.compare, frame),
        partial(cd.FactorCBF, frame),
        cd.FactorCBF(frame).fit,
        partial(cd.BEKK, returns),
        cd.HAR(frame).fit,
    ]
    for call in calls:
        with pytest.raises(TypeError, match="horizn"):
            call(horizn=5)
