rule exp_har_cusum_tables:
    """Size and power of the CUSUM test."""
    input:
        chunks=chunks("exp_har.cusum_experiment"),
    output:
        **several(table, "exp_har", "table1 table3 table4 cusum_variances"),
    params:
        call="exp_har.rejection_tables:write_cusum_tables",
    log:
        f"{LOGS}/exp_har/cusum_tables.log",
    run:
        run_job(input, output, params, log)


rule exp_har_cusumsq_tables:
    """Size and power of the CUSUMSQ test, in each reading."""
    input:
        chunks=chunks("exp_har.cusumsq_experiment"),
    output:
        **several(table, "exp_har", "table2 cusumsq_readings"),
    params:
        call="exp_har.rejection_tables:write_cusumsq_tables",
    log:
        f"{LOGS}/exp_har/cusumsq_tables.log",
    run:
        run_job(input, output, params, log)


rule exp_har_valid_tests:
    """Size and power of the library's default tests."""
    input:
        chunks=chunks("exp_har.valid_tests_experiment"),
    output:
        **table("exp_har/valid_tests"),
    params:
        call="exp_har.rejection_tables:write_valid_tests",
    log:
        f"{LOGS}/exp_har/valid_tests.log",
    run:
        run_job(input, output, params, log)


rule exp_har_rate_tables:
    """The estimators of the rates."""
    input:
        chunks=chunks("exp_har.rates_experiment"),
    output:
        **several(table, "exp_har", "table5 rate_estimators"),
    params:
        call="exp_har.estimate_tables:write_rate_tables",
    log:
        f"{LOGS}/exp_har/rate_tables.log",
    run:
        run_job(input, output, params, log)


rule exp_har_efficiency_tables:
    """The gain of the rate-adopted fit, and its source."""
    input:
        chunks=chunks("exp_har.efficiency_experiment"),
    output:
        **several(table, "exp_har", "table7 look_ahead"),
    params:
        call="exp_har.estimate_tables:write_efficiency_tables",
    log:
        f"{LOGS}/exp_har/efficiency_tables.log",
    run:
        run_job(input, output, params, log)


rule exp_har_paths:
    """Simulate the single paths, and fit the first."""
    output:
        **table("exp_har/table6"),
        paths=f"{WORK}/exp_har/paths.parquet",
    params:
        call="exp_har.sample_paths:simulate_paths",
        seed=config["seed"],
    log:
        f"{LOGS}/exp_har/paths.log",
    run:
        run_job(input, output, params, log)


rule exp_har_autocorrelations:
    """Population autocorrelations of the designs of Figures 1 and 2."""
    output:
        **table("exp_har/autocorrelations"),
    params:
        call="exp_har.memory:write_autocorrelations",
    log:
        f"{LOGS}/exp_har/autocorrelations.log",
    run:
        run_job(input, output, params, log)


rule exp_har_path_figures:
    """The paths, and the series behind the test statistics."""
    input:
        paths=rules.exp_har_paths.output.paths,
    output:
        **figure("exp_har/figure{number}"),
    wildcard_constraints:
        number="[1-6]",
    params:
        call="exp_har.path_figures:draw",
        number=figure_number,
    log:
        f"{LOGS}/exp_har/figure{{number}}.log",
    run:
        run_job(input, output, params, log)


rule exp_har_sample:
    """The paper's window of five stocks, and their published fits."""
    input:
        stocks=f"{DERIVED}/daily/big_tech.parquet",
    output:
        sample=f"{WORK}/exp_har/sample.parquet",
    params:
        call="exp_har.application:prepare",
    log:
        f"{LOGS}/exp_har/sample.log",
    run:
        run_job(input, output, params, log)


rule exp_har_application_tables:
    """Tests and fits of the stock prices, as stated and by other conventions."""
    input:
        sample=rules.exp_har_sample.output.sample,
    output:
        **several(table, "exp_har", "table8 table9 table10 conventions"),
    params:
        call="exp_har.application_tables:write_application_tables",
        seed=config["seed"],
    log:
        f"{LOGS}/exp_har/application_tables.log",
    run:
        run_job(input, output, params, log)


rule exp_har_volatility:
    """Test exponential decay on realized volatility."""
    input:
        rcov=f"{DERIVED}/rcov/nss_dow10.parquet",
    output:
        **table("exp_har/volatility"),
    params:
        call="exp_har.volatility:write_volatility_tests",
        seed=config["seed"],
    log:
        f"{LOGS}/exp_har/volatility.log",
    run:
        run_job(input, output, params, log)


rule exp_har_application_figures:
    """The stock prices with their published fits."""
    input:
        sample=rules.exp_har_sample.output.sample,
    output:
        **figure("exp_har/figure{number}"),
    wildcard_constraints:
        number="[7-8]",
    params:
        call="exp_har.application_figures:draw",
        number=figure_number,
    log:
        f"{LOGS}/exp_har/figure{{number}}.log",
    run:
        run_job(input, output, params, log)


rule exp_har_forecasts:
    """Forecast the stock prices from a rolling window."""
    input:
        sample=rules.exp_har_sample.output.sample,
    output:
        **table("exp_har/forecasts"),
        forecasts=f"{WORK}/exp_har/forecasts.parquet",
    params:
        call="exp_har.application:forecast",
    log:
        f"{LOGS}/exp_har/forecasts.log",
    run:
        run_job(input, output, params, log)


rule exp_har_forecast_figure:
    """The forecasts, and their errors against a random walk's."""
    input:
        forecasts=rules.exp_har_forecasts.output.forecasts,
    output:
        **figure("exp_har/forecast_errors"),
    params:
        call="har_shared.forecast_figure:draw_forecasts",
    log:
        f"{LOGS}/exp_har/forecast_figure.log",
    run:
        run_job(input, output, params, log)


rule exp_har_text:
    """The numbers in the paper's prose."""
    input:
        paths=rules.exp_har_paths.output.paths,
        tables=[f"{RESULTS}/exp_har/table{number}.csv" for number in range(6, 11)],
    output:
        csv=f"{RESULTS}/exp_har/text.csv",
    params:
        call="exp_har.text:write_text_numbers",
    log:
        f"{LOGS}/exp_har/text.log",
    run:
        run_job(input, output, params, log)
