from covdyn.studies.matrix_f.sectors import SECTORS

SETTINGS = config["matrix_f"]
SECTOR_TITLES = {name: sector.title for name, sector in SECTORS.items()}

# For each group of assets: its matrices, and how they are fitted.
GROUPS = {
    "us_15min_3": (f"{DERIVED}/rcov/us_15min_3.parquet", {"q": 1}),
    "nss_dow10": (f"{DERIVED}/rcov/nss_dow10.parquet", {"q": 1, "assets": ["JPM", "IBM", "MSFT"]}),
    "application1": (f"{DERIVED}/rcov/application1.parquet", {"q": 3, "search_orders": True}),
    "coins": (f"{DERIVED}/tarvm/coins.parquet", {"q": "bic", "factors": "ratios"}),
    **{
        name: (f"{WORK}/matrix_f/tarvm_{name}.parquet", {"q": sector.q, "factors": sector.factors})
        for name, sector in SECTORS.items()
    },
}
COMPARED = {"application1": "Application 1", "coins": "Coins", **SECTOR_TITLES}


def matrices(wildcards):
    return GROUPS[wildcards.group][0]


def fits(*groups):
    return [f"{WORK}/matrix_f/fits_{group}.json" for group in groups]


def losses(*groups):
    return [f"{WORK}/matrix_f/losses_{group}.parquet" for group in groups]


def window(wildcards):
    return SETTINGS["windows"]["application1" if wildcards.group == "application1" else "application2"]


def taq_files(wildcards):
    files = own_files(SETTINGS["taq"]["files"], "matrix_f.taq.files")
    RESOLVER.other_sources["taq"] = (
        f"{len(files):,} files of your own" if files else "not public, so a market is simulated"
    )
    return files
