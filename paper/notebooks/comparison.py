# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Which model forecasts best?
#
# This is the report's comparison on a small scale: models of all four papers, our mixture and two
# baselines forecast three stocks out of sample. It reads the files that
# `covdyn replicate notebooks` prepares. For your own, use `cd.read_rcov` or `cd.read_prices`.

# %%
from functools import partial
from pathlib import Path

import pandas as pd

import covdyn as cd

folders = (folder / "data/derived" for folder in (Path.cwd(), *Path.cwd().parents))
DATA = next(filter(Path.is_dir, folders))

# %% [markdown]
# ## The data
#
# Some models take realized matrices, and others take daily returns. These returns cover the same
# hours as the matrices. The caveat, if there is one, says what stands in for the stocks.

# %%
returns = pd.read_parquet(DATA / "returns/us_15min_3.parquet").tail(1000)
print(*returns.attrs["provenance"].values(), sep="\n")
rcov = cd.read_rcov(DATA / "rcov/us_15min_3.parquet").loc[returns.index[0] :]
axes = returns.plot(subplots=True, lw=0.5, ylabel="percent", figsize=(9, 4))

# %% [markdown]
# ## The contest
#
# Each model is fitted to the last 600 days, every 50 days, and filters the days between. A model
# goes by its name, or is a class with settings of your own.

# %%
names = "mixture", "cbf", "cbf-har", "caw", "har", "exp-har", "multiplicative", "dcc", "ewma"
models = {name: name for name in names} | {"cbf(1,2)": partial(cd.CBF, q=2)}
result = cd.compare(rcov, returns, models=models, window=600, refit=50, horizons=[1, 5], cores=1)
print(result.summary())

# %% [markdown]
# ## Is the winner really better?
#
# The model confidence set keeps the models that the data cannot tell from the best. Tests of pairs
# are in `result.tests`; they flatter a winner that was picked from the same losses.

# %%
ranking = result.ranking.query("loss == 'qlike' and horizon == 1")
ranking.set_index("model")[["mean", "rank", "mcs_pvalue", "in_mcs"]].round(3)

# %% [markdown]
# Here is each model's cumulative loss, less that of the best. A steady slope is a lasting
# difference, and a step is a few bad days.

# %%
losses = result.losses("qlike", horizon=1)
behind = losses.sub(losses[losses.mean().idxmin()], axis=0).cumsum()
axis = behind.plot(lw=0.9, ylabel="QLIKE", figsize=(9, 4))
legend = axis.legend(loc="upper left", bbox_to_anchor=(1, 1))

# %% [markdown]
# ## The forecasts themselves
#
# They are dated by the day that they are for. `result.save(folder)` writes a page of all this, with
# its CSVs.

# %%
asset = rcov.columns[0]
paths = {"realized": rcov} | {name: result.forecasts(name, horizon=1) for name in ("cbf", "dcc")}
variances = pd.DataFrame({name: m[asset].xs(asset, level="asset") for name, m in paths.items()})
axis = (variances.dropna() ** 0.5).plot(title=asset, ylabel="percent a day", lw=0.8, figsize=(9, 3))
