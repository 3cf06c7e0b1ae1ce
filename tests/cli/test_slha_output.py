"""The SLHA that point and export write."""
import subprocess
from pathlib import Path

import pytest
from program import ENVIRONMENT, PATIENCE, PROGRAM, ROOT, SM, card, refused, rows, run
from slha_file import assert_same_widths, read, widths

EXAMPLES = ROOT / "examples"
MSSM = (EXAMPLES / "mssm_benchmark.slha").read_text()
NMSSM = (EXAMPLES / "nmssm.slha").read_text()
QUICK = ("--precision", "double")
TWO_BODY = ("--set", "many_body=0")
CHI1, CHI2, CHARGINO = 1000022, 1000023, 1000024


def write(text, *words):
    Path("in.slha").write_text(text)
    result = run("point", "in.slha", "--format", "slha", *QUICK, *words)
    Path("out.slha").write_text(result.stdout)
    file = read(result.stdout)
    file.text, file.stderr, file.warnings = result.stdout, result.stderr, file.blocks["DCINFO"].get((3,), "")
    return file


def partial(table, *state):
    return table.width * table.ratios.get(tuple(sorted(state)), 0)


def settings(text):
    return [word for setting in text.split() for word in ("--set", setting)]


def test_tables_and_masses_are_those_of_the_widths():
    file = write(MSSM)
    found = widths("in.slha", *QUICK)
    for (parent, *state), row in found.items():
        if parent > 1000000:
            ratio = file.decays[parent].ratios.get(tuple(state), 0)
            assert ratio == pytest.approx(float(row["branching_ratio"]), rel=1e-12)
    assert partial(file.decays[CHARGINO], 24, CHI1) == pytest.approx(float(found[CHARGINO, 24, CHI1]["width"]), 1e-12)
    table = run("point", "in.slha", "--particle", 1000021).stdout
    assert f"mass {float(file.blocks['MASS'][1000021,]):.6g} GeV" in table
    assert (file.blocks["MSQ2"][3, 3], file.scales["MSQ2"]) == ("2e6", 1000)
    assert file.blocks["DCINFO"][1,] == "decayscan" and not file.decays_1l
    # Only rare decays of a bottom quark have two bodies.
    assert 5 not in file.decays and 6 in file.decays
    assert "no mixing matrices" in file.warnings


def test_new_particles_have_quantum_numbers():
    blocks = write((EXAMPLES / "sm_leptoquark.slha").read_text() + "Block QNUMBERS 42\n 1 6\n").blocks
    assert [name for name in blocks if name.startswith("QNUMBERS")] == ["QNUMBERS 42"]
    assert blocks["QNUMBERS 42"] == {(1,): "-1", (2,): "1", (3,): "3", (4,): "1"}


@pytest.mark.parametrize("example, model, changes", [
    ("mssm_benchmark", "mssm", ""),
    ("mssm_benchmark", "mssm", "tan_beta=20 M3=1800 Q=800 MSQ2.2.3=1e4 mu.im=50"),
    ("mssm_benchmark", "mssm", "AU.3.3=500 MSOFT.46=900 MASS.25=125 u_factors=2 decays.gluino=0"),
    ("mssm_benchmark", "mssm", "loop_masses=0 vd=30"),
    ("mssm_benchmark", "mssm", "measured_input=2 g1=0.35"),
    ("mssm_benchmark", "mssm-udd", "RVLAMUDD.3.3.2=0.1"),
    ("nmssm", "nmssm", ""),
    ("nmssm", "nmssm", "TU.3.3=1000 MSQ2.3.3=2e6 lambda=0.55 SMINPUTS.6=175"),
    ("sm", "sm", ""),
    ("sm", "sm", "MASS.25=300"),
    ("sm", "sm", "Q=100 VCKMIN.1=0.22 VCKMIN.2=0.8 VCKMIN.3=0.1 VCKMIN.4=0.3"),
    ("sm", "sm", "SMINPUTS.3=0.12 counterterms=1 measured_input=1"),
    ("thdm", "thdm-x", "HMIX.2=3.2"),
    ("thdm_complex", "thdm-complex", "lambda5.im=0.2"),
    ("sm_b_l", "sm-b-l", ""),
    ("pati_salam", "pati-salam", ""),
])
def test_written_slha_reads_back_into_the_same_widths(example, model, changes):
    words = ("--model", model, *settings(changes))
    first = write((EXAMPLES / f"{example}.slha").read_text(), *words)
    assert_same_widths(widths("in.slha", *words, *QUICK), widths("out.slha", "--model", model, *QUICK))
    second = write(first.text, "--model", model)
    assert "although" not in second.stderr
    assert second.blocks["MASS"] == first.blocks["MASS"] and second.decays.keys() == first.decays.keys()


