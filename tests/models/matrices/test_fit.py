import math

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

import covdyn as cd
import oracle
from support import OMEGA, A, B, labelled, paper_process

# From an independent NumPy implementation: loglik, nu, and leading entries of each matrix.
REFERENCE = [
    (cd.CBF, {}, -6941.961, [32.33, 27.80], [0.5917, 0.5558, 0.5499, 0.8019, 0.8224, 0.8274]),
    (cd.CBFHAR, {}, -6860.818, [33.59, 27.25], [0.6103, 0.5519, 0.5290, 0.6347, 0.6517, 0.6738]),
    (cd.CBF, {"targeting": False}, -6915.195, [33.24, 27.35], [0.6135, 0.5432, 0.5328, 0.7799]),
    (cd.CBF, {"structure": "full"}, -6910.574, [33.22, 27.19], [0.6102, 0.5242, 0.5577, 0.7849]),
    (cd.CAW, {}, -7574.489, [14.32], [0.6217, 0.5622, 0.5489, 0.7777, 0.8173, 0.8278]),
    (cd.CAWHAR, {}, -7508.217, [14.44], [0.6379, 0.5525, 0.5113, 0.6350, 0.6678, 0.7002]),
]


@pytest.mark.parametrize(("model", "options", "loglik", "nu", "diagonals"), REFERENCE)
def test_reference_fits(dow, model, options, loglik, nu, diagonals):
    fit = model(dow, **options).fit()
    ours = np.diagonal(np.concatenate([fit.process.a, fit.process.b]), axis1=2, axis2=3).ravel()
    assert fit.converged
    assert fit.loglik == pytest.approx(loglik, abs=0.01)
    assert fit.params.iloc[: len(nu)].tolist() == pytest.approx(nu, abs=0.05)
    assert ours[: len(diagonals)] == pytest.approx(diagonals, abs=0.001)


def test_reference_standard_errors_and_tests(dow):
    bekk, har = cd.CBF(dow).fit(), cd.CBFHAR(dow).fit()
    errors = [*bekk.std_errors[["nu1", "nu2", "A1[1]", "B1[1]"]], *har.std_errors.iloc[:3]]
    assert errors == pytest.approx([2.18, 1.66, 0.0291, 0.0225, 2.37, 1.61, 0.0362], rel=0.05)
    tests = [f.inner_product_test(2, variance="outer-product").iloc[0, 0] for f in (bekk, har)]
    assert tests == pytest.approx([17.50, 18.72], abs=0.03)


def test_a_vanished_matrix_is_reported(dow):
    fit = cd.CBF(dow, p=1, q=3).fit()
    assert fit.loglik == pytest.approx(-6845.801, abs=0.01)
    assert not fit.process.b[1].any()
    with pytest.warns(cd.CovdynWarning, match="zero.*B2"):
        assert fit.std_errors.index[fit.std_errors.isna()].tolist() == ["B2[1]", "B2[2]", "B2[3]"]


def test_scipy_finds_nothing_better_on_the_plain_likelihood(sample):
    y = sample[:80, :2, :2]
    fit = cd.CBF(y, structure="scalar").fit()

    def minus_loglik(x):
        nu1, nu2, a, b = x
        omega = (1 - a * a - b * b) * y.mean(axis=0)
        process = cd.CBFProcess(omega, [a * np.eye(2)], [b * np.eye(2)], nu1=nu1, nu2=nu2)
        return -oracle.daily_loglik(y, process).sum()

    bounds = [(4, 500), (4, 500), (0, 0.7), (0, 0.7)]
    best = optimize.minimize(minus_loglik, [15, 15, 0.4, 0.5], bounds=bounds)
    assert -best.fun - 1e-6 < fit.loglik < -best.fun + 0.01


