from covdyn.studies.notebooks import needs as notebook_needs

CHAPTERS = list(dict.fromkeys([*catalog.CITATIONS, *catalog.TABLES]))
REPORTED_MATRICES = (*catalog.INTRADAY_SETS, "nss_dow10", "application1")


def notebook_source(wildcards):
    return str(PROJECT / f"paper/notebooks/{wildcards.study}.py")


def notebook_data(wildcards):
    return [f"{DERIVED}/{name}" for name in notebook_needs.files(Path(notebook_source(wildcards)))]