def test_other_forms_of_a_changed_parameter_follow_it_or_go():
    blocks = write(NMSSM, *settings("TU.3.3=1000 MSQ2.3.3=2e6")).blocks
    assert (3, 3) not in blocks["AU"] and (43,) not in blocks["MSOFT"]
    assert [float(blocks["MSQ2"][k, k]) for k in (1, 2, 3)] == [4e6, 4e6, 2e6]
    hmix = write(MSSM, "--set", "vd=30").blocks["HMIX"]
    assert float(hmix[2,]) == pytest.approx(243 * 10 / 101**0.5 / 30)


def test_settings_without_an_entry_are_named():
    file = write(SM.read_text(), "--scheme", "GF", "--set", "ir_counterterm=0")
    assert "--scheme GF --set ir_counterterm=0" in file.warnings and "--scheme GF" in file.stderr


def test_blocks_are_written_as_strict_readers_need_them():
    text = SM.read_text().replace("0.2521", "2.521D-01") + (
        "Block GAUGE Q= 1e16\n 1 0.7\nBlock MASS\n-24 80.4\n  block spinfo\n3 # first\n3 one\n3 two\n"
        "XSECTION 1.3e4 2212 2212 2 6 -6\n0 0 0 1 1 0 8e2 code\nDECAY1L 25 1\n 1 2 5 -5\n")
    file = write(text)
    assert float(file.blocks["SM"][2,]) == 0.2521 and file.scales["GAUGE"] == 173
    assert (24,) in file.blocks["MASS"] and (-24,) not in file.blocks["MASS"]
    assert "first" in file.text and "two" in file.text and "XSECTION" in file.text and not file.decays_1l


SM_TABLES = ("DECAY 25 4e-3\n 0.7 2 5 -5\n 0.2 3 24 11 -12\n -0.1 2 4 -4\n"
             "DECAY 6 1.4\n 1 2 5 24\nDECAY -24 2.1\n 1 2 11 -12\n")


def test_standard_particles_keep_their_tables_unless_asked():
    kept = write(MSSM + SM_TABLES)
    assert [kept.decays[code].width for code in (25, 6, 24)] == [4e-3, 1.4, 2.1]
    assert kept.decays[25].ratios[-5, 5] == pytest.approx(7 / 9) and kept.decays[24].ratios == {(-11, 12): 1}
    assert "rescaled" in kept.warnings and "negative rows" in kept.warnings
    for flags in (["--replace-sm"], ["--particle", 25]):
        ours = write(MSSM + SM_TABLES, *flags, *TWO_BODY).decays[25]
        assert (22, 22) in ours.ratios and partial(ours, 24, 11, -12) == pytest.approx(8e-4)
        assert write(MSSM + SM_TABLES, *flags).decays[25] == write(MSSM, *flags).decays[25]
    assert "off-shell W and Z" in write(MSSM, *TWO_BODY).warnings and "off-shell" not in kept.warnings


def test_the_standard_higgs_need_not_be_the_lightest():
    text = (EXAMPLES / "sm_singlet.slha").read_text() + "DECAY 25 1e-3\n 1 2 5 -5\nDECAY 35 4e-3\n 1 2 5 -5\n"
    lines = [line for line in text.splitlines() if not line.startswith("#")]
    start = next(k for k, line in enumerate(lines) if "SINGLET" in line)
    end = next(k for k, line in enumerate(lines) if line.startswith("DECAY"))
    lines[start + 1:end] = [" 2 0.1", " 3 0.001", " 4 240", "Block MASS", " 25 110", " 35 130"]
    file = write("\n".join(lines))
    assert file.decays[35].width == 4e-3 and file.decays[25].width < 1e-4


