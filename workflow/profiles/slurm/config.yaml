# covdyn replicate --slurm, or snakemake --profile workflow/profiles/slurm
executor: slurm
jobs: 50
# Each rule has one thread. This is how many jobs of a group run side by side.
cores: 2
latency-wait: 60
# The plugin's 40 s before it first asks is longer than most submissions take.
slurm-init-seconds-before-status-checks: 5
seconds-between-status-checks: 5

# For the short rules. The others ask for more (LONG in rules/common.smk).
default-resources:
  mem_mb: 1000
  runtime: 3m
  # slurm_account: mine
  # slurm_partition: short

# The jobs are in these groups (rules/cluster.smk). So many chains of them make one submission.
group-components:
  prepare: 50
  simulate: 10
  estimate: 8
  exhibits: 50
  report: 10
