"""The quick workflow on a real Slurm. docs/cluster.md says how to turn this on."""

import os
import shlex

import pytest

from runs import last_record, replicate, tables

pytestmark = pytest.mark.skipif(
    not os.environ.get("COVDYN_TEST_SLURM"), reason="submits jobs; set COVDYN_TEST_SLURM=1"
)


def test_a_cluster_makes_the_same_tables_from_grouped_jobs(tmp_path):
    local, cluster = tmp_path / "local", tmp_path / "cluster"
    polling = ["--slurm-init-seconds-before-status-checks", "3"]
    polling += ["--seconds-between-status-checks", "2"]
    own = shlex.split(os.environ.get("COVDYN_TEST_SLURM_OPTIONS", ""))
    replicate(cluster, "", "--slurm", "--", *polling, *own)
    replicate(local, "", "--cores", "2")
    assert len(tables(local)) > 100
    assert tables(cluster) == tables(local)

    log = "".join(path.read_text() for path in (cluster / ".snakemake/log").iterdir())
    jobs = sum(study["jobs"] for study in last_record(cluster)["studies"].values())
    assert 0 < log.count("submitted with SLURM jobid") < jobs / 2
