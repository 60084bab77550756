"""The Slurm profile on a real single-node cluster, on loopback. Opt in with CATCHBOOK_SLURM=1.

Needs Debian's slurm-wlm and munge, envs/requirements-slurm.txt, and root.
"""

import os
import re
import shutil
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import pytest
from support.workflow import checkout, contents, snakemake, stock, study

from catchbook.settings.closed_loop import BUILT_IN

pytestmark = pytest.mark.skipif(
    not os.environ.get("CATCHBOOK_SLURM"), reason="set CATCHBOOK_SLURM=1 to start a local Slurm"
)

CONFIG = """\
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=root
AuthInfo=socket={home}/munge.socket
StateSaveLocation={home}
SlurmdSpoolDir={home}/spool
SlurmctldPidFile={home}/controller.pid
SlurmdPidFile={home}/node.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MinJobAge=600
SelectType=select/cons_tres
SlurmdParameters=config_overrides
NodeName={host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=all Nodes=ALL Default=YES State=UP
"""


@pytest.fixture
def cluster(monkeypatch):
    with tempfile.TemporaryDirectory() as scratch:
        home = Path(scratch)
        home.chmod(0o755)
        (home / "slurm.conf").write_text(
            CONFIG.format(home=home, host=socket.gethostname().split(".")[0])
        )
        (home / "munge.key").write_bytes(os.urandom(128))
        (home / "munge.key").chmod(0o600)
        monkeypatch.setenv("SLURM_CONF", str(home / "slurm.conf"))
        # The executor clears SLURM_* variables, and a client without its configuration would ask
        # DNS for one. These wrappers keep every client on this cluster.
        for client in (
            "sbatch",
            "srun",
            "squeue",
            "sinfo",
            "scancel",
            "scontrol",
            "sacct",
            "sacctmgr",
        ):
            script = f'#!/bin/sh\nSLURM_CONF={home}/slurm.conf exec {shutil.which(client)} "$@"\n'
            (home / client).write_text(script)
            (home / client).chmod(0o755)
        monkeypatch.setenv("PATH", f"{home}{os.pathsep}{os.environ['PATH']}")
        files = [
            f"--{name}={home}/munge.{end}"
            for name, end in (
                ("socket", "socket"),
                ("key-file", "key"),
                ("pid-file", "pid"),
                ("seed-file", "seed"),
            )
        ]
        daemons = []
        try:
            for command in (
                ["munged", "--foreground", *files],
                ["slurmctld", "-D"],
                ["slurmd", "-D"],
            ):
                daemons.append(subprocess.Popen(command))
                time.sleep(2)
            assert subprocess.getoutput("sinfo --noheader --format=%t") == "idle"
            yield
        finally:
            for daemon in reversed(daemons):
                daemon.terminate()
                daemon.wait()


def same_on_slurm(tmp_path, prepare, target):
    """Builds the target here and on the cluster, and gives the cluster's output."""
    local, remote = (checkout(tmp_path / name, ("a",)) for name in ("local", "remote"))
    for folder in (local, remote):
        prepare(folder)
    snakemake(local, target)
    options = ["--slurm-status-command=squeue", "--slurm-init-seconds-before-status-checks=5"]
    output = snakemake(remote, target, "--profile=workflow/profiles/slurm", *options)
    assert contents(remote) == contents(local)
    return output


def test_a_study_on_slurm_equals_the_local_one(cluster, tmp_path):
    output = same_on_slurm(tmp_path, study, "results/simulation/small/errors.csv")
    assert output.count("has been submitted with SLURM jobid") == 3


def test_a_closed_loop_on_slurm_equals_the_local_one(cluster, tmp_path):
    design = {
        "replicates": 27,
        "years": 4,
        "operating_models": {"base": {}},
        "procedures": dict.fromkeys(BUILT_IN.keys() - {"model-40-10"}),
    }
    target = "results/a/closed_loop/performance.csv"
    output = same_on_slurm(tmp_path, lambda folder: stock(folder, "a", closed_loop=design), target)
    assert len(re.findall(r"SLURM jobid \d+ \(log: \S*simulate_management", output)) == 2
