#!/usr/bin/env python3
"""Derive the generic one-loop diagrams with FORM and print them as C++.

Usage: derive.py > ../../src/generated/generic_diagrams.inc
"""
import re
import subprocess
import tempfile
from collections import defaultdict
from fractions import Fraction
from math import lcm
from pathlib import Path

from topologies import Diagram, amplitude, diagrams

Monomial = tuple[tuple[str, int], ...]
Polynomial = dict[Monomial, Fraction]
Key = tuple[int, tuple[int, ...]]  # form factor, Lorentz structure of each vertex

NAMES = "B0 B1 B00 dB0 dB1 dB00 C0 C1 C2 C00 C11 C12 C22 C001 C002 C112 C122 r"
INTEGRALS = {name: "x." + name.lower() for name in NAMES.split()}
INTEGRALS |= {"Aa": "x.a0[0]", "Ab": "x.a0[1]"}
MASSES = {f"M{i}": f"m.leg[{i}]" for i in range(3)} | {f"m{x}": f"m.line[{i}]" for i, x in enumerate("abc")}


def form_module(number: int, diagram: Diagram) -> str:
    factors = "vectorfactors" if diagram.legs == "VVV" else "vertexfactors"
    if len(diagram.legs) <= 2:
        factors = "selfenergyfactors"
    statements = [
        f"Local E{number} = {amplitude(diagram)};",
        "#call rules\n#call chirality\n#call order",
        diagram.integration,
        f"#call {factors}",
        "#call fourdimensions",
        "#call slope" if diagram.topology == "self_energy_slope" else "",
        "Print +s;\n.store",
    ]
    return "\n".join(statements)


def run_form(modules: list[str]) -> list[str]:
    algebra = (Path(__file__).parent / "algebra.h").read_text()
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder) / "diagrams.frm"
        script.write_text("\n".join(["#-", algebra, ".global", *modules, ".end\n"]))
        run = subprocess.run(["form", "-q", script.name], cwd=folder, capture_output=True, text=True)
    if run.returncode:
        raise SystemExit(run.stdout[-2000:])
    return re.findall(r"E\d+=([^;]*);", re.sub(r"[\s\\]", "", run.stdout))


def parse(text: str) -> dict[Key, Polynomial]:
    result: dict[Key, Polynomial] = defaultdict(dict)
    for sign, term in re.findall(r"([+-])([^+-]+)", text):
        number, form_factor, slots, powers = Fraction(sign + "1"), -1, [0, 0, 0], []
        for factor in term.split("*"):
            name, _, power = factor.partition("^")
            if name[0].isdigit():
                number *= Fraction(name)
            elif match := re.fullmatch(r"Factor\((\d)\)", factor):
                form_factor = int(match[1])
            elif match := re.fullmatch(r"g(\d)(\d)", factor):
                slots[int(match[1])] = int(match[2])
            elif name in INTEGRALS or name in MASSES or name == "s":
                powers.append((name, int(power or 1)))
            else:
                raise SystemExit(f"unreduced term: {term}")
        result[form_factor, tuple(slots)][tuple(sorted(powers))] = number
    return result


def power_factors(name: str, power: int) -> list[str]:
    if name == "s":
        return ["m.leg[1].mass_sq"] * power
    return [MASSES[name] + ".mass_sq"] * (power // 2) + [MASSES[name] + ".mass"] * (power % 2)


def signed_sum(terms: list[tuple[int, list[str]]]) -> str:
    text = ""
    for number, factors in sorted(terms, key=lambda term: (not term[1], term[0] < 0)):
        shown = factors if abs(number) == 1 and factors else [str(abs(number)), *factors]
        text += (" - " if number < 0 else " + ") + " * ".join(shown)
    return text[3:] if text[1] == "+" else "-" + text[3:]


def expression(polynomial: Polynomial) -> str:
    denominator = lcm(*(number.denominator for number in polynomial.values()))
    by_integral: dict[str, list[tuple[int, list[str]]]] = defaultdict(list)
    for monomial, number in sorted(polynomial.items()):
        (integral,) = (INTEGRALS[name] for name, _ in monomial if name in INTEGRALS)
        masses = [factor for name, power in monomial if name not in INTEGRALS for factor in power_factors(name, power)]
        by_integral[integral].append((int(number * denominator), masses))
    terms = [
        (parts[0][0], [*parts[0][1], integral]) if len(parts) == 1 else (1, [f"({signed_sum(parts)})", integral])
        for integral, parts in by_integral.items()
    ]
    return signed_sum(terms) if denominator == 1 else f"({signed_sum(terms)}) / {denominator}"


def translate(number: int, diagram: Diagram, result: dict[Key, Polynomial]) -> tuple[str, str]:
    """The diagram's row of the table and its case of the switch. Mirror terms share one coefficient."""
    coefficients: list[Polynomial] = []
    weights: list[tuple[int, int]] = []
    terms = []
    for (form_factor, slots), polynomial in sorted(result.items()):
        sign = 1 if polynomial[min(polynomial)] > 0 else -1
        normal = {monomial: sign * value for monomial, value in polynomial.items()}
        if normal not in coefficients:
            coefficients.append(normal)
        weight = (form_factor, coefficients.index(normal))
        if weight not in weights:
            weights.append(weight)
        terms.append(f"{{{{{', '.join(map(str, slots))}}}, {weights.index(weight)}, {sign}}}")
    terms.sort()
    row = (
        f'    {{Topology::{diagram.topology}, "{diagram.legs}", "{diagram.lines}", {number},\n'
        f"     {{{', '.join(f'{{{f}, {c}}}' for f, c in weights)}}},\n     {{{', '.join(terms)}}}}},"
    )
    lines = [f"      k[{i}] = {expression(c)};" for i, c in enumerate(coefficients)]
    title = f"    case {number}:  // {diagram.topology} {diagram.legs}, lines {diagram.lines}"
    return row, "\n".join([title, *lines, "      break;"])


def main() -> None:
    everything = diagrams()
    results = run_form([form_module(n, d) for n, d in enumerate(everything)])
    nonzero = [(d, parsed) for d, text in zip(everything, results, strict=True) if (parsed := parse(text))]
    rows, cases = zip(*(translate(n, d, parsed) for n, (d, parsed) in enumerate(nonzero)))
    print("// Generated by kernels/derivations/diagrams/derive.py. Do not edit.\n")
    print("std::vector<GenericDiagram> all_diagrams() {\n  return {", *rows, "  };\n}\n", sep="\n")
    print("template <Real T>")
    print("void evaluate(int formula, const LoopMasses<T>& m, const LoopIntegrals<T>& x, Coefficients<T>& k) {")
    print("  switch (formula) {", *cases, "  }\n}", sep="\n")


if __name__ == "__main__":
    main()
