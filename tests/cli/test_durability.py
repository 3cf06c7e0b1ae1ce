"""Whatever ends a scan, --resume gives the content of an unbroken run."""
import os
import random
import re
import resource
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest
from program import (SM, card, children, dataset, differences, finish, higgs_scan, journal_bytes, kill, long_scan,
                     points_in_journal, refused, run, start, wait_for)

POINTS = 1500
SCAN = ("scan.toml", "-o", "out.h5", "--resume", "--checkpoint", 0.01, "--threads", 1)


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unbroken")
    shutil.copy(SM, folder)
    higgs_scan(POINTS, name=folder / "scan.toml")
    run("scan.toml", "-o", "out.h5", cwd=folder)
    return folder / "out.h5"


@pytest.fixture(autouse=True)
def same_card(own_folder):
    higgs_scan(POINTS)


def at_work(*words, **options):
    """A scan that has saved some points, and is far from its end."""
    higgs_scan(10**7)
    process = start(*(words or SCAN), **options)
    wait_for(journal_bytes, process)
    return process


def file_size_limit(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def test_twenty_kills(unbroken):
    generator = random.Random(5)
    saved, interruptions = 0, 0
    for moment in range(20):
        process = start(*SCAN, ranks=generator.choice([0, 0, 2, 3]))
        if moment % 6 == 0:  # While it starts.
            wait_for(Path("out.h5.journal").exists, process)
        elif moment < 17:  # While it computes.
            size = journal_bytes() + generator.randrange(20_000)
            wait_for(lambda: journal_bytes() > size, process)
        else:  # While it writes the results file.
            stale = set(Path().glob("out.h5.journal/*results*"))
            wait_for(lambda: set(Path().glob("out.h5.journal/*results*")) - stale, process)
        time.sleep(generator.random() * 0.008)
        kill(process)
        if Path("out.h5").exists():
            run(*SCAN)
            assert differences("out.h5", unbroken) == []
            os.remove("out.h5")
            saved = 0
        else:
            assert saved <= (saved := points_in_journal())
            interruptions += saved > 0
    assert interruptions >= 10
    result = run(*SCAN, ranks=2)
    assert saved == 0 or f"resuming with {saved} of" in result.stderr
    assert differences("out.h5", unbroken) == []
    assert not Path("out.h5.journal").exists()


@pytest.mark.parametrize("ranks", [0, 2])
@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGUSR1])
def test_a_signal_saves_what_is_done(number, ranks):
    process = at_work("scan.toml", "-o", "out.h5", "--checkpoint", 0.2, ranks=ranks)
    # One rank's signal is enough for all.
    os.kill(children(process)[-1] if ranks else process.pid, number)
    stderr = finish(process, code=3).stderr
    assert f"\n{points_in_journal()} of 10000000 points" in "\n" + stderr
    assert stderr.count("--resume continues it") == 1 and not Path("out.h5").exists()


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGUSR1])
def test_a_signal_to_mpirun_leaves_a_scan_that_resumes(number, unbroken):
    process = start(*SCAN, ranks=2)
    wait_for(journal_bytes, process)
    process.send_signal(number)
    finish(process, code=None)
    run(*SCAN)
    assert differences("out.h5", unbroken) == []


