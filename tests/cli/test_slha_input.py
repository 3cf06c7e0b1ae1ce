"""The choice of a model, and what the program says about an input that may be misread."""
import re
from pathlib import Path

import pytest
from program import ROOT, refused, run
from slha_file import assert_same_widths, read, widths

MSSM = (ROOT / "examples/mssm_benchmark.slha").read_text()
NMSSM = (ROOT / "examples/nmssm.slha").read_text()
TOP = ("--particle", 6, "--precision", "double")


def save(text, name="in.slha"):
    Path(name).write_text(text)
    return name


@pytest.mark.parametrize("example, more, model", [
    ("sm", "", "sm"),
    ("sm_singlet", "", "sm-singlet"),
    ("sm_leptoquark", "", "sm-leptoquark"),
    ("inert_doublet", "", "inert-doublet"),
    ("nmssm", "", "nmssm"),
    ("coloron", "", "coloron"),
    ("left_right", "", "left-right"),
    ("pati_salam", "", "pati-salam"),
    ("sm_b_l", "", "sm-b-l"),
    ("thdm_complex", "", "thdm-complex"),
    ("mssm_cpv", "", "mssm-cpv"),
    ("mssm_benchmark", "Block MODSEL\n 5 2", "mssm-cpv"),
    ("mssm_benchmark", "Block MODSEL\n 5 1", "mssm"),
    ("mssm_benchmark", "Block IMTU\n 3 3 100", "mssm-cpv"),
    ("mssm_benchmark", "", "mssm"),
    ("mssm_benchmark", "Block RVKAPPA\n 1 0\nBlock IMHMIX\n 1 0", "mssm"),
    ("mssm_benchmark", "Block MODSEL\n 4 1", "mssm-brpv"),
    ("mssm_benchmark", "Block RVKAPPA\n 1 0.01", "mssm-brpv"),
    ("mssm_benchmark", "Block MODSEL\n 4 1\nBlock RVLAMLLE\n 1 2 3 0.01", "mssm-rpv"),
    ("mssm_benchmark", "Block MODSEL\n 4 1\nBlock RVLAMUDD\n 1 2 3 0.01\nBlock RVLAMLLE\n 1 2 3 0", "mssm-udd"),
])
def test_the_input_chooses_the_model(example, more, model):
    text = (ROOT / f"examples/{example}.slha").read_text() + more
    assert f"using the model {model}, since" in run("point", save(text), *TOP).stderr


def test_an_input_that_fits_no_model_or_several_needs_the_option():
    assert "--model is required" in refused("point", save("Block SMINPUTS\n 1 128\n"))
    assert re.search("--model is required: thdm-i .*thdm-ii ", refused("point", ROOT / "examples/thdm.slha"))
    assert re.search("mssm-brpv .*nmssm ", refused("point", save(NMSSM + "Block RVKAPPA\n 1 0.1\n")))


@pytest.mark.parametrize("model, more, cause", [
    ("mssm", "Block RVKAPPA\n 2 0.1", "no place for RVKAPPA.2; this input is for the model mssm-brpv"),
    ("mssm", "Block MASS\n 1000017 500", "no place for MASS.1000017"),
    ("mssm-brpv", "Block RVLAMLQD\n 1 1 1 0.1", "for the model mssm-rpv"),
    ("mssm-rpv", "Block RVLAMUDD\n 1 1 2 0.1", "for the model mssm-udd"),
    ("sm", "", "for the model mssm"),
])
def test_a_model_does_not_ignore_the_couplings_of_another(model, more, cause):
    assert cause in refused("point", "--model", model, save(MSSM + more))


def test_all_that_is_missing_is_named_at_once():
    text = re.sub(r"Block (MSOFT|MSU2)[^B]*", "", MSSM).replace("   2   10 ", "#")
    message = refused("point", "--model", "mssm", save(text))
    named = set(re.findall(r"[A-Z0-9]+(?:\.\d+)+", message.split("in.slha: ")[1]))
    assert named == {"MSOFT.1", "MSOFT.2", "MSOFT.3", "HMIX.2", "MSOFT.44", "MSOFT.45", "MSOFT.46"}


