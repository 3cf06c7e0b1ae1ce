"""scan, show, rerun."""
import os
import re
import shutil
from pathlib import Path

import h5py
import pytest
from program import (card, content, dataset, differences, higgs_scan, journal_bytes, kill, refused, rows, run, start,
                     wait_for)

# At the second value the Higgs boson is 1e-12 of its mass above the threshold for two top quarks.
NEAR_THRESHOLD = f"lambda = [0.25, {2 * 0.937**2 * (1 + 2e-12)!r}, -1, 3]"
OPTIONS = 'precision = "double"\ntolerance = 1e-5\nchannels = [[25, 6, -6], [25, 5, -5]]'


def exported(path, points):
    return rows(run("export", path, "--points", points).stdout)


def test_rerun_repairs_the_unstable_point_from_the_file_alone():
    run(card(NEAR_THRESHOLD, options=OPTIONS), "-o", "out.h5")
    run("scan.toml", "-o", "quad.h5", "--precision", "quad")
    shutil.copy("out.h5", "before.h5")
    os.remove("scan.toml")
    os.remove("sm.slha")
    assert re.search(r"Unstable points: 1\n(.*\n)+    h -> tbar t: error \S+ in double", run("show", "out.h5").stdout)

    run("rerun", "out.h5", ranks=2)
    assert exported("out.h5", "1") == exported("quad.h5", "1")
    assert exported("out.h5", "0,2-3") == exported("before.h5", "0,2-3")
    assert dataset("out.h5", "points/precision").tolist() == [1, 2, 1, 1]
    assert dataset("out.h5", "history/1/points/index").tolist() == [1]
    for name in ("channels/nlo", "channels/precision", "channels/status"):
        assert (dataset("out.h5", f"history/1/{name}")[:, 0] == dataset("before.h5", name)[:, 1]).all()
    assert "Unstable points" not in run("show", "out.h5").stdout

    repaired = Path("out.h5").read_bytes()
    assert "nothing to rerun" in run("rerun", "out.h5").stderr
    assert Path("out.h5").read_bytes() == repaired and not Path("out.h5.journal").exists()


def test_what_quad_cannot_repair_stays_unstable():
    run(card("", options='precision = "double"\ntolerance = 1e-40\nparents = [6]'), "-o", "out.h5")
    assert "1 unstable" in run("rerun", "out.h5").stderr
    assert "unstable in quad already" in run("rerun", "out.h5").stderr


def test_rerun_keeps_earlier_reruns_and_what_the_user_has_added():
    run(higgs_scan(3), "-o", "real.h5", "--part", "2/2")
    os.symlink("real.h5", "out.h5")
    os.chmod("real.h5", 0o640)
    with h5py.File("out.h5", "r+") as file:
        file["mine/chi2"], file["points/weight"], file["alias"] = [1.5], [2], h5py.SoftLink("/channels/nlo")
        file.attrs["author"], file["channels/nlo"].attrs["cuts"] = "me", [1, 2]
    assert "has no point 0" in refused("rerun", "out.h5", "--points", 0)
    run("rerun", "out.h5", "--points", 2)
    first = content("out.h5", "history/1")
    run("rerun", "out.h5", "--all", "--precision", "double")
    assert content("out.h5", "history/1") == first
    with h5py.File("real.h5") as file:
        assert (file["mine/chi2"][0], file["points/weight"][0], file.attrs["author"]) == (1.5, 2, "me")
        assert file["alias"] == file["channels/nlo"] and file["alias"].attrs["cuts"].tolist() == [1, 2]
        assert file["history/2/channels/nlo_remainder1"][()].any() and not file["channels/nlo_remainder1"][()].any()
    assert os.path.islink("out.h5") and os.stat("real.h5").st_mode & 0o777 == 0o640
    run("scan.toml", "-o", "other.h5", "--part", "1/2")
    run("merge", "other.h5", "out.h5", "-o", "merged.h5")
    assert content("merged.h5", "history/1") == first


def test_a_scan_over_files_reruns_without_them():
    run(card("", 'method = "files"\nfiles = "*.slha"', base=""), "-o", "out.h5")
    single = run("point", "--model", "sm", "sm.slha", "--format", "tsv", "--precision", "quad")
    os.remove("sm.slha")
    run("rerun", "out.h5", "--all")
    assert exported("out.h5", 0) == [row | {"point": "0"} for row in rows(single.stdout)]


@pytest.mark.parametrize("moment", ["computing", "writing"])
def test_a_kill_leaves_the_file_whole_and_the_rerun_goes_on(moment):
    run(higgs_scan(40, options='precision = "double"\nparents = [6]'), "-o", "out.h5")
    before = Path(shutil.copy("out.h5", "unbroken.h5")).read_bytes()
    run("rerun", "unbroken.h5", "--all")
    process = start("rerun", "out.h5", "--all", "--checkpoint", 0.001, "--threads", 1)
    wait_for(journal_bytes if moment == "computing" else lambda: list(Path().glob("*.journal/*results*")), process)
    kill(process)
    if Path("out.h5").read_bytes() == before:
        assert "another choice of points is unfinished" in refused("rerun", "out.h5", "--points", 1)
        run("rerun", "out.h5", "--all", ranks=2)
    assert differences("out.h5", "unbroken.h5") == []
