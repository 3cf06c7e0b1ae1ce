"""Final states with more bodies, hadrons or a gravitino, in each format and through the steps of a scan."""
import re
import shutil
from collections import defaultdict
from pathlib import Path

import h5py
import numpy as np
import pytest
from cases import CASES, EXAMPLES
from program import card, dataset, differences, refused, rows, run
from slha_file import read

CHI1, CHI2, CHARGINO, STOP, GRAVITINO = 1000022, 1000023, 1000024, 1000006, 1000039
QUICK = ("--precision", "double")
# The Higgs boson passes the thresholds of two W and of two Z. The first point fails.
HIGGS_LINE = "lambda = [-0.1, 0.1, 0.25, 0.42, 0.5, 0.7, 3]"


def decays(*words):
    """The widths by parent and final state."""
    table = defaultdict(dict)
    for row in rows(run(*words, "--format", "decays").stdout):
        table[int(row["parent"])][tuple(map(int, row["daughters"].split()))] = float(row["width"])
    return table


def partial_widths(table):
    return {state: ratio * table.width for state, ratio in table.ratios.items()}


def positive(widths):
    return {state: width for state, width in widths.items() if width > 0}


def test_h5py_reads_a_final_state_over_all_points_as_the_manual_says():
    run(card(HIGGS_LINE), "-o", "out.h5")
    exported = rows(run("export", "out.h5", "--format", "decays").stdout)
    with h5py.File("out.h5") as file:
        others, met = file["other_channels"], set()
        assert "tau- -> pi- nu_tau" in others["name"].asstr()[:]
        for row, (parent, daughters) in enumerate(zip(others["parent"], others["daughters"])):
            width = np.zeros(len(file["points/index"]))
            for first, end in others["start"][row:row + 2].T:
                width[others["column"][first:end]] = others["width"][first:end]
            key = (str(parent), " ".join(str(code) for code in daughters if code))
            expected = {int(r["point"]): float(r["width"]) for r in exported if (r["parent"], r["daughters"]) == key}
            assert width.tolist() == [expected.get(point, 0) for point in range(7)]
            met.add(len(expected))
        omitted = file["particles/omitted_width"][list(file["particles/pdg"]).index(25)]
    assert min(met) < max(met) == 6 and np.isnan(omitted[0]) and (omitted[1:] >= 0).all()
    assert re.search(r"\nothers +\d+ final states", run("show", "out.h5").stdout)


@pytest.mark.parametrize("many_body", [1, 2])
def test_ranks_threads_and_parts_give_the_same_file(many_body):
    run(card(HIGGS_LINE, options=f"many_body = {many_body}"), "-o", "one.h5", "--threads", 1)
    run("scan.toml", "-o", "ranks.h5", "--threads", 2, ranks=2)
    for part in (1, 2, 3):
        run("scan.toml", "-o", f"part{part}.h5", "--part", f"{part}/3")
    run("merge", "part3.h5", "part1.h5", "part2.h5", "-o", "merged.h5")
    assert dataset("one.h5", "other_channels/width").any()
    assert differences("one.h5", "ranks.h5") == differences("one.h5", "merged.h5") == []


def test_a_card_selects_final_states_of_any_kind():
    channels = '[["mu-", "nu_mu", "e-", "nu_ebar"], [15, 16, "pi-"], ["tau-", 111, -211, 16], ["t", "b", "W+"]]'
    run(card("", options=f"channels = {channels}"), "-o", "out.h5")
    whole, chosen = decays("point", "sm.slha"), decays("export", "out.h5")
    assert {parent: set(states) for parent, states in chosen.items()} == {
        6: {(5, 24)}, 13: {(-12, 11, 14)}, 15: {(-211, 16), (-211, 16, 111)}}
    for parent in (13, 15):
        assert chosen[parent] == pytest.approx({state: whole[parent][state] for state in chosen[parent]}, 1e-6, 0)
    assert "two-body channels only" in run("export", "out.h5").stderr
    run("rerun", "out.h5", "--all", "--precision", "auto")
    assert decays("export", "out.h5") == chosen


@pytest.mark.parametrize("options, message", [
    ('channels = [[15, 16, "pi+"]]', "tau- -> nu_tau pi+ does not conserve charge"),
    ('channels = [["pi+", -13, 14]]', "the model has no particle 'pi+'"),
    ("channels = [[15, 16, -211, 111, 111, 111, 111]]", "up to five daughters"),
    ("channels = [[13, 14, 11, -12]]\nmany_body = 0", "many_body is 0"),
    ("channels = [[15, 16, -211]]\ndefaults = 0.1", "many_body is 0")])
def test_a_final_state_that_can_have_no_width_is_refused(options, message):
    line = refused(card("", options=options), "-o", "out.h5")
    assert message in line and "scan.toml:" in line


