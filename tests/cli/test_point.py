"""point, check and models, and what they say to bad input."""
import math
import re
from decimal import Decimal
from pathlib import Path

import pytest
from program import ROOT, SM, refused, rows, run

POINT = ("point", "--model", "sm", "sm.slha")


def widths(*words):
    table = rows(run(*POINT, "--format", "tsv", *words).stdout)
    return {(int(row["parent"]), int(row["daughter1"]), int(row["daughter2"])): row for row in table}


def test_tsv_has_the_width_of_the_formula_and_ratios_that_sum_to_one():
    found = widths("--set", "YD.3.3=0.02")
    mass, quark = math.sqrt(0.2521) * 246.22, 0.02 * 246.22 / math.sqrt(2)
    expected = 3 * 0.02**2 * mass / (16 * math.pi) * (1 - 4 * quark**2 / mass**2) ** 1.5
    assert float(found[25, -5, 5]["lo"]) == pytest.approx(expected, rel=1e-13)
    assert float(found[25, 22, 22]["lo"]) == 0 < float(found[25, 22, 22]["nlo"])
    whole = rows(run(*POINT, "--format", "decays", "--set", "YD.3.3=0.02", "--particle", 25).stdout)
    for table in (whole, widths("--set", "many_body=0", "--particle", 25).values()):
        assert sum(float(row["branching_ratio"]) for row in table) == pytest.approx(1)


def test_quad_prints_all_its_digits():
    double, quad = (widths("--precision", precision, "--particle", "t")[6, 5, 24] for precision in ("double", "quad"))
    assert (double["precision"], quad["precision"]) == ("double", "quad")
    assert [len(Decimal(row["nlo"]).as_tuple().digits) for row in (double, quad)] == [17, 36]
    assert float(quad["nlo"]) == pytest.approx(float(double["nlo"]), rel=1e-10)


def test_table_gives_names_corrections_and_the_lifetime():
    text = run(*POINT, "--particle", 6).stdout
    top = widths()[6, 5, 24]
    lo, nlo, width = (float(top[name]) for name in ("lo", "nlo", "width"))
    assert re.search(rf"b W\+ +{lo:.5e}".replace("e+", r"e\+"), text)
    assert f"{100 * (nlo / lo - 1):+.2f}%" in text
    assert f"lifetime {6.582119569e-25 / width:.3e} s, decay length {1.973269804e-16 / width:.3e} m" in text
    assert "(25)" not in text


def test_threads_change_no_digit():
    assert widths("--threads", 1) == widths("--threads", 3)


def test_widths_that_miss_the_tolerance_come_with_a_warning():
    result = run(*POINT, "--precision", "double", "--tolerance", "1e-20")
    assert "unstable" in result.stdout and "miss the tolerance" in result.stderr


def test_check_lists_every_channel():
    result = run("check", *POINT[1:])
    table = rows(result.stdout)
    assert {row["result"] for row in table} == {"ok"}
    assert "t -> b W+" in [row["channel"] for row in table]
    assert f"{len(table)} of {len(table)} channels pass" in result.stderr


@pytest.mark.parametrize("command", ["point", "check"])
def test_a_failed_point_gives_its_reason(command):
    result = run(command, *POINT[1:], "--set", "lambda=-1", code=1)
    assert result.stdout == "" and re.search(r"sm.slha: (tachyon|no_symmetry_breaking): \w", result.stderr)


def test_models_lists_models_parameters_and_particles():
    assert {"sm", "mssm"} <= {line.split()[0] for line in run("models").stdout.splitlines()}
    text = run("models", "sm").stdout
    assert re.search(r"Yu +3x3 +YU", text) and re.search(r"6 +t +\S+ +1/2 +3 +2/3", text)


def test_the_example_point_runs():
    text = run("point", "--model", "mssm", ROOT / "examples/mssm_benchmark.slha", "--particle", 1000024).stdout
    assert "(1000024)" in text and "W+" in text


@pytest.mark.parametrize("old, new, message", [
    ("0.2521", "NaN", "sm.slha:7:"),
    ("   2   0.2521", "", "SM.2"),
    ("2   2   3.5e-3", "2,2 3.5e-3", "sm.slha:12: cannot read '2,2 3.5e-3' in block YU"),
    ("2   2   3.5e-3", "2 3.5e-3", "sm.slha:12: cannot read"),
    ("2   2   3.5e-3", "2 2", "sm.slha:12:"),
    ("2   2   3.5e-3", "2 4 3.5e-3", "sm.slha:12: block YU has no entry 2 4"),
    ("2   2   3.5e-3", "3 3 3.5e-3", "on line 13"),
    ("Block YE", "Block IMYU\n 3 0.1\nBlock YE", "sm.slha:19: a line of block IMYU needs 2"),
    ("Block YD Q= 173", "Block YD Q= 1 TeV", "sm.slha:14: cannot read"),
])
def test_bad_slha_gets_one_line(old, new, message):
    Path("sm.slha").write_text(SM.read_text().replace(old, new))
    assert message in refused(*POINT)


def test_a_broken_block_that_the_model_does_not_read_is_harmless():
    expected = widths()
    Path("sm.slha").write_text(SM.read_text() + "Block PRIVATE\n 1 NaN\n 0.5 what ever\n")
    assert widths() == expected


@pytest.mark.parametrize("words, message", [
    (("point", "--model", "sm", "absent.slha"), "absent.slha: cannot read the file"),
    (("point", "--model", "msssm", "sm.slha"), "did you mean 'mssm'?"),
    (("piont",), "did you mean 'point'?"),
    ((*POINT, "--set", "lamda=1"), "did you mean 'lambda'?"),
    ((*POINT, "--set", "lambda=nan"), "finite number"),
    ((*POINT, "--particle", 1000021), "no particle '1000021'"),
    ((*POINT, "--precision", "single"), "auto, double or quad"),
    ((*POINT, "--tolerance", "nan"), "above 0 and below 1"),
    ((*POINT, "--format", "xml"), "--format"),
    ((*POINT, "--resume"), "--resume"),
])
def test_bad_usage_gets_one_line(words, message):
    assert message in refused(*words)


def test_output_that_cannot_be_written_is_a_failure():
    with open("/dev/full", "w") as full:
        assert "cannot write" in run(*POINT, stdout=full, code=1).stderr


@pytest.mark.parametrize("command", ["", "run", "rerun", "point", "check", "loop", "show", "export", "merge", "models"])
def test_help_has_examples(command):
    assert re.search(r"Examples:\n.*decayscan ", run(*command.split(), "--help").stdout)
