# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Exponentially weighted HAR
#
# This follows the application of Hong and Hwang (2022): a HAR model of two stocks' prices, whose
# slopes decay from window to window. It reads the prices that `covdyn replicate notebooks`
# prepares. For your own, use `cd.read_prices`.

# %%
from pathlib import Path

import pandas as pd

import covdyn as cd

folders = (folder / "data/derived" for folder in (Path.cwd(), *Path.cwd().parents))
DATA = next(filter(Path.is_dir, folders))

# %% [markdown]
# ## The data
#
# The paper models a year of closing prices, and not their volatility. A caveat below, if there is
# one, says what stands in for the stocks.

# %%
table = pd.read_parquet(DATA / "daily/big_tech.parquet")
print(*table.attrs["provenance"].values(), sep="\n")
pair = ["AAPL", "MSFT"] if "AAPL" in table else table.columns[:2]
prices = table[pair].loc[:"2021-05-06"].tail(252)
axes = prices.plot(subplots=True, lw=0.8, figsize=(9, 4))

# %% [markdown]
# ## The rates
#
# The default is restricted least squares, which fits each equation's constant, loadings and rate
# together. covdyn warns of a rate outside (0, 1), and of a fit that is not stationary.

# %%
model = cd.ExpHAR(prices)
fit = model.fit()
print(fit.summary())

# %% [markdown]
# The paper's estimator is a ratio of unrestricted slopes. Here are all of them.

# %%
fit.rate_estimates().round(4)

# %% [markdown]
# ## Tests
#
# Do each equation's slopes decay exponentially, and at a common rate? The defaults use a bootstrap.
# Prices are near a unit root, so the p-values are only a guide.

# %%
fit.restriction_test(draws=499)

# %%
fit.common_rate_test(draws=499)

# %% [markdown]
# The paper's CUSUM test is there for replication, with either of its variances, and warns when it
# is used. The report measures its size and power.

# %%
pd.concat({m: fit.restriction_test(method=m) for m in ("cusum", "cusum-centred")}, axis=1)

# %% [markdown]
# ## Residuals and forecast errors
#
# The paper's rate-adopted fit subtracts from each residual the mean of those around it, later ones
# included. The same treatment can be given to least squares. Only an adjustment by past days could
# be made in a forecast.

# %%
ratio, ordinary = model.fit(method="ratio"), cd.HAR(prices).fit().residuals
around = ordinary.rolling(11, center=True, min_periods=1).mean()
residuals = {
    "least squares": ordinary,
    "restricted least squares": fit.residuals,
    "rate-adopted, as published": ratio.adjusted_residuals(window=5),
    "least squares, adjusted alike": ordinary - around,
    "rate-adopted, by past days": ratio.residuals - ratio.residuals.rolling(5).mean().shift(),
}
pd.DataFrame({name: (e**2).mean() ** 0.5 for name, e in residuals.items()}).T.round(3)

# %%
fit.forecast(horizon=5).mean
