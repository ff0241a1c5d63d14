# How rules are written
#
# Each has a docstring and a log, under {LOGS}/<study>/ or {DERIVED}/logs/, and ends with
#     run:
#         run_job(input, output, params, log)
# which calls the function named by the parameter `call` ("module:function" under covdyn.studies),
# with the rule's named inputs, outputs and other parameters as keywords. It then stamps the outputs,
# and the stamps decide what reruns. A job takes about 0.1 s to start, so each figure has its own.
#
# A job that takes more than a few seconds has `resources: **LONG`; cluster.smk groups the jobs
# by that. Users' files enter through `own_files`.
#
# For `snakemake --lint`: paths are f-strings, and functions go here or in <study>_common.smk.
import glob
import os
import sys
from pathlib import Path

from snakemake.utils import update_config

from covdyn._errors import InputError
from covdyn.studies import catalog
from covdyn.studies.data.download import Downloader
from covdyn.studies.data.pins import load_pins
from covdyn.studies.data.resolve import Resolver
from covdyn.studies.run import digests, jobs, snakemake_adapter
from covdyn.studies.run.code_digests import CodeDigests
from covdyn.studies.run.settings import check_config
from covdyn.studies.run.stamps import Stamps

# Snakemake spreads the work over the cores, and a threaded BLAS could change the last digits.
for library in ("OMP_NUM", "OPENBLAS_NUM", "MKL_NUM", "VECLIB_MAXIMUM"):
    os.environ[f"{library}_THREADS"] = "1"
# Fits free and take the same few megabytes over and over; keep glibc from returning them each time.
os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(2**26))
os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(2**24))


def refuse(message):
    print(f"covdyn: error: {message}", file=sys.stderr)
    sys.exit(2)


PROJECT = Path(workflow.basedir)
DIGESTS = digests.Digests(digests.STORE)
STAMPS = Stamps(Path.cwd(), PROJECT, DIGESTS, CodeDigests(DIGESTS))
DATA_CHECKSUMS = {}  # for the run's record
try:
    check_config(config, PROJECT / "workflow/config.schema.yaml")
    snakemake_adapter.decide_by(STAMPS, workflow)
except InputError as error:
    refuse(error)

QUICK = config["quick"]
if QUICK:
    update_config(config, config["quick_settings"])

RESULTS = catalog.results_folder(QUICK)
WORK = f"{RESULTS}/work"
LOGS = f"{RESULTS}/logs"
DERIVED = "data/derived"
PINS = load_pins(PROJECT / "data/sources.yaml")


def minutes(wildcards):
    """A group asks the cluster for the sum. Jobs on the pinned data take well under a minute."""
    own = wildcards.get("name") in OWN_TICKS or wildcards.get("set") in OWN_SETS
    return 30 if own else 10


LONG = {"runtime": minutes, "mem_mb": 2000, "long_job": 1}


def run_job(input, output, params, log):
    jobs.run_job(snakemake_adapter.recipe_of(input, output, params), Path(log[0]), STAMPS)


def table(name):
    return {suffix: f"{RESULTS}/{name}.{suffix}" for suffix in ("csv", "tex")}


def figure(name):
    return {suffix: f"{RESULTS}/{name}.{suffix}" for suffix in ("pdf", "png")}


def several(kind, study, items):
    """The files of items that share their inputs, and so one job. `items` is a list, or words."""
    names = items.split() if isinstance(items, str) else items
    files = [kind(f"{study}/{name}") for name in names]
    return {suffix: [paths[suffix] for paths in files] for suffix in files[0]}


def figure_number(wildcards):
    return int(wildcards.number)


def one_of(names):
    return "|".join(names)


def say(message):
    if workflow.is_main_process:
        print(message, file=sys.stderr, flush=True)


def mirrors():
    """A relative folder is looked for from the working directory and from the checkout."""
    listed = config["data"]["mirrors"]
    if (chosen := os.environ.get("COVDYN_DATA_MIRROR")) is not None:
        listed = filter(None, chosen.split(os.pathsep))
    folders = [base / Path(name).expanduser() for name in listed for base in (Path.cwd(), PROJECT)]
    return list(dict.fromkeys(folder.resolve() for folder in folders))


def downloader():
    if config["data"]["offline"] or os.environ.get("COVDYN_OFFLINE", "") not in ("", "0"):
        return None
    return Downloader(config["data"]["timeout"], config["data"]["retries"])


def data_checksum(path):
    DATA_CHECKSUMS[str(path)] = DIGESTS.of(Path(path))
    return DATA_CHECKSUMS[str(path)]


RESOLVER = Resolver(PINS, Path("data/raw"), mirrors(), downloader(), say, data_checksum)


def source(name):
    try:
        return RESOLVER.resolve(name, look_only=not snakemake_adapter.is_running(workflow))
    except InputError as error:
        refuse(error)


def raw_files(name):
    return [str(path) for path in source(name).files]


def source_facts(name):
    return source(name).as_parameter()


def stand_in_seed(name):
    return 0 if source(name).files else config["seed"]


def own_files(patterns, key):
    """The user's files that match the patterns under that key of the config."""
    files = []
    for pattern in map(os.path.expanduser, patterns):
        found = [pattern] if os.path.isfile(pattern) else glob.glob(pattern, recursive=True)
        if not (found := sorted(filter(os.path.isfile, found))):
            refuse(f"no file matches {pattern!r}, in {key}")
        files += found
    for path in files:
        data_checksum(path)
    return list(dict.fromkeys(files))


def chunks(experiment, folder=None):
    """The files of an experiment's draws, named by their replications."""
    settings = config["monte_carlo"][experiment]
    total, size = settings["replications"], settings["chunk"]
    return [
        f"{WORK}/{folder or experiment}/{first}-{min(first + size, total)}.parquet"
        for first in range(0, total, size)
    ]
