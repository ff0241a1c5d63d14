from covdyn.studies.data.resolve import Source
from covdyn.studies.matrix_f.sectors import SECTORS, all_tickers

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


TAQ = SETTINGS["taq"]
TAQ_SETTINGS = {"session": "09:30-16:00", "tz": "America/New_York", **TAQ["cleaning"]}
TARVM_STOCKS = {"estimator": "tarvm", "project": False, **SETTINGS["tarvm"]["stocks"]}


def own_taq(name, key, settings):
    """The matrices of the user's trades under that key of matrix_f.taq, if there are any."""
    files = own_ticks(name, TAQ[key], f"matrix_f.taq.{key}", TAQ_SETTINGS | settings, trades_only=True)
    return [files["rcov"]] if TAQ[key] else []


OWN_KERNELS = own_taq(
    "taq_application1", "application1", {"estimator": "composite-kernel", "assets": ["HPQ", "IBM", "MSFT"]}
)
try:
    TICKERS = all_tickers(TAQ["tickers"]) if TAQ["files"] else []
except InputError as error:
    refuse(error)
OWN_SECTORS = own_taq("taq", "files", {**TARVM_STOCKS, "assets": TICKERS})


def sector_matrices(wildcards):
    if not OWN_SECTORS:
        RESOLVER.other_sources["taq"] = "not public, so a market is simulated"
    return OWN_SECTORS


NAMED_FILE = SETTINGS["application1"]["file"]
if NAMED_FILE and OWN_KERNELS:
    refuse("matrix_f.application1.file and matrix_f.taq.application1 are both given; choose one")


def application1_files(wildcards):
    if not NAMED_FILE:
        return raw_files("crk_dow30")
    RESOLVER.other_sources["application1"] = f"your own file, {NAMED_FILE}"
    return own_files([glob.escape(NAMED_FILE)], "matrix_f.application1.file")


def application1_source(wildcards):
    """With a file of the user's, the pin only says what the paper's data are like."""
    return Source("crk_dow30", PINS["crk_dow30"]).as_parameter() if NAMED_FILE else source_facts("crk_dow30")
