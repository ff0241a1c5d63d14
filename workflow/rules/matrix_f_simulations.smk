rule matrix_f_table1:
    """Bias and spread of the two estimators."""
    input:
        chunks=chunks("matrix_f.estimators_experiment"),
    output:
        **table("matrix_f/table1"),
    params:
        call="matrix_f.simulation_tables:write_table1",
    log:
        f"{LOGS}/matrix_f/table1.log",
    run:
        run_job(input, output, params, log)


rule matrix_f_table2:
    """Size and power of the inner-product tests, with the published variance and valid ones."""
    input:
        chunks=chunks("matrix_f.tests_experiment"),
        tripled_chunks=chunks("matrix_f.tripled_lag_experiment"),
    output:
        **table("matrix_f/table2"),
    params:
        call="matrix_f.simulation_tables:write_table2",
    log:
        f"{LOGS}/matrix_f/table2.log",
    run:
        run_job(input, output, params, log)


rule matrix_f_other_degrees:
    """Size and power of the two-step test at the degrees of freedom that Table 2 leaves out."""
    input:
        chunks=chunks("matrix_f.other_degrees_experiment"),
    output:
        **table("matrix_f/other_degrees"),
    params:
        call="matrix_f.simulation_tables:write_other_degrees",
    log:
        f"{LOGS}/matrix_f/other_degrees.log",
    run:
        run_job(input, output, params, log)


rule matrix_f_power_designs:
    """Power in designs near Table 2's."""
    input:
        chunks=chunks("matrix_f.power_designs_experiment"),
    output:
        **table("matrix_f/power_designs"),
    params:
        call="matrix_f.simulation_tables:write_power_designs",
    log:
        f"{LOGS}/matrix_f/power_designs.log",
    run:
        run_job(input, output, params, log)


rule matrix_f_power_bound:
    """The most power that any test has in Table 2's design."""
    input:
        chunks=chunks("matrix_f.power_bound_experiment"),
    output:
        **table("matrix_f/power_bound"),
    params:
        call="matrix_f.simulation_tables:write_power_bound",
    log:
        f"{LOGS}/matrix_f/power_bound.log",
    run:
        run_job(input, output, params, log)


rule matrix_f_path:
    """Simulate the CBF-HAR path of Figure 1."""
    output:
        rcov=f"{WORK}/matrix_f/path.parquet",
    params:
        call="matrix_f.long_memory:simulate_path",
        seed=config["seed"],
    log:
        f"{LOGS}/matrix_f/path.log",
    run:
        run_job(input, output, params, log)


rule matrix_f_figure1:
    """Autocorrelations of the simulated path."""
    input:
        rcov=rules.matrix_f_path.output.rcov,
    output:
        **figure("matrix_f/figure1"),
    params:
        call="matrix_f.figures:draw_autocorrelations",
    log:
        f"{LOGS}/matrix_f/figure1.log",
    run:
        run_job(input, output, params, log)
