import os
import sys
from pathlib import Path

import matplotlib
import numpy as np
import pandas as pd
import pytest
from hypothesis import settings

import covdyn as cd
from support import MIRROR, labelled, paper_process

matplotlib.use("agg")
settings.register_profile("seeded", derandomize=True, max_examples=25, deadline=None, database=None)
settings.load_profile("seeded")
# No test may ask a real server for a pinned file.
os.environ["COVDYN_OFFLINE"] = "1"


@pytest.fixture(autouse=True)
def close_figures():
    """Matplotlib warns of the 21st open figure, in whichever test happens to draw it."""
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


@pytest.fixture(scope="session")
def mirror() -> Path:
    if not (MIRROR / "intraday").is_dir():
        pytest.skip("needs the mirror of real data")
    return MIRROR


@pytest.fixture(scope="session")
def dow(mirror):
    """JPM, IBM and MSFT of nss_dow10."""
    rcov = cd.read_rcov(mirror / "rcov/nss_dow10/10_dim_realized_covar.csv")
    return rcov.to_numpy().reshape(-1, 10, 10)[:, 1:4, 1:4]


@pytest.fixture(scope="session")
def sample():
    return paper_process(nu1=20, nu2=14).simulate(600, seed=1)


@pytest.fixture
def frame(sample):
    return labelled(sample)


@pytest.fixture(scope="session")
def market(sample):
    """Realized matrices, and returns that have them as their covariances."""
    rcov, shocks = labelled(sample[:340]), np.random.default_rng(3).standard_normal((340, 3, 1))
    returns = (np.linalg.cholesky(sample[:340]) @ shocks)[..., 0]
    return rcov, pd.DataFrame(returns, rcov.index.levels[0], rcov.columns)
