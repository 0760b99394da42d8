"""Structured inputs at rising sizes, each with the way that FLINT would do the job."""

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import prod
from typing import Any

import flint

Poly = Any
Shape = list[tuple[int, int]]


@dataclass
class Case:
    command: str
    text: str
    peer: Callable[[], Shape]


FAMILIES: dict[str, tuple[Callable[[int], Case], Sequence[int]]] = {}


def family(*sizes: int) -> Callable[[Callable[[int], Case]], None]:
    def register(make: Callable[[int], Case]) -> None:
        FAMILIES[make.__name__.replace("_", "-")] = make, sizes

    return register


def variables(count: int) -> list[Poly]:
    return list(flint.fmpq_mpoly_ctx.get(("x", count), "lex").gens())


def shape(above: Poly, below: Poly = None) -> Shape:
    """The terms and the multiplicity of each factor of a fraction."""
    if below is None:
        return sorted((len(f), int(e)) for f, e in above.factor()[1])
    common = above.gcd(below)
    return sorted(shape(above / common) + [(terms, -e) for terms, e in shape(below / common)])


def expanded(f: Poly) -> Case:
    return Case("factor", str(f), lambda: shape(f))


def unexpanded(text: str, count: int) -> Case:
    """FLINT has to multiply it out, which counts."""
    names = {str(v): v for v in variables(count)}
    return Case("factor", text, lambda: shape(eval(text.replace("^", "**"), names)))


def bareiss(rows: list[list[Poly]]) -> Poly:
    """The determinant, up to its sign."""
    previous: Poly = 1
    while len(rows) > 1:
        rows = sorted(rows, key=lambda row: row[0] == 0)
        (pivot, *upper), *others = rows
        rows = [[(pivot * a - row[0] * b) / previous for a, b in zip(row[1:], upper, strict=True)] for row in others]
        previous = pivot
    return rows[0][0]


def matrix_text(rows: Sequence[Sequence[object]]) -> str:
    return "[" + ",\n".join("[" + ", ".join(map(str, row)) + "]" for row in rows) + "]"


def matrix(size: int, entry: Callable[[int, int], Poly]) -> Case:
    rows = [[entry(i, j) for j in range(size)] for i in range(size)]
    return Case("det", matrix_text(rows), lambda: shape(bareiss(rows)))


def sparse(seed: int, count: int, degree: int, terms: int, bits: int = 7) -> Poly:
    rng, ring = random.Random(seed), variables(count)[0].context()
    monomials = [tuple(rng.randint(0, degree) for _ in range(count)) for _ in range(terms - 1)] + [(0,) * count]
    return ring.from_dict({m: rng.choice([-1, 1]) * (rng.getrandbits(bits) + 1) for m in monomials})


def dense(seed: int, degree: int, bits: int = 7) -> Poly:
    rng = random.Random(seed)
    return variables(1)[0].context().from_dict({(i,): rng.getrandbits(bits) + 1 for i in range(degree + 1)})


# High degree and few terms.


@family(100, 1000, 9999)
def trinomial(n: int) -> Case:
    return unexpanded(f"x0^{n} + x0 + 1", 1)


