COMPARISON = {key: value for key, value in config["comparison"].items() if key != "own"}
OWN_SETS = config["comparison"]["own"]
PAGE_TABLES = ("ranking", "losses", "diebold_mariano", "problems")
# A pinned set goes by its name, and a user's by own/<name>.
ANY_SET = one_of([*catalog.COMPARED_SETS, *(f"own/{name}" for name in OWN_SETS)])


def own_inputs(name, given):
    if "realized" not in given:
        return {kind: f"{DERIVED}/own_daily/{name}/{kind}.parquet" for kind in ("rcov", "returns")}
    if "reading" in given:
        refuse(f"comparison.own.{name} has both reading and realized; ticks take realized alone")
    chosen = {"assets": given["assets"]} if "assets" in given else {}
    key = f"comparison.own.{name}.files"
    return own_ticks(f"comparison_{name}", given["files"], key, given["realized"] | chosen)


SET_INPUTS = {
    **{name: {"rcov": f"{DERIVED}/rcov/{name}.parquet"} for name in catalog.COMPARED_SETS},
    **{f"own/{name}": own_inputs(name, given) for name, given in OWN_SETS.items()},
}
for name in set(catalog.COMPARED_SETS) & set(catalog.INTRADAY_SETS):
    SET_INPUTS[name]["returns"] = f"{DERIVED}/returns/{name}.parquet"


def set_matrices(wildcards):
    return SET_INPUTS[wildcards.set]["rcov"]


def set_returns(wildcards):
    return [path for kind, path in SET_INPUTS[wildcards.set].items() if kind == "returns"]


def set_design(wildcards):
    """A user's set has the defaults of `covdyn compare`, whatever the pinned ones have."""
    if wildcards.set in catalog.COMPARED_SETS:
        return COMPARISON
    given = OWN_SETS[wildcards.set.removeprefix("own/")]
    return {k: v for k, v in given.items() if k not in ("files", "assets", "reading", "realized")}


def own_set_files(wildcards):
    return own_files(OWN_SETS[wildcards.name]["files"], f"comparison.own.{wildcards.name}.files")


def saved_comparisons(*sets):
    names = ["facts.json", *(f"{name}.parquet" for name in PAGE_TABLES)]
    return [f"{WORK}/comparison/{each}/{name}" for each in sets for name in names]


def listed_sets(wildcards):
    pinned = [] if wildcards.folder.endswith("own") else list(catalog.COMPARED_SETS)
    return [*(f"own/{name}" for name in OWN_SETS), *pinned]
