rule intraday_matrices:
    """Clean and synchronise one set of ticks or bars, into daily realized covariances."""
    input:
        raw=lambda wildcards: raw_files(wildcards.name),
    output:
        rcov=f"{DERIVED}/rcov/{{name}}.parquet",
        returns=f"{DERIVED}/returns/{{name}}.parquet",
    wildcard_constraints:
        name=one_of(catalog.INTRADAY_SETS),
    params:
        call="data.matrices:from_intraday",
        source=lambda wildcards: source_facts(wildcards.name),
        settings=lambda wildcards: config["realized"][wildcards.name],
        seed=lambda wildcards: stand_in_seed(wildcards.name),
    log:
        f"{DERIVED}/logs/{{name}}.log",
    run:
        run_job(input, output, params, log)


rule given_matrices:
    """Read a set that comes as daily matrices."""
    input:
        raw=lambda wildcards: raw_files(wildcards.name),
    output:
        rcov=f"{DERIVED}/rcov/{{name}}.parquet",
    wildcard_constraints:
        name="nss_dow10",
    params:
        call="data.matrices:from_matrices",
        source=lambda wildcards: source_facts(wildcards.name),
        seed=lambda wildcards: stand_in_seed(wildcards.name),
    log:
        f"{DERIVED}/logs/{{name}}.log",
    run:
        run_job(input, output, params, log)


rule daily_prices:
    """Read a set of daily prices."""
    input:
        raw=lambda wildcards: raw_files(wildcards.name),
    output:
        prices=f"{DERIVED}/daily/{{name}}.parquet",
    params:
        call="data.daily:from_daily",
        source=lambda wildcards: source_facts(wildcards.name),
    log:
        f"{DERIVED}/logs/{{name}}.log",
    run:
        run_job(input, output, params, log)


rule daily_panel:
    """Read one table of many assets' daily returns."""
    input:
        raw=lambda wildcards: raw_files(catalog.PANELS[wildcards.name]),
    output:
        returns=f"{DERIVED}/panels/{{name}}.parquet",
    wildcard_constraints:
        name=one_of(catalog.PANELS),
    params:
        call="data.panels:from_panel",
        source=lambda wildcards: source_facts(catalog.PANELS[wildcards.name]),
        name=lambda wildcards: wildcards.name,
        seed=lambda wildcards: stand_in_seed(catalog.PANELS[wildcards.name]),
    log:
        f"{DERIVED}/logs/panel_{{name}}.log",
    run:
        run_job(input, output, params, log)