@pytest.mark.parametrize("targeting", [True, False])
def test_recovers_spillovers_in_the_right_direction(targeting):
    a = np.array([[0.5, 0.2], [0.0, 0.4]])
    truth = cd.CBFProcess(np.eye(2) + 0.3, [a], [0.6 * np.eye(2)], nu1=15, nu2=20)
    fit = cd.CBF(truth.simulate(8000, seed=2), structure="full", targeting=targeting).fit()
    expected = [15, 20, *a.ravel(), 0.6, 0, 0, 0.6]
    assert fit.params["A1[1,2]"] == pytest.approx(0.2, abs=0.05)
    assert (np.abs(fit.params.iloc[:10] - expected) < 4 * fit.std_errors.iloc[:10]).all()


def test_recovers_a_second_term():
    terms = [np.diag([0.6, 0.2]), np.diag([0.0, 0.55])]
    truth = cd.CBFProcess(np.eye(2) + 0.3, [terms], nu1=30, nu2=30)
    fit = cd.CBF(truth.simulate(8000, seed=3), q=0, k=2).fit()
    assert fit.process.a[0] == pytest.approx(np.array(terms), abs=0.05)
    assert fit.std_errors["A1.2[2]"] < 0.05


@pytest.mark.parametrize(
    ("model", "options", "fit_options"),
    [
        (cd.CBF, {"targeting": True}, {}),
        (cd.CBF, {"targeting": False}, {}),
        (cd.CAW, {"targeting": False}, {"robust": True}),
    ],
)
def test_standard_errors_match_the_spread_of_estimates(model, options, fit_options):
    truth = cd.CBFProcess(np.eye(2) + 0.3, [0.5 * np.eye(2)], [0.75 * np.eye(2)], nu1=20, nu2=25)
    fits = [model(truth.simulate(1500, seed), **options).fit(**fit_options) for seed in range(300)]
    spread = np.std([fit.params for fit in fits], axis=0)
    assert np.mean([fit.std_errors for fit in fits], axis=0) == pytest.approx(spread, rel=0.15)


@pytest.mark.parametrize("scale", [1e-4, 1e4, np.outer([1, 100, 0.01], [1, 100, 0.01])])
@pytest.mark.parametrize("options", [{}, {"targeting": False}, {"structure": "full"}])
@pytest.mark.parametrize("model", [cd.CBF, cd.CAW])
def test_units_do_not_matter(sample, model, options, scale):
    plain, scaled = model(sample, **options).fit(), model(sample * scale, **options).fit()
    factor = np.broadcast_to(scale, (3, 3))
    assert scaled.process.nu1 == pytest.approx(plain.process.nu1, rel=1e-4)
    assert scaled.persistence.tolist() == pytest.approx(plain.persistence.tolist(), rel=1e-3)
    assert scaled.tvalues.tolist() == pytest.approx(plain.tvalues.tolist(), rel=1e-2, abs=1e-3)
    assert scaled.forecast(3).mean / factor == pytest.approx(plain.forecast(3).mean, rel=1e-4)
    assert plain.loglik - scaled.loglik == pytest.approx(
        600 * 2 * np.log(np.diag(factor)).sum(), abs=1e-5
    )


@pytest.mark.filterwarnings("ignore:.*standard errors are NaN")
@pytest.mark.parametrize("targeting", [True, False])
def test_wishart_data_converge_and_say_so(targeting):
    infinite = 0
    for seed in range(12):
        y = paper_process(nu1=12).simulate(1000, seed)
        fit, wishart = (m(y, targeting=targeting).fit() for m in (cd.CBF, cd.CAW))
        assert fit.converged
        assert fit.loglik > wishart.loglik - 1e-6
        assert ("Wishart" in fit.summary()) == (2 * (fit.loglik - wishart.loglik) < 2.706)
        assert fit.std_errors.drop("nu2").notna().all()
        if math.isinf(fit.params["nu2"]):
            infinite += 1
            assert fit.params.drop("nu2").tolist() == pytest.approx(
                wishart.params.tolist(), rel=1e-3
            )
            assert cd.CBF(y, targeting=targeting).fit(start=fit.params).converged
    assert infinite >= 3


