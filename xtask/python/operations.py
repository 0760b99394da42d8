"""Random operations against FLINT, degenerate ones among them: operations.py BINARY SEED COUNT."""

import random
import statistics
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import flint
import harness

Poly = Any
Fraction = tuple[Poly, Poly]

RING = flint.fmpq_mpoly_ctx.get(("a", "b", "c", "x"), "lex")
NAMES = dict(zip(RING.names(), RING.gens(), strict=True))
ONE, X = RING.constant(1), NAMES["x"]
LIMIT = 20.0  # seconds


@dataclass
class Case:
    text: str
    # The results, or None if the input must be refused.
    peer: Callable[[], list[Fraction] | None]


def sparse(rng: random.Random, degree: int, with_x: bool = True) -> Poly:
    def term() -> Poly:
        exponents = [rng.randint(0, 2) * rng.randint(0, 1) for _ in "abc"] + [rng.randint(0, degree) * with_x]
        return RING.term(rng.choice([1, -1, rng.randint(-9, 9), rng.randint(-(10**20), 10**20)]), exponents)

    return sum((term() for _ in range(rng.randint(1, 4))), RING.constant(0))


def argument(rng: random.Random, shared: Poly) -> tuple[str, Poly]:
    """As a product, which may be zero, constant, without `x`, or have a repeated or a shared factor."""
    factors = [sparse(rng, 2, rng.random() < 0.85) for _ in range(rng.choice([0, 1, 1, 1, 2, 2]))]
    factors += [shared] * rng.choice([0, 0, 0, 0, 1, 1, 2])
    factors.append(RING.constant(rng.choice([0] + [1, 1, -1, 6] * 6)))
    product = ONE
    for factor in factors:
        product *= factor
    hidden_zero = " + x^7*((a + 1)^2 - a^2 - 2*a - 1)" if rng.random() < 0.2 else ""
    return (str(product) if rng.random() < 0.4 else "*".join(f"({f})" for f in factors)) + hidden_zero, product


def degree(f: Poly) -> int:
    return max(int(f.degrees()[-1]), 0)


def resultant(rng: random.Random) -> Case:
    shared, below = sparse(rng, 2), rng.choice([ONE, ONE, 3 * ONE, NAMES["a"] + 2])
    (f_text, f), (g_text, g) = argument(rng, shared), argument(rng, shared if rng.random() < 0.3 else ONE)
    text = f"resultant(({f_text})/({below}), {g_text}, x)"
    return Case(text, lambda: [(f.resultant(g, "x") if f and g else 0 * ONE, below ** degree(g))])


def discriminant(rng: random.Random) -> Case:
    text, f = argument(rng, sparse(rng, 3))
    return Case(f"discriminant({text}, x)", lambda: [(f.discriminant("x") if degree(f) else 0 * ONE, ONE)])


def nested(rng: random.Random) -> Case:
    f, g, h = (sparse(rng, 2) + X for _ in range(3))

    def peer() -> list[Fraction]:
        inner = f.resultant(g, "x") if f and g else 0 * ONE
        outer = (h * inner + X).derivative("a") - X**2
        return [(outer.discriminant("x") if degree(outer) else 0 * ONE, ONE)]

    return Case(f"r = resultant({f}, {g}, x); discriminant(diff(({h})*r + x, a) - x^2, x)", peer)


def gcd(rng: random.Random) -> Case:
    shared = sparse(rng, 2)
    texts, arguments = zip(*(argument(rng, shared) for _ in range(rng.randint(2, 3))), strict=True)

    def peer() -> list[Fraction]:
        integers = flint.fmpz_mpoly_ctx.get(RING.names(), "lex")
        common = integers.constant(0)
        for f in arguments:
            common = common.gcd(integers.from_dict({e: int(c) for e, c in f.terms()}))
        return [(RING.from_dict(common.to_dict()), ONE)]

    return Case(f"gcd({', '.join(texts)})", peer)


