"""The quick workflow on Slurm. docs/cluster.md says how to run it on a real one."""

import os
import re
import shlex

import pytest

from runs import last_record, replicate, tables
from support import ROOT

PROFILE = ROOT / "workflow/profiles/slurm"


def test_the_jobs_fall_into_a_few_groups_that_do_not_wait_for_each_other(tmp_path):
    listing = replicate(tmp_path, "", "--dry-run", "--", "--profile", PROFILE)
    jobs = int(re.search(r"^total\s+(\d+)", listing, re.MULTILINE)[1])
    alone = re.findall(r"^rule (\w+):", listing, re.MULTILINE)
    assert set(alone) <= {"paper", "all"}
    assert 0 < listing.count("Group job") < jobs / 10


@pytest.mark.skipif(
    not os.environ.get("COVDYN_TEST_SLURM"), reason="submits jobs; set COVDYN_TEST_SLURM=1"
)
def test_a_cluster_makes_the_same_tables_from_grouped_jobs(tmp_path):
    local, cluster = tmp_path / "local", tmp_path / "cluster"
    own = shlex.split(os.environ.get("COVDYN_TEST_SLURM_OPTIONS", ""))
    replicate(cluster, "", "--slurm", "--", *own)
    replicate(local, "", "--cores", "2")
    assert len(tables(local)) > 100
    assert tables(cluster) == tables(local)

    log = "".join(path.read_text() for path in (cluster / ".snakemake/log").iterdir())
    jobs = sum(study["jobs"] for study in last_record(cluster)["studies"].values())
    assert 0 < log.count("submitted with SLURM jobid") < jobs / 10
