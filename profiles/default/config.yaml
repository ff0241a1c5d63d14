# Snakemake reads these for every run of this workflow.

# Each rule starts its own process (covdyn.studies.run.jobs), so Snakemake need not start itself again.
force-use-threads: true
rerun-incomplete: true
# covdyn's stamps decide what is out of date (docs/workflow.md), so Snakemake need compare nothing.
rerun-triggers: mtime
max-checksum-file-size: 0
# The default starts a solver at every step, and jobs here all have one thread.
scheduler: greedy
