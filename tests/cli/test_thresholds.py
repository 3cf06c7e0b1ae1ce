"""Totals and ratios as a daughter goes off its mass shell."""
import numpy as np
import pytest

from cases import CASES, EXAMPLES
from line_scan import beyond_slope, scan
from program import rows, run

MSSM = EXAMPLES / "mssm_benchmark.slha"
NEUTRALINO = {"MASS.1000022": 300}
STOP = NEUTRALINO | {"M2": 1500, "mu": 1500} | {f"MSOFT.{entry}": 1200 for entry in range(31, 37)}

# The model, its input, the settings, the parent, and the range of its mass.
LINES = {
    "W": ("mssm", MSSM, NEUTRALINO, 1000024, 370, 395),
    "Z and h": ("mssm", MSSM, NEUTRALINO, 1000023, 380, 435),
    "top": ("mssm", MSSM, STOP, 1000006, 460, 505),
    "WW and ZZ": ("sm", EXAMPLES / "sm.slha", {}, 25, 150, 200),
    "top pair": ("thdm-ii", CASES / "thdm.slha", {"tan_beta": 1.5}, 36, 335, 365),
    "four bodies": ("mssm", MSSM, STOP, 1000006, 370, 470),
}


def line(name, steps):
    model, base, fixed, parent, first, last = LINES[name]
    return scan(model, base, fixed, f"MASS.{parent}", first, last, steps, [parent]).particle("width", parent)


def ratios_along_the_line(steps):
    found = {}
    for row in rows(run("export", "line.h5", "--format", "decays").stdout):
        found.setdefault(row["daughters"], np.zeros(steps))[int(row["point"])] = float(row["branching_ratio"])
    return np.array(list(found.values()))


@pytest.mark.parametrize("name", ["W", "Z and h", "top", "WW and ZZ", "top pair"])
def test_a_total_has_no_step(name):
    steps = 401
    totals = line(name, steps)
    assert (np.diff(totals) > -2e-3 * totals[1:]).all()
    # The Higgs boson is narrower than a step, and its channel opens as a root.
    assert np.sort(beyond_slope(np.log(totals)))[-4 if "h" in name.split() else -1] < (0.1 if "h" in name.split() else 0.01)
    if "h" not in name.split():
        assert beyond_slope(ratios_along_the_line(steps)).max() < 0.01


def test_four_bodies_give_way_to_three():
    totals = line("four bodies", 11)
    assert (np.diff(totals) > 0).all() and beyond_slope(np.log(totals)).max() < 0.1
