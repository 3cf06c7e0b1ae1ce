"""A scan's results file, on any number of ranks and threads, whole or in parts."""
import os
import pty
import re
import shutil
from fractions import Fraction
from pathlib import Path

import h5py
import numpy as np
import pytest
from program import ROOT, card, dataset, differences, higgs_scan, long_scan, refused, rows, run


def test_h5py_reads_a_channel_and_tells_closed_from_failed():
    run(card("lambda = [0.25, -1, 3]"), "-o", "out.h5")
    with h5py.File("out.h5") as file:
        assert (file.attrs["format"], file.attrs["format_version"]) == ("decayscan results", 2)
        assert file["scan/card"].asstr()[()] == Path("scan.toml").read_text()
        row = list(file["channels/name"].asstr()).index("h -> tbar t")
        status = file["channels/status"]
        meaning = dict(zip(status.attrs["flag_values"], status.attrs["flag_meanings"].split()))
        assert [meaning[code] for code in status[row]] == ["closed", "failed_point", "ok"]
        closed, failed, width = file["channels/nlo"][row]
        assert closed == 0 and np.isnan(failed) and width > 1
        assert [bool(reason) for reason in file["points/reason"]] == [False, True, False]
    assert sorted(os.listdir()) == ["out.h5", "scan.toml", "sm.slha"]
    assert re.search(r"point 1 \(lambda = -1\): \w+: \w", run("show", "out.h5").stdout)


@pytest.mark.parametrize("precision", ["double", "quad"])
def test_export_prints_what_point_prints(precision):
    run(card("lambda = [3, 0.25]"), "-o", "out.h5", "--precision", precision)
    exported = rows(run("export", "out.h5", "--format", "tsv", "--points", 1, "--parameters").stdout)
    single = run("point", "--model", "sm", "sm.slha", "--set", "lambda=0.25", "--format=tsv", "--precision", precision)
    assert exported == [row | {"point": "1", "lambda": "0.25"} for row in rows(single.stdout)]
    parts = (dataset("out.h5", f"channels/nlo{part}")[0, 1] for part in ("", "_remainder1", "_remainder2"))
    digits = 1e-34 if precision == "quad" else 1e-16
    assert abs(sum(map(Fraction, parts)) / Fraction(exported[0]["nlo"]) - 1) < digits


def test_a_formula_without_a_real_value_fails_its_point_alone():
    run(card('x = [-1, 1]\nlambda = "sqrt(x)"'), "-o", "out.h5")
    assert dataset("out.h5", "points/reason").tolist() == [b"lambda is not a finite real number", b""]


def test_a_scan_in_which_every_point_fails_still_gives_a_file():
    assert "2 failed" in run(card("lambda = [-1, -2]"), "-o", "out.h5").stderr
    assert rows(run("export", "out.h5").stdout) == []


def test_ranks_and_threads_change_no_bit():
    name = long_scan()
    run(name, "-o", "one.h5", "--threads", 1)
    for ranks, threads in [(0, 3), (3, 2)]:
        run(name, "-o", "many.h5", "--threads", threads, "--overwrite", ranks=ranks)
        assert differences("one.h5", "many.h5") == []
        assert Path("one.h5").read_bytes() == Path("many.h5").read_bytes()
    with h5py.File("one.h5") as file:
        assert file["points/index"][()].tolist() == list(range(20011))
        assert file["channels/nlo"].chunks[0] == 1 and file["channels/nlo"].compression == "gzip"


def test_32_ranks_with_fewer_points():
    run(higgs_scan(5), "-o", "one.h5")
    run(higgs_scan(5), "-o", "many.h5", ranks=32)
    assert differences("one.h5", "many.h5") == []


def test_the_example_scan_runs_the_benchmark():
    run(ROOT / "examples/mssm_benchmark.toml", "-o", "out.h5", "--part", "15/45", "--precision", "double", ranks=2)
    assert dataset("out.h5", "parameters/m").tolist() == [1000]
    single = run("point", "--model", "mssm", ROOT / "examples/mssm_benchmark.slha", "--format", "tsv",
                 "--precision", "double")
    assert rows(run("export", "out.h5").stdout) == [row | {"point": "14"} for row in rows(single.stdout)]


@pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="needs two cores")
def test_a_binding_that_idles_cores_gets_a_warning():
    name, one_rank = higgs_scan(2), ("mpirun", "-n", "1", "--bind-to")
    assert "--bind-to none" in run(name, "-o", "bound.h5", prefix=(*one_rank, "hwthread")).stderr
    assert "warning" not in run(name, "-o", "free.h5", prefix=(*one_rank, "none")).stderr


