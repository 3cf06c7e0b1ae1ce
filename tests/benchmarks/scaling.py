#!/usr/bin/python3
"""Measures how a scan scales. It needs two cores, and mpirun."""
import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
EXAMPLE = ROOT / "examples/mssm_benchmark.toml"
MPIRUN = ["mpirun", "--allow-run-as-root", "-n"]


class Cost(NamedTuple):
    clock: float
    cpu: float
    megabytes: float


def scan(arguments, card, threads=1, ranks=0):
    """Writes the results beside the card. The memory is that of the largest process."""
    launch = [*MPIRUN, str(ranks)] if ranks else []
    output = card.with_suffix(".h5")
    output.unlink(missing_ok=True)
    words = [card, "-o", output, "--threads", str(threads), "--precision", "double", "--progress=none"]
    with tempfile.TemporaryFile("w+") as messages:
        start = time.perf_counter()
        process = subprocess.Popen([*launch, arguments.program, *words], stderr=messages)
        _, process.returncode, usage = os.wait4(process.pid, 0)
        clock = time.perf_counter() - start
        if process.returncode != 0:
            messages.seek(0)
            sys.exit(f"the scan has failed:\n{messages.read()}")
    return Cost(clock, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6)


def write_card(arguments, path, text):
    """The text ends in [options]."""
    path.write_text("\n".join([text, *arguments.option, ""]))
    return path


def edited(text, pattern, replacement):
    text, count = re.subn(pattern, replacement, text, flags=re.MULTILINE)
    assert count > 0, f"{EXAMPLE} has no {pattern}"
    return text


def mssm_grid(points):
    text = edited(EXAMPLE.read_text(), r'^base = "', f'base = "{EXAMPLE.parent}/')
    return edited(text, r"steps = \d+", f"steps = {points}")


def mssm_random(points):
    """The gaugino masses and mu vary freely, so that channels open and close from one point to the next."""
    text = edited(mssm_grid(points), r", steps = \d+", "")
    text = edited(text, r'"grid"', f'"random"\npoints = {points}')
    return edited(text, r'^("MSOFT.[123]"|"HMIX.1") = .*', r"\1 = { from = 200, to = 2500 }")


def sm_sobol(points):
    return (f'model = "sm"\nbase = "{ROOT}/tests/cli/sm.slha"\n[scan]\nmethod = "sobol"\npoints = {points}\n'
            '[parameters]\nlambda = { from = 0.1, to = 3 }\n"YU.3.3" = { from = 0.8, to = 1.1 }\n[options]')


def cores(arguments, folder):
    """Two threads and two ranks against one core. They take turns, and the quickest run of each counts."""
    points = arguments.points
    if not points:
        few, more = (scan(arguments, write_card(arguments, folder / "pilot.toml", mssm_grid(n))) for n in (2, 66))
        points = round(40 * 64 / max(more.cpu - few.cpu, 0.01))
    card = write_card(arguments, folder / "mssm.toml", mssm_grid(points))
    ways = {"1 core": (1, 0), "2 threads": (2, 0), "2 ranks": (1, 2)}
    rounds = [{name: scan(arguments, card, *way) for name, way in ways.items()} for _ in range(arguments.rounds)]
    one = min(costs["1 core"] for costs in rounds)
    print(f"{points} MSSM points")
    for name in ways:
        best, worst = (pick(costs[name] for costs in rounds) for pick in (min, max))
        print(f"{name}: {one.clock / best.clock:.2f} times as fast; {best.clock:.1f} s (at worst {worst.clock:.1f} s), "
              f"{best.cpu:.1f} s of CPU, {best.cpu / best.clock:.2f} cores busy, {best.megabytes:.0f} MB")


def size(arguments, folder):
    """One large scan on one core, and meanwhile ten of a tenth of its size on another, so that both meet the same
    noise."""
    points = arguments.points or 10**6
    small, large = (write_card(arguments, folder / f"{n}.toml", sm_sobol(n)) for n in (points // 10, points))
    with ThreadPoolExecutor() as pool:
        whole = pool.submit(scan, arguments, large)
        tenths = [scan(arguments, small) for _ in range(10)]
    costs = {small: Cost(*(sum(values) / len(values) for values in zip(*tenths))), large: whole.result()}
    for card, cost in costs.items():
        print(f"{card.stem} SM points: {cost.clock:.1f} s, {cost.cpu:.1f} s of CPU, {cost.megabytes:.1f} MB of memory, "
              f"{card.with_suffix('.h5').stat().st_size / 1e6:.1f} MB of file")
    clock, cpu, memory = (one / other for one, other in zip(costs[large], costs[small]))
    print(f"ten times the points: {clock:.2f} times the time, {cpu:.2f} times the CPU, {memory - 1:+.1%} of memory")
    print(f"the small scans took from {min(tenths).clock:.1f} to {max(tenths).clock:.1f} s")
    import h5py  # Not earlier, because a child starts with the peak memory of its parent.

    start = time.perf_counter()
    with h5py.File(large.with_suffix(".h5")) as file:
        names = list(file["channels/name"].asstr())
        if not names:
            sys.exit("no channel is open with these options")
        row = names.index("t -> b W+") if "t -> b W+" in names else 0
        widths = file["channels/nlo"][row]
    print(f"h5py reads {names[row]} at {len(widths)} points in {time.perf_counter() - start:.3f} s")


def storage(arguments, folder):
    """What storing a point and dealing out points cost, from the program scan_costs."""
    costs = Path(arguments.program).parent / "tests/benchmarks/scan_costs"
    if not costs.exists():
        sys.exit(f"{costs} is missing: build with -DDECAYSCAN_BUILD_BENCHMARKS=ON")
    for name, text in [("grid", mssm_grid), ("random", mssm_random)]:
        card = write_card(arguments, folder / f"{name}.toml", text(arguments.points or 1024))
        scan(arguments, card, threads=2)
        print(f"MSSM, {name}", flush=True)
        subprocess.run([costs, card.with_suffix(".h5"), folder], check=True)
    subprocess.run([*MPIRUN, "2", costs], check=True)


def main():
    measures = {measure.__name__: measure for measure in (cores, size, storage)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measure", choices=measures, help=" ".join(f"{n}: {m.__doc__}" for n, m in measures.items()))
    parser.add_argument("--points", type=int, help="default: 40 s worth for cores, 1000000 for size, 1024 for storage")
    parser.add_argument("--option", action="append", default=[], metavar="LINE",
                        help="a line for the card's [options], such as 'parents = [6]'; may be repeated")
    parser.add_argument("--rounds", type=int, default=3, help="for cores; default: 3")
    parser.add_argument("--program", default=ROOT / "build/decayscan")
    parser.add_argument("--folder", help="on the disk to be measured; default: that for temporary files")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(dir=arguments.folder) as folder:
        measures[arguments.measure](arguments, Path(folder))


if __name__ == "__main__":
    main()