@pytest.mark.parametrize("old, new, named", [
    ("3   243 ", "3   174 ", "Z (23)"),
    ("1   0.3625", "1   0.4680", "Z (23)"),
    ("3   3   2e6", "3   3   9e6", "(2000006)"),
    ("1   300 ", "1   150 ", "~chi_10"),
])
def test_a_misread_shows_in_the_masses(old, new, named):
    masses = "Block MASS\n 6 173\n 23 91.19\n 25 125\n 5 4.8\n 1000022 -297\n 1000021 2350\n 2000006 1450\n"
    assert "warning" not in run("point", save(MSSM + masses), *TOP).stderr
    stderr = run("point", save(MSSM.replace(old, new) + masses), *TOP).stderr
    assert named in stderr.split("warning: tree-level masses are far from")[1]
    assert "warning" not in run("point", "in.slha", *TOP, "--set", "M2=700").stderr


def test_an_a_term_in_the_block_of_the_t_terms_is_recognised():
    expected = widths(save(NMSSM), "--particle", 2000006)
    copied = save(NMSSM + "Block TU Q= 1500\n 3 3 1500\n")
    assert_same_widths(widths(copied, "--particle", 2000006), expected)
    assert "one number for two quantities (TU.3.3 = AU.3.3)" in run("point", copied, *TOP).stderr


def test_entries_that_contradict_each_other_get_a_note():
    stderr = run("point", save(MSSM + "Block MSOFT\n 41 1000\n 43 1200\n"), *TOP).stderr
    assert re.findall(r"(\S+) = \S+ is used, although (\S+)", stderr) == [("MSQ2.3.3", "MSOFT.43")]


def test_an_error_of_the_generator_is_passed_on():
    for entry in (" 4 no EWSB", " 3 # a warning\n 4 # no EWSB"):
        assert "reports an error: 'no EWSB'" in run("point", save(f"{MSSM}Block SPINFO\n{entry}"), *TOP).stderr


def test_the_w_mass_stands_in_for_the_fermi_constant():
    text = (ROOT / "examples/sm.slha").read_text() + " 24 79.826\n"
    with_fermi = widths(save(text), *TOP)[6, 5, 24]
    save(re.sub(r".*G_F\n", "", text))
    assert float(widths("in.slha", *TOP)[6, 5, 24]["lo"]) == pytest.approx(float(with_fermi["lo"]), rel=1e-3)


def test_the_table_folds_rare_channels():
    short, full = (run("point", save(MSSM), "--precision", "double", *flags).stdout for flags in ([], ["--all"]))
    folded = [int(count) for count in re.findall(r"(\d+) more, which --all lists", short)]
    assert folded and full.count("\n") == short.count("\n") + sum(folded) - len(folded)
    assert re.search(r"t \(6\): mass 172.69 GeV \(148 at tree level\)", short)


def test_masses_that_are_numbered_otherwise_go_to_the_right_states():
    def masses(*codes):
        values = (502, 504, 506, 508, 510, 1010, 1740)
        return "Block MASS\n" + "".join(f" {code} {mass}\n" for code, mass in zip(codes, values))

    words = ("--model", "mssm-brpv", "--particle", 1000037, "--particle", 2000015, "--precision", "double")
    expected = widths(save(MSSM + masses(37, 1000011, 1000013, 1000015, 2000011, 2000013, 2000015)), *words)
    by_flavour = masses(1000015, 2000011, 2000013, 1000011, 1000013, 2000015, -37)
    save(MSSM + by_flavour + "DECAY 1000015 3\n 1 2 15 1000022\n")
    assert widths("in.slha", *words) == expected
    result = run("point", "in.slha", *words, "--format", "slha")
    assert "37 is our -2000015" in result.stderr and "far from" not in result.stderr
    assert read(result.stdout).decays[37].ratios == {(-15, 1000022): 1}


def test_the_table_has_a_column_for_the_cp_asymmetry():
    words = (ROOT / "examples/mssm_cpv.slha", "--particle", 1000037, "--precision", "double")
    text = run("point", *words).stdout
    asymmetry = float(widths(*words)[1000037, 24, 1000022]["asymmetry"])
    assert "CP asymmetry" in text and re.search(r"W\+ ~chi_10 .* " + re.escape(f"{asymmetry:+.2e}"), text)
