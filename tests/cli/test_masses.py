"""Pole masses, measured masses, and which state has which code."""
from pathlib import Path

import pytest
from pytest import approx

from cases import CASES, EXAMPLES, arguments, masses, table
from line_scan import Results
from program import ROOT, refused, run

SCALES = [750, 1500, 3000, 6000]


@pytest.mark.parametrize("scale", SCALES)
@pytest.mark.parametrize("model", ["wino.toml", "scalar-triplet.toml"])
def test_a_heavy_triplet_splits_by_166_mev(model, scale):
    """Cirelli, Fornengo and Strumia, hep-ph/0512090. The couplings run with Q, which leaves a few MeV."""
    mass = masses("sm-measured.slha", model, {"Q": scale})
    assert mass[1000024] - mass[1000022] == approx(0.165, abs=0.005)


@pytest.mark.parametrize("scale", SCALES)
def test_a_heavy_doublet_splits_by_half_of_alpha_mz(scale):
    """Thomas and Wells, hep-ph/9804359: 355 MeV for an infinite mass, and 1.5% less at 3 TeV."""
    mass = masses("sm-measured.slha", "higgsino.toml", {"Q": scale})
    assert mass[1000023] == approx(mass[1000022], rel=1e-13)
    assert mass[1000024] - mass[1000022] == approx(0.351, abs=0.012)


@pytest.mark.parametrize("wino, scale", [(2800, 700), (2800, 3000), (2800, 5600), (500, 3000), (500, 125), (500, 1000)])
def test_the_wino_of_the_mssm_splits_alike(wino, scale):
    mass = masses("mssm-wino.slha", "mssm", {"M2": wino, "Q": scale})
    assert 0.155 < mass[1000024] - mass[1000022] < 0.175


@pytest.mark.parametrize("scale", [275, 1100, 2200])
def test_the_higgsino_of_the_mssm_splits_alike(scale):
    mass = masses("mssm-wino.slha", "mssm", {"mu": 1100, "M1": 8000, "M2": 8000, "Q": scale})
    tree = masses("mssm-wino.slha", "mssm", {"mu": 1100, "M1": 8000, "M2": 8000, "Q": scale, "loop_masses": 0})
    with_loops, without = (m[1000024] - (m[1000022] + m[1000023]) / 2 for m in (mass, tree))
    assert with_loops - without == approx(0.344, abs=0.02)


@pytest.mark.parametrize("file", [EXAMPLES / "sm.slha", EXAMPLES / "mssm_benchmark.slha", "mssm-wino.slha"])
def test_the_sm_has_its_measured_masses(file):
    mass = masses(file)
    assert mass[24] == approx(80.37, abs=0.02)
    assert [mass[code] for code in (23, 6, 5, 4)] == [91.1876, 172.69, 4.18, 1.27]


def test_the_input_and_the_settings_give_other_measured_masses():
    Path("in.slha").write_text((EXAMPLES / "mssm_benchmark.slha").read_text() + "Block MASS\n 6 171\n 5 4.8\n")
    file = Path("in.slha").resolve()
    assert [masses(file, settings={"M1": 310})[code] for code in (6, 5)] == [171, 4.8]
    assert masses(file, settings={"m_t": 175})[6] == 175
    assert masses(file, settings={"m_t": 175, "MASS.6": 170})[6] == 170
    assert "m_t has no effect" in refused("point", *arguments(file, "", {"m_t": 175, "measured_masses": 0}))


@pytest.mark.parametrize("settings", [{"measured_masses": 0}, {"u_factors": 1}, {"defaults": 0.1}])
def test_running_masses_remain_an_option(settings):
    assert masses(EXAMPLES / "mssm_benchmark.slha", settings=settings)[6] == approx(148, abs=1e-3)


@pytest.mark.parametrize("file, settings", [("zprime.slha", {"gX": 0.001}), ("light-zprime.slha", {}),
                                            ("light-zprime.slha", {"u_factors": 1})])
def test_a_light_z_prime_is_not_the_z(file, settings):
    mass = masses(file, "sm-b-l", settings)
    assert mass[23] == 91.1876 and mass[32] == approx(15, rel=1e-3)
    rows = table(file, "sm-b-l", settings, [23, 32])
    assert rows[32, -11, 11].lo == approx(3.98e-7, rel=2e-3)
    assert rows[23, -11, 11].width == approx(0.084, rel=0.02)


def test_a_light_z_prime_keeps_its_code_in_a_scan():
    run(CASES / "light-zprime-scan.toml", "-o", "out.h5")
    results = Results("out.h5")
    assert results.particle("mass", 23).tolist() == [91.1876] * 3
    assert results.particle("mass", 32) == approx(2 * results.parameters["gX"] * 7500, rel=1e-3)


def test_codes_by_mass_remain_an_option():
    assert masses("zprime.slha", "sm-b-l", {"gX": 0.001, "sm_codes_by_mass": 1})[32] == approx(91, abs=1)


