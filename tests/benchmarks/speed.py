#!/usr/bin/python3
"""Time decayscan on one core, and print each figure beside its peer's. docs/performance.md has the method."""
import argparse
import json
import shlex
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
POINTS = ROOT / "tests" / "data" / "widths"
FLAVOUR = ["VCKMIN.1=0.225", "VCKMIN.2=0.826", "VCKMIN.3=0.159", "VCKMIN.4=0.348", "MSQ2.2.3=2e5", "MSU2.1.3=-1e5",
           "MSD2.1.2=3e4", "TU.2.3=300", "TD.3.2=-80"]
TRILINEAR = ["RVLAMLLE.1.2.3=0.05", "RVLAMLQD.3.3.3=0.1", "RVTLQD.3.3.3=40"]


def seconds_of(command):
    start = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    return time.perf_counter() - start


def benchmark(command, name):
    """The fastest of several short runs, since other guests of a shared machine only ever add time."""
    flags = [f"--benchmark_filter={name}", "--benchmark_format=json", "--benchmark_min_time=0.1"]
    results = []
    while sum(max(result["seconds"], 0.2) for result in results) < 0.9:
        output = subprocess.run([*command, *flags], check=True, capture_output=True, text=True).stdout
        (result,) = json.loads(output)["benchmarks"]
        if result.get("error_occurred"):
            raise SystemExit(f"{command}: {result['error_message']}")
        results.append(result | {"seconds": result["cpu_time"] * {"ns": 1e-9, "ms": 1e-3}[result["time_unit"]]})
    return min(results, key=lambda result: result["seconds"])


def shown(seconds):
    unit, name = next(pair for pair in ((1, "s"), (1e-3, "ms"), (0, "us")) if seconds >= pair[0])
    return f"{seconds / (unit or 1e-6):.3g} {name}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--rounds", type=int, default=5, help="the best of them counts")
    parser.add_argument("--yardstick", nargs=2, metavar=("COMMAND", "SECONDS"),
                        help="a program and its time on the peers' machine, to carry their figures to this one")
    given = parser.parse_args()
    programs = given.build / "tests" / "benchmarks"

    def point(name, precision="auto", settings=(), model=None):
        command = [programs / "point", model or name.split("/")[0], POINTS / name / "input.slha", precision, *settings]
        return lambda: benchmark(command, "further_point")

    example = ROOT / "examples" / "mssm_benchmark.slha"
    process = [given.build / "decayscan", "point", example, "--threads", "1"]
    jobs: dict[str, Callable] = {
        "SM": point("sm/heavy400"),
        "THDM": point("thdm-ii/heavyH"),
        "MSSM, default options": lambda: benchmark([programs / "point", "mssm", example], "further_point"),
        "MSSM, bench1000": point("mssm/bench1000"),
        "MSSM, mixing": point("mssm/mixing"),
        "MSSM, loop masses and U-factors": point("mssm/bench1000_loopmass_U1"),
        "MSSM, in quad": point("mssm/bench1000", "quad"),
        "Bilinear RPV": point("mssm-brpv/mixing_small"),
        "MSSM, flavour and CKM phase": point("mssm/mixing", settings=FLAVOUR),
        "RPV, flavour and CKM phase": point("mssm-brpv/mixing_small", "auto", FLAVOUR + TRILINEAR, "mssm-rpv"),
        "C functions to rank 2": lambda: benchmark([programs / "loops"], "three_point_with_edges/double"),
        "decayscan point, whole process": lambda: {"seconds": seconds_of(process)},
    }
    if given.yardstick:
        jobs["yardstick"] = lambda: {"seconds": seconds_of(shlex.split(given.yardstick[0]))}
    rounds = [{name: job() for name, job in jobs.items()} for _ in range(given.rounds)]
    best = {name: min((one[name] for one in rounds), key=lambda result: result["seconds"]) for name in jobs}

    slowdown = best["yardstick"]["seconds"] / float(given.yardstick[1]) if given.yardstick else 1
    print(f"The peers' times are multiplied by {slowdown:.2f}.\n")
    print("| Work | Time | Compared with | Its time | Ours is faster by |\n|---|---|---|---|---|")
    for name, peer, seconds in [
        ("MSSM, default options", "SPheno", 2.0 * slowdown),
        ("MSSM, bench1000", "SPheno", 2.0 * slowdown),
        ("MSSM, mixing", "SPheno", 2.0 * slowdown),
        ("MSSM, loop masses and U-factors", "SPheno", 2.0 * slowdown),
        ("Bilinear RPV", "SPheno", 32 * slowdown),
        ("MSSM, in quad", "SPheno in double", 2.0 * slowdown),
        ("C functions to rank 2", "OneLOop", 2.9e-6 * slowdown),
    ]:
        ours = best[name]["seconds"]
        print(f"| {name} | {shown(ours)} | {peer} | {shown(seconds)} | {seconds / ours:.3g} |")
    print(f"\nThe whole process of decayscan point takes {shown(best['decayscan point, whole process']['seconds'])}.")

    print("\n| Point | Channels | In quad | Diagrams | Distinct triangles | Time | Per diagram | Peak memory |")
    print("|---" * 8 + "|")
    for name, r in sorted(best.items(), key=lambda item: item[1].get("diagrams", 0)):
        if "diagrams" in r and name not in ("MSSM, in quad", "MSSM, loop masses and U-factors"):
            counts = " | ".join(f"{r[key]:,.0f}" for key in ("channels", "in_quad", "diagrams", "triangles"))
            times = f"{shown(r['seconds'])} | {shown(r['seconds'] / r['diagrams'])}"
            print(f"| {name} | {counts} | {times} | {r['peak_MB']:.0f} MB |")


if __name__ == "__main__":
    main()
