# covdyn's workflow. `covdyn replicate` runs it, and so does `snakemake --cores 2`.
from snakemake.utils import min_version

min_version("9.27")


configfile: f"{workflow.basedir}/workflow/config.yaml"


include: "workflow/rules/common.smk"
include: "workflow/rules/run.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/realized_common.smk"
include: "workflow/rules/data_ticks.smk"
include: "workflow/rules/monte_carlo.smk"
include: "workflow/rules/realized.smk"
include: "workflow/rules/matrix_f_common.smk"
include: "workflow/rules/matrix_f_simulations.smk"
include: "workflow/rules/matrix_f_applications.smk"
include: "workflow/rules/multiplicative.smk"
include: "workflow/rules/vector_har.smk"
include: "workflow/rules/exp_har.smk"
include: "workflow/rules/inference.smk"
include: "workflow/rules/comparison_common.smk"
include: "workflow/rules/comparison.smk"
include: "workflow/rules/comparison_checks.smk"
include: "workflow/rules/scorecard.smk"
include: "workflow/rules/report_common.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/cluster.smk"


rule all:
    default_target: True
    input:
        catalog.files_of(list(catalog.targets(QUICK)), QUICK),
