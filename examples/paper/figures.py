#!/usr/bin/env python3
"""Runs a scan of section 5 of arXiv:1703.09237 and prints what the paper's figures show, as a tab-separated table.

Widths are in GeV. `correction` is the paper's Delta Gamma = nlo / lo - 1, and `delta_u` its relative change from the
same point without U-factors.
"""
import argparse
import csv
import math
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

Row = dict[str, str]
CHANNEL = ("parent", "daughter1", "daughter2")


@dataclass(frozen=True)
class Figure:
    card: str
    axes: tuple[str, ...]
    parents: tuple[int, ...]
    loop_induced: bool = False


SQUARKS = (1000005, 1000006, 2000005, 2000006)
FIGURES = {
    "sfermions": Figure("sfermions_gluino_higgs", ("m",), SQUARKS),
    "gluino": Figure("sfermions_gluino_higgs", ("m",), (1000021,)),
    "higgs": Figure("sfermions_gluino_higgs", ("m",), (35, 36)),
    "radiative_neutralino": Figure("radiative_neutralino", ("M2", "u_factors"), (1000023,), loop_induced=True),
    "radiative_gluino": Figure("radiative_gluino", ("lightest", "m_light"), (1000021,), loop_induced=True),
    "u_factors": Figure("u_factors", ("m", "u_factors"), (35, *SQUARKS)),
}


def scan(program: str, figure: Figure) -> list[Row]:
    card = Path(__file__).with_name(figure.card + ".toml")
    with tempfile.TemporaryDirectory() as folder:
        results = Path(folder, "out.h5")
        subprocess.run([program, card, "-o", results], check=True, stdout=sys.stderr)
        table = subprocess.check_output([program, "export", results, "--format", "tsv", "--parameters"], text=True)
    rows = csv.DictReader(table.splitlines(), delimiter="\t")
    return [r for r in rows if int(r["parent"]) in figure.parents and (float(r["lo"]) == 0) == figure.loop_induced]


def correction(row: Row) -> float:
    return float(row["nlo"]) / float(row["lo"]) - 1


def add_delta_u(rows: list[Row]) -> None:
    def key(row: Row) -> tuple[str, ...]:
        return tuple(row[name] for name in ("m", *CHANNEL))

    plain = {key(row): correction(row) for row in rows if float(row["u_factors"]) == 0}
    for row in rows:
        row["delta_u"] = f"{correction(row) / (plain.get(key(row)) or math.nan) - 1:.6g}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("figure", choices=FIGURES)
    parser.add_argument("program", nargs="?", default="build/decayscan", help="by default %(default)s")
    arguments = parser.parse_args()
    figure = FIGURES[arguments.figure]
    try:
        rows = scan(arguments.program, figure)
    except OSError as error:
        parser.exit(2, f"{parser.prog}: {error}\n")
    except subprocess.CalledProcessError as error:
        sys.exit(error.returncode)
    columns = [*figure.axes, *CHANNEL, "status", "lo", "nlo"]
    if not figure.loop_induced:
        columns.append("correction")
        for row in rows:
            row["correction"] = f"{correction(row):.6g}"
        if "u_factors" in figure.axes:
            columns.append("delta_u")
            add_delta_u(rows)
    writer = csv.DictWriter(sys.stdout, columns, extrasaction="ignore", delimiter="\t", lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)


if __name__ == "__main__":
    main()
