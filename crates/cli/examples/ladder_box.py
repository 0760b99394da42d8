"""A parametric linear system as a box with four outputs: the node voltages of a bridged RC ladder.

    cmshl box --vars c,g,h,s --outputs 4 -- python3 ladder_box.py

Each node has a capacitance c to the ground and a conductance g to its neighbours. A conductance h joins the first node
to the last, and a unit current enters the first. At the frequency s, Kirchhoff's law gives a system, which this program
solves modulo the prime. `ladder.txt` has the same system for `cmshl factor`.
"""

import sys

NODES = 4


def system(c: int, g: int, h: int, s: int) -> list[list[int]]:
    """The rows of the admittance matrix, each with its current at the end."""
    rows = [[s * c * (i == j) for j in range(NODES)] + [int(i == 0)] for i in range(NODES)]
    for i, j, conductance in [(i, i + 1, g) for i in range(NODES - 1)] + [(0, NODES - 1, h)]:
        for here, there in (i, j), (j, i):
            rows[here][here] += conductance
            rows[here][there] -= conductance
    return rows


def solve(rows: list[list[int]], prime: int) -> list[int] | None:
    """Gauss-Jordan elimination modulo the prime; None if the matrix is singular there."""
    for column in range(len(rows)):
        pivot = next((i for i in range(column, len(rows)) if rows[i][column] % prime), None)
        if pivot is None:
            return None
        rows[column], rows[pivot] = rows[pivot], rows[column]
        inverse = pow(rows[column][column], -1, prime)
        top = [entry * inverse % prime for entry in rows[column]]
        rows = [[(a - row[column] * b) % prime for a, b in zip(row, top, strict=True)] for row in rows]
        rows[column] = top
    return [row[-1] for row in rows]


def main() -> None:
    for request in sys.stdin:
        prime, count = map(int, request.split())
        for _ in range(count):
            voltages = solve(system(*map(int, sys.stdin.readline().split())), prime)
            print(*(voltages or "?" * NODES), flush=True)


if __name__ == "__main__":
    main()
