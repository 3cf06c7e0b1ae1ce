"""Totals and ratios as a daughter goes off its mass shell."""
import numpy as np
import pytest

from cases import CASES, EXAMPLES
from line_scan import beyond_slope, scan
from program import rows, run

MSSM = EXAMPLES / "mssm_benchmark.slha"
NEUTRALINO = {"MASS.1000022": 300}
STOP = NEUTRALINO | {"M2": 1500, "mu": 1500, "MSOFT.46": 450, "AU.3.3": 500, "MSOFT.3": 1000, "Q": 500}

# The model, its input, the settings, the parent, and the range of its mass.
LINES = {
    "W": ("mssm", MSSM, NEUTRALINO, 1000024, 370, 395),
    "Z": ("mssm", MSSM, NEUTRALINO, 1000023, 380, 405),
    "h": ("mssm", MSSM, NEUTRALINO | {"MASS.25": 125}, 1000023, 424.98, 425.03),
    "top": ("mssm", CASES / "equal_soft_masses.slha", STOP, 1000006, 460, 505),
    "WW and ZZ": ("sm", EXAMPLES / "sm.slha", {}, 25, 150, 200),
    "top pair": ("thdm-ii", CASES / "thdm.slha", {"tan_beta": 1.5}, 36, 335, 365),
    "four bodies": ("mssm", CASES / "equal_soft_masses.slha", STOP, 1000006, 370, 440),
}


def line(name, steps):
    model, base, fixed, parent, first, last = LINES[name]
    return scan(model, base, fixed, f"MASS.{parent}", first, last, steps, [parent]).particle("width", parent)


def ratios_along_the_line(steps):
    found = {}
    for row in rows(run("export", "line.h5", "--format", "decays").stdout):
        found.setdefault(row["daughters"], np.zeros(steps))[int(row["point"])] = float(row["branching_ratio"])
    return np.array(list(found.values()))


@pytest.mark.parametrize("name", ["W", "Z", "h", "top", "WW and ZZ", "top pair"])
def test_totals_and_ratios_have_no_step(name):
    steps = 401
    totals = line(name, steps)
    assert (np.diff(totals) > -2e-3 * totals[1:]).all() and totals[-1] > 1.5 * totals[0]
    assert beyond_slope(np.log(totals)).max() < 0.01
    assert beyond_slope(ratios_along_the_line(steps)).max() < 0.01


def test_four_bodies_give_way_to_three():
    totals = line("four bodies", 41)
    assert (np.diff(totals) > 0).all() and beyond_slope(np.log(totals)).max() < 0.05
