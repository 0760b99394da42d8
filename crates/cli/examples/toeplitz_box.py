"""A symmetric Toeplitz determinant as an external box.

    cmshl box --vars a,b,c,d -- python3 toeplitz_box.py
"""
import sys


def value(x: list[int], p: int) -> int:
    """The determinant modulo p, by elimination."""
    rows = [[x[abs(i - j)] for j in range(len(x))] for i in range(len(x))]
    product = 1
    while rows:
        i = next((i for i, row in enumerate(rows) if row[0]), None)
        if i is None:
            return 0
        pivot, *top = rows.pop(i)
        product, inverse = product * pivot * (-1) ** i % p, pow(pivot, -1, p)
        rows = [[(a - c * b) % p for a, b in zip(row[1:], top)] for row in rows for c in [row[0] * inverse % p]]
    return product


while request := sys.stdin.readline():
    prime, count = map(int, request.split())
    for _ in range(count):
        print(value(list(map(int, sys.stdin.readline().split())), prime))
    sys.stdout.flush()
