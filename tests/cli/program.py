"""Runs the program as a user would, and reads its files as a user would: with plain h5py."""
import contextlib
import csv
import os
import re
import signal
import subprocess
import time
from pathlib import Path

import h5py

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("DECAYSCAN", str(ROOT / "build/decayscan"))
SM = Path(__file__).with_name("sm.slha")
PATIENCE = 300  # Seconds until something that should have happened long ago counts as a hang.
ENVIRONMENT = os.environ | {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    # One node needs no search for a network, and what a killed rank leaves goes with the test's folder.
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_btl_vader_backing_directory": ".",
}
started = []


def start(*words, ranks=0, prefix=(), **options):
    launch = ["mpirun", "-n", str(ranks)] if ranks else []
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "stdin": subprocess.DEVNULL} | options
    command = [*prefix, *launch, PROGRAM, *map(str, words)]
    started.append(subprocess.Popen(command, text=True, env=ENVIRONMENT, **options))
    return started[-1]


def finish(process, code=0):
    stdout, stderr = process.communicate(timeout=PATIENCE)
    assert code is None or process.returncode == code, stderr
    return subprocess.CompletedProcess(process.args, process.returncode, stdout, stderr)


def run(*words, code=0, **options):
    return finish(start(*words, **options), code)


def refused(*words, **options):
    """The one line that bad input gets."""
    result = run(*words, code=2, **options)
    lines = [line for line in result.stderr.splitlines() if not line.startswith(("note:", "warning:"))]
    if options.get("ranks"):
        lines = [line for line in lines if line.startswith("decayscan:")]
    assert len(lines) == 1 and result.stdout == ""
    return lines[0]


def children(process):
    tasks = Path(f"/proc/{process.pid}/task").glob("*/children")
    with contextlib.suppress(OSError):
        return sorted(int(pid) for task in tasks for pid in task.read_text().split())
    return []


def kill(process):
    """kill -9 for a process and the ranks that it has started."""
    if process.poll() is None:
        process.send_signal(signal.SIGSTOP)
        for pid in children(process):
            with contextlib.suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
        process.kill()
    process.wait()


def wait_for(condition, process=None, pause=0.001):
    """Until the condition holds or the process has ended."""
    deadline = time.monotonic() + PATIENCE
    while not condition() and (process is None or process.poll() is None):
        assert time.monotonic() < deadline
        time.sleep(pause)


def rows(text):
    return list(csv.DictReader(text.splitlines(), delimiter="\t"))


def card(parameters, scan="", options='precision = "double"', name="scan.toml", base='base = "sm.slha"'):
    Path(name).write_text(f'model = "sm"\n{base}\n[scan]\n{scan}\n[parameters]\n{parameters}\n[options]\n{options}\n')
    return name


def higgs_scan(points, **keywords):
    """Across the thresholds of the Higgs boson's decays. The first few points in a hundred fail."""
    return card(f'lambda = {{ from = -0.1, to = 3, steps = {points} }}', **keywords)


def long_scan(**keywords):
    """Enough points for each of three ranks to write some of the results file. Most of them fail at once."""
    return card('x = { from = 0, to = 100, steps = 20011 }\nlambda = "20 * sqrt(sin(x) - 0.998)"', **keywords)


def content(path, group="/"):
    """Every dataset, bit for bit."""
    datasets = {}

    def add(name, item):
        if isinstance(item, h5py.Dataset):
            value = item[()]
            plain = value if isinstance(value, bytes) else value.tolist() if item.dtype == object else value.tobytes()
            datasets[name] = (item.shape, plain)

    with h5py.File(path) as file:
        file[group].visititems(add)
    return datasets


def differences(path, other, group="/"):
    one, two = content(path, group), content(other, group)
    return sorted(name for name in one.keys() | two.keys() if one.get(name) != two.get(name))


def dataset(path, name):
    with h5py.File(path) as file:
        return file[name][()]


def recorded_options(path):
    return dict(zip(map(bytes.decode, dataset(path, "scan/options/name")), dataset(path, "scan/options/value")))


def journal_bytes(output="out.h5"):
    with contextlib.suppress(OSError):
        return sum(log.stat().st_size for log in Path(f"{output}.journal").glob("*.log"))
    return 0


def points_in_journal(output="out.h5"):
    found = re.search(r"unfinished  \w+: (\d+) of", run("show", output, code=None).stdout)
    return int(found[1]) if found else 0
