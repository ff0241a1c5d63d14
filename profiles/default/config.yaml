# Snakemake reads these for every run of this workflow.

# Each rule starts its own process (covdyn.studies.jobs), so Snakemake need not start itself again.
force-use-threads: true
rerun-incomplete: true
# Compare inputs of up to 1 GB by content, so that touching one rebuilds nothing.
max-checksum-file-size: 1000000000
# The default starts a solver at every step, and jobs here all have one thread.
scheduler: greedy
