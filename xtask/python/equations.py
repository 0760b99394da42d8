"""Operations and number fields at size, as rows of a table: equations.py BINARY SECONDS.

Each line of the output has a name, our seconds, and those of what it is compared with.
"""

import random
import sys
from collections.abc import Iterator
from itertools import product

import families
import fields
import harness

Row = tuple[str, float, str, float | None]


def seconds(binary: str, command: str, text: str, factors: int, flags: tuple[str, ...] = ()) -> float:
    """The best of three, without starting the process."""
    runs = [harness.ours(binary, command, text, 600, ["--stats", *flags]).result for _ in range(3)]
    if any(run is None or len(run["factors"]) != factors for run in runs):
        sys.exit(f"a wrong answer for {text:.200}")
    return min(float(run["stats"]["seconds"]) for run in runs if run)


def matrix(rows: list[list[str]]) -> str:
    return "[" + ", ".join("[" + ", ".join(row) + "]" for row in rows) + "]"


def sparse(rng: random.Random, terms: int, radical: str) -> str:
    """In x, y, z and three more variables, with this number in each coefficient."""
    monomials = rng.sample(list(product(range(6), repeat=6)), terms)
    powers = ("*".join(f"{v}^{e}" for v, e in zip("xyzuvw", monomial, strict=True)) for monomial in monomials)
    return " + ".join(f"({rng.randint(1, 99)} + {rng.randint(1, 99)}*{radical})*{power}" for power in powers) + " + 1"


def two_factors(radical: str) -> str:
    rng = random.Random(1)
    return f"({sparse(rng, 2000, radical)})*({sparse(rng, 2000, radical)})"


def hermitian(size: int, unit: str, opposite: str) -> str:
    def entry(i: int, j: int) -> str:
        return "a0" if i == j else f"a{abs(i - j)} + {unit if i < j else opposite}*b{abs(i - j)}"

    return matrix([[entry(i, j) for j in range(size)] for i in range(size)])


def by_singular(text: str, variables: list[str], radicals: list[str], limit: float) -> float | None:
    found = fields.by_singular(text, radicals, variables, limit)
    return found[1] if found else None


def number_fields(binary: str, limit: float) -> Iterator[Row]:
    names = [f"x{k}" for k in range(12)]
    circulant = matrix([[names[(j - i) % 12] for j in range(12)] for i in range(12)])
    ours = seconds(binary, "det", circulant, 12, ("--extension", "I,sqrt(3)"))
    yield "circulant-12 over `I,sqrt(3)`", ours, "its factors over Q", seconds(binary, "det", circulant, 6)
    expanded = harness.ours(binary, "det", circulant, 600, ["--expand"]).result
    peer = expanded and by_singular(expanded["factors"][0]["polynomial"], names, ["I", "sqrt(3)"], limit)
    yield "the same", ours, "Singular, from its terms", peer or None

    # The sum keeps the product from being split as it is written.
    texts = [two_factors(number) + " + x - x*((y + 1)^2 - y^2 - 2*y)" for number in ("(sqrt(2))", "5")]
    ours, rational = (seconds(binary, "factor", text, 2) for text in texts)
    yield "two factors of 2,000 terms over `sqrt(2)`", ours, "like factors over Q", rational
    yield (
        "the same factors",
        ours,
        "Singular, from their product",
        by_singular(texts[0], list("xyzuvw"), ["sqrt(2)"], limit),
    )

    ours = seconds(binary, "det", hermitian(9, "I", "(-I)"), 1, ("--extension", "I"))
    yield (
        "Hermitian Toeplitz, 9x9",
        ours,
        "the same with 1 for `I`",
        seconds(binary, "det", hermitian(9, "1", "(-1)"), 1),
    )


def discriminant(binary: str, degree: int, limit: float) -> Row:
    *coefficients, x = families.variables(degree + 2)
    f = sum(c * x**k for k, c in enumerate(coefficients))
    peer = harness.theirs(lambda: families.shape(f.discriminant(str(x))), limit)
    ours = seconds(binary, "factor", f"discriminant({f}, {x})", 1)
    return f"discriminant of degree {degree}", ours, "FLINT", peer.seconds if peer.result else None


def operations(binary: str, limit: float) -> Iterator[Row]:
    yield from (discriminant(binary, degree, limit) for degree in (5, 8, 11))
    with open("fixtures/equations/robotarms_b2.poly") as file:
        yield "`eliminate`, robot arms", seconds(binary, "factor", file.read(), 8), "", None


if __name__ == "__main__":
    for kind in (operations, number_fields):
        for row in kind(sys.argv[1], float(sys.argv[2])):
            print(*row, sep="\t", flush=True)
