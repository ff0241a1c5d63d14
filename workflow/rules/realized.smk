rule realized_check:
    """Set our matrices beside the figures in the set's pin."""
    input:
        rcov=DERIVED + "/rcov/{name}.parquet",
    output:
        **table("realized/check_{name}"),
    params:
        call=call("realized.check:write_check"),
        pin=lambda wildcards: {key: PINS[wildcards.name][key] for key in ("days", "check")},
    log:
        LOGS + "/realized/check_{name}.log",
    script:
        "../scripts/call.py"


rule realized_series:
    """Draw a set's volatilities and correlations."""
    input:
        rcov=DERIVED + "/rcov/{name}.parquet",
    output:
        **figure("realized/series_{name}"),
    params:
        call=call("realized.series:draw_series"),
    log:
        LOGS + "/realized/series_{name}.log",
    script:
        "../scripts/call.py"