@family(30, 300, 3000)
def two_trinomials(n: int) -> Case:
    (x,) = variables(1)
    return expanded((x**n + 3 * x ** (n // 3) + 1) * (x ** (n + 1) - x ** (n // 2) + 2))


@family(10, 100, 1000)
def two_bivariate_trinomials(n: int) -> Case:
    x, y = variables(2)
    return expanded((x**n + y ** (n - 1) + x * y) * (x ** (n - 3) * y + y**n + 1))


@family(10, 100, 1000)
def sparse_product(n: int) -> Case:
    return expanded(sparse(1, 3, n, 5) * sparse(2, 3, n, 5))


@family(10, 100, 1000)
def sparse_irreducible(n: int) -> Case:
    return expanded(sparse(3, 4, n, 30))


@family(12, 120, 1260)
def difference_of_powers(n: int) -> Case:
    return unexpanded(f"x0^{n} - x1^{n}", 2)


@family(30, 300, 3000)
def small_times_high(n: int) -> Case:
    x, y, z = variables(3)
    return expanded((x + y + z + 1) * (x**n * y + y**n + z**n + 2))


@family(10, 100, 1000)
def sparse_square(n: int) -> Case:
    return expanded(sparse(4, 3, n, 4) ** 2 * (variables(3)[0] + 3))


# Long coefficients.


@family(1000, 10_000, 100_000)
def long_bivariate(bits: int) -> Case:
    return expanded(sparse(5, 2, 3, 6, bits) * sparse(6, 2, 3, 6, bits))


@family(100, 1000, 10_000)
def long_in_five_variables(bits: int) -> Case:
    return expanded(sparse(7, 5, 2, 20, bits) * sparse(8, 5, 2, 20, bits))


@family(1000, 10_000, 100_000)
def long_univariate(bits: int) -> Case:
    return expanded(dense(1, 5, bits) * dense(2, 6, bits))


@family(100, 1000, 10_000)
def long_entries(bits: int) -> Case:
    return matrix(4, lambda i, j: sparse(10 * i + j, 2, 1, 3, bits))


@family(20, 60, 200)
def integer_matrix(n: int) -> Case:
    rng = random.Random(n)
    rows = [[rng.randint(-99, 99) for _ in range(n)] for _ in range(n)]
    return Case("det", matrix_text(rows), lambda: [] if flint.fmpz_mat(rows).det() else [(0, 0)])


# Many variables.


@family(10, 100, 400)
def square_of_a_sum(n: int) -> Case:
    return expanded(sum(variables(n)) ** 2 - 1)


@family(10, 100, 1000)
def unexpanded_square_of_a_sum(n: int) -> Case:
    return unexpanded("(" + " + ".join(map(str, variables(n))) + ")^2 - 1", n)


@family(10, 100, 400)
def disjoint_sums(n: int) -> Case:
    x = variables(n)
    return expanded((sum(x[::2]) + 1) * (sum(x[1::2]) + 2))


@family(20, 200, 2000)
def sum_of_squares(n: int) -> Case:
    return expanded(sum(v * v for v in variables(n)) + 1)


@family(4, 8, 14)
def product_of_binomials(n: int) -> Case:
    x = variables(2 * n)
    return expanded(prod(x[2 * i] + x[2 * i + 1] for i in range(n)))


# Many factors.


@family(10, 100, 500)
def linear_roots(n: int) -> Case:
    (x,) = variables(1)
    return expanded(prod(x - i for i in range(1, n + 1)))


@family(10, 30, 100)
def lines(n: int) -> Case:
    x, y = variables(2)
    return expanded(prod(x + i * y + i * i for i in range(1, n + 1)))


@family(5, 10, 20)
def rising_multiplicities(n: int) -> Case:
    x, y = variables(2)
    return expanded(prod((x + i * y + 1) ** i for i in range(1, n + 1)))


@family(4, 6, 8)
def expanded_vandermonde(n: int) -> Case:
    x = variables(n)
    return expanded(prod(x[i] - x[j] for i in range(n) for j in range(i)))


# Unexpanded powers.


@family(30, 300, 3000)
def power_minus_variable(n: int) -> Case:
    return unexpanded(f"(x0 + 1)^{n} - x1", 2)


@family(5, 50, 500)
def power_plus_one(n: int) -> Case:
    return unexpanded(f"(x0 - x1 - x2)^{n} + 1", 3)


@family(6, 30, 120)
def two_powers(n: int) -> Case:
    return unexpanded(f"(x0 + x1 + 1)^{n} - (x0 - 2*x1)^{n}", 2)


@family(5, 50, 200)
def fermat_surface(n: int) -> Case:
    return unexpanded(f"(x0 + 1)^{n} + (x1 + 2)^{n} + (x2 + 3)^{n}", 3)


# Rational entries.


@family(4, 8, 12)
def cauchy(n: int) -> Case:
    x = variables(2 * n)
    rows = [[prod(x[i] + x[n + k] for k in range(n) if k != j) for j in range(n)] for i in range(n)]
    text = matrix_text([[f"1/({x[i] + x[n + j]})" for j in range(n)] for i in range(n)])
    return Case("det", text, lambda: shape(bareiss(rows), prod(a + b for a in x[:n] for b in x[n:])))


@family(5, 15, 40)
def shifted_hilbert(n: int) -> Case:
    (x,) = variables(1)

    def peer() -> Shape:
        below = [prod(x + i + j for j in range(n)) for i in range(n)]
        return shape(bareiss([[below[i] / (x + i + j) for j in range(n)] for i in range(n)]), prod(below))

    return Case("det", matrix_text([[f"1/(x0 + {i + j})" for j in range(n)] for i in range(n)]), peer)


@family(10, 100, 1000)
def harmonic_sum(n: int) -> Case:
    (x,) = variables(1)

    def peer() -> Shape:
        below = prod(x + i for i in range(1, n + 1))
        return shape(below.derivative(0), below)

    return Case("factor", " + ".join(f"1/(x0 + {i})" for i in range(1, n + 1)), peer)


@family(10, 30, 100)
def hilbert_pencil(n: int) -> Case:
    rows = [[flint.fmpq(1, i + j + 1) for j in range(n)] for i in range(n)]
    text = matrix_text([[f"x0 - {e}" if i == j else -e for j, e in enumerate(row)] for i, row in enumerate(rows)])
    return Case("det", text, lambda: [(len(f), e) for f, e in flint.fmpq_mat(rows).charpoly().factor()[1]])


# Large matrices.


@family(20, 200, 2000)
def cycle(n: int) -> Case:
    x, y = variables(2)
    triples = [f"{i + 1} {i + 1} x0+{i % 7}\n{i + 1} {(i + 1) % n + 1} x1" for i in range(n)]
    return Case("det", "\n".join(triples), lambda: shape(prod(x + i % 7 for i in range(n)) - (-y) ** n))


@family(10, 100, 400)
def tridiagonal(n: int) -> Case:
    x, y = variables(2)

    def peer() -> Shape:
        before, last = x**0, x
        for _ in range(n - 1):
            before, last = last, x * last - y * before
        return shape(last)

    entries = {0: "x0", 1: "x1", -1: "1"}
    return Case("det", matrix_text([[entries.get(j - i, "0") for j in range(n)] for i in range(n)]), peer)


@family(5, 15, 40)
def dense_pencil(n: int) -> Case:
    x, y = variables(2)
    rng = random.Random(n)
    return matrix(n, lambda i, j: rng.randint(-9, 9) * x + rng.randint(-9, 9) * y + rng.randint(-9, 9))
