rule own_ticks_file:
    """Sort one of the user's tick files into months of trading days."""
    input:
        raw=tick_file,
    output:
        folder=directory(f"{OWN}/{{name}}/files/{{label}}"),
    wildcard_constraints:
        name=r"[\w-]+",
        label=r"\w*-[0-9a-f]+",
    params:
        call="data.tick_files:sort_file",
        settings=sorting_settings,
        trades_only=lambda wildcards: OWN_TICKS[wildcards.name]["trades_only"],
    resources:
        **LONG,
    log:
        f"{DERIVED}/logs/{{name}}/{{label}}.log",
    run:
        run_job(input, output, params, log)


checkpoint own_ticks_plan:
    """Find the months that the files cover, and the files that each month needs."""
    input:
        folders=sorted_files,
    output:
        plan=f"{OWN}/{{name}}/plan.json",
    wildcard_constraints:
        name=r"[\w-]+",
    params:
        call="data.tick_files:plan_months",
        settings=tick_settings,
    resources:
        **LONG,
    log:
        f"{DERIVED}/logs/{{name}}/plan.log",
    run:
        run_job(input, output, params, log)


rule own_ticks_month:
    """Clean and synchronise one month's ticks, into daily matrices and returns."""
    input:
        folders=lambda wildcards: month_plan(wildcards)["folders"],
    output:
        rcov=f"{OWN}/{{name}}/months/{{month}}.rcov.parquet",
        returns=f"{OWN}/{{name}}/months/{{month}}.returns.parquet",
    wildcard_constraints:
        name=r"[\w-]+",
        month=r"\d{4}-\d\d",
    params:
        call="data.tick_months:realize_month",
        month="{month}",
        days=lambda wildcards: month_plan(wildcards)["days"],
        settings=lambda wildcards: tick_plan(wildcards)["settings"],
    resources:
        **LONG,
    log:
        f"{DERIVED}/logs/{{name}}/{{month}}.log",
    run:
        run_job(input, output, params, log)


rule own_ticks_series:
    """Join the months."""
    input:
        monthly_rcov=month_files("rcov"),
        monthly_returns=month_files("returns"),
    output:
        rcov=f"{OWN}/{{name}}/rcov.parquet",
        returns=f"{OWN}/{{name}}/returns.parquet",
    wildcard_constraints:
        name=r"[\w-]+",
    params:
        call="data.tick_months:join_months",
        title="{name}",
    resources:
        **LONG,
    log:
        f"{DERIVED}/logs/{{name}}/series.log",
    run:
        run_job(input, output, params, log)
