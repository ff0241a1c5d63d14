# A user's tick files become daily matrices month by month; the rules are in data_ticks.smk.
import functools
import hashlib
import json
import re

OWN = f"{DERIVED}/own"
OWN_TICKS = {}
# Only these say which rows belong to which day, so only these make a file be read again.
SORTING = "session exchange tz input_tz assets date_order decimal bar_stamp".split()


def own_ticks(name, patterns, key, settings, trades_only=False):
    """Add a set, and return its files. `settings` are keywords of `realized_covariance`."""
    OWN_TICKS[name] = {
        "patterns": patterns,
        "key": key,
        "settings": dict(settings),
        "trades_only": trades_only,
    }
    return {kind: f"{OWN}/{name}/{kind}.parquet" for kind in ("rcov", "returns")}


@functools.cache
def tick_files(name):
    """The set's files, by a label that stays the same when others are added."""
    files = own_files(OWN_TICKS[name]["patterns"], OWN_TICKS[name]["key"])
    RESOLVER.other_sources[name] = f"{len(files):,} files of your own"
    stems = [re.sub(r"[^A-Za-z0-9]+", "_", Path(file).name)[:40] for file in files]
    digests = [hashlib.sha256(os.fsencode(str(file))).hexdigest()[:12] for file in files]
    return {f"{stem}-{digest}": file for stem, digest, file in zip(stems, digests, files)}


def tick_file(wildcards):
    return tick_files(wildcards.name)[wildcards.label]


def tick_settings(wildcards):
    return OWN_TICKS[wildcards.name]["settings"]


def sorting_settings(wildcards):
    return {key: value for key, value in tick_settings(wildcards).items() if key in SORTING}


def sorted_files(wildcards):
    return [f"{OWN}/{wildcards.name}/files/{label}" for label in tick_files(wildcards.name)]


@functools.lru_cache(maxsize=8)
def parsed(text):
    return json.loads(text)


def tick_plan(wildcards):
    """Not through the checkpoint, or every month would be redone whenever the plan is."""
    return parsed(Path(f"{OWN}/{wildcards.name}/plan.json").read_text(encoding="utf-8"))


def month_plan(wildcards):
    return tick_plan(wildcards)["months"][wildcards.month]


def month_files(kind):
    def files(wildcards):
        checkpoints.own_ticks_plan.get(name=wildcards.name)
        months = sorted(tick_plan(wildcards)["months"])
        return [f"{OWN}/{wildcards.name}/months/{month}.{kind}.parquet" for month in months]

    return files
