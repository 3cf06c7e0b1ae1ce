"""The width that totals use where one loop is not enough, and the statuses that say so."""
import math

import numpy as np
import pytest
from pytest import approx

from cases import CASES, EXAMPLES, arguments, table
from line_scan import scan
from program import rows, run

N1 = 9900012


def test_a_massless_goldstone_boson_gives_finite_widths():
    found = table("sm-fixed.slha", "majoron.toml")
    assert all(math.isfinite(row.nlo) and "internal_threshold" not in row.flags for row in found.values())
    assert sum(row.lo > 0 for codes, row in found.items() if codes[0] == N1) == 8
    assert found[N1, 11, 24].nlo / found[N1, 11, 24].lo - 1 == approx(-0.042, abs=0.002)


def test_those_widths_have_no_infrared_logarithm():
    checks = rows(run("check", *arguments("sm-fixed.slha", "majoron.toml", {}), "--particle", "N").stdout)
    assert len(checks) >= 8 and max(float(row["ir"]) for row in checks) < 1e-20


def test_far_above_the_weak_scale_the_total_is_inclusive():
    settings = {"Q": 1e10}
    found = table("sm-fixed.slha", "leptogenesis.toml", settings, ["N1"])
    assert sum(row.width for row in found.values()) == approx(1e-6 * 1e10 / (8 * math.pi), rel=0.01)
    for codes in [(N1, 15, 24), (N1, -24, -15)]:
        assert found[codes].branching_ratio == approx(0.25, abs=0.005)
        assert abs(found[codes].asymmetry) == approx(5.3e-7, rel=0.01)
        assert {"negative", "large_correction", "uncertain_total"} <= set(found[codes].flags.split(","))
    assert {row.status for row in found.values() if row.lo == 0} == {"uncertain_total"}
    heading = run("point", *arguments("sm-fixed.slha", "leptogenesis.toml", settings), "--particle", "N1").stdout
    assert any("total" in line and "large_correction" in line for line in heading.splitlines())


def test_one_status_does_not_hide_another():
    words = [EXAMPLES / "mssm_benchmark.slha", "--set", "u_factors=1", "--particle", "35", "--format", "tsv"]
    sound, rough = ([row for row in rows(run("point", *words, *more).stdout) if row["daughter2"] == "24"][0]
                    for more in ([], ["--precision", "double", "--tolerance", "1e-15"]))
    assert rough["status"] == "unstable" and rough["flags"].startswith("unstable,mixing_artefact")
    assert float(rough["width"]) == approx(float(sound["width"]), rel=1e-6)


@pytest.mark.parametrize("coupling", [2 * 0.6525**2 / 2, 0.7412**2])
def test_the_threshold_of_two_vectors_in_a_loop_gives_no_spike(coupling):
    """The Higgs boson's tree-level mass goes through twice that of the W, or the Z, in steps of 0.4 MeV."""
    fixed = {"g2": 0.6525, "g1": math.sqrt(0.7412**2 - 0.6525**2), "MASS.25": 150}
    results = scan("sm", EXAMPLES / "sm.slha", fixed, "lambda", coupling - 2e-4, coupling + 2e-4, 201, [25])
    width = results.row("width", 25, -15, 15)
    assert np.ptp(width) < 2e-3 * width.mean()
    assert (results.row("flags", 25, -15, 15) & 0b110010 == 0).all()


def test_slow_daughters_have_the_sommerfeld_factor():
    """The width of a pseudoscalar to a top pair tends to a constant at the threshold."""
    def row(gap):
        settings = {"m12_sq": 8000, "lambda3": 3.5, "MASS.36": 2 * 172.69 + gap}
        return table("thdm.slha", "thdm-ii", settings, [36])[36, -6, 6]

    assert row(1e-4).status == "coulomb"
    assert row(1e-8).width == approx(row(1e-6).width, rel=1e-3)


def test_a_tree_level_threshold_that_the_particles_have_left_gives_no_spike():
    fixed = {"MSOFT.3": 2700, "MSOFT.43": 1000, "MSOFT.46": 700, "AU.3.3": 1000}
    results = scan("mssm", CASES / "equal_soft_masses.slha", fixed, "HMIX.1", 1155, 1175, 101, [1000025])
    gap = results.particle("tree_mass", 1000025) - sum(results.particle("tree_mass", code) for code in (2000006, 6))
    assert gap[0] < 0 < gap[-1]
    correction = results.row("width", 1000025, -2000006, 6) / results.row("lo", 1000025, -2000006, 6)
    assert np.ptp(correction) < 0.06 and not results.row("status", 1000025, -2000006, 6).any()
