rule realized_check:
    """Set our matrices beside the figures in the set's pin."""
    input:
        rcov=f"{DERIVED}/rcov/{{name}}.parquet",
    output:
        **table("realized/check_{name}"),
    params:
        call="realized.check:write_check",
        pin=lambda wildcards: {key: PINS[wildcards.name][key] for key in ("days", "check")},
    log:
        f"{LOGS}/realized/check_{{name}}.log",
    run:
        run_job(input, output, params, log)


rule realized_series:
    """Draw a set's volatilities and correlations."""
    input:
        rcov=f"{DERIVED}/rcov/{{name}}.parquet",
    output:
        **figure("realized/series_{name}"),
    params:
        call="realized.series:draw_series",
    log:
        f"{LOGS}/realized/series_{{name}}.log",
    run:
        run_job(input, output, params, log)


rule realized_estimators:
    """Bias and error of each estimator in the simulation."""
    input:
        chunks=chunks("realized.estimators_experiment"),
    output:
        **table("realized/estimators"),
    params:
        call="realized.estimator_tables:write_errors",
    log:
        f"{LOGS}/realized/estimators.log",
    run:
        run_job(input, output, params, log)


rule realized_simulated_plot:
    """The signature plot or the Epps plot of the simulation."""
    input:
        chunks=chunks("realized.estimators_experiment"),
    output:
        **figure("realized/{kind}"),
    wildcard_constraints:
        kind="signature|epps",
    params:
        call="realized.signature_figures:draw_simulated",
        kind="{kind}",
    log:
        f"{LOGS}/realized/{{kind}}.log",
    run:
        run_job(input, output, params, log)


rule realized_real_ticks:
    """Apply every estimator, and grids from a second to half an hour, to the real trades."""
    input:
        raw=lambda wildcards: raw_files("lean_ticks"),
    output:
        days=f"{DERIVED}/estimators/lean_ticks.parquet",
    params:
        call="realized.real_ticks:measure_days",
        source=lambda wildcards: source_facts("lean_ticks"),
        seed=lambda wildcards: stand_in_seed("lean_ticks"),
    log:
        f"{DERIVED}/logs/estimators_lean_ticks.log",
    run:
        run_job(input, output, params, log)


rule realized_real_estimators:
    """Each estimator's volatilities and correlations on the real trades."""
    input:
        days=rules.realized_real_ticks.output.days,
    output:
        **table("realized/estimators_lean_ticks"),
    params:
        call="realized.estimator_tables:write_estimates",
    log:
        f"{LOGS}/realized/estimators_lean_ticks.log",
    run:
        run_job(input, output, params, log)


rule realized_real_plot:
    """The signature plot or the Epps plot of the real trades."""
    input:
        days=rules.realized_real_ticks.output.days,
    output:
        **figure("realized/{kind}_lean_ticks"),
    wildcard_constraints:
        kind="signature|epps",
    params:
        call="realized.signature_figures:draw_real",
        kind="{kind}",
    log:
        f"{LOGS}/realized/{{kind}}_lean_ticks.log",
    run:
        run_job(input, output, params, log)
