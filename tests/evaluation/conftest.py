import numpy as np
import pandas as pd
import pytest

from support import labelled


@pytest.fixture(scope="session")
def market(sample):
    """Realized matrices, and returns that have them as their covariances."""
    rcov, shocks = labelled(sample[:340]), np.random.default_rng(3).standard_normal((340, 3, 1))
    returns = (np.linalg.cholesky(sample[:340]) @ shocks)[..., 0]
    return rcov, pd.DataFrame(returns, rcov.index.levels[0], rcov.columns)
