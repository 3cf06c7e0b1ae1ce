"""The default treatment of mixing, where states are degenerate or nearly so."""
import numpy as np
import pytest
from pytest import approx

from cases import CASES, EXAMPLES, masses, table
from line_scan import CLOSED, Results, ratio_steps
from program import rows, run

GLUINO, BINO = 1000021, 1000022
LARGE_CORRECTION, UNCERTAIN_TOTAL = 8, 10


def second_generation(code):
    """The code with d and u replaced by s and c."""
    return code + (2 if code > 0 else -2) if abs(code) % 1000000 in (1, 2) else code


@pytest.mark.parametrize("settings", [{}, {"MSOFT.3": 3000}, {"MSOFT.3": 1000, "HMIX.1": 1500, "HMIX.2": 3}])
def test_with_equal_soft_masses_two_generations_have_the_same_ratios(settings):
    found = table("equal_soft_masses.slha", settings=settings)
    compared = 0
    for codes, row in found.items():
        parent, *daughters = map(second_generation, codes)
        if (parent, *daughters) != codes and codes[0] > 1000000 and codes[0] != GLUINO and row.branching_ratio > 0.01:
            assert found[(parent, *sorted(daughters))].branching_ratio == approx(row.branching_ratio, rel=0.01), codes
            assert row.status == "ok"
            compared += 1
    assert compared >= 10


def test_gluino_flavours():
    found = table("equal_soft_masses.slha", settings={"MSOFT.3": 3000}, parents=[GLUINO])
    two_body = table("equal_soft_masses.slha", settings={"MSOFT.3": 3000, "many_body": 0}, parents=[GLUINO])
    for codes in [(GLUINO, -1000001, 1), (GLUINO, -1000003, 3)]:
        assert found[codes].branching_ratio == approx(0.041, abs=5e-4) and two_body[codes].width == found[codes].nlo


def test_strange_squark():
    found = table("equal_soft_masses.slha", parents=[1000003])
    row = found[1000003, 3, BINO]
    assert row.branching_ratio == approx(0.017, abs=5e-4) and row.width == row.nlo
    assert row.branching_ratio == approx(row.width / sum(other.width for other in found.values()))


def test_squark_line():
    run(CASES / "squark_line.toml", "-o", "out.h5")
    results = Results("out.h5")
    assert results.row("branching_ratio", GLUINO, -1000003, 3) == approx(np.full(161, 0.0413), abs=2e-4)
    assert not results.row("status", GLUINO, -1000003, 3).any()


def test_thdm_line():
    run(CASES / "thdm_line.toml", "-o", "out.h5")
    results = Results("out.h5")
    good = results.good
    assert ratio_steps(results)[:, good[1:] & good[:-1]].max() < 0.002
    for codes in [(35, -24, 24), (35, 23, 23)]:
        columns = ("status", "branching_ratio", "lo", "nlo")
        status, ratio, lo, nlo = (results.row(name, *codes)[good] for name in columns)
        assert (status == 0).mean() > 0.75
        # Around the alignment limit the loops outweigh the tree level, which is a large correction by definition.
        assert ((abs(np.log(abs(nlo / lo))) > 0.4) | (ratio < 0.02))[~np.isin(status, [0, UNCERTAIN_TOTAL])].all()


def test_pmssm():
    run(CASES / "pmssm.toml", "-o", "out.h5")
    results = Results("out.h5")
    channels = results.channels
    assert results.good.sum() > 220
    leading = (channels["branching_ratio"] > 0.05) & (channels["parent"] > 1000000)[:, None]
    others = channels["flags"] & ~np.uint16(1 << LARGE_CORRECTION | 1 << UNCERTAIN_TOTAL) != 0
    assert (leading & others).any(axis=0).sum() < 0.05 * results.good.sum()
    moderate = (channels["status"] == 0) & (abs(channels["nlo"] - channels["lo"]) < 0.3 * channels["lo"])
    assert moderate.sum() > 40000 and (channels["width"][moderate] <= 1.2 * channels["nlo"][moderate]).all()
    assert (channels["width"][:, results.good][channels["status"][:, results.good] != CLOSED] >= 0).all()


