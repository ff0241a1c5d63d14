"""The rival in Hong and Hwang (2022), section 4: HAR slopes by scikit-learn's LassoLarsCV."""

from __future__ import annotations

from functools import cached_property, partial

import numpy as np

from covdyn._errors import InputError
from covdyn._typing import FloatArray
from covdyn.models.results import Variances
from covdyn.models.variances.har.regression import Regression
from covdyn.models.variances.har.results import HARResults

FOLDS = 5


def lasso_coefficients(regression: Regression) -> FloatArray:
    """Each equation's penalty is cross-validated over five blocks of consecutive days.

    The columns are standardised, as scikit-learn's regressors were by default when the paper was
    written, so that the units of a series do not matter.
    """
    from sklearn.linear_model import LassoLarsCV

    if regression.nobs < 2 * FOLDS:
        raise InputError(
            f"the sample is too short: cross-validation needs {2 * FOLDS} days after the longest "
            f"window, but there are {regression.nobs}"
        )
    width, scales = regression.width, regression.rows.std(axis=0)
    scaled = (regression.rows - regression.means) / scales
    slopes = [LassoLarsCV(cv=FOLDS).fit(scaled[:, :width], y).coef_ for y in scaled[:, width:].T]
    return regression.with_constants(np.array(slopes) * scales[width:, None] / scales[:width])


class LassoResults(HARResults):
    """A HAR model fitted by the lasso, which gives no standard errors.

    AIC and BIC count every coefficient, zero or not, as Hong and Hwang (2022) do.
    """

    _title = "HAR by lasso"

    @cached_property
    def _uncertainty(self) -> Variances:
        size, notes = len(self.params), ("Lasso estimates have no standard errors.",)
        undefined = partial(np.full, (size, size), np.nan)
        return Variances(np.full(size, np.nan), undefined, 2, "none", notes)
