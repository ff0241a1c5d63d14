def several(kind, study, items):
    """The files of tables or figures that share their inputs, and so one job's start-up."""
    files = [kind(f"{study}/{item}") for item in items.split()]
    return {suffix: [paths[suffix] for paths in files] for suffix in files[0]}