def test_a_resume_notices_another_final_state_and_slha_needs_them_all():
    run(card("", options="channels = [[15, 16, -211]]"), "-o", "out.h5")
    assert "only some channels" in refused("export", "out.h5", "--format", "slha")
    assert "card has changed" in refused(card("", options="channels = [[15, 16, -321]]"), "-o", "out.h5", "--resume")


def test_an_unstable_other_row_makes_its_point_rerun():
    run(card("", options='precision = "double"\ntolerance = 1e-20\nchannels = [[13, 14, 11, -12]]'), "-o", "out.h5")
    assert dataset("out.h5", "channels/parent").size == 0 and dataset("out.h5", "points/unstable").tolist() == [1]
    assert re.search(r"mu- -> nu_ebar e- nu_mu: error \S+ in double", run("show", "out.h5").stdout)
    before = dataset("out.h5", "other_channels/width")
    run("rerun", "out.h5")
    assert dataset("out.h5", "points/precision").tolist() == [2]
    assert dataset("out.h5", "history/1/other_channels/width") == before
    assert dataset("out.h5", "other_channels/width") == pytest.approx(before, rel=1e-6, abs=0)


@pytest.mark.parametrize("name, value", [("start", 10**6), ("column", 7)])
def test_damaged_entries_are_refused(name, value):
    run(card("", options="parents = [15]"), "-o", "out.h5")
    with h5py.File("out.h5", "r+") as file:
        file["other_channels"][name][1] = value
    assert "not as decayscan wrote them" in run("export", "out.h5", "--format", "decays", code=2).stderr


def test_the_table_for_people_names_what_is_stable_and_what_hadronises():
    text = run("point", "sm.slha").stdout
    assert re.search(r"\nStable: e-, nu_e, nu_mu, nu_tau, gamma\nBound in hadrons: d, u, s, c, b, g\n", text)
    assert re.search(r"\n  pi- nu_tau +\S+ +\S+ +hadrons", text)
    assert re.search(r"mu- \(13\).* lifetime 2\.\d+e-06 s", text)
    assert "two-body decays only" not in text
    assert "Stable" not in run("point", "sm.slha", "--set", "many_body=0").stdout


def test_slha_has_the_complete_table_and_calls_the_lightest_superpartner_stable():
    words = ("point", EXAMPLES / "mssm_benchmark.slha", "--set", "M2=330", *QUICK)
    result, table = run(*words, "--format", "slha"), decays(*words)
    file = read(result.stdout)
    for parent, written in file.decays.items():
        assert partial_widths(written) == pytest.approx(positive(table[parent]), rel=1e-12, abs=0)
    assert (-11, 12, CHI1) in file.decays[CHARGINO].ratios and file.decays[CHI2].ratios.get((22, CHI1), 0) < 0.9
    assert "# ~chi_10 (stable)" in result.stdout and not {5, 11, 13, 15} & file.decays.keys()
    assert not re.search("stable|off-shell|tree level", result.stderr)


def test_the_stop_keeps_the_decay_to_charm_that_only_the_input_has():
    path = shutil.copy(CASES / "stop_charm_row_lost.slha", "in.slha")
    ours = positive(decays("point", path, "--particle", STOP)[STOP])
    text = run("point", path, "--format", "slha", *QUICK).stdout
    widths = partial_widths(read(text).decays[STOP])
    assert widths.pop((4, CHI1)) == pytest.approx(2e-9, rel=1e-12, abs=0)
    assert widths == pytest.approx(ours, rel=1e-4, abs=0) and (-11, 5, 12, CHI1) in widths
    # Read again, the row is still there once.
    Path("again.slha").write_text(text)
    again = read(run("point", "again.slha", "--format", "slha", *QUICK).stdout).decays[STOP]
    assert partial_widths(again) == pytest.approx(partial_widths(read(text).decays[STOP]), rel=1e-9, abs=0)
    closed = run("point", path, "--format", "slha", "--set", f"MASS.{STOP}=400.5", *QUICK)
    assert (4, CHI1) not in read(closed.stdout).decays[STOP].ratios and "closed at these masses" in closed.stderr


@pytest.mark.parametrize("setting, mass", [("M3=1800", 4.8e-9), (f"MASS.{GRAVITINO}=1e-8", 1e-8)])
def test_slha_keeps_the_mass_of_the_gravitino(setting, mass):
    Path("in.slha").write_text((EXAMPLES / "mssm_benchmark.slha").read_text() + f"Block MASS\n {GRAVITINO} 4.8e-9\n")
    result = run("point", "in.slha", "--set", setting, "--particle", CHI1, "--format", "slha", *QUICK)
    file = read(result.stdout)
    assert float(file.blocks["MASS"][GRAVITINO,]) == mass and file.decays[CHI1].ratios[22, GRAVITINO] > 0.5
    assert "~chi_10 -> gamma ~G" in result.stdout and "no entry for some settings" not in result.stderr
