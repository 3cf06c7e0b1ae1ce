"""Uses decayscan from outside, as another project would."""
import csv
import os
import subprocess
from decimal import Decimal
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("DECAYSCAN_BUILD", ROOT / "build"))
CMAKE = os.environ.get("DECAYSCAN_CMAKE", "cmake")
PI = Decimal("3.141592653589793238462643383279502884")


def run(*words, **options):
    result = subprocess.run(list(map(str, words)), text=True, capture_output=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def rows(text):
    return list(csv.DictReader(text.splitlines(), delimiter="\t"))


def configure(source, build, *options, prefix=""):
    """With neither MPI nor HDF5 to be found."""
    prefixes = ";".join([str(prefix), *os.environ.get("DECAYSCAN_PREFIXES", "").split(":")])
    run(CMAKE, "-S", source, "-B", build, f"-DCMAKE_PREFIX_PATH={prefixes}", "-DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON",
        "-DCMAKE_DISABLE_FIND_PACKAGE_HDF5=ON", *options)


def check_examples(build):
    """The programs of examples/library agree with decayscan and with closed forms."""
    point = ROOT / "examples/sm.slha"
    ours = [row for row in rows(run(build / "widths", point)) if row["m_t"] == "175"]
    theirs = rows(run(BUILD / "decayscan", "point", "--model", "sm", point, "--set", "m_t=175", "--particle", "6",
                      "--precision", "quad", "--format", "tsv"))
    assert len(ours) == len(theirs) > 0
    for one, other in zip(ours, theirs):
        assert abs(Decimal(one["nlo"]) / Decimal(other["nlo"]) - 1) < 1e-23
    loops = {words[0]: Decimal(words[1]) for words in map(str.split, run(build / "loops").splitlines())}
    assert abs(loops["B0"] - (2 - PI / Decimal(3).sqrt())) < 1e-14
    assert abs(loops["C0"] + PI ** 2 / 18) < 1e-26


def check_program(prefix, folder):
    """An installed program scans a built-in model in a folder with nothing but the input, and its plot works."""
    (folder / "sm.slha").write_bytes((prefix / "share/decayscan/examples/sm.slha").read_bytes())
    (folder / "scan.toml").write_text('model = "sm"\nbase = "sm.slha"\n[parameters]\nm_t = [170, 175]\n')
    run(prefix / "bin/decayscan", "scan.toml", "-o", "out.h5", cwd=folder)
    widths = rows(run(prefix / "bin/decayscan", "export", "out.h5", "--format", "tsv", cwd=folder))
    light, heavy = (float(row["nlo"]) for row in widths if (row["parent"], row["daughter1"]) == ("6", "5"))
    assert 1 < light < heavy < 2
    run(prefix / "bin/decayscan-plot", "out.h5", "t", "-o", "top.png", cwd=folder)
    assert (folder / "top.png").read_bytes().startswith(b"\x89PNG")
