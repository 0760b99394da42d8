"""Times FLINT on an expanded .poly or .matrix file, and prints seconds. Reading is not counted.

    peer.py flint FILE        expand the determinant by minors, then factor
    peer.py cancel FILE       eliminate with gcd cancellation, then factor the pieces
    peer.py multiply F G      only multiply two polynomials
"""
import contextlib
import re
import sys
import time
from pathlib import Path

import flint

Poly = flint.fmpz_mpoly
Matrix = list[list[Poly]]


def parse(text: str, ring: flint.fmpz_mpoly_ctx) -> Poly:
    """A sum of monomials, in linear time."""
    names = ring.names()
    terms: dict[tuple[int, ...], int] = {}
    for term in "".join(text.split()).replace("-", "+-1*").split("+"):
        coefficient, powers = 1 if term else 0, dict.fromkeys(names, 0)
        for part in filter(None, term.split("*")):
            name, _, exponent = part.partition("^")
            if name in powers:
                powers[name] += int(exponent or 1)
            else:
                coefficient *= int(part)
        key = tuple(powers.values())
        terms[key] = terms.get(key, 0) + coefficient
    return ring.from_dict(terms)


def load(texts: list[str]) -> list[Matrix]:
    names = sorted({name for text in texts for name in re.findall(r"[a-z]\w*", text)}, key=lambda n: (len(n), n))
    ring = flint.fmpz_mpoly_ctx.get(tuple(names), "lex")
    return [[[parse(entry, ring) for entry in row.split(",")] for row in re.findall(r"\[([^][]*)\]", text) or [text]]
            for text in texts]


def blocks(matrix: Matrix) -> list[Matrix]:
    """The diagonal blocks of the block-triangular form of a regular matrix."""
    pattern = [[j for j, entry in enumerate(row) if entry] for row in matrix]
    row_of: dict[int, int] = {}

    def place(row: int, tried: set[int]) -> bool:
        for column in pattern[row]:
            if column not in tried and not tried.add(column) and (column not in row_of or place(row_of[column], tried)):
                row_of[column] = row
                return True
        return False

    for row in range(len(matrix)):
        place(row, set())
    groups: dict[frozenset[int], list[int]] = {}
    for column in range(len(matrix)):
        seen, frontier = {column}, {column}
        while frontier := {k for j in frontier for k in pattern[row_of[j]]} - seen:
            seen |= frontier
        groups.setdefault(frozenset(seen), []).append(column)
    return [[[matrix[row_of[i]][j] for j in group] for i in group] for group in groups.values()]


def determinant(matrix: list[list]) -> object:
    """Expansion by minors, over any ring."""
    zero = matrix[0][0] * 0
    minors = {frozenset[int](): zero + 1}
    for row in matrix:
        previous, minors = minors, {}
        for columns, minor in previous.items():
            for j in (j for j, entry in enumerate(row) if entry != 0 and j not in columns):
                term = (-row[j] if sum(k > j for k in columns) % 2 else row[j]) * minor
                key = columns | {j}
                minors[key] = minors[key] + term if key in minors else term
    return next(iter(minors.values()), zero)


def cancel(matrix: Matrix) -> list[Poly]:
    """Polynomials whose product and quotient is the determinant (Lewis's early detection of factors)."""
    pieces: list[Poly] = []
    while matrix:
        for _ in ("rows", "columns"):
            for row in matrix:
                gcd = row[0] * 0
                for entry in sorted(row, key=len):
                    gcd = gcd.gcd(entry)
                pieces.append(gcd)
                row[:] = [entry / gcd for entry in row]
            matrix = [list(line) for line in zip(*matrix)]
        rows, columns = ([sum(map(len, line)) for line in lines] for lines in (matrix, zip(*matrix)))
        sizes = {(i, j): len(entry) for i, row in enumerate(matrix) for j, entry in enumerate(row) if entry}
        i, j = min(sizes, key=lambda at: (sizes[at], (rows[at[0]] - sizes[at]) * (columns[at[1]] - sizes[at])))
        upper = matrix.pop(i)
        pieces.append(upper.pop(j))
        pivot = pieces[-1]
        for k, row in enumerate(matrix):
            below = row.pop(j)
            if below:
                gcd = below.gcd(pivot)
                pieces.append(pivot / gcd)
                multiple = below / gcd
                matrix[k] = [pieces[-1] * a - multiple * b for a, b in zip(row, upper)]
    return pieces


def factor(f: Poly) -> None:
    """python-flint 0.9 overflows when it sorts factors with long coefficients, after the work is done."""
    with contextlib.suppress(OverflowError):
        f.factor()


def work(peer: str, inputs: list[Matrix]) -> None:
    if peer == "multiply":
        _ = inputs[0][0][0] * inputs[1][0][0]
    elif len(inputs[0]) == 1:
        factor(inputs[0][0][0])
    else:
        for block in blocks(inputs[0]):
            for piece in cancel(block) if peer == "cancel" else [determinant(block)]:
                factor(piece)


def main() -> None:
    sys.set_int_max_str_digits(0)
    inputs = load([Path(path).read_text() for path in sys.argv[2:]])
    print("ready", flush=True)
    times: list[float] = []
    while sum(times) < 0.2 and len(times) < 21:
        start = time.perf_counter()
        work(sys.argv[1], inputs)
        times.append(time.perf_counter() - start)
    print(sorted(times)[len(times) // 2])


if __name__ == "__main__":
    main()