def test_inverse_wishart_data_converge_and_say_so():
    truth = cd.CBFProcess([[1.0]], [[[0.6]]], [[[0.6]]], nu1=1e7, nu2=12)
    fits = [cd.CBF(truth.simulate(500, seed)).fit() for seed in range(12)]
    assert all(fit.converged for fit in fits)
    held = [fit for fit in fits if "inverse Wishart" in fit.summary().replace("\n", " ")]
    assert len(held) >= 3
    with pytest.warns(cd.CovdynWarning, match="nu1"):
        assert held[0].std_errors.isna().tolist() == [True, False, False, False, False]


def test_a_fit_that_stops_early_says_so(sample):
    with pytest.warns(cd.ConvergenceWarning, match="did not converge") as caught:
        fit = cd.CBF(sample).fit(max_iterations=1)
    assert caught[0].filename == __file__
    assert not fit.converged
    assert "NO" in fit.summary()


def test_a_warm_start_reaches_the_same_maximum_sooner(sample):
    before, model = cd.CBF(sample[:-1]).fit(), cd.CBF(sample[1:])
    cold, warm = model.fit(), model.fit(start=before.params[::-1])
    assert warm.loglik == pytest.approx(cold.loglik, abs=1e-6)
    assert warm.n_iter < cold.n_iter


def test_labels_go_in_and_come_out(frame, sample):
    fit = cd.CBF(frame.sample(frac=1, random_state=0)).fit()
    assert fit.loglik == cd.CBF(sample).fit().loglik
    assert {"A1[BBB]", "S[CCC,AAA]"} <= set(fit.params.index)
    assert fit.conditional_mean.index.equals(frame.index)
    forecast = fit.forecast(horizon=4)
    assert forecast.origin == frame.index[-1][0]
    assert forecast.mean.loc[4].index.tolist() == ["AAA", "BBB", "CCC"]
    assert fit.filter(frame[["CCC", "AAA", "BBB"]]).loglik == pytest.approx(fit.loglik)
    assert fit.aic == pytest.approx(2 * 14 - 2 * fit.loglik)
    assert fit.bic == pytest.approx(14 * math.log(600) - 2 * fit.loglik)
    assert fit.unconditional_mean.to_numpy() == pytest.approx(sample.mean(axis=0))


@pytest.mark.parametrize(
    ("model", "options"), [(cd.CBF, {"p": 2, "q": 2, "structure": "full"}), (cd.CBFHAR, {})]
)
def test_means_forecasts_and_residuals(sample, model, options):
    fit = model(sample, **options).fit()
    process = fit.process
    expected = oracle.means(sample, process.omega, process.a, process.b, process.har, ahead=30)
    np.testing.assert_allclose(fit.conditional_mean, expected[:600])
    np.testing.assert_allclose(fit.forecast(30).mean, expected[600:])
    values, vectors = np.linalg.eigh(expected[77])
    root = vectors * values**0.5 @ vectors.T
    np.testing.assert_allclose(root @ (fit.residuals[77] + np.eye(3)) @ root, sample[77])


def test_filtering_new_data_does_not_look_ahead(sample):
    fit = cd.CBFHAR(sample[:300]).fit()
    changed = np.concatenate([sample[:400], 5 * sample[400:]])
    first, second = fit.filter(sample).conditional_mean, fit.filter(changed).conditional_mean
    assert np.array_equal(first[:401], second[:401])
    np.testing.assert_allclose(first[300], fit.forecast().mean[0])


def test_moments_of_a_process():
    a = A + 0.1 * np.tri(3, k=-1)
    process = cd.CBFProcess(OMEGA, [a], [B], nu1=20, nu2=20)
    total = np.kron(a, a) + np.kron(B, B)
    mean = np.linalg.solve(np.eye(9) - total, OMEGA.ravel()).reshape(3, 3)
    assert process.spectral_radius == pytest.approx(np.abs(np.linalg.eigvals(total)).max())
    assert process.unconditional_mean == pytest.approx(mean)
    assert process.simulate(100_000, seed=0).mean(axis=0) == pytest.approx(mean, abs=0.02)
    assert process.persistence.tolist() == pytest.approx([0.32, 0.3925, 0.5])
    assert np.array_equal(process.simulate(5, seed=7), process.simulate(5, seed=7))


