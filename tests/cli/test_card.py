"""Scan cards and their sources of points."""
import os
import re
from pathlib import Path

import h5py
import numpy as np
import pytest
from program import SM, card, dataset, differences, higgs_scan, refused, run


def scan(*arguments, output="out.h5", **keywords):
    run(card(*arguments, **keywords), "-o", output)
    return lambda name: dataset(output, name).tolist()


def test_grid_with_formulas_in_any_order_and_keys_without_quotes():
    read = scan('SM.2 = "(mh / v)^2"\nv = 250\nmh = { from = 100, to = 200, steps = 3 }\nQ = [50, 100]')
    assert read("parameters/mh") == [100, 100, 150, 150, 200, 200]
    assert read("parameters/Q") == [50, 100] * 3
    assert read("particles/mass")[read("particles/pdg").index(25)] == pytest.approx(read("parameters/mh"))


@pytest.mark.parametrize("method", ["random", "sobol"])
def test_drawn_points_depend_on_the_seed_and_their_number_alone(method):
    def draw(points, seed):
        settings = f'method = "{method}"\npoints = {points}\nseed = {seed}'
        read = scan('lambda = { from = 0.01, to = 1, scale = "log" }', settings, output=f"{points}-{seed}.h5")
        return read("parameters/lambda")

    assert draw(4, 1) == draw(8, 1)[:4] != draw(4, 2)


@pytest.mark.parametrize("table", [
    "Higgs masses\r\n\r\nMH;Hmix.3\r\n1,25D2;246\r\n;\r\n300;246,5\r\n".encode("utf-16"),
    "# mh HMIX.3\n125 246\n3e2 246.5\n".encode("utf-8-sig"),
])
def test_tables_as_people_save_them(table):
    Path("clean.csv").write_text("mh,HMIX.3\n125,246\n300,246.5\n")
    Path("saved.csv").write_bytes(table)
    for name in ("clean", "saved"):
        read = scan('lambda = "(mh / HMIX.3)^2"', f'method = "table"\ntable = "{name}.csv"', output=f"{name}.h5")
        assert (read("parameters/mh"), read("parameters/HMIX.3")) == ([125, 300], [246, 246.5])
    assert differences("clean.h5", "saved.h5") == ["scan/card"]


def test_a_header_in_another_letter_case_must_have_one_meaning():
    source = 'method = "table"\ntable = "t.csv"'
    Path("t.csv").write_text("yu.3.3,LOOP_MASSES\n0.9,0\n")
    read = scan("", source)
    assert (read("parameters/YU.3.3"), read("parameters/loop_masses")) == ([0.9], [0])
    assert scan('lambda = "Yu.3.3 / 3"', source, output="name.h5")("parameters/lambda") == [0.3]
    Path("t.csv").write_text("Xy\n0.9\n")
    assert "t.csv:1: the column 'Xy' may mean 'XY' or 'xy'" in refused(card('lambda = "xy * XY"', source), "--dry-run")


def test_columns_that_have_no_effect_must_be_left_out_by_name():
    Path("t.csv").write_text("label,lambda\nfirst,0.3\n")
    source = 'method = "table"\ntable = "t.csv"\n'
    assert "t.csv:1: unknown column 'label'" in refused(card("", source), "-o", "out.h5")
    assert scan("", source + 'columns = ["lambda"]')("parameters/lambda") == [0.3]


def test_hdf5_table():
    with h5py.File("t.h5", "w") as file:
        file["good/lambda"], file["good/Q"] = [0.25, 0.5], np.array([100, 200], dtype="i2")
        file["ragged/lambda"], file["ragged/Q"] = [0.25, 0.5], [100]
        file["holes/lambda"] = [0.25, np.nan]
    source = 'method = "table"\ntable = "t.h5"\ngroup = '
    for group, message in [("ragged", "as long as"), ("holes", "lambda[1] is not a finite"), ("no", "no group 'no'")]:
        assert message in refused(card("", source + f'"{group}"'), "-o", "out.h5")
    read = scan("", source + '"good"')
    assert (read("parameters/lambda"), read("parameters/Q")) == ([0.25, 0.5], [100, 200])


def test_files_come_in_natural_order_and_a_bad_one_fails_alone():
    os.mkdir("in[1]")
    for name, value in [("p9", "0.3"), ("p10", "0.4"), ("p11", "NaN")]:
        Path(f"in[1]/{name}.slha").write_text(SM.read_text().replace("0.2521", value))
    Path("in[1]/p12.slha").write_bytes(b"\x1f\x8b packed")
    read = scan("v = 200", 'method = "files"\nfiles = ["p*.slha", "../sm.slha"]', name="in[1]/scan.toml", base="")
    assert [Path(name.decode()).stem for name in read("points/file")] == ["p9", "p10", "p11", "p12", "sm"]
    assert read("points/status") == [0, 0, 4, 4, 0]
    assert b"p11.slha:7" in read("points/reason")[2]
    assert read("points/slha")[4].decode() == SM.read_text()
    assert read("particles/mass")[-1][:2] == pytest.approx([200 * 0.3**0.5, 200 * 0.4**0.5])


