# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Multivariate HAR
#
# This follows Hong, Lee and Hwang (2020): least squares on a known process, and then the volatility
# of gold and the S&P 500. It reads the prices that `covdyn replicate notebooks` prepares. For your
# own, use `cd.read_prices`.

# %%
from pathlib import Path

import numpy as np
import pandas as pd

import covdyn as cd

folders = (folder / "data/derived" for folder in (Path.cwd(), *Path.cwd().parents))
DATA = next(filter(Path.is_dir, folders))

# %% [markdown]
# ## A known process
#
# This is the design of the paper's Table 3, whose slopes halve from each window to the next. The
# name `A:B[5]` is the effect on A of B's mean over five days.

# %%
process = cd.HARProcess.exponential([0.1, -0.3], [[0.3, 0.2], [0.1, 0.25]], rates=0.5)
sample = pd.DataFrame(process.simulate(1000, seed=1), columns=["A", "B"])
fit = cd.HAR(sample, lags=(1, 5, 22)).fit()
truth = process.coefficients.to_numpy().ravel()
fit.conf_int().assign(estimate=fit.params, truth=truth).round(2)

# %% [markdown]
# ## Gold and the S&P 500
#
# The paper does not define its volatility. The reading nearest to its numbers is the five-day
# deviation of standardised returns. A caveat below, if there is one, says what stands in for a
# market.

# %%
files = DATA / "daily/gold_spot.parquet", DATA / "daily/sp500_index.parquet"
tables = [pd.read_parquet(file) for file in files]
for table in tables:
    print(*table.attrs["provenance"].values(), sep="\n")
prices = pd.concat(tables, axis=1, sort=True).dropna().loc[:"2020-09-17"].tail(756)
volatility = cd.rolling_volatility(prices, window=5, standardize=True)
axis = volatility.plot(lw=0.8, figsize=(9, 3))

# %% [markdown]
# The errors of a volatility series do not have a constant variance, so we ask for Newey-West
# standard errors. The paper's are `"classical"`.

# %%
fit = cd.HAR(volatility, lags=(1, 5, 6)).fit(std_errors="hac")
print(fit.summary())

# %%
fit.diagnostics().round(3)

# %% [markdown]
# ## Choosing the windows
#
# `select_har_lags` ranks every set of windows. Rolling deviations overlap, so try it on noise too:
# windows that win there say nothing about the markets.

# %%
cd.select_har_lags(volatility, windows=3, longest=22).head(3)

# %%
noise = pd.DataFrame(np.exp(np.random.default_rng(1).normal(0, 0.01, (756, 2)).cumsum(axis=0)))
cd.select_har_lags(cd.rolling_volatility(noise, window=5), windows=3, longest=22).head(3)

# %% [markdown]
# ## Out of sample
#
# `filter` applies the parameters of the first 500 days to the rest, one day ahead. The benchmark is
# the day before's value.

# %%
trained, later = cd.HAR(volatility[:500], lags=(1, 5, 6)).fit(), volatility.index[500:]
errors = {"HAR": trained.filter(volatility).residuals, "random walk": volatility.diff()}
pd.DataFrame({name: (e.loc[later] ** 2).mean() ** 0.5 for name, e in errors.items()}).round(3)

# %%
forecast = fit.forecast(horizon=5, level=0.9)
pd.concat({"lower": forecast.lower, "mean": forecast.mean, "upper": forecast.upper}, axis=1)
