# To change a setting, put it in a file of your own and pass that:
#   covdyn replicate -- --configfile mine.yaml

seed: 2022

data:
  # Folders laid out like data/raw/. COVDYN_DATA_MIRROR replaces the list.
  mirrors: [../shared/data]
  # Never download. COVDYN_OFFLINE=1 does the same.
  offline: false
  timeout: 3 # seconds
  retries: 2

# Keywords of realized_covariance. These follow the recipes behind the check figures in
# data/sources.yaml.
realized:
  us_15min_3:
    { every: 15min, session: "09:30-16:00", tz: America/New_York, input_tz: UTC, half_days: false }
  b3_5min_10: { every: 5min, opens: false }
  binance_1h_30: { every: 1h, opens: false }
  lean_ticks: { every: 5min, session: "09:30-16:00", clean: false, ties: keep }

# Replications of each experiment, and how many of them make one job.
monte_carlo:
  realized.estimators_experiment: { replications: 500, chunk: 250 }
  matrix_f.estimators_experiment: { replications: 1000, chunk: 200 }
  matrix_f.tests_experiment: { replications: 1000, chunk: 100 }
  matrix_f.tripled_lag_experiment: { replications: 400, chunk: 200 }
  matrix_f.power_designs_experiment: { replications: 100, chunk: 100 }
  matrix_f.power_bound_experiment: { replications: 1000, chunk: 1000 }
  matrix_f.other_degrees_experiment: { replications: 400, chunk: 400 }
  vector_har.estimates_experiment: { replications: 500, chunk: 500 }
  vector_har.rate_experiment: { replications: 500, chunk: 500 }
  exp_har.cusum_experiment: { replications: 1000, chunk: 1000 }
  exp_har.cusumsq_experiment: { replications: 1000, chunk: 1000 }
  exp_har.rates_experiment: { replications: 1000, chunk: 1000 }
  exp_har.efficiency_experiment: { replications: 1000, chunk: 1000 }
  exp_har.valid_tests_experiment: { replications: 1000, chunk: 1000 }
  multiplicative.steps_experiment: { replications: 200, chunk: 200 }
  multiplicative.bands_experiment: { replications: 80, chunk: 40 }
  multiplicative.size_experiment: { replications: 500, chunk: 125 }
  multiplicative.power_experiment: { replications: 60, chunk: 60 }
  # Each of these has four designs, two nulls at two lengths.
  inference.bekk_experiment: { replications: 560, chunk: 280 }
  inference.diagonal_experiment: { replications: 200, chunk: 200 }
  inference.constancy_experiment: { replications: 750, chunk: 375 }
  inference.multiplicative_experiment: { replications: 500, chunk: 250 }
  inference.bands_experiment: { replications: 30, chunk: 30 }
  inference.dcc_experiment: { replications: 300, chunk: 300 }
  inference.matrix_f_experiment: { replications: 300, chunk: 300 }
  inference.har_experiment: { replications: 340, chunk: 170 }

multiplicative:
  bootstrap_draws: 199 # for the bands in Figures 5 and 6, the tests, and the placebos

matrix_f:
  windows: { application1: 800, application2: 1000 }
  # Keep only so many of the last forecasts; null for all.
  most_origins: null
  # The paper gives none of TARVM's settings. Hourly bars have no finer grid to shift.
  tarvm:
    stocks: { every: 5min, subgrids: 5, threshold: 0.05 }
    coins: { every: 1h, subgrids: 1, threshold: 0.05 }
  # Any file of daily matrices that may hold the paper's three stocks, and keywords of read_rcov for it.
  application1: { file: null, reading: {} }
  # Your own trades; see docs/data.md.
  taq:
    application1: [] # files with HPQ, IBM and MSFT
    files: [] # for Application 2; without them, a market is simulated
    cleaning: {} # ties, venue, conditions and clean, as in realized_covariance
    tickers: { financial: [], industrial: [], health_care: [], consumer_discretionary: [] }
    simulated_days: 1890

# Keywords of compare, for the three pinned sets. Each window is half the days, and at most 1,000.
comparison:
  refit: 22
  horizons: [1, 5, 10]
  sets: # what differs for one pinned set
    stocks_112: { refit: 63 }
    late_listings: { refit: 63 }
    jb_stocks: { refit: 63 }
    jb_factors: { refit: 63 }
  backtest: { model: mixture, level: 0.99 }
  benchmark: { models: [mixture, dcc], refit: 63 } # that of Johansson et al.
  own: {} # your own data sets; see docs/comparison.md

# `--quick` sets this, and then these settings replace those above.
quick: false
quick_settings:
  monte_carlo:
    realized.estimators_experiment: { replications: 10 }
    matrix_f.estimators_experiment: { replications: 20 }
    matrix_f.tests_experiment: { replications: 10 }
    matrix_f.tripled_lag_experiment: { replications: 5 }
    matrix_f.power_designs_experiment: { replications: 5 }
    matrix_f.power_bound_experiment: { replications: 20 }
    matrix_f.other_degrees_experiment: { replications: 5 }
    vector_har.estimates_experiment: { replications: 20 }
    vector_har.rate_experiment: { replications: 20 }
    exp_har.cusum_experiment: { replications: 20 }
    exp_har.cusumsq_experiment: { replications: 20 }
    exp_har.rates_experiment: { replications: 20 }
    exp_har.efficiency_experiment: { replications: 20 }
    exp_har.valid_tests_experiment: { replications: 20 }
    multiplicative.steps_experiment: { replications: 4 }
    multiplicative.bands_experiment: { replications: 2 }
    multiplicative.size_experiment: { replications: 4 }
    multiplicative.power_experiment: { replications: 3 }
    inference.bekk_experiment: { replications: 2 }
    inference.diagonal_experiment: { replications: 2 }
    inference.constancy_experiment: { replications: 2 }
    inference.multiplicative_experiment: { replications: 2 }
    inference.bands_experiment: { replications: 2 }
    inference.dcc_experiment: { replications: 2 }
    inference.matrix_f_experiment: { replications: 2 }
    inference.har_experiment: { replications: 2 }
  multiplicative: { bootstrap_draws: 19 }
  matrix_f:
    windows: { application2: 200 }
    most_origins: 40
    taq: { simulated_days: 240 }
  comparison:
    last_days: 200
    window: 140
    refit: 30
    backtest: { last_days: 200, window: 140 }
    benchmark: { quarters: 10 }
