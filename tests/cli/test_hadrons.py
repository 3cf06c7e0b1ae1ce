"""Hadrons and the gravitino, through the program. Measured values are the Particle Data Group's."""
import math

import numpy as np
import pytest
from cases import CASES, EXAMPLES, arguments, decays, total
from line_scan import scan
from program import refused

HBAR_C = 1.973269804e-14  # GeV cm
CKM = {"VCKMIN.1": 0.225, "VCKMIN.2": 0.826, "VCKMIN.3": 0.159, "VCKMIN.4": 0.348}
ELECTRONS, MUONS, PIONS = (-11, 11), (-13, 13), (-211, 211)


def dark_photon(mass):
    return decays("sm-measured.slha", "dark-photon.toml", {"mX": mass, "gX": 1e-4}, 32)


def r_ratio(table):
    """Hadrons over massless leptons."""
    hadrons = sum(row.width for codes, row in table.items() if not 11 <= abs(codes[0]) <= 16)
    return hadrons / table[ELECTRONS].width


def test_a_dark_photon_below_the_pions_decays_to_electrons():
    table = dark_photon(0.1)
    assert table[ELECTRONS].ratio == pytest.approx(1, abs=1e-9)
    assert table[-2, 2].width == table[-1, 1].width == 0
    assert {row.status for row in table.values()} == {"ok"}


# R in e+ e- annihilation, as DarkCast (Ilten, Soreq, Williams and Xue) tabulates it.
@pytest.mark.parametrize("mass, measured, tolerance", [
    (0.4, 0.201, 0.1), (0.6, 1.34, 0.05), (0.7, 4.93, 0.05), (0.9, 1.80, 0.05), (1.2, 1.08, 0.15), (1.5, 2.24, 0.15),
    (2.0, 2.18, 0.05)])
def test_a_dark_photon_has_the_hadrons_of_annihilation(mass, measured, tolerance):
    assert r_ratio(dark_photon(mass)) == pytest.approx(measured, rel=tolerance)


def test_a_dark_photon_on_the_omega_and_the_phi():
    table = dark_photon(0.7827)
    assert max(table, key=lambda codes: table[codes].width) == (-211, 111, 211)
    table = dark_photon(1.0195)
    assert table[-321, 321].width / table[130, 310].width == pytest.approx(0.491 / 0.339, rel=0.01)


def test_charm_is_closed_below_the_d_mesons_and_flagged_near_them():
    assert [dark_photon(mass)[-4, 4].status for mass in (2.7, 3.1, 4.2, 5)] == ["ok", "hadronic", "hadronic", "ok"]
    assert dark_photon(3.7)[-4, 4].width == 0
    assert r_ratio(dark_photon(6)) == pytest.approx(10 / 3 * 1.06, rel=0.03)


def test_a_boson_of_b_minus_l_has_no_rho():
    table = decays(EXAMPLES / "sm_b_l.slha", "sm-b-l", {"gX": 1e-4, "g_mix": 0, "vS": 3500}, 32)
    # What is left comes from the omega, and from the kinetic mixing that loops make.
    assert 0 < table[PIONS].width / table[ELECTRONS].width < 0.01 * r_ratio(dark_photon(0.7))
    assert table[-211, 111, 211].width > table[PIONS].width


def test_a_light_scalar_has_no_strange_quarks_and_a_status():
    table = decays("scalar_below_hadron_threshold.slha", "", {}, 35)
    assert table[-3, 3].width == 0
    assert {table[codes].status for codes in [(-3, 3), (-1, 1), (21, 21), (22, 22)]} == {"hadronic"}
    assert table[MUONS].status == "uncertain_total"
    heavy = decays("scalar_below_hadron_threshold.slha", "", {}, 25)
    assert heavy[-5, 5].status == heavy[21, 21].status == "ok"


def test_the_tau():
    table = decays("sm-measured.slha", "", CKM, 15)
    assert total(table) == pytest.approx(2.267e-12, rel=0.03)
    for codes, measured in {(-211, 16): 0.1082, (-321, 16): 0.00696, (-211, 16, 111): 0.2549,
                            (-211, -211, 16, 211): 0.0902}.items():
        assert table[codes].ratio == pytest.approx(measured, rel=0.03)


@pytest.mark.parametrize("model, neutral, gap, length", [("wino.toml", [1000022], 0.164, 6),
                                                         ("higgsino.toml", [1000022, 1000023], 0.340, 0.78)])
def test_disappearing_tracks(model, neutral, gap, length):
    masses = {f"MASS.{code}": 1000 for code in neutral} | {"MASS.1000024": 1000 + gap, "M": 1000}
    assert HBAR_C / total(decays("sm-measured.slha", model, masses, 1000024)) == pytest.approx(length, rel=0.15)


@pytest.mark.parametrize("model, fixed, key, parent, offset", [
    ("wino.toml", {"M": 100, "MASS.1000022": 100}, "MASS.1000024", 1000024, 100),
    ("inverse-seesaw.toml", {"theta": 1e-3}, "M", 9900012, 0)])
def test_totals_rise_smoothly_from_hadrons_to_quarks(model, fixed, key, parent, offset):
    results = scan(str(CASES / model), CASES / "sm-measured.slha", fixed, key, offset + 0.4, offset + 10, 481, [parent])
    widths = results.particle("width", parent)
    powers = np.diff(np.log(widths)) / np.diff(np.log(results.particle("mass", parent) - offset))
    # Between the third power of the gap for a pion and the fifth for quarks, and a little more as a channel opens.
    assert 2.5 < powers.min() and powers.max() < 10


def test_a_neutralino_decays_to_the_gravitino_of_block_mass():
    table = decays("gravitino_ignored.slha", "", {}, 1000022)
    bino = 0.77 * 195**5 / (48 * math.pi * (2.435e18 * 4.8e-9)**2)
    assert table[22, 1000039].width == pytest.approx(bino, rel=0.05)
    assert set(table) == {(22, 1000039), (23, 1000039), (25, 1000039)}
    assert sum(row.ratio for row in table.values()) == pytest.approx(1)
    heavier = decays("gravitino_ignored.slha", "", {"MASS.1000039": 48e-9}, 1000022)
    assert total(heavier) == pytest.approx(total(table) / 100, rel=1e-9)
    assert not decays("gravitino_ignored.slha", "", {"MASS.1000039": 0}, 1000022)


def test_a_stop_below_the_top_has_a_lifetime():
    table = decays("gravitino_ignored.slha", "", {"MASS.1000006": 150}, 1000006)
    assert table[5, 24, 1000039].ratio > 0.9


def test_only_supersymmetric_models_have_a_gravitino():
    assert "MASS.1000039" in refused("point", *arguments("sm-measured.slha", "", {"MASS.1000039": 1}))


def test_a_slow_quark_from_a_squark_has_a_status():
    for gap, status in ((0.5, "hadronic"), (5, "ok")):
        table = decays("gravitino_ignored.slha", "", {"MASS.2000002": 195 + gap, "tree_only": 1}, 2000002)
        assert table[2, 1000022].status == status
