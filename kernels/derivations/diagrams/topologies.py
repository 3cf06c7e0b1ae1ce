"""The generic diagrams as products of Feynman rules, in the conventions of generic_diagram.hpp."""
from dataclasses import dataclass
from itertools import product
from typing import Iterator, Optional

FAMILIES = ("FFS", "FFV", "SSS", "SSV", "SVV", "VVV")
SELF_ENERGIES = ("FF", "SS", "VV", "VS")
VERTICES = {"SSS", "SSV", "SVV", "VVV", "FFS", "FFV", "SUU", "UUV", "SSSS", "SSVV", "VVVV"}


@dataclass(frozen=True)
class Leg:
    spin: str
    momentum: str  # incoming
    index: str  # Lorentz index or polarisation vector
    line: Optional[str] = None  # None for an external leg


Vertex = tuple[Leg, ...]


@dataclass(frozen=True)
class Diagram:
    topology: str
    legs: str
    lines: str
    vertices: tuple[Vertex, ...]
    integration: str  # FORM statements


def ends(name: str, spin: str, momentum: str) -> tuple[Leg, Leg]:
    """The leg into which a line's momentum flows, and the leg out of which it flows."""
    return Leg(spin, momentum, name + "0", name), Leg(spin, f"-({momentum})", name + "0", name)


def triangles_and_bubbles(legs: str) -> Iterator[Diagram]:
    momenta = ("P0", "P1", "-P0-P1")
    x = [Leg(spin, momenta[i], f"e{i}") for i, spin in enumerate(legs)]
    for a, b, c in product("SFVU", repeat=3):
        (a_in, a_out), (b_in, b_out), (c_in, c_out) = ends("a", a, "q+P1"), ends("b", b, "q+P1+P0"), ends("c", c, "q")
        vertices = ((x[0], a_in, b_out), (x[1], a_out, c_in), (x[2], b_in, c_out))
        yield Diagram("triangle", legs, a + b + c, vertices, "#call triangle")
    for k, a, b in product(range(3), "SV", "SV"):
        (a_in, a_out), (b_in, b_out) = ends("a", a, "q"), ends("b", b, f"q+({momenta[k]})")
        quartic = (*(x[i] for i in range(3) if i != k), a_out, b_in)
        integration = f"#call bubble(P{k})\nid P2 = -P0-P1;"
        yield Diagram(f"bubble{k}", legs, a + b, ((x[k], a_in, b_out), quartic), integration)


def self_energies(legs: str) -> Iterator[Diagram]:
    left, right = Leg(legs[0], "-P1", "e0"), Leg(legs[1], "P1", "e1")
    for a, b in product("SFVU", repeat=2):
        (a_in, a_out), (b_in, b_out) = ends("a", a, "q"), ends("b", b, "q+P1")
        vertices = ((right, a_in, b_out), (left, a_out, b_in))
        yield Diagram("self_energy", legs, a + b, vertices, "#call bubble(P1)")
        yield Diagram("self_energy_slope", legs, a + b, vertices, "#call bubble(P1)")
    for a in "SV":
        yield Diagram("seagull", legs, a, ((left, right, *ends("a", a, "q")),), "multiply Aa;")


def tadpoles() -> Iterator[Diagram]:
    for a in "SFVU":
        integration = "id q = 0;\nmultiply Aa;"
        yield Diagram("tadpole", "S", a, ((Leg("S", "P1", "e1"), *ends("a", a, "q")),), integration)


def diagrams() -> list[Diagram]:
    candidates = [d for legs in FAMILIES for d in triangles_and_bubbles(legs)]
    candidates += [d for legs in SELF_ENERGIES for d in self_energies(legs)]
    candidates += tadpoles()
    return [d for d in candidates if all(spins(vertex) in VERTICES for vertex in d.vertices)]


def spins(vertex: Vertex) -> str:
    return "".join(sorted(leg.spin for leg in vertex))


def boson_rule(n: int, vertex: Vertex) -> str:
    indices = ",".join(leg.index for leg in vertex if leg.spin == "V")
    momenta = ",".join(leg.momentum for leg in vertex if leg.spin != "V")
    rules = {
        "SSV": f"g{n}0*SSV({momenta},{indices})",
        "UUV": f"UUV(g{n}0,g{n}1,{momenta},{indices})",
        "SVV": f"g{n}0*d_({indices})",
        "SSVV": f"g{n}0*d_({indices})",
        "VVV": f"g{n}0*VVV({','.join(leg.momentum for leg in vertex)},{indices})",
        "VVVV": f"VVVV(g{n}0,g{n}1,g{n}2,{indices})",
    }
    return rules.get(spins(vertex), f"g{n}0")


def fermion_chain(diagram: Diagram) -> list[str]:
    """The Dirac matrices from left to right. An open chain starts at external leg 0."""
    fermions = [(n, leg) for n, vertex in enumerate(diagram.vertices) for leg in vertex if leg.spin == "F"]
    if not fermions:
        return []
    is_open = "F" in diagram.legs
    n, left = next(f for f in fermions if f[1].index == "e0") if is_open else fermions[0]
    chain, start = ["Bar" if is_open else "(-Closed)"], n
    while True:
        vertex = diagram.vertices[n]
        right = next(leg for leg in vertex if leg.spin == "F" and leg != left)
        boson = next(leg for leg in vertex if leg.spin != "F")
        direction = 1 if vertex.index(left) < vertex.index(right) else -1
        chain.append(f"FFS(g{n}0,g{n}1)" if boson.spin == "S" else f"FFV(g{n}0,g{n}1,{boson.index},{direction})")
        if right.line is None:
            return chain
        chain.append(f"Slash({right.momentum},m{right.line})")
        n, left = next((m, leg) for m, leg in fermions if leg != right and leg.line == right.line)
        if n == start:
            return chain


def amplitude(diagram: Diagram) -> str:
    """16 pi^2 times the diagram over i. Each vertex, each propagator and the integration bring one i."""
    sign = (-1) ** (len(diagram.vertices) + diagram.lines.count("V") + ("U" in diagram.lines))
    bosonic = [boson_rule(n, vertex) for n, vertex in enumerate(diagram.vertices) if "F" not in spins(vertex)]
    return "*".join([f"({sign})", *bosonic, *fermion_chain(diagram)])
