"""The simulation designs of section 5."""

from __future__ import annotations

from covdyn.models.variances.har.process import HARProcess
from covdyn.models.variances.har.regression import USUAL_LAGS

REPLICATIONS = 500
SIZES = (300, 600, 1000)
LAGS = USUAL_LAGS
COEFFICIENTS = (
    (0.3, 0.20, 0.10, 0.05, 0.10, 0.05, 0.02),
    (-0.3, 0.07, 0.04, 0.01, 0.25, 0.07, 0.10),
)
NAMES = [
    name
    for j in (1, 2)
    for name in (f"beta_{j}0", *(f"beta_{j}{k}_{span}" for k in (1, 2) for span in "dwm"))
]
STATED_CORRELATION = 0.5

RATE = 0.5
DECAYING = HARProcess.exponential((0.1, -0.3), ((0.3, 0.2), (0.1, 0.25)), RATE)
DECAYING_NAMES = ["beta_10", "c_11", "c_12", "beta_20", "c_21", "c_22", "lambda"]


def correlated(correlation: float) -> HARProcess:
    covariance = ((1, 1.1 * correlation), (1.1 * correlation, 1.21))
    return HARProcess(COEFFICIENTS, covariance=covariance)


def symbol(name: str) -> str:
    """beta_11_d as mathematics."""
    letter, *indices = name.split("_")
    scripts = "".join(
        form % index for form, index in zip(("_{%s}", "^{(%s)}"), indices, strict=False)
    )
    return "$" + "\\" * (len(letter) > 1) + letter + scripts + "$"
