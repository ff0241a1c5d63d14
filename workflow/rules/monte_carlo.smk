rule monte_carlo:
    """Run some replications of every design of an experiment."""
    output:
        draws=f"{WORK}/{{experiment}}/{{first}}-{{stop}}.parquet",
    wildcard_constraints:
        experiment=r"\w+\.\w+",
        first=r"\d+",
        stop=r"\d+",
    params:
        call="simulation.monte_carlo:run_chunk",
        experiment="{experiment}",
        first=lambda wildcards: int(wildcards.first),
        stop=lambda wildcards: int(wildcards.stop),
        seed=config["seed"],
    resources:
        **LONG,
    log:
        f"{LOGS}/{{experiment}}/{{first}}-{{stop}}.log",
    run:
        run_job(input, output, params, log)
