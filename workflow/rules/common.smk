# Every rule runs scripts/call.py, which calls the function named by the parameter `call` with the
# rule's inputs, outputs and other parameters as keywords.
import atexit
import glob
import os
import sys
from pathlib import Path

from snakemake.utils import update_config

from covdyn.studies import catalog
from covdyn.studies.data.download import Downloader
from covdyn.studies.data.pins import load_pins
from covdyn.studies.data.resolve import Resolver
from covdyn.studies.jobs import call

# Fits free and take the same few megabytes over and over; keep glibc from returning them each time.
os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(2**26))
os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(2**24))

QUICK = config["quick"]
if QUICK:
    update_config(config, config["quick_settings"])

PROJECT = Path(workflow.basedir)
RESULTS = catalog.results_folder(QUICK)
WORK = f"{RESULTS}/work"
LOGS = f"{RESULTS}/logs"
DERIVED = "data/derived"
PINS = load_pins(PROJECT / "data/sources.yaml")


def table(name):
    return {suffix: f"{RESULTS}/{name}.{suffix}" for suffix in ("csv", "tex")}


def figure(name):
    return {suffix: f"{RESULTS}/{name}.{suffix}" for suffix in ("pdf", "png")}


def several(kind, study, items):
    """The files of items that share their inputs, and so one job. `items` is a list, or words."""
    names = items.split() if isinstance(items, str) else items
    files = [kind(f"{study}/{name}") for name in names]
    return {suffix: [paths[suffix] for paths in files] for suffix in files[0]}


def one_of(names):
    return "|".join(names)


def say(message):
    if workflow.is_main_process:
        print(message, file=sys.stderr, flush=True)


def mirrors():
    """A relative folder is looked for from the working directory and from the checkout."""
    listed = config["data"]["mirrors"]
    if "COVDYN_DATA_MIRROR" in os.environ:
        listed = filter(None, os.environ["COVDYN_DATA_MIRROR"].split(os.pathsep))
    folders = [base / Path(name).expanduser() for name in listed for base in (Path.cwd(), PROJECT)]
    return list(dict.fromkeys(folder.resolve() for folder in folders))


def downloader():
    if config["data"]["offline"] or os.environ.get("COVDYN_OFFLINE", "") not in ("", "0"):
        return None
    return Downloader(config["data"]["timeout"], config["data"]["retries"])


RESOLVER = Resolver(PINS, Path("data/raw"), mirrors(), downloader(), say)


def source(name):
    running = workflow.is_main_process and workflow.executor_plugin and not workflow.dryrun
    return RESOLVER.resolve(name, look_only=not running)


def raw_files(name):
    """Ancient, because the digest in `source_facts` follows their content, whatever their dates."""
    return [ancient(str(path)) for path in source(name).files]


def source_facts(name):
    return source(name).as_parameter()


def stand_in_seed(name):
    return 0 if source(name).files else config["seed"]


# Snakemake's own hooks do not run when there is nothing to do.
@atexit.register
def name_the_sources():
    if summary := RESOLVER.summary():
        say(summary)
