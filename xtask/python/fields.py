"""Random products with radicals or angles: fields.py BINARY SEED COUNT.

Each answer must have the input's value at a complex point. Over a number field, it must also have the
degrees and the multiplicities that Singular finds.
"""

import functools
import random
import re
import subprocess
import sys
from typing import Any

import harness
import mpmath
import sympy

LIMIT = 10.0  # seconds
FIELDS = [
    ["I"],
    ["sqrt(2)"],
    ["sqrt(-7)"],
    ["2^(1/3)"],
    ["I", "sqrt(3)"],
    ["sqrt(8)", "sqrt(6)", "sqrt(3)"],
    ["2^(1/4)", "I"],
    ["sqrt(1/2)", "3^(1/3)"],
    ["sqrt(2)", "sqrt(3)", "sqrt(5)"],
]
FUNCTIONS = ["sin", "cos", "sin", "cos", "tan", "sinh", "cosh", "tanh", "exp"]
ANGLES = ["p", "q", "p + q", "p - q", "2*p", "-q", "q/2", "3*q - p", "p + pi/2", "q - pi/3", "I*p", "x*q"]
Degrees = list[tuple[int, int]]

mpmath.mp.dps = 200


def value(text: str, point: dict[str, Any]) -> Any:
    exact = re.sub(r"(?<![\w.])(\d+)", r"mpf(\1)", text).replace("^", "**")
    return eval(exact, {**vars(mpmath), "I": mpmath.mpc(0, 1), **point})


def has_the_value(text: str, result: harness.Json, rng: random.Random) -> bool:
    point = {name: mpmath.mpc(rng.random(), rng.random()) for name in "xyzpq"}
    powers = (value(f["polynomial"], point) ** f["multiplicity"] for f in result["factors"])
    ours, expected = value(result["content"], point) * mpmath.fprod(powers), value(text, point)
    return bool(abs(ours - expected) <= 1e-60 * abs(expected) + mpmath.mpf("1e-150"))


def polynomial(rng: random.Random, atoms: list[str], most_terms: int = 4) -> str:
    def term() -> str:
        return "*".join([str(rng.choice([1, 1, -1, 2, -3, 7])), *rng.choices(atoms, k=rng.randint(0, 3))])

    return "(" + " + ".join(term() for _ in range(rng.randint(2, most_terms))) + ")"


def over_a_field(rng: random.Random, radicals: list[str]) -> str:
    """Some factors have radicals, and some are rational norms that split."""

    def factor() -> str:
        if rng.random() < 0.5:
            return polynomial(rng, ["x", "y", "z", *(f"({r})" for r in radicals)]) + rng.choice(["", "", "^2"])
        radical, rational = rng.choice(radicals), ["x", "y", "z"]
        index = int(radical[-2]) if "^" in radical else 2
        return f"({polynomial(rng, rational, 2)}^{index} - ({radical})^{index}*{polynomial(rng, rational, 2)}^{index})"

    return "*".join(factor() for _ in range(rng.randint(1, 3)))


@functools.cache
def primitive_element(radicals: tuple[str, ...]) -> tuple[str, dict[str, str]]:
    """The minimal polynomial of a generator `t`, and each radical as a polynomial in it."""
    t, numbers = sympy.Symbol("t"), [sympy.sympify(radical) for radical in radicals]
    minimal, _, coordinates = sympy.primitive_element(numbers, t, ex=True)

    def spelled(coefficients: list[Any]) -> str:
        return " + ".join(f"number({c.numerator})/{c.denominator}*t^{e}" for e, c in enumerate(reversed(coefficients)))

    forms = {radical: spelled(coefficients) for radical, coefficients in zip(radicals, coordinates, strict=True)}
    return spelled(sympy.Poly(minimal, t).all_coeffs()), forms


def by_singular(text: str, radicals: list[str], variables: list[str], limit: float) -> tuple[Degrees, float] | None:
    """The total degrees and the multiplicities, and the seconds for factoring."""
    minimal, forms = primitive_element(tuple(radicals))
    for radical, form in forms.items():
        text = text.replace(f"({radical})", f"({form})")
    script = f"""ring r = (0, t), ({", ".join(variables)}), dp; minpoly = {minimal}; poly f = {text};
        system("--ticks-per-sec", 1000000); int start = rtimer; list l = factorize(f); rtimer - start;
        int i; for (i = 2; i <= size(l[1]); i++) {{ print(string(deg(l[1][i])) + " " + string(l[2][i])); }} quit;"""
    command = ["Singular", "-q", "--no-warn"]
    try:
        done = subprocess.run(command, input=script, capture_output=True, text=True, timeout=limit, check=True)
    except subprocess.TimeoutExpired:
        return None
    micros, *lines = done.stdout.splitlines()
    return sorted((int(line.split()[0]), int(line.split()[1])) for line in lines), int(micros) / 1e6


def with_angles(rng: random.Random) -> str:
    atoms = ["x", *(f"{rng.choice(FUNCTIONS)}({rng.choice(ANGLES)})" for _ in range(3))]
    return "*".join(polynomial(rng, atoms, 3) for _ in range(rng.randint(1, 2)))


def fault(binary: str, seed: int, times: list[tuple[float, float]]) -> str:
    rng = random.Random(seed)
    radicals = ["I"] if seed % 2 else rng.choice(FIELDS)
    text = with_angles(rng) if seed % 2 else over_a_field(rng, radicals)
    flags = ["--seed", str(seed), *(["--extension", ",".join(radicals)] if "I" in text or seed % 2 == 0 else [])]
    ours = harness.ours(binary, "factor", text, LIMIT, flags)
    if ours.result is None or not has_the_value(text, ours.result, rng):
        return f"{text} {flags}: {ours.message or 'another value'}"
    if seed % 2 == 0 and (theirs := by_singular(text, radicals, list("xyz"), LIMIT)):
        found = sorted((f["total_degree"], f["multiplicity"]) for f in ours.result["factors"])
        times.append((ours.result["stats"]["seconds"], theirs[1]))
        return "" if found == theirs[0] else f"{text} {flags}: found {found}, expected {theirs[0]}"
    return ""


def main() -> int:
    binary, first, count = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
    times: list[tuple[float, float]] = []
    faults = 0
    for seed in range(first, first + count):
        if why := fault(binary, seed, times):
            faults += 1
            print(f"--seed {seed}: {why:.600}", flush=True)
    ours, theirs = (sum(pair[side] for pair in times) for side in (0, 1))
    print(f"{count - faults} of {count} agree; the fields took {ours:.2f} s, and Singular {theirs:.2f} s")
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
