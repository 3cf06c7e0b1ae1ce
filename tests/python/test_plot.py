import io
import subprocess
from pathlib import Path

import numpy as np
import pytest
from decayscan import Results
from decayscan.command import main
from decayscan.plot import plot

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")


def drawn(path, *selections, **options):
    with Results(path) as results:
        figure = plot(results, *selections, **options)
    figure.savefig(io.BytesIO(), format="png", dpi=30)
    return figure


def widths(path, *selections):
    with Results(path) as results:
        return results.widths(*selections)


def decays(path, *selections):
    with Results(path) as results:
        return results.decays(*selections)


def lines(axes, label):
    return [one for one in axes.lines if one.get_label() == label]


def places(axes, label):
    return sorted(tuple(point) for one in lines(axes, label) for point in one.get_xydata())


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def test_curves_show_the_numbers_of_the_file(line):
    table = widths(line, "h -> W+ W-")
    width, correction, ratio = drawn(line, "h -> W+ W-", quantities=["width", "correction", "branching_ratio"]).axes
    label = table.channel[0].replace("->", "→")
    for axes, name, expected in [(width, label, table.width.where(table.width > 0)),
                                 (width, "_lo", table.lo.where(table.lo > 0)),
                                 (correction, label, 100 * table.correction), (ratio, label, table.branching_ratio)]:
        np.testing.assert_array_equal(lines(axes, name)[0].get_xydata(), np.c_[table["lambda"], expected])
    assert (width.get_yscale(), correction.get_yscale(), width.get_xlabel()) == ("log", "linear", "lambda")


def test_every_unstable_and_failed_point_is_marked(line):
    table = decays(line, "h -> Z")
    axes = drawn(line, "h -> Z", top=100).axes[0]
    assert [x for x, _ in places(axes, "_unstable")] == sorted(table["lambda"][table.unstable])
    assert {x for x, _ in places(axes, "_failed_point")} == {-0.1} and axes.get_xlim()[0] < -0.1
    assert {"unstable", "failed point", "LO", "NLO"} < set(legend(axes))


def test_an_uncertain_total_is_marked_beside_the_ratios_and_totals_alone(flagged):
    width, ratio = drawn(flagged, "t -> b W+", quantities=["width", "branching_ratio"]).axes
    np.testing.assert_array_equal(lines(width, "t → b W+")[0].get_ydata(), [np.nan, 1, 2, 3, 4, 5])
    assert places(width, "_large_correction") == [(0.7, 3)] and not places(width, "_uncertain_total")
    assert places(ratio, "_uncertain_total") == [(0.25, 0.02), (1.5, 0.02)] and "uncertain total" in legend(ratio)
    total, mass = drawn(flagged, "t", total=True, quantities=["width", "mass"]).axes
    with Results(flagged) as results:
        stable = results.particles("t").query("not unstable and flags == 'large_correction'")["lambda"]
    assert len(stable) > 0 and places(total, "_uncertain_total") == [(x, 0.02) for x in stable]
    assert not places(mass, "_uncertain_total")


def test_the_leading_channels_come_first(line):
    means = decays(line, "h").groupby("channel").branching_ratio.mean().sort_values(ascending=False)
    shown = [text for text in legend(drawn(line, "h", top=2).axes[0]) if "→" in text]
    assert shown == [name.replace("->", "→") for name in means.index[:2]]


def test_totals_and_masses(line):
    with Results(line) as results:
        table = results.particles("h")
    width, mass = drawn(line, "h", total=True, quantities=["width", "mass"]).axes
    np.testing.assert_array_equal(lines(width, "h")[0].get_ydata(), table.width)
    np.testing.assert_array_equal(lines(mass, "h")[0].get_ydata(), table.mass)


def test_a_slice_of_a_grid_is_a_curve_and_the_whole_is_dots(grid):
    table = widths(grid, "t -> b").query("`lambda` == 0.7")
    curve = drawn(grid, "t -> b", where={"lambda": 0.7}).axes[0].lines[0]
    np.testing.assert_array_equal(curve.get_xydata(), table[["g3", "width"]])
    assert curve.get_linestyle() == "-" and drawn(grid, "t -> b").axes[0].lines[0].get_linestyle() == "None"