def test_with_masses_given_the_loops_show_as_the_correction():
    found = table("thdm_masses_given.slha", "thdm-i")
    tree = table("thdm_masses_given.slha", "thdm-i", {"u_factors": 0, "tree_only": 1})
    row = found[35, -24, 24]
    assert row.lo == approx(tree[35, -24, 24].lo, rel=1e-6) and row.nlo > 4 * row.lo
    assert row.status == "large_correction"
    assert "large_mass_shift" in found[25, -5, 5].flags


def test_the_parts_of_a_correction_add_up_with_that_mixing():
    row = table("thdm_masses_given.slha", "thdm-i", {"debug": 1}, [35])[35, -24, 24]
    assert row.vertex + row.wave + row.real_photon + row.real_gluon == approx(row.nlo - row.lo, rel=1e-9)


def test_the_mixing_follows_the_gap_that_the_input_gives():
    """A singlet couples through its mixing alone, whose angle goes with the inverse of the gap."""
    settings = {"lambda_S": 0.019, "lambda_HS": 2e-4, "Q": 1000}
    own = masses(EXAMPLES / "sm_singlet.slha", settings=settings)
    gap = own[35]**2 - own[25]**2

    def share(factor):
        higgs = (own[35]**2 - factor * gap)**0.5
        found = table(EXAMPLES / "sm_singlet.slha", settings=settings | {"MASS.25": higgs}, parents=[25, 35])
        return found[35, -15, 15].width / found[25, -15, 15].width * higgs

    assert share(0.7) / share(1.4) == approx(4, rel=0.05)


def test_masses_of_the_tree_level_give_the_lo_of_the_tree_level():
    """The loops alone would split these staus as much as their mixing does."""
    tree = {"loop_masses": 0, "u_factors": 0}
    file = "equal_soft_masses.slha"
    given = {f"MASS.{code}": mass for code, mass in masses(file, settings=tree).items() if code > 1e6}
    ours, unmixed = (table(file, settings=settings, parents=[1000015]) for settings in (given, tree))
    assert ours[1000015, -1000024, 16].lo == approx(unmixed[1000015, -1000024, 16].lo, rel=1e-9)


def test_far_from_degeneracy_the_default_is_the_strict_expansion():
    """But for terms of two-loop order, such as the smearing of thresholds."""
    strict = {"u_factors": 0, "divergent_rotations": 1, "scalar_vector_mixing": 1, "measured_masses": 1}
    given = {"lambda3": 2.2, "MASS.25": 110, "MASS.35": 400, "MASS.36": 500, "MASS.37": 480}
    ours, theirs = (table("thdm.slha", "thdm-ii", given | options, [36, 37]) for options in ({}, strict))
    for codes in [(36, 23, 25), (36, -5, 5), (36, -15, 15), (37, 24, 25), (37, -5, 6)]:
        assert ours[codes].lo == approx(theirs[codes].lo, rel=1e-9)
        assert ours[codes].nlo == approx(theirs[codes].nlo, rel=1e-3)


def test_the_dirac_limit_is_regular():
    exact, near = (table("sm-fixed.slha", "inverse-seesaw.toml", {"muS": split}, ["N1"]) for split in (0, 1e-6))
    assert {row.status for row in exact.values()} == {"ok"}
    assert sorted(row.width for row in exact.values()) == approx(sorted(row.width for row in near.values()), rel=1e-6)


def checked(*words, code=0):
    return rows(run("check", *words, code=code).stdout)


def test_check_fails_a_residual_that_it_cannot_resolve():
    words = ["--model", CASES / "leptogenesis.toml", CASES / "sm-fixed.slha", "--set", "Q=1e10", "--particle", "N1"]
    assert {row["result"] for row in checked(*words)} == {"ok"}
    assert max(float(row["uv"]) for row in checked(*words, "--precision", "double", code=1)) > 1e-3
    assert "rounding hides" in run("check", *words, "--precision", "double", code=1).stderr


def test_check_fails_a_scheme_whose_counterterms_miss_the_mixing():
    words = [EXAMPLES / "mssm_benchmark.slha", "--scheme", "GF", "--particle", "35", "--precision", "double"]
    assert max(float(row["scale"]) for row in checked(*words)) < 1e-8
    failing = checked(*words, "--set", "u_factors=0", "--set", "divergent_rotations=1", code=1)
    assert max(float(row["uv"]) for row in failing) < 1e-8 and max(float(row["scale"]) for row in failing) > 1e-4
