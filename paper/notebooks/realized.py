# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # From trades to daily matrices
#
# The matrix-F paper starts from realized covariances. This makes them from a week of trades, which
# `covdyn replicate notebooks` prepares. For your own, give `cd.read_ticks` other files.

# %%
from pathlib import Path

import numpy as np
import pandas as pd

import covdyn as cd

folders = (folder / "data/derived" for folder in (Path.cwd(), *Path.cwd().parents))
DATA = next(filter(Path.is_dir, folders))

# %% [markdown]
# ## The trades
#
# The caveat, if there is one, says what this run has in place of the real trades.

# %%
path = DATA / "trades/lean_ticks.parquet"
print(*pd.read_parquet(path, columns=["price"]).attrs["provenance"].values(), sep="\n")
ticks = cd.read_ticks(path)
ticks.groupby("asset")["price"].agg(["count", "min", "max"])

# %% [markdown]
# ## One matrix a day
#
# The default sums the products of five-minute returns. With `scale=100`, the matrices are in
# squared percent. The notes say what the cleaning dropped, and why.

# %%
options = {"session": "09:30-16:00", "scale": 100}
rcov = cd.realized_covariance(ticks, **options)
print(*rcov.attrs["notes"], sep="\n")
rcov.head(2 * rcov.shape[1]).round(3)

# %% [markdown]
# ## How often to sample
#
# On a fine grid, noise in the prices can inflate a variance. Correlations shrink there too, as the
# assets do not trade at the same instants. We follow two assets.

# %%
pair = list(rcov.columns[:2])
both = ticks[ticks["asset"].isin(pair)]


def summary(estimator, **settings):
    """The pair's volatilities, in percent a day, and its correlation, over all the days."""
    daily = cd.realized_covariance(both, estimator, assets=pair, **options, **settings)
    mean = daily.groupby(level="asset", sort=False).mean().to_numpy()
    sizes = np.sqrt(mean.diagonal())
    return pd.Series([*sizes, mean[0, 1] / sizes.prod()], [*pair, "correlation"])


grids = pd.DataFrame({s: summary("rcov", every=f"{s}s") for s in (1, 5, 15, 60, 300, 900)}).T
axes = grids.plot(
    subplots=[pair, ["correlation"]], logx=True, marker="o", xlabel="seconds", figsize=(9, 4)
)

# %% [markdown]
# ## Other estimators
#
# The first three use the five-minute grid, and `bipower` and `threshold` leave out jumps. The next
# two use the ticks and allow for noise. The last two are those of the paper's applications. The
# report measures the error of each where the truth is known.

# %%
names = "rcov", "bipower", "threshold", "two-scale", "preaveraged", "composite-kernel", "tarvm"
pd.DataFrame({name: summary(name) for name in names}).T.round(3)

# %% [markdown]
# ## From the matrices to a model
#
# A week is too short for a model. The workflow has made years of matrices in the same way, from
# bars, and `cd.write_rcov` would save yours in this form.

# %%
path = DATA / "rcov/us_15min_3.parquet"
print(*pd.read_parquet(path).attrs["provenance"].values(), sep="\n")
cd.CBFHAR(cd.read_rcov(path)).fit().forecast(horizon=1).mean.round(3)
