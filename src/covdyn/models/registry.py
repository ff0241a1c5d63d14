"""The one table of the models. The command line, `compare`, the config and the report read it.

It imports only the standard library, so that `--help` stays fast. To add a model, write its module,
give it an entry here, and export it in `covdyn/__init__.pyi`.
"""

from __future__ import annotations

import argparse
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any


@dataclass(frozen=True, slots=True)
class Entry:
    """One model.

    Attributes
    ----------
    home
        Where its class is, as "module:Class".
    about
        One line on the form that `compare` fits.
    options
        The keys of `OPTIONS` that it takes on the command line.
    preset
        Keywords of the class that this name fixes.
    source
        Where the model comes from.
    baseline
        Whether it is a benchmark for the others.
    most_assets
        Beyond so many assets, `compare` runs it only if it is asked for by name.
    variances_alone
        Whether the commands run it on a series of variances with no covariances.
    """

    home: str
    about: str
    options: tuple[str, ...] = ()
    preset: Mapping[str, Any] = field(default_factory=dict)
    source: str = ""
    baseline: bool = False
    most_assets: float = math.inf
    variances_alone: bool = False

    def load(self) -> Any:
        module, name = self.home.split(":")
        return getattr(import_module(module), name)


def _whole_numbers(text: str) -> list[int]:
    try:
        return [int(item) for item in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"needs whole numbers, such as 1,5,22; got {text!r}"
        ) from None


