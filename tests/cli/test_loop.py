"""The loop command, against closed forms."""
import math
from decimal import Decimal
from pathlib import Path

import pytest
from program import refused, rows, run

LN2 = Decimal("0.693147180559945309417232121458176568")


def loop(kind, table, *words):
    Path("in.tsv").write_text(table.replace(" ", "\t"))
    return rows(run("loop", kind, "in.tsv", *words).stdout)


@pytest.mark.parametrize("words, precision, error", [
    (("--precision", "double"), "double", "1e-15"),
    (("--precision", "quad"), "quad", "1e-32"),
    ((), "double", "1e-15"),
    (("--tolerance", "1e-25"), "quad", "1e-32"),
])
def test_precision_follows_the_options(words, precision, error):
    (row,) = loop("two", "class mu_sq m2_sq m1_sq p_sq\nany 2 1 1 0\n", *words)
    assert row["precision"] == precision
    assert abs(Decimal(row["B0_re"]) - LN2) < Decimal(error)


def test_a_regulator_mass_makes_singular_integrals_finite():
    table = "p_sq m1_sq m2_sq mu_sq lambda_sq\n4 0 4 1 0\n4 0 4 1 1e-4\n4 4 0 1 1e-4\n"
    bare, first, second = (float(row["dB0_re"]) for row in loop("two", table))
    assert math.isnan(bare)
    assert first == second == pytest.approx(-(1 + math.log(1e-4 / 4) / 2) / 4)


def test_three_point_finds_the_soft_line_anywhere():
    table = "p1_sq p2_sq p1p2_sq m1_sq m2_sq m3_sq mu_sq lambda_sq\n" + "".join(
        f"{row} 1 1e-4\n" for row in ("4 0 4 0 4 4", "4 4 0 4 0 4", "0 4 4 4 4 0", "0 0 0 4 4 4"))
    found = [float(row["C0_re"]) for row in loop("three", table)]
    assert found == pytest.approx([math.log(1e-4 / 4) / 8] * 3 + [-1 / 8])


def test_real_gives_the_volume_of_massless_phase_space():
    (row,) = loop("real", "m0 m1 m2 lambda\n4 0 0 1\n")
    assert float(row["I"]) == pytest.approx(4**2 / 8)


@pytest.mark.parametrize("table, message", [
    ("p_sq,m1_sq,mu_sq\n1,1,1\n", "in.csv:1: there is no column 'm2_sq'"),
    ("p_sq,m1_sq,m2_sq,mu_sq\n1,1,1,1\n1,x,1,1\n", "in.csv:3: column 'm1_sq' holds 'x'"),
    ("p_sq,m1_sq,m2_sq,mu_sq\n1,-1,1,1\n", "in.csv:2: m1_sq must not be negative"),
    ("p_sq,m1_sq,m2_sq,mu_sq\n1,1,1,0\n", "in.csv:2: mu_sq must be positive"),
])
def test_bad_tables_get_one_line(table, message):
    Path("in.csv").write_text(table)
    assert message in refused("loop", "two", "in.csv")