def test_a_write_that_fails_in_the_journal_or_in_the_results_file(unbroken):
    while points_in_journal() < POINTS:
        stderr = run(*SCAN, preexec_fn=file_size_limit(os.path.getsize(unbroken) - 1), code=1).stderr
        assert "cannot write: File too large; the work so far is kept" in stderr
    for size in (1000, 20_000, os.path.getsize(unbroken) // 2, os.path.getsize(unbroken) - 1):
        assert "results.tmp: cannot write" in run(*SCAN, preexec_fn=file_size_limit(size), code=1).stderr
    run(*SCAN)
    assert differences("out.h5", unbroken) == []


def test_each_rank_writes_its_own_part_of_the_results_file():
    run(long_scan(), "-o", "whole.h5")
    while points_in_journal() < len(dataset("whole.h5", "points/index")):
        run(*SCAN, preexec_fn=file_size_limit(os.path.getsize("whole.h5") - 1), code=1)
    # Nothing is left to compute, and the last rank alone cannot write. Its limit rules out shared memory too.
    script = '[ "$OMPI_COMM_WORLD_RANK" != 2 ] || ulimit -f 1; exec "$@"'
    launch = ("mpirun", "-n", "3", "--mca", "btl", "self,tcp", "--mca", "btl_tcp_if_include", "127.0.0.0/8")
    stderr = run(*SCAN, prefix=(*launch, "sh", "-c", script, "-"), code=1).stderr
    assert re.search(r"decayscan: rank 2: \S+results.tmp: cannot write: File too large; the work so far", stderr)
    assert stderr.count("decayscan:") == 1 and not Path("out.h5").exists()
    assert not list(Path().glob("out.h5.journal/*.tmp"))
    run(*SCAN, ranks=3)
    assert differences("out.h5", "whole.h5") == []


def test_a_full_disk(unbroken):
    os.mkdir("disk")
    if subprocess.run(["unshare", "-rm", "mount", "-t", "tmpfs", "none", "disk"]).returncode:
        pytest.skip("cannot mount a small disk")
    script = 'mount -t tmpfs -o size=600k none disk; "$@"; code=$?; cp -r disk/. .; exit $code'
    result = run("scan.toml", "-o", "disk/out.h5", prefix=("unshare", "-rm", "sh", "-c", script, "-"), code=1)
    assert "No space left on device; the work so far is kept" in result.stderr
    assert "resuming with" in run(*SCAN).stderr
    assert differences("out.h5", unbroken) == []


@pytest.mark.parametrize("victim", [0, 2])
def test_an_error_on_one_rank_ends_all(victim):
    process = at_work(ranks=3)
    resource.prlimit(children(process)[victim], resource.RLIMIT_FSIZE, (1, 1))
    stderr = finish(process, code=1).stderr
    assert f"decayscan: rank {victim}: out.h5.journal/job-1-rank-{victim}.log: cannot write" in stderr


def test_a_rank_that_dies_ends_all():
    process = at_work(ranks=3)
    os.kill(children(process)[1], signal.SIGKILL)
    assert finish(process, code=None).returncode != 0


def test_a_second_job_is_refused_and_does_no_harm():
    first = at_work()
    assert f"another job is at work on this output: process {first.pid}" in refused(*SCAN[:3], "--overwrite")
    size = journal_bytes()
    wait_for(lambda: journal_bytes() > size, first)
    first.terminate()
    finish(first, code=3)


def test_resume_refuses_any_change_that_matters():
    kill(at_work())
    saved = points_in_journal()
    assert "unfinished; give --resume" in refused(*SCAN[:3])
    assert "unfinished" in refused("export", "out.h5") and "unfinished" in refused("rerun", "out.h5")
    assert "the precision has changed" in refused(*SCAN, "--precision", "quad")
    assert "the part has changed" in refused(*SCAN, "--part", "1/2")
    Path("sm.slha").write_text(SM.read_text().replace("0.937", "0.94"))
    assert "the base file has changed" in refused(*SCAN)
    higgs_scan(3)
    assert "the card has changed" in refused(*SCAN)
    assert points_in_journal() == saved
    run(*SCAN[:3], "--overwrite")
    Path("scan.toml").write_text("# A comment changes nothing.\n" + Path("scan.toml").read_text())
    assert "complete already" in run(*SCAN).stderr
    higgs_scan(4)
    assert "the card has changed" in refused(*SCAN)


def test_resume_refuses_a_changed_table():
    card("", 'method = "table"\ntable = "t.csv"')
    Path("t.csv").write_text("lambda\n0.3\n")
    run(*SCAN)
    Path("t.csv").write_text("lambda\n0.4\n")
    assert "the table has changed" in refused(*SCAN)
