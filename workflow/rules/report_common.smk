from covdyn.studies import notebook_needs
from covdyn.studies.code_hash import code_hash

CHAPTERS = list(dict.fromkeys([*catalog.PAPERS, *catalog.TABLES]))
REPORTED_MATRICES = (*catalog.INTRADAY_SETS, "nss_dow10", "application1")


def notebook_source(wildcards):
    return str(PROJECT / f"paper/notebooks/{wildcards.study}.py")


def notebook_data(wildcards):
    return [f"{DERIVED}/{name}" for name in notebook_needs.files(Path(notebook_source(wildcards)))]


def notebook_call(wildcards):
    """A notebook reruns when the part of the library that it names changes."""
    modules = notebook_needs.modules(Path(notebook_source(wildcards)))
    return f"{call('notebooks:execute')}#{code_hash(*modules)}"
