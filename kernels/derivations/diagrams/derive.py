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


def tensor_rank(polynomials: list[Polynomial]) -> int:
    """The highest among the three-point integrals."""
    names = {name for polynomial in polynomials for monomial in polynomial for name, _ in monomial}
    return max((len(name) - 1 for name in names if name.startswith("C") and name != "C0"), default=0)


def translate(number: int, diagram: Diagram, result: dict[Key, Polynomial]) -> str:
    """The diagram's specialisation of Formula. Mirror terms share one coefficient."""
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
    listed = ", ".join(f"{{{form_factor}, {coefficient}}}" for form_factor, coefficient in weights)
    return "\n".join([
        f"template <>\nstruct Formula<{number}> {{",
        f"  static constexpr Topology topology = Topology::{diagram.topology};",
        f'  static constexpr std::string_view legs = "{diagram.legs}", lines = "{diagram.lines}";',
        f"  static constexpr int rank = {tensor_rank(coefficients)};",
        f"  static constexpr std::array<GenericDiagram::Weight, {len(weights)}> weights{{{{{listed}}}}};",
        f"  static constexpr std::array<GenericDiagram::Term, {len(terms)}> terms{{{{{', '.join(terms)}}}}};",
        "  template <class M, class X, class K>",
        "  static void coefficients([[maybe_unused]] const M& m, const X& x, K& k) {",
        *(f"    k[{i}] = {expression(c)};" for i, c in enumerate(coefficients)),
        "  }\n};\n",
    ])


def main() -> None:
    everything = diagrams()
    results = run_form([form_module(n, d) for n, d in enumerate(everything)])
    nonzero = [(d, parsed) for d, text in zip(everything, results, strict=True) if (parsed := parse(text))]
    print("// Generated by kernels/derivations/diagrams/derive.py. Do not edit.\n")
    print(f"constexpr int kFormulas = {len(nonzero)};\n\ntemplate <int number>\nstruct Formula;")
    for number, (diagram, parsed) in enumerate(nonzero):
        print("\n" + translate(number, diagram, parsed), end="")


if __name__ == "__main__":
    main()
