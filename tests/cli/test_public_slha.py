"""Files from other people's programs, which are not ours to distribute. DECAYSCAN_PUBLIC_SLHA names their folder."""
import math
import os
import re
import statistics
from pathlib import Path

import pytest
from program import ROOT, refused, run
from slha_file import read, widths

FOLDER = Path(os.environ.get("DECAYSCAN_PUBLIC_SLHA", ROOT.parent / "shared/slha"))
pytestmark = pytest.mark.skipif(not FOLDER.is_dir(), reason="set DECAYSCAN_PUBLIC_SLHA to a folder of public files")
QUICK = ("--precision", "double")

# The model that a file chooses, and a note that it must give.
READ = {
    "feynhiggs_2122.slha": ("mssm", "come from block MASS"),
    "flexiblesusy_mssmcpv.slha": ("mssm-cpv", "come from block MASS"),
    "madgraph_param_card.dat": ("mssm", "GAUGE.1, GAUGE.2, GAUGE.3: these couplings come from SMINPUTS"),
    "nmssmtools.slha": ("nmssm", "one number for two quantities (TD.3.3 = AD.3.3"),
    "sarah_bilinear_rpv.slha": ("mssm-brpv", "2000011 is our 1000013"),
    "sarah_mssm_decay1l.slha": ("mssm", "come from block MASS"),
    "sarah_nmssm_decay1l.slha": ("nmssm-sarah", "come from block MASS"),
    "sarah_sm_decay1l.slha": ("sm", "come from block MASS"),
    "sdecay_sps1a.slha": ("mssm", "GAUGE.1, GAUGE.2: these couplings come from SMINPUTS"),
    "softsusy_cmssm_slha1.slha": ("mssm", "the input has no YU.1.1"),
    "softsusy_flv_slha2.slha": ("mssm", "come from block MASS"),
    "softsusy_rpv_slha2.slha": ("mssm-rpv", "1000012 is our 35"),
    "spheno_msugra.slha": ("mssm", "given at several scales; using Q = 1000 GeV"),
    "suspect2_slha1.slha": ("mssm", "the input has no YU.1.1"),
}
REFUSED = {
    "isajet767_crlf.slha": "missing parameter MSOFT.1 = M1 (bino mass); also missing: HMIX.2, HMIX.3, MSOFT.2",
    "spheno_bilinear_rpv.slha": "missing parameter HMIX.1 = mu (higgsino mass); also missing: HMIX.2",
}


def test_every_file_is_covered():
    assert {path.name for path in FOLDER.iterdir() if path.suffix in (".slha", ".dat")} == READ.keys() | REFUSED.keys()


@pytest.mark.parametrize("name", READ)
def test_a_file_gives_widths_that_read_back(name):
    model, note = READ[name]
    result = run("point", FOLDER / name, "--format", "slha", *QUICK)
    assert f"using the model {model}," in result.stderr and note in result.stderr
    assert not re.search("far from the input's masses|although", result.stderr)
    Path("out.slha").write_text(result.stdout)
    first = read(result.stdout).decays
    second = read(run("point", "out.slha", "--format", "slha", *QUICK).stdout).decays
    assert first[25].width > 0 and first.keys() == second.keys()
    for parent, table in first.items():
        assert second[parent].width == pytest.approx(table.width, rel=1e-9, abs=0), parent
        assert second[parent].ratios == pytest.approx(table.ratios, rel=1e-9, abs=1e-15), parent


@pytest.mark.parametrize("name", REFUSED)
def test_an_incomplete_file_is_told_what_it_lacks(name):
    assert REFUSED[name] in refused("point", FOLDER / name)


@pytest.mark.parametrize("name, model", [("sarah_bilinear_rpv.slha", "mssm"), ("sarah_nmssm_decay1l.slha", "nmssm"),
                                         ("softsusy_rpv_slha2.slha", "mssm-brpv"), ("nmssmtools.slha", "mssm")])
def test_the_wrong_model_is_refused(name, model):
    assert READ[name][0] in refused("point", FOLDER / name, "--model", model)


def kind(parent, state):
    flavours = {abs(code) % 100 for code in (parent, *state) if abs(code) > 1000000}
    if parent == 1000021:
        return "gluino"
    if parent % 100 in (5, 6):
        return "stop, sbottom"
    if 15 in flavours:
        return "with a stau"
    return "other sfermions" if parent % 100 < 20 else "neutralinos, charginos"


def deviations(name, *words):
    """Of our LO widths from the file's, for the superpartners' two-body channels above 1%."""
    ours = widths(FOLDER / name, *QUICK, *words)
    found = {}
    for parent, table in read((FOLDER / name).read_text(), strict=False).decays.items():
        for state, ratio in table.ratios.items():
            if parent > 1000000 and len(state) == 2 and ratio > 0.01:
                deviation = float(ours[(parent, *state)]["lo"]) / (ratio * table.width) - 1
                found.setdefault(kind(parent, state), []).append(abs(deviation))
    for key, values in found.items():
        print(f"{name} {' '.join(words)}: {key}: {len(values)} channels, "
              f"median {statistics.median(values):.2%}, largest {max(values):.2%}")
    return found


def test_lo_widths_are_those_of_spheno():
    """Both have pole masses and couplings at Q, so that only the loop-corrected mixing differs."""
    found = deviations("spheno_msugra.slha", "--set", "u_factors=1")
    assert len(found) == 5
    assert all(max(values) < 0.05 and statistics.median(values) < 0.01 for values in found.values())


def test_lo_widths_are_those_of_softsusy():
    found = deviations("softsusy_cmssm_slha1.slha", "--set", "u_factors=1")
    assert all(max(found[key]) < 0.05 for key in ("gluino", "other sfermions", "neutralinos, charginos"))
    # SOFTSUSY has tree-level squark mixing, and Yukawa couplings at mZ, whose squares are a sixth above those at Q.
    assert max(deviations("softsusy_cmssm_slha1.slha", "--set", "u_factors=0")["stop, sbottom"]) < 0.2


def test_softsusy_has_the_staus_exchanged_in_its_tables():
    file = read((FOLDER / "softsusy_cmssm_slha1.slha").read_text(), strict=False)
    ours = widths(FOLDER / "softsusy_cmssm_slha1.slha", *QUICK)

    def value(block, *indices):
        return float(file.blocks[block][indices])

    def width(stau, left, right):
        """Into a tau and the lightest neutralino, from the file's own couplings and mixing."""
        bino, wino = (value("GAUGE", k) * value("NMIX", 1, k) for k in (1, 2))
        higgsino = value("YE", 3, 3) * value("NMIX", 1, 3)
        a = (bino + wino) / math.sqrt(2) * left - higgsino * right
        b = -math.sqrt(2) * bino * right - higgsino * left
        m0, m1, m2 = value("MASS", stau), value("MASS", 1000022), value("SMINPUTS", 7)
        dot = m0**2 - m1**2 - m2**2
        spin_sum = (a**2 + b**2) * dot - 4 * a * b * m1 * m2
        return math.sqrt(dot**2 - 4 * m1**2 * m2**2) / (16 * math.pi * m0**3) * spin_sum

    for row, stau in enumerate((1000015, 2000015), 1):
        left, right = value("STAUMIX", row, 1), value("STAUMIX", row, 2)
        assert float(ours[stau, 15, 1000022]["lo"]) == pytest.approx(width(stau, left, right), rel=0.005)
    table = file.decays[2000015]
    assert table.width * table.ratios[15, 1000022] == pytest.approx(width(2000015, right, -left), rel=0.005)
