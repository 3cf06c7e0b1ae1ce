#!/usr/bin/python3
"""Measures how a scan scales. It needs a quiet machine with two cores, and mpirun."""
import argparse
import os
import subprocess
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def scan(program, card, output, threads, ranks=0):
    """Seconds on the clock, and the peak memory in MB of a run without mpirun."""
    launch = ["mpirun", "--allow-run-as-root", "-n", str(ranks)] if ranks else []
    words = [card, "-o", output, "--overwrite", "--threads", str(threads), "--precision", "double", "--progress=none"]
    start = time.perf_counter()
    process = subprocess.Popen([*launch, program, *words])
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e6


def cores(program, folder, points):
    example = ROOT / "examples/mssm_benchmark.toml"
    text = example.read_text().replace("steps = 45", f"steps = {points}")
    card = folder / "mssm.toml"
    card.write_text(text.replace('base = "', f'base = "{example.parent}/'))
    one, memory = scan(program, card, folder / "out.h5", 1)
    print(f"{points} MSSM points on one core: {one:.1f} s, {memory:.0f} MB")
    for name, threads, ranks in [("2 threads", 2, 0), ("2 ranks", 1, 2)]:
        seconds, _ = scan(program, card, folder / "out.h5", threads, ranks)
        print(f"{name}: {seconds:.1f} s, {one / seconds:.2f} times as fast")


def size(program, folder, points):
    card = folder / "sm.toml"
    for count in (points // 10, points):
        card.write_text(f'model = "sm"\nbase = "{ROOT}/tests/cli/sm.slha"\n[scan]\nmethod = "sobol"\npoints = {count}\n'
                        '[parameters]\nlambda = { from = 0.1, to = 3 }\n"YU.3.3" = { from = 0.8, to = 1.1 }\n')
        seconds, memory = scan(program, card, folder / "out.h5", 2)
        print(f"{count} SM points on 2 threads: {seconds:.1f} s, {memory:.1f} MB of memory, "
              f"{(folder / 'out.h5').stat().st_size / 1e6:.0f} MB of file")
    import h5py  # Not earlier, because a child starts with the peak memory of its parent.

    start = time.perf_counter()
    with h5py.File(folder / "out.h5") as file:
        widths = file["channels/nlo"][list(file["channels/name"].asstr()).index("t -> b W+")]
    print(f"h5py reads one channel of {len(widths)} points in {time.perf_counter() - start:.3f} s")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measure", choices=["cores", "size"])
    parser.add_argument("--points", type=int, help="default: 500 for cores, 1000000 for size")
    parser.add_argument("--program", default=ROOT / "build/decayscan")
    arguments = parser.parse_args()
    measure, points = {"cores": (cores, 500), "size": (size, 10**6)}[arguments.measure]
    with tempfile.TemporaryDirectory() as folder:
        measure(arguments.program, Path(folder), arguments.points or points)


if __name__ == "__main__":
    main()
