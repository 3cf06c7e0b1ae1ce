"""The examples that reproduce arXiv:1703.09237, against its tables and what it says of its figures."""
import math
import subprocess

from program import ENVIRONMENT, PROGRAM, ROOT, rows
from pytest import approx


def example(script, *words):
    return subprocess.check_output([ROOT / "examples/paper" / script, *words, PROGRAM], text=True, env=ENVIRONMENT)


def table(script):
    return [line.split() for line in example(script).splitlines()[1:]]


def test_table_1_is_the_papers_once_its_missing_rational_term_is_taken_out():
    paper = [(1.443, 1.487, 1.352), (1.546, 1.596, 1.452), (1.443, 1.519, 1.384), (1.546, 1.522, 1.378)]
    for (scheme, inverse_alpha, lo, electroweak, nlo), expected in zip(table("table1.sh"), paper, strict=True):
        e_sq = 4 * math.pi / float(inverse_alpha)
        g_sq = e_sq / (1 - (80.32 / 91.1887) ** 2)
        # The term enters the W's wave function, and on shell the charge's counter-term too.
        term = float(lo) * 2 / 3 * (g_sq if scheme == "MSbar" else g_sq - e_sq) / (16 * math.pi**2)
        # Rounding alone in MSbar. The on-shell rows also depend on mh and the light quark masses, which are not stated.
        margin = 5.5e-4 if scheme == "MSbar" else 1e-3
        assert (float(lo), float(electroweak) - term, float(nlo) - term) == approx(expected, abs=margin)


def test_table_2_has_the_papers_relative_corrections():
    paper = [(1.959, 1.972, 2.376), (2.188, 2.215, 2.473), (1.778, 1.783, 2.280)]
    for (_, *ours), expected in zip(table("table2.sh"), paper, strict=True):
        assert float(ours[0]) == approx(expected[0], rel=0.015)
        assert [float(x) / float(ours[0]) for x in ours] == approx([x / expected[0] for x in expected], abs=1.5e-3)


def test_squark_decays_to_gauge_bosons_have_corrections_of_a_few_per_cent():
    table = rows(example("figures.py", "sfermions"))
    corrections = [float(row["correction"]) for row in table if abs(int(row["daughter1"])) in (23, 24)]
    assert len(corrections) > 100 and max(map(abs, corrections)) < 0.1


def test_u_factors_change_the_corrections_to_sbottom_decays_to_the_bino_by_less_than_a_tenth():
    table = rows(example("figures.py", "u_factors"))
    light = [row for row in table if (row["parent"], row["daughter2"]) == ("1000005", "1000022")]
    assert len(light) > 40 and 0 < max(abs(float(row["delta_u"])) for row in light) < 0.1
