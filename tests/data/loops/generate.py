#!/usr/bin/env python3
"""Write closed_three_point.tsv and slopes.tsv beside this file, by quadrature in mpmath. Takes some minutes."""
import random
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from mpmath import mp, mpc, mpf

mp.dps = 110
I0 = mpf(10) ** -90
MU_SQ = 12000.0
LAMBDA_SQ = 1e-10
Row = tuple[str, list[float]]


def zeros(function: Callable[[mpf], mpc]) -> list[mpc]:
    """The zeros of a polynomial of degree 2 at most."""
    constant = function(mpf(0))
    linear = (function(mpf(1)) - function(mpf(-1))) / 2
    square = function(mpf(1)) - linear - constant
    if abs(square) < I0 * abs(linear) or square == 0:
        return [-constant / linear] if linear else []
    root = mp.sqrt(linear**2 - 4 * square * constant)
    return [(-linear + sign * root) / (2 * square) for sign in (1, -1)]


def integrate(function: Callable[[mpf], list[mpc]], singular: Sequence[mpc]) -> list[mpc]:
    """Tanh-sinh quadrature over [0, 1], cut at the singular places, until a halved step leaves 30 digits alone."""
    cuts = sorted({mpf(0), mpf(1), *(z.real for z in singular if 0 < z.real < 1)})
    terms: list[list[mpc]] = []
    last: list[mpc] = []
    for level in range(1, 10):
        step = mpf(2) ** -level
        for k in range(-int(4.7 / step), int(4.7 / step) + 1):
            if level == 1 or k % 2:
                t = 1 / (1 + mp.exp(mp.pi * mp.sinh(k * step)))
                weight = mp.pi * mp.cosh(k * step) * t * (1 - t)
                terms += [[weight * (b - a) * y for y in function(a + (b - a) * t)] for a, b in zip(cuts, cuts[1:])]
        total = [step * mp.fsum(column) for column in zip(*terms)]
        if last and all(abs(x - y) < 1e-30 * abs(x) for x, y in zip(total, last)):
            return total
        last = total
    raise ArithmeticError("no convergence")


def three_point(arguments: Sequence[float], apex: int) -> list[mpc]:
    """C0, C1, C2, C00, C11, C12, C22, integrated exactly along rays from one corner of the Feynman triangle."""
    p01, p12, p02, *mass_sq = map(mpf, arguments)

    def point(v: mpf, u: mpf) -> list[mpf]:
        x = [1 - v, v * (1 - u), v * u]
        return x[-apex:] + x[:-apex]

    def denominator(v: mpf, u: mpf) -> mpf:
        x = point(v, u)
        return mp.fdot(x, mass_sq) - x[0] * x[1] * p01 - x[1] * x[2] * p12 - x[0] * x[2] * p02

    def coefficients(u: mpf) -> tuple[mpf, mpf, mpf]:
        linear = (denominator(mpf(1), u) - denominator(mpf(-1), u)) / 2
        return mass_sq[apex], linear, denominator(mpf(1), u) - linear - mass_sq[apex]

    def discriminant(u: mpf) -> mpf:
        constant, linear, square = coefficients(u)
        return linear**2 - 4 * constant * square

    def ray(u: mpf) -> list[mpc]:
        constant, linear, square = coefficients(u)
        constant -= 1j * I0
        root = mp.sqrt(linear**2 - 4 * constant * square)
        moment = [mpc(0)] * 4
        for sign in (1, -1):
            zero = (-linear + sign * root) / (2 * square)
            term = mp.log(1 - 1 / zero)
            for n in range(1, 4):
                term = zero * term + mpf(1) / n
                moment[n] += sign * term / root
        log = (mp.log((constant + linear + square) / MU_SQ) - linear * moment[2] - 2 * square * moment[3]) / 2
        start = point(mpf(0), u)
        step = [b - a for a, b in zip(start, point(mpf(1), u))]

        def first(i: int, power: int = 1) -> mpc:
            return start[i] * moment[power] + step[i] * moment[power + 1]

        def second(i: int, k: int) -> mpc:
            return -start[k] * first(i) - step[k] * first(i, 2)

        return [-moment[1], first(1), first(2), -log / 2, second(1, 1), second(1, 2), second(2, 2)]

    with mp.workdps(2 * mp.dps):
        singular = zeros(discriminant) + zeros(lambda u: denominator(mpf(1), u))
    return integrate(ray, singular)


def soft_three_point(arguments: Sequence[float]) -> list[mpc]:
    """The same with a photon on the first line, below threshold."""
    _, p_sq, _, _, m1_sq, m2_sq = map(mpf, arguments)

    def base(u: mpf) -> mpf:
        return (1 - u) * m1_sq + u * m2_sq - u * (1 - u) * p_sq

    def ray(u: mpf) -> list[mpc]:
        d = base(u)
        return [-mp.log(d / LAMBDA_SQ) / (2 * d), (1 - u) / d, u / d, (1 - mp.log(d / MU_SQ)) / 4,
                -(1 - u) ** 2 / (2 * d), -u * (1 - u) / (2 * d), -u * u / (2 * d)]

    return integrate(ray, zeros(base))