def test_beside_two_bodies_the_other_rows_are_kept_and_resonances_count_once():
    plain = write(MSSM, *TWO_BODY).decays[CHI2]
    on_shell = partial(plain, CHI1, 23)
    others = f" 0.01 3 {CHI1} 12 -12\n 0.02 2 1000039 22\n 0.03 3 {CHI1} 6 -6\n 0.04 3 {CHI1} 23 22\n"
    z_table = "DECAY 23 2.5\n 0.034 2 11 -11\n 0.966 2 1 -1\n"
    # The input has the Z in its three-body row, ...
    table = write(f"{MSSM}DECAY {CHI2} {on_shell}\n 0.034 3 {CHI1} 11 -11\n{others}{z_table}", *TWO_BODY).decays[CHI2]
    assert partial(table, CHI1, 11, -11) == 0 and partial(table, CHI1, 23) == pytest.approx(on_shell)
    # ... or in a row of its own.
    file = write(f"{MSSM}DECAY {CHI2} {on_shell}\n 0.9 2 {CHI1} 23\n{others}{z_table}", *TWO_BODY)
    table = file.decays[CHI2]
    assert partial(table, CHI1, 12, -12) == pytest.approx(0.01 * on_shell)
    assert partial(table, 1000039, 22) == pytest.approx(0.02 * on_shell)
    assert table.width == pytest.approx(plain.width + 0.03 * on_shell)
    assert "closed at these masses" in file.warnings and "two-body channels cover" in file.warnings


def test_with_two_bodies_a_particle_without_a_tree_level_channel_is_not_taken_for_stable():
    compressed = MSSM.replace("2   750 ", "2   330 ")
    file = write(compressed + f"DECAY {CHARGINO} 1e-6\n 0.5 3 {CHI1} -11 12\n 0.5 3 {CHI1} 2 -1\n", *TWO_BODY)
    for text in (file.warnings, file.stderr):
        assert "need not mean stable: ~chi_10, ~chi_20, ~chi_1+" in text
    assert file.decays[CHARGINO].width == pytest.approx(1e-6) and file.decays[CHI1].width == 0
    assert "main decays may be missing" in run("point", "in.slha", "--particle", CHI2, *TWO_BODY).stdout


def test_changed_parameters_outdate_the_results_of_the_input():
    text = MSSM + SM_TABLES + f"Block NMIX\n 1 1 1\nBlock MASS\n 1000021 -2400\nDECAY {CHI2} 1\n 1 3 {CHI1} 11 -13\n"
    unchanged = write(text)
    assert float(unchanged.blocks["MASS"][1000021,]) == -2400 and (-13, 11, CHI1) in unchanged.decays[CHI2].ratios
    file = write(text, "--set", "M3=1500")
    assert -1700 < float(file.blocks["MASS"][1000021,]) < -1400 and "mixing matrices" in file.warnings
    assert file.decays[25].width != 4e-3 and file.decays[6].width == 1.4
    assert (-13, 11, CHI1) not in file.decays[CHI2].ratios


def test_particles_that_are_not_computed_get_no_width_of_zero():
    file = write(MSSM + "DECAY 35 7\n 1 2 5 -5\n", "--particle", CHI2)
    assert file.decays.keys() == {35, CHI2} and file.decays[35].width == 7 and "not computed" in file.warnings


def test_decay1l_has_the_form_of_the_paper():
    file = write(SM.read_text(), "--decay1l")
    top = widths("in.slha", *QUICK)[6, 5, 24]
    assert partial(file.decays[6], 5, 24) == pytest.approx(float(top["lo"]), rel=1e-12)
    assert partial(file.decays_1l[6], 5, 24) == pytest.approx(float(top["width"]), rel=1e-12)
    assert (22, 22) in file.decays_1l[25].ratios and (22, 22) not in file.decays[25].ratios


