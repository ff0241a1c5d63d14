# How the keys of the published numbers are shown: a pattern, and Markdown in which <1> is its first
# group. The first that matches the whole key is used. Other keys are shown as they are.
'([nTlhjm])=(\d+)': '$<1>=<2>$'
'lambda(\d?)=([\d.]+)': '$\lambda_{<1>}=<2>$'
'lambda1=([\d.]+) lambda2=([\d.]+)': '(<1>, <2>)'
'(nu|rho|gamma|lambda|Omega|Phi)(\d+)': '$\<1>_{<2>}$'
'(nu|omega|beta|gamma|delta|lambda)': '$\<1>$'
'(mu|sigma)_year': '$\<1>_\mathrm{year}$'
'([ABS])(\d\d)': '$<1>_{<2>}$'
'([AB])(\w)_(\d\d)': '$<1>_{<2>,<3>}$'
'persistence_(\d)': persistence <1>
'([cS])': '$<1>$'
'c_(\d+)': '$c_{<1>}$'
'beta_(\w\d)': '$\beta_{<1>}$'
'beta_(\w\d)_(\w)': '$\beta_{<1>}^{(<2>)}$'
'h(\d)': '$h_<1>$'
'[rR]2': '$R^2$'
'case=?(\w+)': 'Case <1>'
'case=(\w+)\*': 'Case <1>\*'
'model=(\d)': 'Model <1>'
'lags=(\d+)-(\d+)-(\d+)': '(<1>, <2>, <3>)'
'lags=(\d+)-(\d+)-(\d+)-(\d+)': '(<1>, <2>, <3>, <4>)'
'lags=(\d+)-(\d+)-(\d+)-(\d+)-(\d+)-(\d+)': '(<1>, <2>, <3>, <4>, <5>, <6>)'
'exp m=(\d+)': 'rate-adopted, $m=<1>$'
mle: MLE
vt: two-step
esd: ESD
asd: ASD
se: s.e.
sd: s.d.
std: s.d.
skew: skewness
kurt: kurtosis
mse: MSE
'(?:efficiency_)?rmse': RMSE
'(?:efficiency_)?mae': MAE
aic: AIC
bic: BIC
ols: OLS
p_value: p-value
ci95_low: 95% from
ci95_high: to
true_value: true value
frobenius: Frobenius
n_parameters: parameters
cusum_sup: CUSUM statistic
'cusumsq_sup_(lower|upper)_bound': CUSUMSQ statistic, <1> bound
d_squared_upper_bound: '$d^2$, upper bound'
brownian_bridge: Brownian bridge
'alpha=([\d.]+)': '$\alpha=<1>$'
'p=(\d) q=(\d)': '$p=<1>$, $q=<2>$'
'figure(\d)( \w+|)': Figure <1><2>
consumer_discretionary: consumer
SP500: S\&P 500
dm_level_percent: DM level
mean_error: error
pers: persistence
port: portmanteau
full: full sample
full_DJ: full sample, DJ
exp_re: rate-adopted
univariate_ols: univariate, OLS
univariate_lasso: univariate, lasso
multivariate_ols: joint, OLS
multivariate_lasso: joint, lasso
multivariate: joint
'true': ''
