rule realized_check:
    """Set our matrices beside the figures in the set's pin."""
    input:
        rcov=f"{DERIVED}/rcov/{{name}}.parquet",
    output:
        **table("realized/check_{name}"),
    params:
        call=call("realized.check:write_check"),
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
        call=call("realized.series:draw_series"),
    log:
        f"{LOGS}/realized/series_{{name}}.log",
    run:
        run_job(input, output, params, log)
