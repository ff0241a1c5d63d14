# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Matrix-F models of realized covariances
#
# This follows the first application of Zhou, Jiang, Zhu and Li (2022): fit the models, check them,
# and compare their forecasts. It reads the matrices that `covdyn replicate notebooks` prepares. For
# your own, give `cd.read_rcov` another file.

# %%
from pathlib import Path

import pandas as pd

import covdyn as cd

folders = (folder / "data/derived" for folder in (Path.cwd(), *Path.cwd().parents))
DATA = next(filter(Path.is_dir, folders))

# %% [markdown]
# ## The data
#
# A series of matrices is a DataFrame indexed by date and asset. The caveat, if there is one, says
# what this run has in place of the paper's file.

# %%
path = DATA / "rcov/application1.parquet"
print(*pd.read_parquet(path).attrs["provenance"].values(), sep="\n")
rcov = cd.read_rcov(path)
rcov.head(6)

# %% [markdown]
# ## One model
#
# Given the past, a day's matrix has a matrix-F distribution whose mean follows a BEKK recursion.
# With `targeting`, the long-run mean is set to the sample mean, and only the dynamics and the two
# degrees of freedom are estimated. The smaller `nu2` is, the heavier the tails.

# %%
fit = cd.CBF(rcov, p=1, q=1, structure="diagonal", targeting=True).fit()
print(fit.summary())

# %% [markdown]
# Each conditional mean uses only the days before it. Here is the first asset's volatility;
# `fit.plot()` draws every volatility and correlation.

# %%
asset = rcov.columns[0]
paths = {"realized": rcov, "conditional": fit.conditional_mean}
variances = pd.DataFrame({name: m[asset].xs(asset, level="asset") for name, m in paths.items()})
axis = (variances**0.5).plot(title=asset, ylabel="percent a day", lw=0.6, figsize=(9, 3))

# %% [markdown]
# ## Tails and memory
#
# CAW is the same model with a Wishart distribution. The HAR versions replace the lags by daily,
# weekly and monthly means. The lower BIC is the better.

# %%
models = {"CBF": cd.CBF, "CBF-HAR": cd.CBFHAR, "CAW": cd.CAW, "CAW-HAR": cd.CAWHAR}
fits = {name: model(rcov).fit() for name, model in models.items()}
pd.DataFrame({name: {"loglik": f.loglik, "BIC": f.bic} for name, f in fits.items()}).T.round(1)

# %% [markdown]
# ## Is anything left in the residuals?
#
# The inner-product test looks for correlation up to a lag. Its default variance allows for the
# covariance with the scores, which the paper's leaves out. The report measures the size of each.

# %%
tests = {v: fit.inner_product_test(lags=[2, 4, 6], variance=v) for v in ("valid", "published")}
pd.concat(tests, axis=1).round(4)

# %% [markdown]
# ## Forecasts
#
# `forecast` goes on from the last day. `rolling_forecasts` refits each model every day, here for
# the last 60 days only. A small p-value says that the Wishart model has the larger error.

# %%
fit.forecast(horizon=2).mean

# %%
days = rcov.index.unique("date")
window = min(800, len(days) - 60)
recent = rcov.loc[days[-window - 60] :]
rolled = cd.rolling_forecasts({"CBF": cd.CBF, "CAW": cd.CAW}, recent, window=window, horizons=[1])
losses = rolled.losses("frobenius", horizon=1)
print(losses.mean())
cd.diebold_mariano(losses["CAW"], losses["CBF"], horizon=1, alternative="greater")

# %% [markdown]
# ## More assets
#
# The paper's second application reduces many assets to a few factors. A spike in the ratios of
# neighbouring eigenvalues suggests how many.

# %%
path = DATA / "rcov/nss_dow10.parquet"
print(*pd.read_parquet(path).attrs["provenance"].values(), sep="\n")
many = cd.read_rcov(path)
cd.eigenvalue_ratios(many).round(2)

# %%
factor = cd.FactorCBF(many, factors=2, dynamics="cbf-har").fit()
factor.loadings.round(2)

# %% [markdown]
# ## A check by simulation
#
# A fit can simulate. Refitting its own sample shows how well the parameters can be recovered.

# %%
again = cd.CBF(fit.simulate(fit.nobs, seed=1)).fit()
columns = {"truth": fit.params, "estimate": again.params, "error": again.std_errors}
pd.DataFrame({name: values.to_numpy() for name, values in columns.items()}, fit.params.index)
