"""Prints random inputs with FLINT's factorization, one JSON object a line: cases.py SEED COUNT."""
import json
import multiprocessing
import random
import sys

import flint

from peer import determinant

Poly = flint.fmpq_mpoly
TIMEOUT = 20


def polynomial(rng: random.Random, ring: flint.fmpq_mpoly_ctx, degree: int, terms: int) -> Poly:
    """Nonzero; often without some variables, sometimes homogeneous, in a power of a variable, or long."""
    size = rng.choice([0, 1, 1, 1, 3, 9, 1000, 2**64, 10**60])
    degrees = [rng.choice([0, degree, degree, rng.randint(0, degree)]) for _ in range(ring.nvars())]
    stride, homogeneous = rng.choice([1, 1, 1, 1, 2, 3]), rng.random() < 0.15

    def exponents() -> tuple[int, ...]:
        chosen = [stride * rng.randint(0, d) for d in degrees]
        chosen[0] += homogeneous * (stride * sum(degrees) - sum(chosen))
        return tuple(chosen)

    def coefficient() -> int:
        """Powers of two have a special form modulo the working primes."""
        smooth = rng.choice([1, 1, 3, 5]) << rng.choice([0, rng.randrange(30), rng.randrange(130)])
        return rng.choice([-1, 1]) * (rng.randint(1, size) if size else smooth)

    return ring.from_dict({exponents(): coefficient() for _ in range(rng.randint(1, terms))})


def product(rng: random.Random, ring: flint.fmpq_mpoly_ctx) -> tuple[str, Poly, Poly]:
    degree, terms = rng.choice([(1, 6), (2, 6), (3, 5), (1, 2), (14, 3)])
    parts = [(polynomial(rng, ring, degree, terms), rng.choice([1, 1, 1, 2, 3] if degree < 9 else [1]))
             for _ in range(rng.randint(1, 4 if degree < 9 else 2))]
    if rng.random() < 0.2:
        other, power = polynomial(rng, ring, 1, 2), rng.choice([2, 3, 4, 6])
        parts.append((polynomial(rng, ring, 1, 2) ** power - other**power, 1))
    value = ring.constant(flint.fmpq(rng.choice([1, -1, 6, -2**rng.randrange(120)]), rng.choice([1, 1, 1, 10, 2**rng.randrange(60)])))
    text, below = f"({value})" + "".join(f"*({f})^{e}" for f, e in parts), ring.constant(1)
    for f, e in parts:
        value *= f**e
    form = rng.random()
    if form < 0.1:
        below, other = parts[0][0] * polynomial(rng, ring, 1, 3), polynomial(rng, ring, 2, 3)
        below += below == 0
        return f"({text} + ({other})*({below}))/({below}) - ({other})", value, below
    return text if form < 0.2 else str(value), value, below


def matrix(rng: random.Random, ring: flint.fmpq_mpoly_ctx) -> tuple[str, Poly, Poly]:
    n, kind, one = rng.randint(1, 5), rng.randrange(6), ring.constant(1)
    pool = [polynomial(rng, ring, 1, 2) for _ in range(n * n)]
    index = [lambda i, j: abs(i - j), lambda i, j: (i + j) % n, lambda i, j: rng.randrange(n)][min(kind, 2)]
    rows = [[pool[index(i, j)] if kind < 3 else pool[i] ** j if kind == 3 else pool[i * n + j] * (rng.random() < 0.55)
             for j in range(n)] for i in range(n)]
    for _ in range(rng.choice([0, 0, 3]) * (n > 1)):
        i, j = rng.sample(range(n), 2)
        multiple = rng.choice([one, -2 * one, one / 3, pool[0]])
        rows[i] = [a + multiple * b for a, b in zip(rows[i], rows[j])]
    below = polynomial(rng, ring, 1, 2) if rng.random() < 0.15 else one
    texts = [[f"({entry})/({below})" if j == 0 and below != 1 else str(entry) for j, entry in enumerate(row)] for row in rows]
    return "[" + ", ".join("[" + ", ".join(row) + "]" for row in texts) + "]", determinant(rows), below


def solved(seed: int) -> str:
    sys.set_int_max_str_digits(0)
    rng = random.Random(seed)
    ring = flint.fmpq_mpoly_ctx.get(("x", rng.choice([1, 2, 2, 3, 3, 4, 5])), "lex")
    text, above, below = rng.choice([product, product, matrix])(rng, ring)
    (top, factors), (bottom, others) = above.factor(), below.factor()
    powers = {str(f): int(e) for f, e in factors}
    for f, e in others if above != 0 else []:
        powers[str(f)] = powers.get(str(f), 0) - int(e)
    return json.dumps({"seed": seed, "variables": ring.names(), "text": text, "content": str(top / bottom),
                       "factors": [[f, e] for f, e in powers.items() if e]})


def main() -> None:
    """Each case has its own process, since FLINT can spoil its own memory. One that it does not finish
    is named, and made up for by one more."""
    seed, left = int(sys.argv[1]), int(sys.argv[2])
    while left:
        with multiprocessing.Pool(1, maxtasksperchild=1) as pool:
            try:
                while left:
                    seed += 1
                    print(pool.apply_async(solved, [seed - 1]).get(TIMEOUT), flush=True)
                    left -= 1
            except multiprocessing.TimeoutError:
                print(f"FLINT did not finish seed {seed - 1} in {TIMEOUT} s; skipped", file=sys.stderr)


if __name__ == "__main__":
    main()
