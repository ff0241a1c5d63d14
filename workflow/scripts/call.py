from covdyn.studies.jobs import run

run(snakemake)