def determinant(rows: list[list[Poly]]) -> Poly:
    minors = (determinant([row[:j] + row[j + 1 :] for row in rows[1:]]) for j in range(len(rows)))
    return sum((-1) ** j * rows[0][j] * minor for j, minor in enumerate(minors)) if rows else ONE


def square(rng: random.Random) -> list[list[Poly]]:
    size = rng.randint(1, 4)
    return [[sparse(rng, 0) * (rng.random() < 0.6) for _ in range(size)] for _ in range(size)]


def charpoly(rng: random.Random) -> Case:
    rows = square(rng)
    shifted = [[X * int(i == j) - entry for j, entry in enumerate(row)] for i, row in enumerate(rows)]
    return Case(f"charpoly({rows}, x)", lambda: [(determinant(shifted), ONE)])


def solve(rng: random.Random) -> Case:
    rows = square(rng)
    sides = [sparse(rng, 1) for _ in rows]
    left = [" + ".join(f"({entry})*u{j}" for j, entry in enumerate(row)) for row in rows]
    equations = ", ".join(f"{f} = {side}" for f, side in zip(left, sides, strict=True))

    def peer() -> list[Fraction] | None:
        replaced = ([[*row[:j], side, *row[j + 1 :]] for row, side in zip(rows, sides)] for j in range(len(rows)))
        below = determinant(rows)
        return [(determinant(matrix), below) for matrix in replaced] if below else None

    return Case(f"solve([{equations}], [{', '.join(f'u{j}' for j in range(len(rows)))}])", peer)


def entries(rng: random.Random) -> Case:
    shared = sparse(rng, 2)
    texts, all_entries = zip(*(argument(rng, shared) for _ in range(rng.randint(2, 5))), strict=True)
    return Case(f"[{', '.join(texts)}]", lambda: [(f, ONE) for f in all_entries])


KINDS = [resultant, discriminant, nested, gcd, charpoly, solve, entries]
Answer = tuple[str, list[tuple[str, int]]]


def canonical(above: Poly, below: Poly) -> Answer:
    """The content, and the monic irreducible factors."""
    if not above:
        return "0", []
    common = above.gcd(below)
    sides = [(above / common, 1), (below / common, -1)]
    factors = [(str(f / f.leading_coefficient()), sign * int(e)) for side, sign in sides for f, e in side.factor()[1]]
    return str(above.leading_coefficient() / below.leading_coefficient()), sorted(factors)


def as_found(result: harness.Json) -> Answer:
    content, factors = flint.fmpq(result["content"]), []
    for factor in result["factors"]:
        f = eval(factor["polynomial"].replace("^", "**"), dict(NAMES))
        content *= f.leading_coefficient() ** factor["multiplicity"]
        factors.append((str(f / f.leading_coefficient()), factor["multiplicity"]))
    return str(content), sorted(factors)


def main() -> int:
    binary, first, count = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
    faults, times = 0, []
    for seed in range(first, first + count):
        case = KINDS[seed % len(KINDS)](random.Random(seed))

        def factored(case: Case = case) -> list[Answer]:
            return [canonical(*fraction) for fraction in case.peer() or []]

        ours = harness.ours(binary, "factor", case.text, LIMIT, ["--seed", str(seed)])
        theirs = harness.theirs(factored, LIMIT)
        found = [as_found(result) for result in ours.result.get("results", [ours.result])] if ours.result else []
        if theirs.result is not None and (found != theirs.result or not (found or "singular" in ours.message)):
            faults += 1
            print(f"--seed {seed}: {case.text:.300}\n  {ours.message:.300} {found!s:.300}\n  {theirs.result!s:.300}")
        elif ours.result:
            times.append((ours.result["stats"]["seconds"], theirs.seconds, seed))
    ratio, slowest = statistics.median(a / b for a, b, _ in times), max(times, key=lambda t: t[0] - 2 * t[1])
    print(f"{count - faults} of {count} operations agree, in {ratio:.1f} times FLINT's time at the median")
    print("the furthest behind took {:.3f} s against {:.3f} s (--seed {})".format(*slowest))
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
