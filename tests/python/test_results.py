import io
import shutil
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
from decayscan import InputError, Results

KEY = ["point", "parent", "daughter1", "daughter2"]
RELEASED = Path(__file__).resolve().parents[1] / "data/released/0.1"


@pytest.fixture
def results(line):
    with Results(line) as opened:
        yield opened


def exported(program, path):
    text = subprocess.run([program, "export", path, "--format", "tsv"], capture_output=True, text=True, check=True)
    return pd.read_csv(io.StringIO(text.stdout), sep="\t", float_precision="round_trip").set_index(KEY).sort_index()


def open_widths(results):
    table = results.widths()
    return table[~table.failed & (table.status != "closed")].set_index(KEY).sort_index()


def test_the_widths_are_those_that_the_program_exports(program, line, results):
    ours, theirs = open_widths(results), exported(program, line)
    assert len(ours) > 0 and ours.index.equals(theirs.index)
    for name in ("lo", "nlo", "nlo_squared", "width", "status", "flags", "precision"):
        np.testing.assert_array_equal(np.asarray(ours[name]), theirs[name])
    assert ours.unstable.tolist() == (theirs.status == "unstable").tolist()
    assert 0 < ours.unstable.sum() < len(ours)


@pytest.mark.parametrize("name", ["thdm_grid.h5", "part1.h5", "part2.h5"])
def test_a_file_of_version_0_1_gets_the_width_and_flags_that_the_program_exports(program, name):
    with Results(RELEASED / name) as results:
        ours, theirs = open_widths(results), exported(program, RELEASED / name)
        everything, particles = results.widths(), results.particles()
        assert results.options == {"defaults": 0.1}
    assert ours.index.equals(theirs.index) and (ours.width != ours.nlo).any()
    for column in ("lo", "nlo", "width", "flags"):
        np.testing.assert_array_equal(np.asarray(ours[column]), theirs[column])
    assert everything.width.isna().equals(everything.failed)
    assert not everything.width[everything.status == "closed"].any()
    assert particles["flags"].tolist() == ["failed_point" if failed else "ok" for failed in particles.failed]


def test_flags_are_words_and_the_options_are_given(flagged):
    with Results(flagged) as results:
        assert results.widths("t -> b W+")["flags"].tolist() == [
            "failed_point", "ok", "uncertain_total", "large_correction,uncertain_total", "uncertain_total", "ok"]
        assert results.widths("h -> t tbar")["flags"][1] == "closed"
        assert results.particles("t")["flags"].tolist() == ["failed_point", "ok", *3 * ["large_correction"], "ok"]
        assert "flags" not in results.quantities
        assert (results.options["defaults"], results.options["counterterms"]) == (0.2, 0)


def test_a_rerun_file_gives_the_new_values(program, line):
    shutil.copy(line, "out.h5")
    subprocess.run([program, "rerun", "out.h5", "--points", "2"], check=True)
    with Results("out.h5") as results:
        ours, theirs = open_widths(results), exported(program, "out.h5")
        assert not any("remainder" in name for name in [*results.quantities, *results.particles()])
    assert set(ours.precision[2]) == {"quad"} and set(ours.precision[1]) == {"double"}
    np.testing.assert_array_equal(ours.nlo, theirs.nlo)


def test_failed_closed_and_open_are_told_apart(results):
    table = results.widths("h -> W+ W-")
    assert table["lambda"].tolist() == [-0.1, 0.1, 0.25, 0.7, 1.5, 2.5]
    assert table.failed.tolist() == [True] + 5 * [False]
    assert table.status[:3].tolist() == ["failed_point", "closed", "closed"]
    assert np.isnan(table.nlo[0]) and table.nlo[1:3].tolist() == [0, 0] and (table.nlo[3:] > 0).all()
    assert table.correction[:3].isna().all()
    np.testing.assert_allclose(table.correction[3:], table.nlo[3:] / table.lo[3:] - 1, rtol=1e-10)


def test_a_loop_induced_channel_has_no_correction(results):
    table = results.widths((25, 22, 22))[1:]
    assert (table.nlo > 0).all() and table.correction.isna().all()


def test_points_say_why_they_failed_and_count_unstable_widths(results):
    points = results.points()
    assert points.failed.tolist() == [True] + 5 * [False] == (points.reason != "").tolist()
    assert points.unstable.tolist() == results.decays().groupby("point").unstable.sum().tolist()


def test_particles_have_masses_and_the_sums_of_their_channels(results):
    higgs, channels = results.particles("h"), results.widths("h").groupby("point")
    np.testing.assert_allclose(higgs.mass[1:], 246.22 * np.sqrt(higgs["lambda"][1:]), rtol=1e-14)
    np.testing.assert_allclose(higgs.lo_width[1:], channels.lo.sum()[1:], rtol=1e-14)
    assert higgs.unstable.tolist() == results.decays("h").groupby("point").unstable.any().tolist()
    assert higgs.failed.tolist() == results.points().failed.tolist()
    assert set(results.particles("tbar", 6).pdg) == {6}
    assert {6, 24, 25} < set(results.particles().pdg)


