"""Whether the default widths are complete at one loop.

With every gauge, Yukawa and trilinear coupling times x, every quartic one times x^2 and the vevs over x, the tree-level
masses stay. The scale band of a complete width then goes with x^4, and that of any other has a term in x^2.
"""
from pathlib import Path

import numpy as np
import pytest

from line_scan import Results
from program import ROOT, run

FERMIONS = {"YU.1.1": 1e-5, "YU.2.2": 0.0035, "YU.3.3": 0.9, "YD.1.1": 2e-5, "YD.2.2": 3e-4, "YD.3.3": 0.016,
            "YE.1.1": 3e-6, "YE.2.2": 6e-4, "YE.3.3": 0.01}
GAUGE = {"g1": 0.36, "g2": 0.645, "g3": 1.06}
MEASURED = [1, 2, 3, 4, 5, 6, 11, 13, 15, 23, 24]


def yukawas(down):
    return {key: value * (1 if key.startswith("YU") else down) for key, value in FERMIONS.items()}


# The file, then the parameters that go with x, x^2 and 1 / x.
POINTS = {
    "mssm": ("mssm_benchmark", GAUGE | yukawas(9) | {"TU.3.3": 1000, "TE.3.3": 500}, {}, {"v": 243}),
    "nmssm": ("nmssm", GAUGE | yukawas(3) | {"lambda": 0.6, "kappa": 0.25}, {}, {"v": 243}),
    "thdm-ii": ("thdm", GAUGE | yukawas(3),
                {"lambda1": 0.3, "lambda2": 0.22, "lambda3": 2.4, "lambda4": -1.0, "lambda5": -1.6}, {"v": 246}),
    "sm-b-l": ("sm_b_l",
               GAUGE | yukawas(1) | {"gX": 0.2, "g_mix": -0.1, "YS.1.1": 0.08, "YS.2.2": 0.15, "YS.3.3": 0.25},
               {"lambda": 0.26, "lambda_S": 0.04, "lambda_HS": 0.01}, {"v": 246, "vS": 7500}),
}
# Large enough for the light neutrinos' mixing to stand out from rounding when it is scaled down.
NEUTRINOS = {"YN.1.1": 2e-3, "YN.1.2": 1e-3, "YN.2.2": 4e-3, "YN.2.3": 3e-3, "YN.3.2": -9e-3, "YN.3.3": 1.1e-2,
             "IMYN.2.1": 2e-3}


def scaled_scan(model, masses, options):
    file, linear, quadratic, inverse = POINTS[model]
    if model == "sm-b-l":
        linear = linear | NEUTRINOS
    lines = [f'"{key}" = "{value} * x^{power}"'
             for power, values in ((1, linear), (2, quadratic), ("(-1)", inverse)) for key, value in values.items()]
    lines += [f'"MASS.{code}" = {mass!r}' for code, mass in masses.items()]
    head = f'model = "{model}"\nbase = "{ROOT}/examples/{file}.slha"\n[parameters]\nx = [0.02, 0.01, 0.005]\n'
    Path("scan.toml").write_text(head + "\n".join(lines) + f"\n[options]\n{options}\n")
    run("scan.toml", "-o", "out.h5", "--overwrite")
    results = Results("out.h5")
    assert results.good.all()
    return results


def one_loop_bands(model, options=""):
    """By tree-level channel, the term in x^2 of the relative band between Q / 2 and 2 Q, at x = 1."""
    tree = scaled_scan(model, {}, "tree_only = 1")
    pinned = {code: float(tree.particle("tree_mass", code)[0]) for code in MEASURED}
    results = scaled_scan(model, pinned, "scale_band = 1\n" + options)
    bands = {}
    for codes in results.codes:
        lo = results.row("lo", *codes)
        if (lo > 0).all():
            band = (results.row("nlo_double_scale", *codes) - results.row("nlo_half_scale", *codes)) / lo
            x_sq = results.parameters["x"] ** 2
            bands[codes] = abs(np.polyfit(x_sq, band / x_sq, 2)[-1])
    return bands


@pytest.mark.parametrize("model, channels", [("mssm", 300), ("nmssm", 300), ("thdm-ii", 50), ("sm-b-l", 80)])
def test_no_scale_dependence_of_one_loop_order_remains(model, channels):
    bands = one_loop_bands(model)
    assert len(bands) > channels
    assert {codes: band for codes, band in bands.items() if not band < 1e-3} == {}


def test_the_papers_treatment_is_not_complete():
    bands = one_loop_bands("mssm", "u_factors = 1")
    assert sum(band > 0.01 for band in bands.values()) > 30
