rule vector_har_estimate_tables:
    """Means and spreads of least squares, at the stated correlation and others."""
    input:
        chunks=chunks("vector_har.estimates_experiment"),
    output:
        **several(table, "vector_har", "table1 table2 correlations"),
    params:
        call="vector_har.simulation_tables:write_estimate_tables",
    log:
        f"{LOGS}/vector_har/estimate_tables.log",
    run:
        run_job(input, output, params, log)


rule vector_har_rate_tables:
    """The estimator of a common rate, and its standard error."""
    input:
        chunks=chunks("vector_har.rate_experiment"),
    output:
        **several(table, "vector_har", "table3 rate_variance"),
    params:
        call="vector_har.simulation_tables:write_rate_tables",
    log:
        f"{LOGS}/vector_har/rate_tables.log",
    run:
        run_job(input, output, params, log)


rule vector_har_simulation_figures:
    """The estimates against their limiting distributions."""
    input:
        chunks=chunks("vector_har.estimates_experiment"),
    output:
        **figure("vector_har/figure{number}"),
    wildcard_constraints:
        number="[1-5]",
    params:
        call="vector_har.simulation_figures:draw",
        number=figure_number,
    log:
        f"{LOGS}/vector_har/figure{{number}}.log",
    run:
        run_job(input, output, params, log)


rule vector_har_sample:
    """The paper's window of gold and the S&P 500, their volatility and its fit."""
    input:
        gold=f"{DERIVED}/daily/gold_spot.parquet",
        index_prices=f"{DERIVED}/daily/sp500_index.parquet",
    output:
        sample=f"{WORK}/vector_har/sample.parquet",
    params:
        call="vector_har.application:prepare",
    log:
        f"{LOGS}/vector_har/sample.log",
    run:
        run_job(input, output, params, log)


rule vector_har_application_tables:
    """Fits, estimates and the search for lags, under each reading of volatility."""
    input:
        sample=rules.vector_har_sample.output.sample,
    output:
        **several(table, "vector_har", "table4 table5 proxies"),
        text=f"{RESULTS}/vector_har/text.csv",
    params:
        call="vector_har.application_tables:write_application_tables",
        seed=config["seed"],
    log:
        f"{LOGS}/vector_har/application_tables.log",
    run:
        run_job(input, output, params, log)


rule vector_har_spillover:
    """The effect of the S&P 500 on gold, with each of gold's daily prices."""
    input:
        sample=rules.vector_har_sample.output.sample,
        raw=lambda wildcards: raw_files("gold_spot"),
    output:
        **table("vector_har/spillover"),
    params:
        call="vector_har.spillover:write_spillover",
        source=lambda wildcards: source_facts("gold_spot"),
    log:
        f"{LOGS}/vector_har/spillover.log",
    run:
        run_job(input, output, params, log)


rule vector_har_application_figures:
    """Prices, volatility and its fit."""
    input:
        sample=rules.vector_har_sample.output.sample,
    output:
        **figure("vector_har/figure{number}"),
    wildcard_constraints:
        number="[6-8]",
    params:
        call="vector_har.application_figures:draw",
        number=figure_number,
    log:
        f"{LOGS}/vector_har/figure{{number}}.log",
    run:
        run_job(input, output, params, log)


rule vector_har_forecasts:
    """Forecast volatility from a rolling window."""
    input:
        sample=rules.vector_har_sample.output.sample,
    output:
        **table("vector_har/forecasts"),
        forecasts=f"{WORK}/vector_har/forecasts.parquet",
    params:
        call="vector_har.application:forecast",
    log:
        f"{LOGS}/vector_har/forecasts.log",
    run:
        run_job(input, output, params, log)


rule vector_har_forecast_figure:
    """The forecasts, and their errors against a random walk's."""
    input:
        forecasts=rules.vector_har_forecasts.output.forecasts,
    output:
        **figure("vector_har/forecast_errors"),
    params:
        call="har_shared.forecast_figure:draw_forecasts",
    log:
        f"{LOGS}/vector_har/forecast_figure.log",
    run:
        run_job(input, output, params, log)
