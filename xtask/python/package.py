"""Times the installed Python package beside SymPy and python-flint, and rewrites the table in docs/python.md."""

import re
import statistics
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import flint
import sympy
from harness import theirs

import cmshl
from cmshl._call import Call

PAGE = Path(__file__).parents[2] / "docs/python.md"
LIMIT = 30.0
# Work is repeated, for a median, until it has taken this long.
REPEATED_SECONDS = 1.0


def seconds(work: Callable[[], object]) -> float:
    times: list[float] = []
    while sum(times) < REPEATED_SECONDS:
        # Otherwise SymPy would look its answer up.
        sympy.core.cache.clear_cache()
        started = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - started)
        del result
    return statistics.median(times)


def shown(time: float) -> str:
    return f"{time:.3g} s" if time >= 1 else f"{time * 1000:.3g} ms"


def peer(work: Callable[[], object]) -> str:
    result = theirs(lambda: seconds(work), LIMIT).result
    return f"over {LIMIT:.0f} s" if result is None else shown(result)


def flint_det(rows: list[list[Any]]) -> Any:
    """By minors, each once: python-flint has no matrices of polynomials."""
    minors = {0: rows[0][0] ** 0}
    for row in rows:
        larger: dict[int, Any] = {}
        for used, minor in minors.items():
            for j in (j for j in range(len(row)) if not used >> j & 1):
                term = minor * row[j] * (-1) ** (used >> j).bit_count()
                larger[used | 1 << j] = larger.get(used | 1 << j, 0) + term
        minors = larger
    return minors.popitem()[1]


def toeplitz(size: int) -> list[str]:
    symbols, ring = sympy.symbols(f"x:{size}"), flint.fmpz_mpoly_ctx.get(("x", size), "lex")
    matrix = sympy.Matrix(size, size, lambda i, j: symbols[abs(i - j)])
    rows = [[ring.gen(abs(i - j)) for j in range(size)] for i in range(size)]
    ours = sorted(len(f) for f, _ in cmshl.det(matrix).factors)
    assert size > 10 or ours == sorted(len(f) for f, _ in flint_det(rows).factor()[1])
    times = [peer(lambda: sympy.factor(matrix.det())), peer(lambda: flint_det(rows).factor())]
    return [f"Toeplitz determinant, {size} by {size}", shown(seconds(lambda: cmshl.det(matrix))), *times]


def expanded() -> list[str]:
    w, x, y, z = flint.fmpz_mpoly_ctx.get(("w", "x", "y", "z"), "lex").gens()
    f = ((w + x + y + z + 1) ** 6 + x) * ((w - 2 * x + 3 * y - z + 2) ** 6 + y)
    expression = cmshl.factor(f, expand=True).to_sympy()
    assert len(cmshl.factor(expression).factors) == 2
    times = [peer(lambda: sympy.factor(expression)), peer(f.factor)]
    return [f"a SymPy expression of {len(f):,} terms", shown(seconds(lambda: cmshl.factor(expression))), *times]


def conversions() -> Iterator[list[str]]:
    f = flint.fmpz_mpoly_ctx.get(("x", 6), "lex").from_dict({tuple(map(int, f"{n:06}")): n + 1 for n in range(10**6)})
    ours = cmshl.factor(f, expand=True).factors[0][0]
    assert ours.to_flint() == f
    terms = dict(ours.terms())
    inward = seconds(lambda: Call({}).expression(f)), seconds(f.to_dict)
    yield ["a million terms from python-flint", shown(inward[0]), "", f"{shown(inward[1])} (`to_dict`)"]
    outward = seconds(ours.to_flint), seconds(lambda: f.context().from_dict(terms))
    yield ["a million terms to python-flint", shown(outward[0]), "", f"{shown(outward[1])} (`from_dict`)"]


def main() -> None:
    rows = [["", "cmshl", "SymPy", "python-flint"], ["---", "--:", "--:", "--:"]]
    rows += [*map(toeplitz, (3, 6, 9, 12)), expanded(), *conversions()]
    table = "".join(f"| {' | '.join(row)} |\n" for row in rows)
    print(table)
    PAGE.write_text(
        re.sub(r"(<!-- table: .*? -->\n).*?(<!-- end -->)", rf"\1{table}\2", PAGE.read_text(), flags=re.DOTALL)
    )


if __name__ == "__main__":
    main()