def test_a_choice_of_channels_gives_their_widths_and_no_ratios():
    run(higgs_scan(3), "-o", "all.h5")
    run(higgs_scan(3, options='precision = "double"\nchannels = [["h", "b", -5], [-6, -5, -24]]'), "-o", "some.h5")
    assert dataset("some.h5", "channels/name").tolist() == [b"tbar -> W- bbar", b"h -> bbar b"]
    names = dataset("all.h5", "channels/name").tolist()
    everything = dataset("all.h5", "channels/nlo")[[names.index(b"t -> b W+"), names.index(b"h -> bbar b")]]
    np.testing.assert_array_equal(dataset("some.h5", "channels/nlo"), everything)
    computed = dataset("some.h5", "channels/status") == 0
    assert computed.sum() == 4 and np.isnan(dataset("some.h5", "channels/branching_ratio")[computed]).all()


def test_widths_that_were_not_computed_are_not_zero():
    read = scan("", options="parents = [6]")
    width = dict(zip(read("particles/pdg"), read("particles/width")))
    assert set(read("channels/parent")) == {6}
    assert width[6][0] > 1 and np.isnan(width[25][0]) and np.isnan(width[23][0])


def test_dry_run_estimates_the_size_and_writes_nothing():
    name = higgs_scan(500)
    text = run(name, "-o", "out.h5", "--dry-run").stdout
    assert sorted(os.listdir()) == ["scan.toml", "sm.slha"]
    assert float(re.search(r"core-hours +(\S+)", text)[1]) > 0
    run(name, "-o", "out.h5")
    size, unit = re.search(r"file size +(\S+) ([kM])B", text).groups()
    assert 0.5 < float(size) * {"k": 1e3, "M": 1e6}[unit] / os.path.getsize("out.h5") < 2


@pytest.mark.parametrize("parameters, settings, message", [
    ("lamda = 1", "", "scan.toml:6: unknown key 'lamda'"),
    ("lamda = 1", "", "did you mean 'lambda'?"),
    ('mass = 1\nlambda = "mas^2"', "", "scan.toml:7: the formula uses 'mas', which the card does not set; did you"),
    ('a = "b"\nb = "a"\nlambda = "a"', "", "go round in a circle"),
    ('lambda = "1 +"', "", "scan.toml:6:"),
    ('lambda = "' + "(" * 5000 + "1" + ")" * 5000 + '"', "", "scan.toml:6:"),
    ("a" + ".a" * 5000 + " = 1", "", "more than 1000 dots"),
    ("lambda = nan", "", "'lambda' must be a finite number"),
    ("lambda = 1 2", "", "scan.toml:6:"),
    ('lambda = 1\n"SM.2" = 2', "", "scan.toml:7:"),
    ("mu2 = 1", "", "scan.toml:6:"),
    ("lambda = { from = 1, to = 2 }", "", "'lambda' needs 'steps'"),
    ("lambda = { from = 1, to = 2, step = 3 }", "", "unknown key 'step'; did you mean 'steps'?"),
    ("lambda = { from = 1, to = 2, steps = 2.5 }", "", "whole number"),
    ("lambda = { from = 1, to = 2, steps = 1 }", "", "at least 2 steps"),
    ('lambda = { from = 0, to = 2, steps = 3, scale = "log" }', "", "cannot reach or cross zero"),
    ("lambda = { from = 1, to = 2, steps = 1e6 }\nv = { from = 1, to = 2, steps = 1e6 }", "", "more than 1e10"),
    ("lambda = { from = 1, to = 2, steps = 3 }", 'method = "sobol"\npoints = 3', "only with method grid"),
    ("lambda = 1", 'method = "random"\npoints = 3', "no parameter has a range"),
    ("", 'method = "random"', "needs 'points'"),
    ("", "seed = 1", "scan.toml:4: 'seed' has no effect with method grid"),
    ("", 'method = "mcmc"', "one of grid, random, sobol, table, files"),
    ("", 'method = "files"\nfiles = "*.slha"', "'base' has no effect"),
    ("", 'method = "table"\ntable = "absent.csv"', "absent.csv: cannot read the file"),
], ids=lambda value: value[:30])
def test_a_bad_card_gets_one_line_and_leaves_nothing(parameters, settings, message):
    assert message in refused(card(parameters, settings), "-o", "out.h5")
    assert sorted(os.listdir()) == ["scan.toml", "sm.slha"]


@pytest.mark.parametrize("keywords, message", [
    ({"options": "tolerence = 1e-3"}, "did you mean 'tolerance'?"),
    ({"options": "parents = [99]"}, "scan.toml:8: the model has no particle '99'"),
    ({"options": "channels = [[6, 5, -24]]"}, "t -> b W- does not conserve charge"),
    ({"options": "channels = [6, 5, 24]"}, "[parent, daughter, daughter]"),
    ({"base": 'base = "absent.slha"'}, "scan.toml:2: absent.slha: cannot read the file"),
    ({"base": ""}, "the card needs 'base'"),
    ({"base": "", "scan": 'method = "files"\nfiles = "*.spc"'}, "no file matches '*.spc'"),
])
def test_bad_options_get_one_line(keywords, message):
    assert message in refused(card("", **keywords), "--dry-run")


def test_a_bad_row_far_down_is_found_before_any_work():
    Path("t.csv").write_text("lambda\n" + "0.3\n" * 5000 + "oops\n")
    assert "t.csv:5002:" in refused(card("", 'method = "table"\ntable = "t.csv"'), "-o", "out.h5", ranks=2)
    assert not list(Path().glob("out*"))