def slopes(arguments: Sequence[float]) -> list[mpc]:
    """The divided differences of B0 and B1."""
    p_sq, q_sq, m1_sq, m2_sq = map(mpf, arguments)

    def line(x: mpf, momentum_sq: mpf) -> mpf:
        return (1 - x) * m1_sq + x * m2_sq - x * (1 - x) * momentum_sq

    def difference(x: mpf) -> list[mpc]:
        log = (mp.log(line(x, p_sq) - 1j * I0) - mp.log(line(x, q_sq) - 1j * I0)) / (p_sq - q_sq)
        return [-log, x * log]

    return integrate(difference, zeros(lambda x: line(x, p_sq)) + zeros(lambda x: line(x, q_sq)))


def squares(*masses: float) -> list[float]:
    return [mass * abs(mass) for mass in masses]


def three_point_rows() -> Iterator[Row]:
    """Legs that no open decay has: a negative Källén function, or spacelike momenta (from negative masses)."""
    draw = random.Random(1)

    def masses(low: float, high: float, count: int) -> list[float]:
        return [round(low * (high / low) ** draw.random(), 3) for _ in range(count)]

    for low, high in 8 * [(50, 2000)] + 4 * [(1, 2000)]:
        first, second = masses(low, high, 2)
        legs = [first, second, round(draw.uniform(abs(first - second), first + second), 3)]
        yield "closed", squares(*draw.sample(legs, 3), *masses(low, high, 3))
    for gap in 2 * (1e-2, 1e-5, 1e-8, 1e-11):
        first, second = masses(50, 1000, 2)
        yield "barely_closed", squares(first, (first + second) * (1 - gap), second, *masses(50, 1000, 3))
    # Beyond the anomalous threshold D is negative inside the triangle, with or without crossing an edge.
    for legs in ([190, 185, 180], [210, 185, 180], [210, 220, 180], [210, 220, 230], [172, 173, 174]):
        yield "anomalous", squares(*legs, 100, 101, 102)
    yield "closed_light", squares(502.04, 503.8, 2.45, 502.04, 0.047, 0.00049)
    yield "closed_light", squares(500, 480, 80.4, 0, 480, 91.2)
    yield "closed_light", squares(1000, 999, 4.2, 0.0005, 1000, 0)
    for signs in 2 * ([-1, 1, 1], [-1, -1, 1], [-1, -1, -1]):
        yield "spacelike", squares(*(s * m for s, m in zip(signs, masses(50, 1000, 3))), *masses(50, 1000, 3))
    for first, second, third in [(500, 80.4, 480), (173, 345.99, 173), (173, 1, 173), (1000, 0.11, 999.9),
                                 (300, 299.9999, 0.0005), (80.4, -200, 4.2)]:
        yield "ir", squares(first, second, third, 0, first, third)


def slope_rows() -> Iterator[Row]:
    for lines in [(80.4, 173), (500, 500), (1000, 0), (0.0005, 91.2), (0, 0)]:
        threshold = sum(lines) or 100
        for first, second in [(0.5, 0.5 + 1e-11), (0.5, 0.5001), (0.3, 0.7), (1e-6, 2e-4), (3, 3 + 1e-9), (2, 2.1),
                              (0.6, 1.7), (1 - 1e-9, 1 + 2e-9), (1 - 1e-7, 1 - 1e-10), (1 + 1e-8, 1 + 3e-8), (-1, 0.4)]:
            yield "slope", squares(first * threshold, second * threshold, *lines)


def confirmed_three_point(kind: str, arguments: list[float]) -> tuple[list[float], list[mpc]]:
    if kind == "ir":
        return [*arguments, MU_SQ, LAMBDA_SQ], soft_three_point(arguments)
    lightest, other, _ = sorted(range(3), key=lambda corner: arguments[3 + corner])
    values = three_point(arguments, lightest)
    if any(abs(x - y) > 1e-34 * abs(x) for x, y in zip(values, three_point(arguments, other))):
        raise ArithmeticError(f"two corners disagree on {arguments}")
    return [*arguments, MU_SQ, 0], values


def write(name: str, inputs: str, outputs: str, rows: Iterator[tuple[str, list[float], list[mpc]]]) -> None:
    lines = [["class", *inputs.split(), *(f"{output}_{part}" for output in outputs.split() for part in ("re", "im"))]]
    for kind, arguments, values in rows:
        parts = [part if abs(part) > 1e-36 * abs(z) else mpf(0) for z in values for part in (z.real, z.imag)]
        lines.append([kind, *map(repr, arguments), *(mp.nstr(part, 35) for part in parts)])
    (Path(__file__).parent / name).write_text("".join("\t".join(line) + "\n" for line in lines))


def main() -> None:
    write("slopes.tsv", "p_sq q_sq m1_sq m2_sq", "B0 B1", ((kind, x, slopes(x)) for kind, x in slope_rows()))
    write("closed_three_point.tsv", "p1_sq p2_sq p1p2_sq m1_sq m2_sq m3_sq mu_sq lambda_sq", "C0 C1 C2 C00 C11 C12 C22",
          ((kind, *confirmed_three_point(kind, x)) for kind, x in three_point_rows()))


if __name__ == "__main__":
    main()
