# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # A moving long-run covariance
#
# This follows the application of Hafner and Linton (2010): the Dow Jones and the NASDAQ, under a
# stationary BEKK model and under one whose long-run covariance moves. It reads the prices that
# `covdyn replicate notebooks` prepares. For your own, use `cd.read_prices`.

# %%
from pathlib import Path

import pandas as pd

import covdyn as cd

folders = (folder / "data/derived" for folder in (Path.cwd(), *Path.cwd().parents))
DATA = next(filter(Path.is_dir, folders))

# %% [markdown]
# ## From prices to shocks
#
# A caveat below, if there is one, says what stands in for an index. The models remove no mean, so
# a VAR(1) takes it out first, as in the paper.

# %%
files = DATA / "daily/djia.parquet", DATA / "daily/nasdaq.parquet"
tables = [pd.read_parquet(file) for file in files]
for table in tables:
    print(*table.attrs["provenance"].values(), sep="\n")
prices = pd.concat(tables, axis=1, sort=True).loc["1990-01-02":"2009-01-07"].dropna()
y = cd.prewhiten(cd.log_returns(prices, scale=100), order=1).residuals
axes = y.plot(subplots=True, lw=0.4, ylabel="percent", figsize=(9, 4))

# %% [markdown]
# ## The stationary model
#
# This is the paper's Table 4. With `targeting`, the long-run covariance is the sample's.

# %%
stationary = cd.BEKK(y, structure="full", asymmetric=True, targeting=True).fit()
print(stationary.summary())

# %% [markdown]
# ## The multiplicative model
#
# A kernel estimates the long-run covariance, and a BEKK recursion with mean I moves around it. The
# bandwidth is a share of the sample: the paper's 0.05 here, and by default cross-validated.
# `efficient=False` stops at step 2, which is our Table 5.

# %%
model = cd.MultiplicativeBEKK(y, bandwidth=0.05, asymmetric=True)
second, fit = model.fit(efficient=False), model.fit()
fits = {"stationary": stationary, "step 2": second, "efficient": fit}
pd.DataFrame(
    {name: {"persistence": f.persistence, "half-life": f.half_life} for name, f in fits.items()}
).round(3)

# %% [markdown]
# The long-run covariance is two-sided, so it describes the sample and is not a forecast.
# `fit.plot()` draws every volatility and correlation, and `fit.bands()` adds bootstrap bands.

# %%
asset = y.columns[-1]
paths = {"conditional": fit.conditional_covariance, "long-run": fit.long_run_covariance}
variances = pd.DataFrame({name: m[asset].xs(asset, level="asset") for name, m in paths.items()})
axis = (variances**0.5).plot(title=asset, ylabel="percent a day", lw=0.8, figsize=(9, 3))

# %% [markdown]
# ## Tests
#
# Is the long-run covariance constant, and are the dynamics the same in both halves? The defaults
# are score tests with bootstrap p-values. The report sets them beside the paper's, which
# `method="published"` gives.

# %%
pd.DataFrame({"constancy": fit.constancy_test(), "equal halves": fit.split_sample_test()}).T

# %% [markdown]
# The paper's diagnostic is the local autocorrelation of absolute values, here before the model and
# after it. The shaded band is that of independent data.

# %%
sizes = pd.DataFrame({"returns": y[asset], "residuals": fit.residuals[asset]}).abs()
local = cd.local_autocorrelation(sizes)
axis, bound = local["estimate"].plot(title=asset, figsize=(9, 3)), local["bound", "returns"]
band = axis.fill_between(bound.index, -bound, bound, color="0.9", zorder=0)

# %% [markdown]
# ## Forecasts
#
# One model reverts to the mean of the whole sample, and the other to the latest long-run
# covariance.

# %%
ahead = {name: fits[name].forecast(horizon=250).mean for name in ("stationary", "efficient")}
variances = pd.DataFrame({name: m[asset].xs(asset, level="asset") for name, m in ahead.items()})
axis = (variances**0.5).plot(title=asset, xlabel="days ahead", ylabel="percent", figsize=(9, 3))
