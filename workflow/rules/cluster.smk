# Long jobs start first, so that no core is left idle at the end. On a cluster each submission starts
# Snakemake twice, so jobs go in groups. No group may come both before and after another.
def stage_of(outputs):
    if any(path.startswith((DERIVED, WORK)) for path in outputs):
        return "prepare"
    return "report" if any(Path(path).parent == Path(RESULTS) for path in outputs) else "exhibits"


def long_stage_of(rule):
    """The work on users' tick files may take hours, and is submitted job by job."""
    if rule.name == "monte_carlo":
        return "simulate"
    alone = stage_of(rule.output) == "report" or rule.output[0].startswith(OWN)
    return None if alone else "estimate"


for each in workflow.rules:
    if "long_job" in each.resources:
        each.priority = each.priority or 1
        each.group = each.group or long_stage_of(each)
    elif each.output:
        each.group = each.group or stage_of(each.output)
