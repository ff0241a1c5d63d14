COMPARISON = {
    key: value
    for key, value in config["comparison"].items()
    if key not in ("own", "sets", "backtest", "benchmark")
}
OWN_SETS = config["comparison"]["own"]
PAGE_TABLES = ("ranking", "losses", "diebold_mariano", "problems")
MATRIX_SETS = [name for name in catalog.COMPARED_SETS if name not in catalog.PANELS]
OVERVIEWS = {
    "overview": MATRIX_SETS,
    "overview_daily": [name for name in catalog.COMPARED_SETS if name in catalog.PANELS],
}
BACKTESTED_SETS = catalog.COMPARED_SETS | catalog.BENCHMARK_SETS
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
    **{name: {"rcov": f"{DERIVED}/rcov/{name}.parquet"} for name in MATRIX_SETS},
    **{name: {"returns": f"{DERIVED}/panels/{name}.parquet"} for name in catalog.PANELS},
    **{f"own/{name}": own_inputs(name, given) for name, given in OWN_SETS.items()},
}
for name in set(catalog.COMPARED_SETS) & set(catalog.INTRADAY_SETS):
    SET_INPUTS[name]["returns"] = f"{DERIVED}/returns/{name}.parquet"
SET_INPUTS["nss_dow10"] |= SET_INPUTS["dow_sessions"]


def set_matrices(wildcards):
    return [path for kind, path in SET_INPUTS[wildcards.set].items() if kind == "rcov"]


def set_returns(wildcards):
    return [path for kind, path in SET_INPUTS[wildcards.set].items() if kind == "returns"]


def set_design(wildcards):
    """A user's set has the defaults of `covdyn compare`, whatever the pinned ones have."""
    if wildcards.set in catalog.COMPARED_SETS:
        return COMPARISON | config["comparison"]["sets"].get(wildcards.set, {})
    given = OWN_SETS[wildcards.set.removeprefix("own/")]
    return {k: v for k, v in given.items() if k not in ("files", "assets", "reading", "realized")}


def backtest_design(wildcards):
    refit = (COMPARISON | config["comparison"]["sets"].get(wildcards.set, {}))["refit"]
    return {"refit": refit} | config["comparison"]["backtest"]


def benchmark_panel(name):
    return PINS[catalog.PANELS[name]]["panels"][name]


def own_set_files(wildcards):
    return own_files(OWN_SETS[wildcards.name]["files"], f"comparison.own.{wildcards.name}.files")


def saved_comparisons(*sets):
    names = ["facts.json", *(f"{name}.parquet" for name in PAGE_TABLES)]
    return [f"{WORK}/comparison/{each}/{name}" for each in sets for name in names]


def listed_sets(wildcards):
    pinned = [] if wildcards.folder.endswith("own") else list(catalog.COMPARED_SETS)
    return [*(f"own/{name}" for name in OWN_SETS), *pinned]
