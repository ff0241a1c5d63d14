OF_RETURNS = ("bekk", "diagonal", "constancy", "multiplicative", "bands", "dcc")
OF_MATRICES = ("matrix_f", "har")


rule inference_draws:
    """Fit an experiment's nulls to real data, and run some replications under each."""
    input:
        data=lambda wildcards: (
            [f"{DERIVED}/daily/{name}.parquet" for name in ("djia", "nasdaq", "big_tech")]
            if wildcards.name in OF_RETURNS
            else [f"{DERIVED}/rcov/{name}.parquet" for name in ("nss_dow10", "us_15min_3")]
        ),
    output:
        draws=f"{WORK}/inference/{{name}}/{{first}}-{{stop}}.parquet",
    wildcard_constraints:
        name=one_of(OF_RETURNS + OF_MATRICES),
        first=r"\d+",
        stop=r"\d+",
    params:
        call="inference.run:run_chunk",
        name="{name}",
        first=lambda wildcards: int(wildcards.first),
        stop=lambda wildcards: int(wildcards.stop),
        seed=config["seed"],
    resources:
        **LONG,
    log:
        f"{LOGS}/inference/{{name}}/{{first}}-{{stop}}.log",
    run:
        run_job(input, output, params, log)


rule inference_table:
    """The size of every default test, and the coverage of every default interval."""
    input:
        chunks=[
            path
            for name in OF_RETURNS + OF_MATRICES
            for path in chunks(f"inference.{name}_experiment", f"inference/{name}")
        ],
    output:
        **table("inference/levels"),
    params:
        call="inference.table:write_table",
    log:
        f"{LOGS}/inference/levels.log",
    run:
        run_job(input, output, params, log)
