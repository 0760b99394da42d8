"""FLINT on a .matrix file of expanded entries.

research.py expand FILE    prints the seconds for expanding the determinant by minors
research.py line FILE      prints the degree and the multiplicity of each square-free part on a random line
"""

import json
import random
import sys
import time
from pathlib import Path
from typing import Any

import flint
import peer

PRIME = 2**61 - 1
Matrix = list[list[Any]]


def expand(matrix: Matrix) -> float:
    print("ready", flush=True)
    started = time.perf_counter()
    for block in peer.blocks(matrix):
        peer.determinant(block)
    return time.perf_counter() - started


def on_a_line(matrix: Matrix) -> list[tuple[int, int]]:
    """The determinant along the line is interpolated from its values at 0, 1, 2, ..., until they settle."""
    line = [flint.nmod_poly([random.randrange(PRIME) for _ in range(2)], PRIME) for _ in matrix[0][0].context().gens()]
    zero = flint.nmod_poly([], PRIME)

    def restrict(f: Any) -> Any:
        total = zero
        for exponents, coefficient in f.terms():
            term = zero + int(coefficient) % PRIME
            for coordinate, exponent in zip(line, exponents, strict=True):
                term *= coordinate ** int(exponent)
            total += term
        return total

    cells = [(i, j, restrict(f)) for i, row in enumerate(matrix) for j, f in enumerate(row) if f]
    found, nodes, values = zero, zero + 1, flint.nmod_mat(len(matrix), len(matrix), PRIME)
    for t in range(PRIME):
        for i, j, f in cells:
            values[i, j] = f(t)
        error = values.det() - found(t)
        if int(error) == 0:
            break
        found += nodes * (error / nodes(t))
        nodes *= flint.nmod_poly([PRIME - t, 1], PRIME)
    return [(part.degree(), int(multiplicity)) for part, multiplicity in found.factor_squarefree()[1]]


if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    (rows,) = peer.load([Path(sys.argv[2]).read_text()])
    print(json.dumps(expand(rows) if sys.argv[1] == "expand" else on_a_line(rows)))
