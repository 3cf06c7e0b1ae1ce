"""No branching ratio jumps along a line, except where a channel opens or two states exchange their codes."""
import os
import random

import pytest

from cases import CASES, EXAMPLES
from line_scan import jumps

PMSSM = CASES / "equal_soft_masses.slha"
INOS = [1000023, 1000025, 1000035, 1000024, 1000037]
LINES = {
    "strange squarks cross": ("mssm", PMSSM, {}, "MSOFT.48", 1950, 2050, 81, [1000003, 2000003]),
    "sbottoms cross": ("mssm", PMSSM, {"HMIX.2": 40}, "MSOFT.49", 1900, 2100, 81, [1000005, 2000005]),
    "stops cross": ("mssm", PMSSM, {"AU.3.3": 50, "MSOFT.3": 2600}, "MSOFT.46", 1900, 2100, 81, [1000006, 2000006]),
    "higgsinos cross the gauginos": ("mssm", PMSSM, {}, "HMIX.1", 150, 900, 151, INOS),
    "A meets the Goldstone boson": ("thdm-ii", CASES / "thdm.slha", {"m12_sq": 1500, "lambda3": 0.1, "lambda4": -0.1},
                                    "lambda5", -0.25, 0.04, 101, [36, 37]),
    "H and A meet, with a phase": ("thdm-complex", EXAMPLES / "thdm_complex.slha", {"IMHMIX.35": 0.02}, "lambda5", -0.2,
                                   0.45, 131, [35, 36]),
    "a singlet crosses the Higgs boson": ("sm-singlet", EXAMPLES / "sm_singlet.slha", {"lambda_HS": 0.002}, "lambda_S",
                                          0.005, 0.025, 101, [25, 35]),
    "a given mass crosses it": ("sm-singlet", EXAMPLES / "sm_singlet.slha",
                                {"lambda_HS": 2e-4, "lambda_S": 0.02, "MASS.25": 125},
                                "MASS.35", 120, 140, 101, [25, 35]),
    "Z' crosses the Z": ("sm-b-l", EXAMPLES / "sm_b_l.slha", {"g_mix": -0.001}, "gX", 0.005, 0.007, 81, [23, 32]),
    "singlets cross in the NMSSM": ("nmssm", EXAMPLES / "nmssm.slha", {"A_kappa": -20}, "kappa", 0.12, 0.9, 101,
                                    [25, 35, 45, 36, 46]),
    "thresholds of W, Z and top": ("sm", EXAMPLES / "sm.slha", {}, "lambda", 0.3, 2.6, 201, [25]),
    "double logarithms grow": (CASES / "leptogenesis.toml", CASES / "sm-fixed.slha",
                               {"M1": "exp(t)", "M2": "3 * M1", "Q": "M1"}, "t", 7, 20, 53, [9900012]),
}


@pytest.mark.parametrize("name", LINES)
def test_a_line_through(name):
    assert jumps(*LINES[name]) == []


@pytest.mark.parametrize("seed", range(int(os.environ.get("RANDOM_LINES", 3))))
def test_a_random_line_on_which_one_mass_crosses_the_others(seed):
    draw = random.Random(seed)
    fixed = {"HMIX.2": draw.uniform(3, 40), "HMIX.4": draw.uniform(900, 2000)**2, "AU.3.3": draw.uniform(-1500, 1500),
             "MSOFT.3": draw.uniform(1200, 2500)}
    fixed |= {key: draw.choice([-1, 1]) * draw.uniform(300, 900) for key in ("HMIX.1", "MSOFT.1", "MSOFT.2")}
    fixed |= {key: draw.uniform(1000, 1600) for key in ("MSOFT.43", "MSOFT.46", "MSOFT.49")}
    key = draw.choice(["HMIX.1", "MSOFT.1", "MSOFT.2", "MSOFT.43", "MSOFT.46", "MSOFT.49"])
    first, last = (300, 900) if abs(fixed.pop(key)) < 1000 else (1000, 1600)
    parents = INOS + [35, 36, 1000005, 2000005, 1000006, 2000006, 1000021]
    assert jumps("mssm", PMSSM, fixed, key, first, last, 101, parents) == []


def test_the_papers_treatment_does_jump():
    assert jumps("mssm", PMSSM, {"MSOFT.3": 3000, "u_factors": 1}, "MSOFT.48", 1980, 2020, 81, [1000021]) != []
