"""The complete table, with final states of any number of bodies."""
import io
import shutil
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
from decayscan import InputError, Results
from decayscan.plot import plot

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
KEY = ["point", "parent", "daughters"]
RELEASED = Path(__file__).resolve().parents[1] / "data/released/0.1"


@pytest.fixture
def results(line):
    with Results(line) as opened:
        yield opened


def assert_as_exported(program, path):
    text = subprocess.run([program, "export", path, "--format", "decays"], capture_output=True, text=True, check=True)
    theirs = pd.read_csv(io.StringIO(text.stdout), sep="\t", float_precision="round_trip").set_index(KEY).sort_index()
    with Results(path) as results:
        stored, everything = results.decays(zeros=False), results.decays()
    for table in (stored, everything[~everything.status.isin(["closed", "absent", "failed_point"])]):
        ours = table.astype({"daughters": str}).set_index(KEY).sort_index()
        assert len(ours) > 0 and ours.index.equals(theirs.index)
        for name in ("lo", "width", "branching_ratio", "status", "flags"):
            np.testing.assert_array_equal(np.asarray(ours[name]), theirs[name])


def test_the_rows_are_those_that_the_program_exports(program, line):
    assert_as_exported(program, line)
    assert_as_exported(program, RELEASED / "thdm_grid.h5")


def test_a_file_of_several_blocks(program, scan):
    path = scan('x = { from = 0, to = 50, steps = 20000 }\n"YE.3.3" = "0.02 * sqrt(1000 * sin(x) - 999)"',
                options='channels = [[15, 16, -211], [15, 16, -321], [15, 16, 11, -12]]')
    with h5py.File(path) as file:
        assert file["other_channels/start"].shape[1] > 1
    assert_as_exported(program, path)


def test_the_widths_add_up_to_the_totals(results):
    for parent in ("h", "tau-"):
        table, particle = results.decays(parent), results.particles(parent)
        np.testing.assert_allclose(table.groupby("point").width.sum()[1:], particle.width[1:], rtol=1e-14)
        assert particle.unstable.tolist() == table.groupby("point").unstable.any().tolist()
        assert (particle.omitted_width[1:] >= 0).all()
    two_body = results.widths("h").groupby("point")[["lo", "width"]].sum()[1:]
    np.testing.assert_allclose(1 + results.particles("h").correction[1:], two_body.width / two_body.lo)


def test_an_absent_row_is_zero_and_a_failed_point_is_not(results):
    table = results.decays("h", quantities=["width"], parameters=[])
    absent = table[table.status == "absent"]
    assert len(absent) > 0 and not absent.width.any() and set(absent["flags"]) == {"absent"}
    assert table.failed.equals(table.point == 0) and table.width.isna().equals(table.failed)
    assert len(table) == 6 * len(results.final_states("h")) and "lo" not in table


@pytest.mark.parametrize("selection", ["tau- -> pi- nu_tau", (15, 16, -211), "tau+ -> nu_taubar pi+"])
def test_a_selection_that_is_a_final_state_matches_only_that(results, selection):
    assert results.final_states(selection).values.tolist() == [[15, "-211 16", "tau- -> pi- nu_tau", False]]
    assert len(results.final_states("tau- -> pi-")) > 1
    assert results.final_states("h -> b bbar").two_body.tolist() == [True]


def test_what_a_method_cannot_give_is_named(results):
    for call, message in [(lambda: results.widths("tau- -> pi- nu_tau"), r"decays\(\) has"),
                          (lambda: results.decays("h", quantities=["nlo"]), "no quantity of every final state 'nlo'"),
                          (lambda: results.decays("mu- -> e- e- e+"), "no decay of mu- to e- e- e+"),
                          (lambda: results.particles("pi-"), "only a daughter")]:
        with pytest.raises(InputError, match=message):
            call()


def test_a_file_of_version_0_1_has_no_bound():
    with Results(shutil.copy(RELEASED / "part1.h5", ".")) as results:
        assert results.particles().omitted_width.isna().all() and results.final_states().two_body.all()


def curves(axes):
    return {one.get_label().replace("→", "->"): one.get_ydata() for one in axes.lines if "→" in one.get_label()}


def test_plots_draw_the_leading_final_states_of_any_kind(results):
    table = results.decays("h", "tau-")
    ratio, correction = plot(results, "tau-", top=3, quantities=["branching_ratio", "correction"]).axes
    assert len(curves(ratio)) == 3 and "tau- -> pi- nu_tau pi0" in curves(ratio)
    for name, values in curves(ratio).items():
        np.testing.assert_array_equal(values, table.branching_ratio[table.channel == name])
        assert np.isnan(curves(correction)[name]).all()
    assert not {one.get_label() for one in plot(results, "h", top=30).axes[0].lines} & {"_absent", "_closed"}
    two_body = set(results.channels("h").channel)
    assert set(curves(plot(results, "h", top=99, quantities=["nlo"]).axes[0])) <= two_body
    assert set(curves(plot(results, "h", top=99).axes[0])) - two_body
