rule comparison_backtest:
    """Backtest the Value at Risk of one pinned set's equally weighted portfolio."""
    input:
        rcov=set_matrices,
        returns=set_returns,
    output:
        saved=f"{WORK}/comparison/{{set}}/backtest.json",
    wildcard_constraints:
        set=one_of(BACKTESTED_SETS),
    params:
        call="comparison.risk:run_backtest",
        settings=backtest_design,
    resources:
        **LONG,
    log:
        f"{LOGS}/comparison/{{set}}_backtest.log",
    run:
        run_job(input, output, params, log)


rule comparison_backtests_table:
    """The breaches and their tests on every pinned set."""
    input:
        saved=[f"{WORK}/comparison/{name}/backtest.json" for name in BACKTESTED_SETS],
    output:
        **table("comparison/backtests"),
    params:
        call="comparison.risk:write_table",
        names=BACKTESTED_SETS,
    log:
        f"{LOGS}/comparison/backtests.log",
    run:
        run_job(input, output, params, log)


rule comparison_regret:
    """Each quarter's regret on one set of the benchmark of Johansson et al."""
    input:
        returns=f"{DERIVED}/panels/{{set}}.parquet",
    output:
        regrets=f"{WORK}/comparison/{{set}}/regrets.parquet",
    wildcard_constraints:
        set=one_of(catalog.BENCHMARK_SETS),
    params:
        call="comparison.regret:run_benchmark",
        panel=lambda wildcards: {
            key: benchmark_panel(wildcards.set)[key] for key in ("first_origin", "half_life")
        },
        settings=config["comparison"]["benchmark"],
    resources:
        **LONG,
    log:
        f"{LOGS}/comparison/{{set}}_regret.log",
    run:
        run_job(input, output, params, log)


rule comparison_regret_table:
    """Our regrets beside the authors' own."""
    input:
        regrets=[f"{WORK}/comparison/{name}/regrets.parquet" for name in catalog.BENCHMARK_SETS],
    output:
        **table("comparison/regret"),
    params:
        call="comparison.regret:write_table",
        panels={
            name: {"short_title": title, "reported": benchmark_panel(name)["reported"]}
            for name, title in catalog.BENCHMARK_SETS.items()
        },
    log:
        f"{LOGS}/comparison/regret.log",
    run:
        run_job(input, output, params, log)
