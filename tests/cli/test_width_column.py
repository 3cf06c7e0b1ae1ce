"""The columns `width` and `flags` in every format, and the options that a results file records."""
import re
from collections import defaultdict
from pathlib import Path

import h5py
import pytest
from program import ROOT, SM, card, dataset, recorded_options, rows, run

POINT = ("point", "--model", "sm", "sm.slha")
RELEASED = "parent daughter1 daughter2 lo nlo nlo_squared branching_ratio rel_error precision status asymmetry".split()
DETAILS = "vertex wave real_photon real_gluon qcd electroweak nlo_half_scale nlo_double_scale".split()
DECAYS = "parent daughters lo width branching_ratio rel_error status flags".split()


def header(*words):
    return run(*words).stdout.split("\n")[0].split("\t")


def test_the_new_columns_come_last_and_no_name_comes_twice():
    assert header(*POINT, "--format", "tsv") == [*RELEASED, "width", "flags"]
    assert header(*POINT, "--format", "tsv", "--set", "debug=1") == [*RELEASED, *DETAILS, "width", "flags"]
    card('width = 0.5\nflags = 0.25\nlambda = "width * flags"', options="debug = true\nparents = [6]")
    run("scan.toml", "-o", "o.h5")
    parameters = ["parameters/width", "parameters/flags", "lambda", "debug"]
    assert header("export", "o.h5", "--parameters") == ["point", *RELEASED, *DETAILS, *parameters, "width", "flags"]
    assert header("export", "o.h5", "--parameters", "--format", "decays") == ["point", *DECAYS, *parameters]
    for name in ("tsv", "decays"):
        top = rows(run("export", "o.h5", "--parameters", "--format", name).stdout)[0]
        assert (top["parameters/width"], top["flags"]) == ("0.5", "ok") and 1 < float(top["width"]) < 2


def test_decays_has_the_rows_of_tsv_and_adds_up_to_the_totals():
    decays, tsv = (rows(run(*POINT, "--set", "lambda=3", "--format", name).stdout) for name in ("decays", "tsv"))
    two_body = [row for row in decays if re.fullmatch(r"-?\d\d? -?\d\d?", row["daughters"])]
    joined = [row | {"daughters": f"{row['daughter1']} {row['daughter2']}"} for row in tsv]
    assert two_body == [{name: row[name] for name in DECAYS} for row in joined]
    run(card("lambda = [3]", options=""), "-o", "out.h5")
    assert rows(run("export", "out.h5", "--format", "decays").stdout) == [row | {"point": "0"} for row in decays]
    totals = dict(zip(dataset("out.h5", "particles/pdg"), dataset("out.h5", "particles/width")[:, 0]))
    sums = defaultdict(float)
    for row in decays:
        sums[int(row["parent"])] += float(row["width"])
        assert float(row["width"]) / totals[int(row["parent"])] == pytest.approx(float(row["branching_ratio"]), 1e-14)
    assert len(sums) > 3 and sums == pytest.approx({code: totals[code] for code in sums}, rel=1e-14)


def test_decays_says_when_a_table_is_not_complete():
    run(card("", options="channels = [[25, 5, -5]]"), "-o", "out.h5")
    result = run("export", "out.h5", "--format", "decays")
    assert [row["branching_ratio"] for row in rows(result.stdout)] == ["nan"] and "only some channels" in result.stderr


def test_each_column_of_the_table_for_people_sums_to_its_total():
    text = run("point", "--model", "mssm", ROOT / "examples/mssm_benchmark.slha", "--precision", "double").stdout
    number = r" +(-?\d\.\d{5}e[-+]\d+)"
    tables = [re.findall(rf"{number}{number} +\S+{number} +(\S+)", part) for part in text.split("\n\n")[:-1]]
    assert len(tables) > 20 and "which --all lists" in text
    for *lines, total in tables:
        for column, expected in enumerate(map(float, total)):
            values = [float(line[column]) for line in lines]
            rounding = 5e-6 * (len(values) if column == 3 else sum(map(abs, values)) + abs(expected))
            assert abs(sum(values) - expected) <= rounding


def test_show_counts_and_export_prints_every_flag():
    run(card("lambda = [0.25, 0.3]", options="channels = [[6, 5, 24]]"), "-o", "out.h5")
    with h5py.File("out.h5", "r+") as file:
        flags = file["channels/flags"]
        mask = dict(zip(flags.attrs["flag_meanings"].split(), flags.attrs["flag_masks"]))
        flags[0] = [mask["large_correction"] | mask["uncertain_total"], mask["uncertain_total"]]
        file["channels/status"][0] = [8, 10]
        file["particles/flags"][...] = 0
        file["particles/flags"][5, 1] = mask["large_mass_shift"]
    assert ("widths      1 large_correction, 1 uncertain_total\nflags       1 large_correction, 2 uncertain_total\n"
            "totals      1 large_mass_shift\n") in run("show", "out.h5").stdout
    exported = rows(run("export", "out.h5").stdout)
    assert [row["flags"] for row in exported] == ["large_correction,uncertain_total", "uncertain_total"]


def test_the_options_that_do_not_vary_are_recorded_with_their_defaults():
    Path("sm.slha").write_text(re.sub(r"1114 +0", "1114 2", SM.read_text()))
    parameters = 'lambda = [0.2, 0.3]\n"DECAYOPTIONS.1115" = [0, 1]\nloop_scale = "1000 * lambda"'
    run(card(parameters, options="parents = [6]\nregulator_mass = 0.5"), "-o", "out.h5")
    options = recorded_options("out.h5")
    assert {"defaults": 0.2, "u_factors": 2, "regulator_mass": 0.5, "debug": 0}.items() <= options.items()
    assert not {"loop_masses", "loop_scale"} & options.keys()
    run("rerun", "out.h5", "--points", 0)
    assert recorded_options("out.h5") == options
    assert "defaults" not in run("export", "out.h5", "--format", "slha", "--points", 0).stdout


def test_a_scan_over_files_records_the_same_defaults_and_what_its_card_fixes():
    run(card("", options="parents = [6]"), "-o", "base.h5")
    run(card("", 'method = "files"\nfiles = "*.slha"', options="parents = [6]\ndebug = true", base=""), "-o", "out.h5")
    assert recorded_options("out.h5") == {"debug": 1, "defaults": recorded_options("base.h5")["defaults"]}


def test_a_card_can_choose_or_vary_the_defaults():
    run(card("", options="parents = [6]\ndefaults = 0.1"), "-o", "old.h5")
    run(card("defaults = [0.1, 0.2]", options="parents = [6]"), "-o", "both.h5")
    assert recorded_options("old.h5")["defaults"] == 0.1 and recorded_options("both.h5") == {}
    for path in ("old.h5", "both.h5"):
        run("rerun", path, "--all")
        assert "--set defaults=0.1" in run("export", path, "--format", "slha", "--points", 0).stdout
    assert run("export", "old.h5").stdout == run("export", "both.h5", "--points", 0).stdout