@pytest.mark.parametrize("x, y", [("lambda", "g3"), ("g3", "lambda")])
def test_a_map_has_each_value_in_its_cell(grid, x, y):
    table = widths(grid, "h -> b bbar")
    axes = drawn(grid, "h -> b bbar", quantities=["correction"], x=x, y=y).axes[0]
    expected = 100 * table.pivot(index=y, columns=x, values="correction").to_numpy()
    np.testing.assert_array_equal(axes.collections[0].get_array().filled(np.nan).reshape(expected.shape), expected)
    assert places(axes, "_failed_point") == sorted(map(tuple, table[table.failed][[x, y]].to_numpy()))


def test_a_map_of_random_points_is_dots(scan):
    path = scan('lambda = { from = 0.1, to = 1 }\n"YE.3.3" = { from = 1e-6, to = 1e-2, scale = "log" }',
                method='method = "sobol"\npoints = 16', options="parents = [25]")
    table = widths(path, (25, 15, -15))
    axes = drawn(path, (25, 15, -15), y="YE.3.3").axes[0]
    np.testing.assert_array_equal(axes.collections[0].get_offsets(), table[["lambda", "YE.3.3"]])
    np.testing.assert_array_equal(axes.collections[0].get_array(), table.width)
    assert (axes.get_xscale(), axes.get_yscale()) == ("linear", "log")


def test_a_quantity_without_any_value_gives_an_empty_plot(grid):
    curve = drawn(grid, (25, 22, 22), quantities=["correction"]).axes[0].lines[0]
    assert np.isnan(curve.get_ydata()).all()
    assert drawn(grid, (25, 22, 22), quantities=["lo"], y="g3").axes[0].get_title().startswith("h →")


@pytest.mark.parametrize("name, start", [("a.png", b"\x89PNG"), ("a.pdf", b"%PDF"), ("a.svg", b"<?xml")])
def test_the_command_writes_a_picture(grid, name, start):
    assert main([str(grid), "-6", "-q", "correction", "h -> b", "-y", "g3", "--title", "$x^2$", "-o", name]) == 0
    assert Path(name).read_bytes().startswith(start)


def test_the_script_beside_the_program_runs(program, line):
    script = program.with_name("decayscan-plot")
    subprocess.run([script, line, "t", "--xlabel", r"$\lambda$", "-o", "a.png"], check=True)
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("words, message", [
    ("hh", "did you mean 'h'"), ("h -q corection", "did you mean 'correction'"), ("h -x lamda", "mean 'lambda'"),
    ("h --where g3=1.17", "the nearest has 1.2"), ("h --where g3", "PARAMETER=NUMBER"), ("h --top 0", "positive"),
    ("h --where g3=1 --where g3=1.1", "twice"), ("h --where g3=1 --where lambda=0.7", "no parameter varies"),
    ("h --xscale log", "cannot be logarithmic"), ("h -x g3 -y g3", "hide each other"), ("", "DECAY"),
    ("h --total -q rel_error", "a total has no"), ("b --total", "did not compute"), ("h -o a.h5", "picture format")])
def test_bad_input_gets_one_line(grid, capsys, words, message):
    assert main([str(grid), "-o", "a.png", *words.split()]) == 2
    error = capsys.readouterr().err
    assert message in error and error.count("\n") == 1 and not list(Path().iterdir())


def test_a_picture_that_cannot_be_made_leaves_the_old_one(grid, capsys):
    Path("a.svg").write_text("old")
    assert main([str(grid), "t", "--title", r"$\nosuch$", "-o", "a.svg"]) == 1
    assert main([str(grid), "t", "-o", "absent/a.png"]) == 1
    assert capsys.readouterr().err.count("\n") == 2 and Path("a.svg").read_text() == "old"