def _number_or_rule(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


# Each keyword of a model's class that has a flag, with the arguments of argparse's add_argument.
OPTIONS: dict[str, dict[str, Any]] = {
    "p": {"type": int, "help": "lags of the data; default: 1"},
    "q": {"type": int, "help": "lags of the conditional mean; default: 1"},
    "structure": {
        "choices": ("full", "diagonal", "scalar"),
        "help": "form of the coefficient matrices; default: diagonal, but full for bekk and "
        "multiplicative with up to 4 assets",
    },
    "targeting": {
        "action": argparse.BooleanOptionalAction,
        "help": "variance targeting; default: yes, but not for bekk",
    },
    "factors": {
        "type": int,
        "metavar": "R",
        "help": "the number of factors; default: chosen by the eigenvalue ratio",
    },
    "asymmetric": {
        "action": "store_const",
        "const": True,
        "help": "let negative returns have a larger effect than positive ones",
    },
    "distribution": {"choices": ("gaussian", "t"), "help": "of the shocks; default: gaussian"},
    "margins": {"choices": ("garch", "gjr"), "help": "the model of each variance; default: garch"},
    "likelihood": {
        "choices": ("pairs", "contiguous", "full"),
        "help": "composite or full likelihood; default: pairs, or contiguous above 50 assets",
    },
    "shrinkage": {
        "action": argparse.BooleanOptionalAction,
        "help": "shrink the correlation target; default: yes above 20 assets",
    },
    "bandwidth": {
        "type": _number_or_rule,
        "metavar": "H",
        "help": "a share of the sample, plug-in or cv; default: cv",
    },
    "lags": {"type": _whole_numbers, "metavar": "1,5,22", "help": "the windows of a HAR model"},
    "half_life": {
        "type": float,
        "metavar": "DAYS",
        "help": "of the weights; default: 11.2, which is a decay of 0.94",
    },
}

_FORM = ("structure", "targeting")
_ORDER = ("p", "q", *_FORM)
_CBF = "covdyn.models.matrices.cbf.model"
_MATRIX_F, _MULTIPLICATIVE = "the matrix-F paper", "the multiplicative paper"
# Beyond this, a likelihood in n x n matrices takes minutes for the refits of one comparison, and a
# regression on every asset has too few days for its coefficients.
_FEW = 50

MODELS: dict[str, Entry] = {
    "mixture": Entry(
        "covdyn.models.averages.mixture.model:Mixture",
        "a mixture of exponential averages, with variances apart from correlations",
        source="covdyn's own design",
        variances_alone=True,
    ),
    "cbf": Entry(
        f"{_CBF}:CBF",
        "diagonal BEKK dynamics of realized matrices, matrix-F distribution",
        _ORDER,
        source=_MATRIX_F,
        most_assets=_FEW,
    ),
    "cbf-har": Entry(
        f"{_CBF}:CBFHAR",
        "HAR dynamics of realized matrices, matrix-F distribution",
        _FORM,
        source=_MATRIX_F,
        most_assets=_FEW,
    ),
    "caw": Entry(
        f"{_CBF}:CAW",
        "diagonal BEKK dynamics of realized matrices, Wishart distribution",
        _ORDER,
        source=_MATRIX_F,
        most_assets=_FEW,
    ),
    "caw-har": Entry(
        f"{_CBF}:CAWHAR",
        "HAR dynamics of realized matrices, Wishart distribution",
        _FORM,
        source=_MATRIX_F,
        most_assets=_FEW,
    ),
    "factor-cbf": Entry(
        "covdyn.models.matrices.factor:FactorCBF",
        "cbf for a few factors, and a constant rest",
        (*_ORDER, "factors"),
        source=_MATRIX_F,
    ),
    "var-har": Entry(
        "covdyn.models.matrices.var_har:VARHAR",
        "each entry on its own daily, weekly and monthly means",
        source=_MATRIX_F,
        most_assets=_FEW,
    ),
    "har-drd": Entry(
        "covdyn.models.matrices.har_drd.model:HARDRD",
        "baseline: pooled HAR regressions of the log variances and of the correlations",
        source="Oh and Patton (2016)",
        baseline=True,
    ),
    "har": Entry(
        "covdyn.models.variances.har.model:HAR",
        "each variance on the means of all; the EWMA's correlations",
        ("lags",),
        source="the multivariate HAR paper",
        most_assets=_FEW,
        variances_alone=True,
    ),
    "exp-har": Entry(
        "covdyn.models.variances.har.exponential:ExpHAR",
        "har with slopes that decay exponentially",
        ("lags",),
        source="the exponential HAR paper",
        most_assets=_FEW,
        variances_alone=True,
    ),
    "bekk": Entry(
        "covdyn.models.returns.bekk.model:BEKK",
        "BEKK of daily returns: diagonal, or scalar beyond 5 assets",
        (*_FORM, "asymmetric", "distribution"),
        source=_MULTIPLICATIVE,
        most_assets=_FEW,
    ),
    "multiplicative": Entry(
        "covdyn.models.returns.multiplicative.model:MultiplicativeBEKK",
        "diagonal BEKK around a long-run covariance of the past year",
        ("structure", "asymmetric", "bandwidth"),
        source=_MULTIPLICATIVE,
        most_assets=_FEW,
    ),
    "dcc": Entry(
        "covdyn.models.returns.dcc.model:DCC",
        "baseline: DCC on GARCH(1,1) margins, its target shrunk beyond 20 assets",
        ("margins", "distribution", "asymmetric", "likelihood", "shrinkage"),
        source="Engle (2002)",
        baseline=True,
    ),
    "ewma": Entry(
        "covdyn.models.averages.ewma:EWMA",
        "baseline: an average with weights that decay by 0.94 a day",
        ("half_life",),
        {"half_life": math.log(0.5) / math.log(0.94)},
        source="RiskMetrics",
        baseline=True,
        variances_alone=True,
    ),
    "ewma-tuned": Entry(
        "covdyn.models.averages.ewma:EWMA",
        "baseline: ewma with the half-life that suits the window",
        baseline=True,
        variances_alone=True,
    ),
    "random-walk": Entry(
        "covdyn.models.averages.ewma:RandomWalk",
        "baseline: the last day's matrix",
        baseline=True,
        most_assets=_FEW,
        variances_alone=True,
    ),
}
