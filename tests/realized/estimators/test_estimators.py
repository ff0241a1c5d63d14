"""Each estimator against R's highfrequency, a slow plain version, and a simulated truth."""

import json
import math
from itertools import combinations, pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import covdyn as cd
import oracle
from covdyn.realized.covariance import realize
from covdyn.realized.settings import ESTIMATORS
from covdyn.studies.realized import estimators_experiment as experiment
from covdyn.studies.realized.estimator_tables import TARGETS
from covdyn.studies.realized.measures import matrices
from support import ROOT, stacked
from tick_support import HOURS, random_day

PEER = json.loads((ROOT / "tests/reference/highfrequency.json").read_text())["days"]


def ours(name, **options):
    path = ROOT / "tests/reference/ticks.csv"
    return stacked(cd.realized_covariance(path, name, project=False, **HOURS, **options))


def theirs(key):
    first, _, second = key.partition(":")
    return np.array([day[first][second] if second else day[first] for day in PEER.values()])


@pytest.mark.parametrize(
    ("key", "name", "options"),
    [
        ("rCov", "rcov", {}),
        ("rCov_refresh", "rcov", {"sync": "refresh"}),
        ("rBPCov", "bipower", {}),
        ("rSemiCov:negative", "semi", {}),
        ("rSemiCov:positive", "semi", {"part": "positive"}),
        ("rSemiCov:mixed", "semi", {"part": "mixed"}),
        ("rThresholdCov_returns", "threshold", {}),
        ("rTSCov", "two-scale", {"subgrids": 10}),
        ("textbook:preaveraged_theta0.8", "preaveraged", {}),
        ("textbook:hayashi_yoshida", "hayashi-yoshida", {}),
        ("textbook:kernel_parzen_H5", "kernel", {"bandwidth": 5, "jitter": 1}),
    ],
)
def test_the_reference(key, name, options):
    np.testing.assert_allclose(ours(name, **options), theirs(key), rtol=1e-8, atol=1e-20)


def test_subsampled_differs_from_the_reference_as_documented():
    ratio, diagonal = ours("subsampled") / theirs("rAVGCov"), np.eye(3, dtype=bool)
    np.testing.assert_allclose(ratio[:, diagonal], 1, rtol=1e-4)
    np.testing.assert_allclose(ratio[:, ~diagonal], 1 + 4 / 5 / 77, rtol=1e-3)
    # With the first grid's part taken away, the covariances are the peer's times 78/77.
    shifted = [5 * m - theirs("rCov") for m in (ours("subsampled"), theirs("rAVGCov"))]
    np.testing.assert_allclose((shifted[0] / shifted[1])[:, ~diagonal], 78 / 77, rtol=1e-8)


def refresh(series):
    times, now = [], -1
    while all(t[-1] > now for t, _ in series):
        times.append(now := max(t[t > now][0] for t, _ in series))
    return np.log([oracle.previous_tick(*one, times) for one in series])


def on_grid(series, grid):
    return np.log([oracle.previous_tick(*one, grid) for one in series])


