#!/usr/bin/python3
"""Set our lifetimes beside those of SLHA files that have decay tables. docs/validation.md explains the differences."""
import argparse
import math
import re
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
HBAR = 6.582119569e-25  # GeV s
LIMIT = 0.3
GRAVITINO = 1000039
STANDARD = range(1, 25)


@dataclass
class Table:
    width: float = 0
    ratios: dict[tuple[int, ...], float] = field(default_factory=dict)
    flags: dict[tuple[int, ...], set[str]] = field(default_factory=dict)

    def leading(self) -> list[tuple[int, ...]]:
        return sorted(self.ratios, key=lambda state: -self.ratios[state])[:3]

    def status(self) -> str:
        """The flags of the leading channels, and `unstable` if any channel has it."""
        found = {"unstable"} & set().union(*self.flags.values())
        found = found.union(*(self.flags[state] for state in self.leading()))
        return ",".join(sorted(found - {"ok"})) or "ok"

    def __str__(self) -> str:
        if self.width == 0:
            return "no decay"
        channels = ", ".join(f"{self.ratios[state]:.1%} {state}" for state in self.leading())
        return f"{HBAR / self.width:.3g} s ({self.width:.4g} GeV): {channels or 'no channels'}"


def number(word: str) -> float:
    """Also in Fortran's forms 1.5D+03 and 1.5-100."""
    return float(re.sub(r"(?<=\d)(?:[dD]|(?=[+-]))", "e", word))


def split(text: str) -> tuple[str, dict[int, Table]]:
    """The file without its DECAY and DECAY1L tables, and the DECAY tables."""
    kept = []
    tables: dict[int, Table] = {}
    section = "BLOCK"
    table = Table()
    for line in text.splitlines():
        words = line.split("#")[0].split()
        if words and words[0].upper() in ("BLOCK", "DECAY", "DECAY1L", "XSECTION"):
            section = words[0].upper()
            if section == "DECAY":
                table = tables[int(words[1])] = Table(number(words[2]))
        elif words and section == "DECAY":
            state = tuple(sorted(map(int, words[2:])))
            table.ratios[state] = table.ratios.get(state, 0) + number(words[0])
        if not section.startswith("DECAY"):
            kept.append(line)
    return "\n".join(kept) + "\n", tables


def our_tables(output: str) -> dict[int, Table]:
    """By signed code: where CP is violated, an antiparticle has rows of its own."""
    header, *lines = (line.split("\t") for line in output.splitlines())
    tables: dict[int, Table] = {}
    for line in lines:
        row = dict(zip(header, line))
        table = tables.setdefault(int(row["parent"]), Table())
        state = tuple(map(int, row["daughters"].split()))
        table.width += float(row["width"])
        table.ratios[state] = float(row["branching_ratio"])
        table.flags[state] = set(row["flags"].split(","))
    return tables


def pairs(theirs: dict[int, Table], ours: dict[int, Table], notes: str) -> Iterator[tuple[int, Table, Table]]:
    """New particles and Higgs bosons to which the file gives a width, by the file's code."""
    renamed = {int(old): int(new) for old, new in re.findall(r"(\d+) is our -?(\d+)", notes)}
    for code, table in sorted(theirs.items(), key=lambda item: abs(item[0])):
        is_meson = 100 < abs(code) < 1000 and code % 2 == 1
        is_repeated = code < 0 and -code in theirs
        if table.width != 0 and not (abs(code) in STANDARD or abs(code) == GRAVITINO or is_meson or is_repeated):
            yield abs(code), table, ours.get(renamed.get(abs(code), abs(code)), Table())


def compare(program: Path, path: Path) -> None:
    spectrum, theirs = split(path.read_text(encoding="latin-1"))
    if not theirs:
        return
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, path.name).write_text(spectrum, encoding="latin-1")
        start = time.perf_counter()
        result = subprocess.run([program, "point", path.name, "--format", "decays"], cwd=folder, capture_output=True,
                                text=True, errors="replace")
        seconds = time.perf_counter() - start
    if result.returncode != 0:
        outcome = "refused" if result.returncode == 2 else f"failed with code {result.returncode}"
        print(f"{path.name}: {outcome}: {result.stderr.strip().rpartition(chr(10))[2]}")
        return
    found = list(pairs(theirs, our_tables(result.stdout), result.stderr))
    if not found:
        print(f"{path.name}: no width of a new particle or Higgs boson")
        return
    differences = [table.width / our.width - 1 if our.width else math.inf for _, table, our in found]
    large = [(pair, difference) for pair, difference in zip(found, differences) if not abs(difference) <= LIMIT]
    print(f"{path.name}: {len(found)} compared, median {statistics.median(map(abs, differences)):.1%}, "
          f"{len(large)} above {LIMIT:.0%}, in {seconds:.1f} s")
    for (code, table, our), difference in large:
        print(f"  {code}: our lifetime is {difference + 1:.3g} times theirs; {our.status()}")
        print(f"    ours    {our}\n    theirs  {table}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", metavar="FOLDER", type=Path, nargs="+", help="a folder of SLHA files")
    parser.add_argument("--program", metavar="PATH", type=Path, default=ROOT / "build" / "decayscan")
    arguments = parser.parse_args()
    if not arguments.program.is_file():
        parser.error(f"{arguments.program}: no such program")
    for folder in arguments.folders:
        if not folder.is_dir():
            parser.error(f"{folder}: no such folder")
        for path in sorted(filter(Path.is_file, folder.iterdir())):
            try:
                compare(arguments.program.resolve(), path)
            except (ValueError, IndexError) as error:
                print(f"{path.name}: cannot read a decay table: {error}")


if __name__ == "__main__":
    main()
