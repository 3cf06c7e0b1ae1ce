"""The results files of version 0.1 open, export their stored numbers, merge, and rerun with their own defaults."""
import shutil
from pathlib import Path

import h5py
import pytest
import slha_file
from program import ROOT, card, dataset, recorded_options, refused, rows, run

RELEASED = ROOT / "tests/data/released/0.1"


@pytest.fixture(autouse=True)
def copies(own_folder):
    for path in RELEASED.glob("*.h5"):
        shutil.copyfile(path, path.name)


def exported(path):
    table = rows(run("export", path).stdout)
    return {tuple(int(row[name]) for name in ("point", "parent", "daughter1", "daughter2")): row for row in table}


def assert_same_within_errors(new, old):
    assert old and new.keys() == old.keys()
    for key, row in old.items():
        assert (new[key]["status"], new[key]["flags"]) == (row["status"], row["flags"]), key
        size = max(abs(float(row["lo"])), abs(float(row["nlo"])))
        error = float(row["rel_error"]) + float(new[key]["rel_error"])
        for name in ("lo", "nlo", "width"):
            assert abs(float(new[key][name]) - float(row[name])) <= error * max(size, float(row[name])), (key, name)


def test_show_opens_them():
    text = run("show", "thdm_grid.h5").stdout
    assert "defaults    of version 0.1\npoints      10: 3 failed, 0 unstable\n" in text
    assert "451 ok, 1 coulomb, 28 mixing_artefact\nflags       1 coulomb, 28 mixing_artefact\n" in text
    assert "2 of 4 (2-3)" in run("show", "part2.h5").stdout


def test_export_prints_what_version_0_1_printed_before_the_new_columns():
    lines = run("export", "thdm_grid.h5").stdout.splitlines()
    assert [line.rsplit("\t", 2)[0] for line in lines] == (RELEASED / "thdm_grid.tsv").read_text().splitlines()


@pytest.mark.parametrize("path", ["thdm_grid.h5", "part1.h5", "part2.h5"])
def test_a_width_is_the_stored_ratio_of_the_stored_total(path):
    totals = dict(zip(dataset(path, "particles/pdg"), dataset(path, "particles/width")))
    first, table = int(dataset(path, "points/index")[0]), exported(path)
    assert any(row["width"] != row["nlo"] for row in table.values())
    for (point, parent, *_), row in table.items():
        expected = float(row["branching_ratio"]) * totals[parent][point - first]
        assert float(row["width"]) == pytest.approx(expected, rel=1e-15, abs=0) and row["flags"] == row["status"]


def test_slha_has_the_stored_widths_and_names_their_defaults():
    text = run("export", "thdm_grid.h5", "--format", "slha", "--points", 5).stdout
    table = slha_file.read(text).decays[35]
    stored = {key[2:]: float(row["width"]) for key, row in exported("thdm_grid.h5").items() if key[:2] == (5, 35)}
    assert {state: ratio * table.width for state, ratio in table.ratios.items()} == pytest.approx(stored, rel=1e-14)
    assert "--set defaults=0.1" in text


@pytest.mark.parametrize("path, words", [("thdm_grid.h5", ["--all"]), ("thdm_grid.h5", ["--points", "4,5"]),
                                         ("part1.h5", ["--all"]), ("part2.h5", ["--all", "--precision", "auto"])])
def test_a_rerun_gives_the_stored_numbers(path, words):
    old, failures = exported(path), dataset(path, "points/status").tolist()
    run("rerun", path, *words)
    assert_same_within_errors(exported(path), old)
    assert dataset(path, "points/status").tolist() == failures and recorded_options(path) == {"defaults": 0.1}


def test_parts_merge_also_after_a_rerun_of_one_and_keep_their_defaults():
    old = exported("part1.h5") | exported("part2.h5")
    run("merge", "part2.h5", "part1.h5", "-o", "whole.h5")
    assert exported("whole.h5") == old
    run("rerun", "part2.h5", "--points", 3, "--precision", "auto")
    run("merge", "part1.h5", "part2.h5", "-o", "mixed.h5")
    assert recorded_options("whole.h5") == recorded_options("mixed.h5") == {"defaults": 0.1}
    run("rerun", "mixed.h5", "--all", "--precision", "auto")
    assert_same_within_errors(exported("mixed.h5"), old)


def test_a_part_with_other_defaults_is_refused():
    for name, path in {"card": "scan.toml", "base": "base.slha"}.items():
        Path(path).write_bytes(dataset("part1.h5", f"scan/{name}"))
    run("scan.toml", "-o", "new.h5", "--part", "2/2", "--precision", "double")
    message = refused("merge", "part1.h5", "new.h5", "-o", "whole.h5")
    assert "new.h5: this part has the defaults of version 0.2 and part1.h5 those of 0.1" in message


def test_a_variable_with_the_name_of_the_new_option_stays_a_variable():
    old = exported("part1.h5")
    with h5py.File("part1.h5", "r+") as file:
        del file["scan/parameters"]
        file["scan/parameters"], file["parameters/defaults"] = ["HMIX.1", "MSOFT.3", "defaults"], [7.0, 8.0]
    run("rerun", "part1.h5", "--all", "--precision", "auto")
    assert_same_within_errors(exported("part1.h5"), old)


def test_an_unfinished_journal_is_refused_and_kept():
    for output in ("out.h5", "part1.h5"):
        Path(f"{output}.journal").mkdir()
        Path(f"{output}.journal/task.txt").write_text("journal format: 2\npoints: 2\nprogram version: 0.1.0\n")
        Path(f"{output}.journal/job-1-rank-0.log").write_text("records")
    for words in [(card(""), "-o", "out.h5", "--resume"), ("show", "out.h5"), ("rerun", "part1.h5", "--all")]:
        assert "another version of decayscan has written this journal; finish the job with that" in refused(*words)
    assert [log.read_text() for log in Path().glob("*.journal/*.log")] == 2 * ["records"]


def test_a_later_scan_that_version_0_1_has_rewritten_is_refused():
    run(card("", options="parents = [6]"), "-o", "out.h5")
    with h5py.File("out.h5", "r+") as file:
        file.attrs["program_version"] = "0.1.0"
    assert "version 0.1 has rerun or merged this scan" in refused("export", "out.h5")


def test_a_scan_of_a_phase_keeps_its_antiparticles_with_the_first_defaults():
    Path("scan.toml").write_text(f'model = "mssm-cpv"\nbase = "{ROOT}/examples/mssm_benchmark.slha"\n[parameters]\n'
                                 '"mu.im" = [0]\n[options]\ndefaults = 0.1\nprecision = "double"\n')
    run("scan.toml", "-o", "out.h5")
    assert -1000024 in dataset("out.h5", "channels/parent")