def noise_ratio(times, prices):
    step = max(
        min(round((len(times) - 1) * 120 / (times[-1] - times[0])), (len(times) - 1) // 10), 1
    )
    changes = np.log(prices[step:] / prices[:-step])
    grids = [np.arange(shift - 1200, 26000, 1200) for shift in range(0, 1200, 60)]
    variance = np.mean([oracle.realized([(times, prices)], grid) for grid in grids])
    return np.mean(changes[changes != 0] ** 2) / 2 / variance


def kernel(series):
    x = refresh(series)
    if x.shape[1] >= 200:
        x = np.column_stack([x[:, :2].mean(axis=1), x[:, 2:-2], x[:, -2:].mean(axis=1)])
    r = np.diff(x)
    m = r.shape[1]
    lags = math.ceil(np.mean([3.5134 * noise_ratio(*one) ** 0.4 * m**0.6 for one in series]))
    u = np.minimum(np.abs(np.subtract.outer(np.arange(m), np.arange(m))) / (lags + 1), 1)
    return r @ np.where(u <= 0.5, 1 - 6 * u**2 + 6 * u**3, 2 * (1 - u) ** 3) @ r.T


def by_pairs(series, variance, covariance):
    matrix = np.diag([variance([one]) for one in series])
    for i, j in combinations(range(len(series)), 2):
        matrix[i, j] = matrix[j, i] = covariance([series[i], series[j]])
    return matrix


def composite_kernel(series):
    def correlation(pair):
        k = kernel(pair)
        return k[0, 1] / math.sqrt(k[0, 0] * k[1, 1])

    deviations = np.sqrt([kernel([one])[0, 0] for one in series])
    return by_pairs(series, lambda _: 1.0, correlation) * np.outer(deviations, deviations)


def two_scale(series):
    def entry(some):
        x = refresh(some)
        n = x.shape[1]
        scales = [(12 * noise_ratio(*one) ** 2) ** (1 / 3) * (n - 1) ** (2 / 3) for one in some]
        k = max(2, round(np.mean(scales)))
        slow = np.mean([np.diff(x[0, s::k]) @ np.diff(x[-1, s::k]) for s in range(k)])
        share = (n - k + 1) / k / n
        corrected = slow - share * np.diff(x[0]) @ np.diff(x[-1])
        return corrected / (1 - share if len(some) == 1 else (k - 1) * share)

    return by_pairs(series, entry, entry)


def preaveraged(series):
    r = np.diff(refresh(series))
    m = r.shape[1]
    k = math.floor(0.8 * math.sqrt(m))
    g = np.array([min(h / k, 1 - h / k) for h in range(k + 1)])
    y = np.array([r[:, t : t + k - 1] @ g[1:-1] for t in range(m - k + 2)])
    psi1, psi2 = k * np.sum(np.diff(g) ** 2), np.sum(g**2) / k
    share = psi1 / (0.8**2 * psi2 * 2 * m)
    matrix = m / (m - k + 2) / (psi2 * k) * y.T @ y - share * r @ r.T
    return matrix / (1 - share) if share > 0.05 else matrix


def hayashi_yoshida(series):
    def entry(some):
        (s, p), (t, q) = some[0], some[-1]
        overlap = (s[:-1, None] < t[1:]) & (t[:-1] < s[1:, None])
        return np.diff(np.log(p)) @ overlap @ np.diff(np.log(q))

    return by_pairs(series, entry, entry)


def five_minutes(series):
    return np.diff(on_grid(series, range(0, 23401, 300)))


def variation(r):
    return math.pi / 2 * sum(abs(a * b) for a, b in pairwise(r))


def bipower(series):
    r = five_minutes(series)
    return np.array([[(variation(x + y) - variation(x - y)) / 4 for x in r] for y in r])


def threshold(series):
    r = np.array(
        [x * (abs(x) <= 3 * variation(x) ** 0.5 * 78**-0.49) for x in five_minutes(series)]
    )
    return r @ r.T


def semi(series):
    return sum(np.outer(r * (r < 0), r * (r < 0)) for r in five_minutes(series).T)


def subsampled(series):
    grids = [range(shift, 23401, 300) for shift in range(0, 300, 60)]
    return np.mean([oracle.realized(series, g) * 78 / (len(g) - 1) for g in grids], axis=0)


@pytest.mark.parametrize(("seed", "size"), [(0, 250), (1, 700)])
@pytest.mark.parametrize(
    "plain",
    [
        *(kernel, composite_kernel, two_scale, preaveraged, hayashi_yoshida),
        *(bipower, threshold, semi, subsampled),
    ],
)
def test_the_plain_version(plain, seed, size):
    series, ticks = random_day(seed, size, noise=4e-4)
    name = plain.__name__.replace("_", "-")
    rcov = cd.realized_covariance(ticks, name, project=False, clean=False, **HOURS)
    np.testing.assert_allclose(rcov, plain(series), rtol=1e-9)


@pytest.fixture(scope="module")
def simulated():
    design, rng = experiment.DESIGNS["with noise and jumps"], np.random.default_rng(0)
    return pd.DataFrame([experiment.replicate(design, rng) for _ in range(150)])


@pytest.mark.parametrize("name", ["two-scale", "preaveraged", "kernel", "composite-kernel"])
def test_noise_and_asynchronous_trades_do_not_bias_the_estimators_made_for_them(simulated, name):
    truth = matrices(simulated, "total").mean(axis=0)
    np.testing.assert_allclose(matrices(simulated, name).mean(axis=0), truth, rtol=0.08)
    assert (matrices(simulated, "10s").mean(axis=0) / truth)[0].round().tolist() != [1, 1, 1]


@pytest.mark.parametrize("name", TARGETS)
def test_estimators_of_a_part_are_nearer_to_it_than_to_the_whole(simulated, name):
    def distance(truth):
        return np.abs(matrices(simulated, name) - matrices(simulated, truth))[:, 0, 0].mean()

    assert distance(TARGETS[name]) < distance("total")


@pytest.mark.filterwarnings("ignore::covdyn.CovdynWarning")
@pytest.mark.parametrize("name", ESTIMATORS)
@given(st.integers(0, 999), st.integers(2, 30), st.sampled_from(["median", "keep"]))
def test_few_ticks_give_a_finite_semidefinite_matrix_or_a_gap(name, seed, size, ties):
    ticks = random_day(0, 30)[1].groupby("asset").sample(size, random_state=seed, replace=True)
    ticks["price"] = ticks["price"].round(1)
    try:
        result = realize(ticks, name, ties=ties)
    except cd.InputError as error:
        assert "no day has prices for every asset" in str(error)
    else:
        assert np.linalg.eigvalsh(result.series.values[0])[0] > -1e-18
