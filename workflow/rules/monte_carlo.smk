def chunks(experiment):
    """The files of an experiment's draws, named by their replications."""
    settings = config["monte_carlo"][experiment]
    total, size = settings["replications"], settings["chunk"]
    return [
        f"{WORK}/{experiment}/{first}-{min(first + size, total)}.parquet"
        for first in range(0, total, size)
    ]


rule monte_carlo:
    """Run some replications of every design of an experiment."""
    output:
        draws=WORK + "/{experiment}/{first}-{stop}.parquet",
    wildcard_constraints:
        experiment=r"\w+\.\w+",
        first=r"\d+",
        stop=r"\d+",
    params:
        call=lambda wildcards: call("monte_carlo:run_chunk", wildcards.experiment),
        experiment="{experiment}",
        first=lambda wildcards: int(wildcards.first),
        stop=lambda wildcards: int(wildcards.stop),
        seed=config["seed"],
    log:
        LOGS + "/{experiment}/{first}-{stop}.log",
    script:
        "../scripts/call.py"
