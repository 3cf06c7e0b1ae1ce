"""The job scripts, on a real Slurm of one node in a network namespace of its own."""
import os
import re
import shutil
import socket
import subprocess
from pathlib import Path

import pytest
from program import (ENVIRONMENT, PATIENCE, PROGRAM, ROOT, dataset, differences, higgs_scan, journal_bytes, run,
                     wait_for)

SCRIPTS = ROOT / "slurm"
CONFIGURATION = """
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmUser=root
AuthType=auth/none
CredType=cred/none
AuthInfo=cred_expire=5
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
StateSaveLocation={folder}
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
SlurmctldLogFile={folder}/slurmctld.log
SlurmdLogFile={folder}/slurmd.log
NodeName={host} NodeAddr=127.0.0.1 CPUs=4
PartitionName=all Nodes=ALL Default=YES State=UP
"""
# Slurm resolves no address unless an interface other than the loopback has one.
NETWORK = """
ip link set lo up
ip link add node type dummy 2>/dev/null || ip link add node type veth peer name peer
ip address add 127.0.0.2/32 dev node
ip link set node up
echo ready
exec cat
"""


class Slurm:
    def __init__(self, folder):
        self.environment = ENVIRONMENT | {"SLURM_CONF": str(folder / "slurm.conf"), "DECAYSCAN": PROGRAM}
        host = socket.gethostname().split(".")[0]
        (folder / "slurm.conf").write_text(CONFIGURATION.format(host=host, folder=folder))
        network = subprocess.Popen(["unshare", "-n", "sh", "-ec", NETWORK],
                                   stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert network.stdout.readline() == b"ready\n"
        self.enter = ["nsenter", "-t", str(network.pid), "-n"]
        self.processes = [network] + [
            subprocess.Popen([*self.enter, daemon, "-D"], env=self.environment, stderr=subprocess.DEVNULL)
            for daemon in ("slurmctld", "slurmd")]

    def __call__(self, *words):
        return subprocess.run([*self.enter, *map(str, words)], env=self.environment, stdout=subprocess.PIPE, text=True,
                              timeout=PATIENCE, check=True).stdout.strip()

    def field(self, job, name):
        return re.search(rf"\b{name}=(\S+)", self("scontrol", "show", "job", job))[1]

    def end_state(self, job):
        wait_for(lambda: self.field(job, "JobState") not in ("PENDING", "RUNNING", "COMPLETING"), pause=0.2)
        return self.field(job, "JobState")

    def stop(self):
        try:
            self("scancel", "--user=root")
            wait_for(lambda: not self("squeue", "--noheader"), pause=0.2)
        finally:
            for process in reversed(self.processes):
                process.terminate()
                process.wait(PATIENCE)


@pytest.fixture(scope="module")
def slurm(tmp_path_factory):
    tools = all(map(shutil.which, ("slurmctld", "slurmd", "sbatch", "ip", "unshare", "nsenter")))
    if os.geteuid() != 0 or not tools or subprocess.run(["unshare", "-n", "true"]).returncode:
        pytest.skip("needs root, network namespaces and the packages of './bootstrap tools'")
    cluster = Slurm(tmp_path_factory.mktemp("slurm"))
    yield cluster
    cluster.stop()


def logs():
    return "".join(log.read_text() for log in sorted(Path().glob("slurm-*.out")))


def test_a_hybrid_job_requeues_itself_and_the_rerun_follows(slurm):
    # Enough that the scan is still running when the signal comes, however quick a point is.
    each = float(re.search(r"(\S+) s per point", run(higgs_scan(4000), "--dry-run").stdout.replace("(", ""))[1])
    points = max(4000, round(8 / each))
    run(higgs_scan(points), "-o", "unbroken.h5")
    scan = slurm("sbatch", "--parsable", "--ntasks=2", "--cpus-per-task=2", SCRIPTS / "scan.sbatch", "scan.toml",
                 "out.h5", "--checkpoint", 0.01)
    rerun = slurm("sbatch", "--parsable", f"--dependency=afterok:{scan}", "--ntasks=2", SCRIPTS / "rerun.sbatch",
                  "out.h5", "--points", points - 1)
    wait_for(lambda: journal_bytes() or "decayscan:" in logs())
    # What --signal sends before the time limit, whose least value of a minute is too long to wait for.
    slurm("scancel", "--batch", "--signal=USR1", scan)
    assert slurm.end_state(rerun) == "COMPLETED", logs()
    assert slurm.field(scan, "Restarts") == "1" and "resuming with" in logs()
    assert dataset("out.h5", "points/precision").tolist() == [1] * (points - 1) + [2]
    resumed, unbroken = (dataset(name, "channels/nlo")[:, :-1].tobytes() for name in ("out.h5", "unbroken.h5"))
    assert resumed == unbroken


def test_a_job_with_bad_input_is_not_queued_again(slurm):
    job = slurm("sbatch", "--parsable", SCRIPTS / "scan.sbatch", "absent.toml", "out.h5")
    assert (slurm.end_state(job), slurm.field(job, "ExitCode"), slurm.field(job, "Restarts")) == ("FAILED", "2:0", "0")


def test_a_job_array_and_its_merge(slurm):
    run(higgs_scan(10), "-o", "whole.h5")
    merge = slurm(SCRIPTS / "submit-array", 3, "scan.toml", "my results.h5")
    assert slurm.end_state(merge) == "COMPLETED", logs()
    assert differences("my results.h5", "whole.h5") == []
