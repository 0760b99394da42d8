"""`--format python`, as Python and SymPy read it."""

import builtins
import keyword
import math
import re
import unittest
from fractions import Fraction

import sympy
from product import AWKWARD, TOEPLITZ, as_json, cmshl, linear_form


def evaluate(text, names):
    """As the manual says: with `Symbol`, `Rational` and the plain names."""
    scope = {name: sympy.Symbol(name) for name in names} | {"Symbol": sympy.Symbol, "Rational": sympy.Rational}
    return eval(text, scope)


def at_point(text, point):
    return eval(text, {"Symbol": point.get, "Rational": Fraction, **point})


class SymPyReadsTheResult(unittest.TestCase):
    def test_every_name_stays_itself(self):
        names = sorted({*AWKWARD, *dir(sympy), *dir(builtins), *keyword.kwlist, *keyword.softkwlist})
        text = cmshl("factor", linear_form(names), "--format", "python")
        expected = sympy.Add(*(k * sympy.Symbol(name) for k, name in enumerate(names, 2)))
        self.assertEqual(evaluate(text, names), expected)
        self.assertEqual(sympy.sympify(text), expected)

    def test_a_fraction_stays_exact(self):
        x, y = sympy.symbols("x y")
        for expected in [-3 * (x + y) ** 2 / (2 * y * (x - 1) ** 3), 1 / x, sympy.Rational(-1, 3) / (x + 1)]:
            self.assertEqual(
                sympy.cancel(evaluate(cmshl("factor", str(expected), "--format", "python"), "xy") / expected), 1
            )

    def test_long_sums(self):
        names = as_json("det", TOEPLITZ)["variables"]
        text = cmshl("det", TOEPLITZ, "--format", "python")
        product = evaluate(text, names)
        self.assertEqual([len(factor.args) for factor in product.args], [5579, 5579])
        point = {sympy.Symbol(name): sympy.Integer(3 + k**3) for k, name in enumerate(names)}
        self.assertEqual(product.xreplace(point), sympy.Matrix(evaluate(TOEPLITZ, names)).xreplace(point).det())
        self.assertEqual(as_json("factor", text)["factors"], as_json("det", TOEPLITZ)["factors"])

    def test_long_products(self):
        names = [f"x{k}" for k in range(4000)]
        point = {name: Fraction(k + 2) for k, name in enumerate(names)}
        monomial, value = "*".join(names), math.prod(point.values())
        for text, expected in [(monomial, value), (f"1/({monomial})", 1 / value)]:
            self.assertTrue(at_point(cmshl("factor", text, "--format", "python"), point) == expected)

    def test_the_deepest_result_that_is_written_flat(self):
        names = [f"x{k:03}" for k in range(499)]
        monomial, rest = "*".join(names), " + ".join(f"{name} + {name}*y" for name in names)
        text = f"{monomial}*(2*{monomial} + {rest})"
        written = cmshl("factor", text, "--format", "python")
        self.assertEqual(len(re.findall(r"\(", written)), 1)
        self.assertEqual(at_point(written, dict.fromkeys([*names, "y"], 1)), 1000)

    def test_long_integers(self):
        x = sympy.Symbol("x")
        text = cmshl("factor", "-3^20000/2^15000*(7^6000*x - 10^9000 - 1)*(x + 1)", "--format", "python")
        for product in [evaluate(text, "x"), sympy.sympify(text)]:
            expected = sympy.Rational(-(3**20000), 2**15000) * (7**6000 * 5 - 10**9000 - 1) * 6
            self.assertTrue(product.xreplace({x: sympy.Integer(5)}) == expected)