@pytest.mark.parametrize("selection", ["t -> b W+", "t->W+ b", "t → b W+", "6 -> 5 24", "6 24 5", (6, "b", 24),
                                       np.array([6, 5, 24]), "t -> b", "tbar -> bbar W-", (-6, -5)])
def test_a_channel_by_names_or_codes(results, selection):
    assert results.channels(selection).values.tolist() == [[6, 5, 24, "t -> b W+"]]


def test_selections_add_up_and_count_equal_daughters(results):
    assert results.channels("h -> Z Z").channel.tolist() == ["h -> Z Z"]
    assert len(results.channels("h -> Z")) == 2
    assert len(results.channels("h", 25, "h -> Z", "t")) == len(results.channels("h")) + len(results.channels("t"))


def test_columns_can_be_chosen(results):
    table = results.widths("t", quantities=["nlo"], parameters=[])
    assert "nlo" in table and "lo" not in table and "lambda" not in table


@pytest.mark.parametrize("selection, message", [
    ("tt", "did you mean 't'"), (-25, "no particle '-25'"), ("t -> h h", "no decay of t to h h"),
    (22, "no decay of"), ("", "is not a parent"), ("t -> b W+ h", "at most two daughters"), ("t b -> W+", "parent")])
def test_a_bad_selection_is_named(results, selection, message):
    with pytest.raises(InputError, match=message):
        results.widths(selection)


def test_further_datasets_become_columns(scan):
    with Results(scan("lambda = [0.25]", options="debug = true\nparents = [6]")) as results:
        table = results.widths("t -> b W+")
    np.testing.assert_allclose(table.qcd + table.electroweak, table.nlo - table.lo, rtol=1e-9)


def test_an_unknown_dataset_and_status_and_an_antiparticle_with_its_own_rows(line):
    shutil.copy(line, "out.h5")
    with h5py.File("out.h5", "r+") as file:
        channels = file["channels"]
        channels["novelty"] = np.arange(channels["lo"].size, dtype=float).reshape(channels["lo"].shape)
        row = channels["parent"][:].tolist().index(25)
        channels["parent"][row], channels["daughter1"][row], channels["daughter2"][row] = -6, -24, -5
        attributes = channels["status"].attrs
        attributes["flag_values"] = np.append(attributes["flag_values"], 99)
        meanings = attributes["flag_meanings"]
        attributes["flag_meanings"] = (meanings.decode() if isinstance(meanings, bytes) else meanings) + " odd"
        channels["status"][row, 1] = 99
    with Results("out.h5") as results:
        table = results.widths("tbar -> bbar W-")
        assert set(table.parent) == {-6} and set(results.widths("t").parent) == {6}
    assert table.novelty.tolist() == list(range(6 * row, 6 * row + 6)) and table.status[1] == "odd"


def test_a_particle_with_an_asymmetry_does_not_stand_for_its_antiparticle(line):
    shutil.copy(line, "out.h5")
    with h5py.File("out.h5", "r+") as file:
        file["channels/asymmetry"][file["channels/parent"][:].tolist().index(6), 2] = 0.01
    with Results("out.h5") as results, pytest.raises(InputError, match="CP asymmetry"):
        results.widths("tbar")


def test_a_parameter_cannot_hide_a_column(scan):
    with Results(scan('mass = [100, 200]\nlambda = "mass^2 / 246.22^2"\n"YU.3.3" = 0.9')) as results:
        table = results.particles("t")
    assert table["parameters/mass"].tolist() == [100, 200]
    np.testing.assert_allclose(table.mass, 0.9 * 246.22 / np.sqrt(2))


def test_a_part_keeps_the_numbers_of_its_points(scan):
    path = scan("lambda = [0.1, 0.2, 0.3, 0.4]", "--part", "2/2", options="parents = [6]")
    with Results(next(path.parent.glob("*.h5"))) as results:
        table = results.widths("t -> b")
    assert len(table) == 2 and table["lambda"].tolist() == [[0.1, 0.2, 0.3, 0.4][i] for i in table.point]
    assert table.point.tolist() != [0, 1]


def test_a_scan_in_which_every_point_failed(scan):
    with Results(scan("lambda = [-1, -2]")) as results:
        assert results.points().failed.all() and results.particles().failed.all()
        assert results.widths().empty and results.channels().empty


def test_files_that_cannot_be_read(line):
    Path("text.h5").write_text("model = 'sm'")
    Path("short.h5").write_bytes(line.read_bytes()[:5000])
    Path("running.h5.journal").mkdir()
    h5py.File("other.h5", "w").close()
    for name in ("newer.h5", "damaged.h5", "rewritten.h5"):
        shutil.copy(line, name)
    with h5py.File("rewritten.h5", "r+") as rewritten:
        rewritten.attrs["program_version"] = "0.1.0"
    with h5py.File("newer.h5", "r+") as newer, h5py.File("damaged.h5", "r+") as damaged:
        newer.attrs["format_version"] = 99
        del damaged["particles"]
    for name, message in {"absent": "No such file", "text": "not an HDF5 file", "short": "cut short",
                          "running": "not finished", "other": "not a results file", "newer": "version is 99",
                          "damaged": "is damaged", "rewritten": "version 0.1 has rerun or merged"}.items():
        with pytest.raises(InputError, match=f"^{name}.h5: .*{message}"):
            Results(f"{name}.h5")
