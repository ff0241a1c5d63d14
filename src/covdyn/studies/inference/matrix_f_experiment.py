"""The matrix-F and Wishart models under their own fits. Resampled shocks have neither distribution,
so the true degrees of freedom are taken to be those fitted to a very long sample."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from covdyn._typing import FloatArray
from covdyn.models.matrices.cbf.model import CAW, CAWHAR, CBF, CBFHAR
from covdyn.studies.inference.matrix_nulls import MatrixNull
from covdyn.studies.inference.outcomes import Outcomes

MODELS = {"CBF": CBF, "CBF-HAR": CBFHAR, "CAW": CAW, "CAW-HAR": CAWHAR}
GROUPS = {"degrees of freedom": "^nu", "dynamics": "^[AB]", "S": r"^S\["}
VERY_LONG = 100_000


@dataclass(frozen=True, slots=True, eq=False)
class Known:
    process: MatrixNull
    truth: FloatArray


def null(rcov: FloatArray) -> dict[str, Known]:
    nulls = {}
    for name, model in MODELS.items():
        fit = model(rcov).fit()
        process, degrees = MatrixNull.of(fit), fit.params.index.str.startswith("nu")
        limit = model(process.sample(VERY_LONG, np.random.default_rng(0))).fit().params
        nulls[name] = Known(process, np.where(degrees, limit, fit.params))
    return nulls


def replicate(design: tuple[dict[str, Known], int], rng: np.random.Generator) -> dict[str, float]:
    (nulls, days), outcomes = design, Outcomes()
    for name, known in nulls.items():
        fit = MODELS[name](known.process.sample(days, rng)).fit()
        if fit.converged and fit._expansion is not None:
            outcomes.intervals(name, fit, known.truth, GROUPS, doubted="S")
            outcomes.test(name, "inner products", fit.inner_product_test()["pvalue"])
    return outcomes.values
