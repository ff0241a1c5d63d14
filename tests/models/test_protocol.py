"""Every entry of the registry, through every member of the protocol."""

import json
import pickle
import re

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import covdyn as cd
from covdyn._dataset import gather
from covdyn.cli.main import main
from covdyn.models.registry import MODELS, Entry
from support import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::covdyn.CovdynWarning")
FITTED = 320


def kinds(name):
    needs = MODELS[name].load().needs
    either = cd.Needs.RETURNS in needs and not needs.returns_only and name != "random-walk"
    return ["returns"] * (needs.returns_only or either) + ["matrices"] * (not needs.returns_only)


@pytest.fixture(
    scope="module", params=[(name, kind) for name in MODELS for kind in kinds(name)], ids="-".join
)
def case(request, market):
    """A fit to the first days, and a function that gives any span of days."""
    name, kind = request.param
    table, rows = (market[0], 3) if kind == "matrices" else (market[1], 1)

    def days(first, end):
        return table.iloc[rows * first : rows * end]

    entry = MODELS[name]
    model = entry.load().from_data(gather(days(0, FITTED))[0], **entry.preset)
    assert isinstance(model, cd.Model)
    return model.fit(), days


def test_estimates_and_their_precision(case):
    fit, _ = case
    assert isinstance(fit, cd.Results)
    assert isinstance(fit.spectral_radius, float)
    assert fit.stationary is (fit.spectral_radius < 1)
    assert fit.model in fit.summary()
    assert "<table" in fit._repr_html_()
    if hasattr(fit, "loglik"):
        assert fit.aic < fit.bic
        assert np.isfinite(fit.loglik)
    else:
        for member in ("loglik", "aic", "bic"):
            with pytest.raises(cd.NotAvailableError, match="no likelihood"):
                getattr(fit, member)
    if hasattr(fit, "std_errors"):
        assert fit.std_errors.index.equals(fit.params.index)
        assert fit.pvalues.dropna().between(0, 1).all()
        narrow, wide = fit.conf_int(0.5).dropna(), fit.conf_int(level=0.99).dropna()
        assert (wide["lower"] <= narrow["lower"]).all()
        assert (narrow["upper"] >= fit.params[narrow.index]).all()
    else:
        with pytest.raises(cd.NotAvailableError, match="no standard errors"):
            fit.conf_int(0.9)


def test_fitted_values_residuals_tests_and_plot(case):
    fit, days = case
    for table in (fit.fitted, fit.resid, fit.std_resid):
        assert np.isfinite(table.to_numpy()).all()
        assert table.index.get_level_values(0)[-1] == fit.forecast().origin
    tests = fit.tests()
    assert len(tests)
    assert tests["p"].between(0, 1).all()
    assert np.isfinite(tests["statistic"]).all()
    assert isinstance(fit.plot(), Figure)
    later = fit.filter(days(0, FITTED + 1)).fitted
    expected = fit.filter(days(0, FITTED)).forecast().mean
    np.testing.assert_allclose(later.iloc[-len(expected) :], expected, rtol=1e-9)


def test_forecasts_have_variances_and_dates(case):
    fit, days = case
    forecast = fit.forecast(4)
    assert forecast.variances.shape == (4, 3)
    assert (forecast.variances > 0).all(axis=None)
    assert list(forecast.dates) == list(days(FITTED, FITTED + 4).index.unique(0))
    simulated = cd.simulated_forecast(fit, 4, draws=100)
    np.testing.assert_allclose(simulated.mean, forecast.mean)


def test_append_is_the_filter_of_all_days(case):
    fit, days = case
    whole = fit.filter(days(0, FITTED + 7))
    appended = fit.append(days(FITTED, FITTED + 1)).append(days(FITTED + 1, FITTED + 7))
    pd.testing.assert_frame_equal(appended.forecast(3).mean, whole.forecast(3).mean, rtol=1e-9)
    pd.testing.assert_frame_equal(appended.fitted, whole.fitted, rtol=1e-9)
    pd.testing.assert_frame_equal(appended.resid, whole.resid, rtol=1e-9)
    assert appended.forecast(2).dates.equals(whole.forecast(2).dates)
    for stale in (fit, appended):
        with pytest.raises(cd.InputError, match="append takes days after"):
            stale.append(days(FITTED - 1, FITTED + 1))


def test_many_origins_give_the_forecasts_of_the_filter(case):
    fit, days = case
    found = fit.forecasts_from(days(0, FITTED + 9), [FITTED - 1, FITTED + 5], [1, 3])
    expected = fit.filter(days(0, FITTED + 6)).forecast(3).mean.loc[3]
    np.testing.assert_allclose(found[1, 1], expected, rtol=1e-9)