def test_text_from_a_user_stays_text():
    hostile = "x\\nDECAY 7 1\\u2028DECAY 8 1\\t<slha>"
    Path("m.toml").write_text(f'name = "{hostile}"\nextends = "sm-singlet"\n[particles]\n'
                              f'h = {{ scalars = ["re(H0)", "S"], pdg = [25, 35], '
                              f'names = ["=1+1\\t", "{hostile}"] }}\n')
    comments = "Block NOTE # a\x0cDECAY 9 1\x85DECAY 10 1 </header>\n 1 2 # \x1eBLOCK EVIL\n  decoy 17 1\n"
    file = write((EXAMPLES / "sm_singlet.slha").read_text() + comments, "--model", "m.toml")
    assert not {7, 8, 9, 10} & file.decays.keys() and "EVIL" not in file.blocks and file.blocks["NOTE"] == {(1,): "2"}
    assert "<slha" not in file.text and "</" not in file.text
    table = rows(run("check", "--model", "m.toml", "in.slha", *QUICK, code=None).stdout)
    assert all(len(row) == 8 and None not in row.values() for row in table)
    assert any(row["channel"].startswith("'=1+1") for row in table)


def test_the_names_of_files_stay_text_in_job_scripts():
    name = "$(touch hit) `touch hit`; touch hit * 'a\""
    card("lambda = [0.3]", name=f"{name}.toml")
    environment = ENVIRONMENT | {"DECAYSCAN": PROGRAM, "LAUNCH": "env", "SLURM_ARRAY_TASK_ID": "1"}
    for script, *words in (("part", "1", f"{name}.toml", f"{name}.h5"), ("merge", "1", f"{name}.h5"),
                           ("rerun", f"{name}.h5"), ("scan", f"{name}.toml", f"{name}2.h5")):
        subprocess.run(["bash", ROOT / f"slurm/{script}.sbatch", *words], env=environment, check=True, timeout=PATIENCE)
    assert Path(f"{name}.h5").exists() and Path(f"{name}2.h5").exists() and not Path("hit").exists()


def test_export_writes_each_point_as_point_does():
    run(card('x = [-1, 0.3, 2]\nlambda = "x"', name="a\nDECAY 7 1.toml"), "-o", "out.h5")
    result = run("export", "out.h5", "--format", "slha", "-o", "points")
    assert sorted(path.name for path in Path("points").iterdir()) == ["point_1.slha", "point_2.slha"]
    assert "failed points" in result.stderr
    texts = [Path(f"points/point_{k}.slha").read_text() for k in (1, 2)]
    assert read(texts[1]).decays == write(SM.read_text(), "--set", "lambda=2").decays
    assert_same_widths(widths("points/point_2.slha", *QUICK), widths("sm.slha", "--set", "lambda=2", *QUICK))
    assert run("export", "out.h5", "--format", "slha", "--points", 1).stdout == texts[0]
    assert run("export", "out.h5", "--format", "slha").stdout == "".join(texts)
    assert "point_1.slha: the file exists" in refused("export", "out.h5", "--format", "slha", "-o", "points")
    run("export", "out.h5", "--format", "slha", "-o", "points", "--overwrite", "--decay1l")
    assert read(Path("points/point_1.slha").read_text()).decays_1l


def test_export_of_a_scan_over_files_keeps_their_tables():
    Path("a.slha").write_text(SM.read_text() + SM_TABLES)
    run(card("", scan='method = "files"\nfiles = "a.slha"', base=""), "-o", "out.h5")
    assert read(run("export", "out.h5", "--format", "slha").stdout).decays[25].width == 4e-3


def test_what_makes_no_slha_is_refused():
    run(card("lambda = [0.3]", options="channels = [[25, 5, -5]]"), "-o", "out.h5")
    assert "only some channels" in refused("export", "out.h5", "--format", "slha")
    assert "needs --format slha" in refused("export", "out.h5", "-o", "points")
    assert "needs --format slha" in refused("point", "sm.slha", "--decay1l")