def test_an_explosive_process_has_no_mean():
    process = cd.CBFProcess(OMEGA, [np.eye(3)], [np.eye(3)], nu1=20, nu2=20)
    assert not process.stationary
    with pytest.raises(cd.InputError, match="no finite mean"):
        _ = process.unconditional_mean
    with pytest.raises(cd.InputError, match="explodes"):
        process.simulate(5000, seed=0)


def test_plot_keeps_names_as_text(sample):
    figure = cd.CBF(labelled(sample, assets=(r"$\bad$", "B", "C"))).fit().plot()
    figure.canvas.draw()
    assert len(figure.axes) == 6


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda m: m.__setitem__((0, 1), np.nan), r"missing or infinite entry at \(AAA, BBB\)"),
        (lambda m: m.__setitem__((0, 1), 9.0), "not symmetric"),
        (lambda m: m.__setitem__(..., np.outer([1, 2, 3], [1, 2, 3]) / 7), "not positive definite"),
        (lambda m: m.__setitem__(..., np.diag([1, 0, 1])), "variance of BBB is 0"),
    ],
)
def test_a_bad_matrix_is_named_by_its_date(sample, damage, message):
    values = sample.copy()
    damage(values[2])
    with pytest.raises(ValueError, match=f"2020-01-03.*{message}"):
        cd.CBF(labelled(values))


@pytest.mark.filterwarnings("ignore::covdyn.CovdynWarning")
@pytest.mark.parametrize(("model", "needed"), [(cd.CBF, 16), (cd.CBFHAR, 40), (cd.VARHAR, 27)])
def test_a_short_sample_is_told_the_length_needed(sample, model, needed):
    with pytest.raises(ValueError, match=f"at least {needed} days"):
        model(sample[: needed - 1])
    assert math.isfinite(model(sample[:needed]).fit().loglik)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda y: cd.CBF(y, structure="diagnal"), "did you mean 'diagonal'"),
        (lambda y: cd.CBF(y, p=0), "p must be"),
        (lambda y: cd.CBF(y, k=2, structure="scalar"), "at most 1"),
        (lambda y: cd.CBF(y[0]), "shape"),
        (lambda y: cd.CBF(labelled(y).rename(lambda d: f"{d:%d/%m/%Y}", level=0)), "to_datetime"),
        (lambda y: cd.CBF(pd.DataFrame(y[:, 0])), "indexed by"),
        (lambda y: cd.CBF(labelled(y)[["AAA", "BBB"]]), "no columns for CCC"),
        (lambda y: cd.CBF(labelled(y).iloc[1:]), "2020-01-01 has a missing"),
        (lambda y: cd.CBF(np.tile(y[0], (50, 1, 1))).fit(), "same on every day"),
        (lambda y: cd.CBF(y).fit(start=[1, 2]), "14 finite values"),
        (lambda y: cd.CBF(y).fit().forecast(0), "horizon"),
        (lambda y: cd.CBF(y).fit().filter(y[:, :2, :2]), "3 assets"),
    ],
)
def test_bad_arguments(sample, call, message):
    with pytest.raises(cd.InputError, match=message):
        call(sample)


@pytest.mark.parametrize(("b", "infinite"), [(0.70, False), (0.78, True)])
def test_the_condition_for_a_finite_variance(b, infinite):
    v, a = cd.MatrixF(np.eye(2), 12, 12).variance()[0, 0], 0.6
    assert ((a**2 + b**2) ** 2 + v * a**4 >= 1) == infinite
    process = cd.CBFProcess(np.eye(2), [a * np.eye(2)], [b * np.eye(2)], nu1=12, nu2=12)
    assert process._infinite_variance == infinite


def test_an_infinite_variance_is_noted(dow, sample):
    assert "infinite variance" in cd.CBF(dow).fit().notes[0]
    assert cd.CBF(sample).fit().notes == ()


def test_changing_a_result_does_not_change_the_fit(sample):
    fit = cd.CBF(sample).fit()
    fit.conditional_mean[:] = 0
    assert fit.conditional_mean.all()
