# Long jobs start first, so that no core is left idle at the end. Short ones are put in groups, for
# a cluster. A group must not come both before and after a long job, so each stage has its own.
def stage_of(outputs):
    if any(path.startswith((DERIVED, WORK)) for path in outputs):
        return "prepare"
    return "report" if any(Path(path).parent == Path(RESULTS) for path in outputs) else "exhibits"


for each in workflow.rules:
    if "long_job" in each.resources:
        each.priority = each.priority or 1
    elif each.output:
        each.group = each.group or stage_of(each.output)