def test_a_pickle_forecasts_as_the_fit(case):
    fit, days = case
    for kept in (fit, fit.append(days(FITTED, FITTED + 2))):
        copy = pickle.loads(pickle.dumps(kept))
        pd.testing.assert_frame_equal(copy.forecast(2).mean, kept.forecast(2).mean)


def test_filter_warns_when_append_was_meant(market):
    fit = cd.EWMA(market[1][:-1]).fit()
    with pytest.warns(cd.CovdynWarning, match="use append"):
        fit.filter(market[1][-1:])


class Constant(cd.Model):
    """A toy: every day's forecast is the sample's mean of r r'."""

    needs = cd.Needs.RETURNS

    def __init__(self, returns):
        self.returns = returns

    def fit(self, *, start=None):
        return ConstantResults(self.returns)


class ConstantResults(cd.Results):
    model = "Constant"

    def __init__(self, returns, mean=None):
        super().__init__(returns)
        rows, self.nobs = self._data.rows, len(returns)
        self.mean = rows.T @ rows / len(rows) if mean is None else mean

    @property
    def params(self):
        return pd.Series({"trace": np.trace(self.mean)})

    @property
    def _means(self):
        return self._ahead(self.nobs)

    def _ahead(self, horizon):
        return np.tile(self.mean, (horizon, 1, 1))

    def _on(self, data):
        return ConstantResults(data, self.mean)


def test_a_new_model_is_its_module_and_one_entry(market, monkeypatch, tmp_path, capsys):
    monkeypatch.setitem(MODELS, "constant", Entry(f"{__name__}:Constant", "the sample's mean"))
    monkeypatch.chdir(tmp_path)
    returns = market[1]
    returns.to_csv("returns.csv")

    def run(line):
        assert main([*line.split(), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    mean = returns.T @ returns / len(returns)
    assert run("fit constant returns.csv")["params"] == pytest.approx({"trace": np.trace(mean)})
    np.testing.assert_allclose(
        run("forecast constant returns.csv --weights equal")["mean"][0], mean
    )
    found = run(
        "compare returns.csv --models constant,ewma --window 300 --horizons 1 --cores 1 -o c"
    )
    assert {row["model"] for row in found["ranking"]} == {"constant", "ewma"}


class ScalarBEKK(cd.BEKK):
    def __init__(self, returns):
        super().__init__(returns, structure="scalar")


def test_a_subclass_gets_the_data_that_its_parent_needs(market):
    models = {"own": ScalarBEKK, "plain": lambda r: cd.BEKK(r, structure="scalar")}
    result = cd.compare(*market, models=models, window=300, horizons=1, cores=1)
    np.testing.assert_allclose(result.forecasts("own"), result.forecasts("plain"))
    rolled = cd.rolling_forecasts(models, market[0], returns=market[1], window=300, refit=22)
    np.testing.assert_allclose(rolled.losses("qlike"), result.losses("qlike", 1))


def test_nothing_above_the_models_imports_one():
    homes = "|".join(re.escape(entry.home.split(":")[0]) for entry in MODELS.values())
    rooms = ("cli", "evaluation", "forecasting", "inputs", "studies/comparison")
    files = [file for room in rooms for file in (ROOT / "src/covdyn" / room).rglob("*.py")]
    assert len(files) > 20
    assert [file.name for file in files if re.search(homes, file.read_text())] == []


def test_two_futures_of_one_past_stay_apart(market):
    returns = market[1]
    past = cd.EWMA(returns[:-3]).fit().append(returns[-3:-2])
    one, other = past.append(returns[-2:]), past.append(2 * returns[-2:-1])
    pd.testing.assert_frame_equal(past.resid, returns[:-2], check_freq=False)
    pd.testing.assert_frame_equal(one.resid, returns, check_freq=False)
    np.testing.assert_array_equal(other.resid[-2:], returns[-3:-1].to_numpy() * [[1], [2]])


@pytest.mark.parametrize("kernel", ["quartic", "gaussian"])
@pytest.mark.parametrize("first", [8, FITTED])
def test_the_multiplicative_model_appends_from_its_window(market, kernel, first):
    returns = market[1][: FITTED + 30]
    model = cd.MultiplicativeBEKK(returns[:FITTED], bandwidth=0.1, kernel=kernel, asymmetric=True)
    fit = model.fit()
    appended = fit.filter(returns[:first]).append(returns[first : first + 1])
    for known in (first + 3, len(returns)):
        later, whole = appended.append(returns[first + 1 : known]), fit.filter(returns[:known])
        for trend in (False, True):
            found, expected = (past.forecast(2, trend=trend).mean for past in (later, whole))
            np.testing.assert_allclose(found, expected, rtol=1e-9)
        assert "_whole" not in vars(later)
