import numpy as np
import pandas as pd
import pytest

import bekk_oracle as oracle
import covdyn as cd
from covdyn.models.returns.multiplicative.smoothing import make_smoother

X = np.random.default_rng(0).standard_normal((203, 2))


@pytest.mark.parametrize("kernel", oracle.SHAPES)
@pytest.mark.parametrize("side", ["both", "past", "future"])
def test_averages_equal_the_direct_sums_on_every_day(kernel, side):
    for bandwidth in (0.002, 0.011, 10 / 203, 0.3, 1.9):
        w = oracle.weights(len(X), bandwidth, kernel, side)
        smooth = cd.kernel_smooth(X, bandwidth=bandwidth, kernel=kernel, side=side)
        np.testing.assert_allclose(smooth, w @ X, atol=1e-9)
        squares = make_smoother(kernel, bandwidth, len(X), side).squared_weights
        np.testing.assert_allclose(squares, (w**2).sum(axis=1), atol=1e-9)


@pytest.mark.parametrize("kernel", oracle.SHAPES)
def test_a_one_sided_average_has_no_trace_of_later_days(kernel):
    changed = X.copy()
    changed[120:] = 1e12
    a, b = (cd.kernel_smooth(x, bandwidth=0.1, kernel=kernel, side="past") for x in (X, changed))
    np.testing.assert_array_equal(a[:120], b[:120])


def test_labels_are_kept_and_bad_options_are_named():
    series = pd.Series(X[:, 0], pd.bdate_range("2020", periods=len(X)), name="x")
    smooth = cd.kernel_smooth(series, bandwidth=0.1)
    assert smooth.name == "x" and smooth.index.equals(series.index)
    with pytest.raises(cd.InputError, match="share of the sample"):
        cd.kernel_smooth(series, bandwidth=20)
    with pytest.raises(cd.InputError, match="did you mean 'quartic'"):
        cd.kernel_smooth(series, bandwidth=0.1, kernel="quartc")


def test_local_autocorrelation_equals_its_definition():
    found, w, x = (
        cd.local_autocorrelation(X, lag=2, bandwidth=0.2),
        oracle.weights(len(X), 0.2),
        X[:, 1],
    )
    for day in (0, 77, 202):
        c = x - w[day] @ x
        assert found["estimate", 2][day] == pytest.approx(
            w[day, 2:] @ (c[2:] * c[:-2]) / (w[day] @ c**2)
        )
        assert found["bound", 2][day] == pytest.approx(1.96 * np.linalg.norm(w[day]), rel=1e-4)