@pytest.mark.parametrize("ranks", [0, 2])
def test_progress_is_a_bar_on_a_terminal_and_lines_in_a_log(ranks):
    log = run(higgs_scan(40), "-o", "log.h5", ranks=ranks).stderr
    assert re.search(r"40 of 40 points \(100%\), \S+/s, took .*, 2 failed, \d+ unstable\n", log) and "\x1b" not in log
    screen, terminal = pty.openpty()
    run(higgs_scan(40), "-o", "bar.h5", stderr=terminal, ranks=ranks)
    assert b"[####################] 40/40" in os.read(screen, 1 << 16)


def test_parts_merge_into_the_whole():
    name = higgs_scan(10)
    run(name, "-o", "whole.h5")
    for part in range(1, 4):
        run(name, "-o", f"{part}.h5", "--part", f"{part}/3")
    run(name, "-o", "empty.h5", "--part", "11/11")
    assert "10 points are missing from these parts: 4-6" in refused("merge", "1.h5", "3.h5", "-o", "m.h5")
    run(name, "-o", "half.h5", "--part", "1/2")
    assert "the points 0-3 are doubled" in refused("merge", "1.h5", "half.h5", "2.h5", "3.h5", "-o", "m.h5")
    run(name, "-o", "quad.h5", "--part", "10/10", "--precision", "quad")
    assert "quad.h5: this part has another precision than 1.h5" in refused("merge", "1.h5", "quad.h5", "-o", "m.h5")
    assert "cannot be the output" in refused("merge", "1.h5", "2.h5", "3.h5", "-o", "1.h5", "--overwrite")
    assert not list(Path().glob("m.h5*"))
    run("merge", "3.h5", "empty.h5", "1.h5", "2.h5", "-o", "m.h5", ranks=2)
    assert differences("whole.h5", "m.h5") == []
    assert "the file exists" in refused("merge", "1.h5", "2.h5", "3.h5", "-o", "m.h5")
    assert "has no point 0; it holds 4-6" in refused("export", "2.h5", "--points", "0,4")


def test_parts_with_other_channels_and_details_merge():
    name = card("lambda = [0.25, 0.3]", options='precision = "double"\nchannels = [[6, 5, 24]]\ndebug = true')
    for part in (1, 2):
        run(name, "-o", f"{part}.h5", "--part", f"{part}/2")
    first, second = (rows(run("export", f"{part}.h5").stdout)[0] for part in (1, 2))
    with h5py.File("2.h5", "r+") as file:
        for leg, code in {"parent": -6, "daughter1": -24, "daughter2": -5}.items():
            file["channels"][leg][0] = code
            second[leg] = str(code)
        del file["channels/wave"]
    run("merge", "1.h5", "2.h5", "-o", "m.h5")
    assert dataset("m.h5", "channels/name").tolist() == [b"tbar -> W- bbar", b"t -> b W+"]
    assert dataset("m.h5", "channels/status").tolist() == [[255, 0], [0, 255]]
    assert rows(run("export", "m.h5").stdout) == [first, second | {"wave": "nan"}]


@pytest.mark.parametrize("words, message", [
    (("scan.toml",), "-o OUT.h5 is required"),
    (("scan.toml", "-o", "absent/out.h5"), "absent/out.h5: cannot write there"),
    (("scan.toml", "-o", "."), "must be a file"),
    (("scan.toml", "-o", "new.h5", "--part", "0/3"), "i from 1 to n"),
    (("scan.toml", "-o", "out.h5"), "out.h5: the file exists"),
    (("scan.toml", "-o", "sm.slha", "--overwrite"), "replaces only results files"),
    (("scan.toml", "-o", "out.h5", "--overwrite", "--resume"), "excludes"),
    (("show", "absent.h5"), "absent.h5: cannot read the file"),
    (("show", "sm.slha"), "not an HDF5 file"),
    (("show", "cut.h5"), "cut.h5: cannot read the file"),
    (("show", "foreign.h5"), "not a results file"),
    (("show", "future.h5"), "has format 3"),
    (("export", "out.h5", "--points", "3-1"), "0,5,10-20"),
])
def test_refusals_change_no_file(words, message):
    run(higgs_scan(2), "-o", "out.h5")
    Path("cut.h5").write_bytes(Path("out.h5").read_bytes()[:5000])
    h5py.File("foreign.h5", "w").close()
    with h5py.File(shutil.copy("out.h5", "future.h5"), "r+") as file:
        file.attrs["format_version"] = 3
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert message in refused(*words)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