def test_a_model_that_names_no_standard_fields_finds_the_z_by_its_mass():
    removed = "".join(f"{field} = false\n" for field in ("W0", "Wp", "uL", "dL", "eL", "nuL", "H0"))
    Path("m.toml").write_text(f'name = "plain"\nextends = "sm-b-l"\n[standard_particles]\n{removed}')
    mass = masses("light-zprime.slha", str(Path("m.toml").resolve()))
    assert mass[23] == 91.1876 and mass[32] == approx(15, rel=1e-3)


@pytest.mark.parametrize("entry, cause", [("W3 = { pdg = [23] }", "no set under [particles] has both"),
                                          ('W0 = { pdg = [23], masses = ["mZ"] }', "must name a parameter"),
                                          ('W0 = { pdg = [23], masses = ["m_Z", "m_W"] }', "one mass for each code")])
def test_a_standard_particle_that_does_not_fit_is_an_error(entry, cause):
    Path("m.toml").write_text(f'name = "wrong"\nextends = "sm"\n[standard_particles]\n{entry}\n')
    assert cause in refused("models", "m.toml")


def test_light_partners_leave_the_sms_fermions_their_codes():
    mass = masses("sm-measured.slha", "light-partners.toml")
    assert (mass[6], mass[4], mass[15]) == (172.69, 1.27, 1.77686)
    assert mass[8] == approx(120, abs=5) and mass[17] == approx(0.7, rel=0.05) and mass[18] == approx(1e-3, rel=0.01)
    assert table("sm-measured.slha", "light-partners.toml", parents=[6])[6, 5, 24].width == approx(1.35, rel=0.05)


@pytest.mark.parametrize("vector", [0.5, 300])
def test_a_dark_photon_and_a_dark_higgs_boson_may_be_on_either_side(vector):
    mass = masses("sm-measured.slha", "dark-photon.toml", {"mX": vector, "mS": 10, "MASS.25": 125.25})
    assert (mass[23], mass[25]) == (91.1876, 125.25)
    assert mass[32] == approx(vector, rel=0.01) and mass[35] == approx(10, rel=0.05)


@pytest.mark.parametrize("light, heavy", [(25, 35), (35, 25)])
def test_an_input_may_number_a_light_singlet_by_mass_or_by_composition(light, heavy):
    text = (EXAMPLES / "sm_singlet.slha").read_text().split("Block SINGLET")[0]
    Path("in.slha").write_text(f"{text}Block SINGLET Q= 300\n 2 0.1\n 3 0.001\n 4 150\n"
                               f"Block MASS\n {light} 67\n {heavy} 125\n")
    rows = table(Path("in.slha").resolve())
    assert rows[heavy, -5, 5].width == approx(2.3e-3, rel=0.15) and rows[light, -5, 5].width < 1e-6
    assert rows[heavy, -5, 5].status == "ok"


def test_doublets_and_the_nmssm_keep_the_slhas_order_by_mass():
    settings = {"kappa": 0.01, "lambda": 0.1, "A_lambda": 1350, "A_kappa": -20}
    mass = masses(ROOT / "examples/nmssm.slha", settings=settings)
    assert mass[25] < 85 < mass[35] < mass[45]


@pytest.mark.parametrize("vev, axion, width", [(1e9, 1, 8.8e-24), (1e6, 1e-3, 8.8e-27)])
def test_auto_finds_a_light_state_that_double_has_lost(vev, axion, width):
    settings = {"f": vev, "ma": axion, "Q": 0.3 * vev}
    assert masses("sm-fixed.slha", "ksvz.toml", settings)[36] == approx(axion, rel=1e-3)
    assert table("sm-fixed.slha", "ksvz.toml", settings, [36])[36, 21, 21].width == approx(width, rel=0.02)


def test_double_alone_says_that_it_has_lost_the_state():
    words = arguments("sm-fixed.slha", "ksvz.toml", {"f": 1e9, "ma": 1, "Q": 3e8})
    assert "mass of a (36)" in run("point", *words, "--precision", "double").stderr


def test_rerun_finds_the_state_that_a_scan_in_double_has_lost():
    Path("scan.toml").write_text(f'model = "{CASES}/ksvz.toml"\nbase = "{CASES}/sm-fixed.slha"\n'
                                 '[parameters]\nf = 1e9\nma = [1]\nQ = 3e8\n'
                                 '[options]\nprecision = "double"\nparents = [36]\n')
    run("scan.toml", "-o", "out.h5")
    run("rerun", "out.h5")
    assert Results("out.h5").particle("width", 36) == approx([8.8e-24], rel=0.02)


def test_a_note_names_each_fallback_once():
    note = next(line for line in run("point", *arguments("sm-fixed.slha", "n2hdm.toml", {})).stderr.splitlines()
                if "125.25" in line)
    assert note.count("125.25") == 1


def test_quarks_whose_yukawa_couplings_are_printed_as_zero_leave_the_others_their_widths():
    found = table(EXAMPLES / "mssm_benchmark.slha", settings={"YU.1.1": 0, "YD.1.1": 0, "YE.1.1": 0}, parents=[6, 24])
    assert found[6, 5, 24].status == "ok" and found[24, -1, 2].status == "massless_charge"
